#pragma once

#include <memory>

#include "client/output/result_writer.h"

namespace tarski {

/// `counted` puts the number of rows under each table.
std::unique_ptr<ResultWriter> MakeTableWriter(OutputFile& out, size_t width, bool counted);
std::unique_ptr<ResultWriter> MakeCsvWriter(OutputFile& out, bool exact);
std::unique_ptr<ResultWriter> MakeJsonWriter(OutputFile& out);
std::unique_ptr<ResultWriter> MakeDotWriter(OutputFile& out);

}  // namespace tarski
