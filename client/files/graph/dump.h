#pragma once

#include <memory>
#include <string_view>

#include "client/files/graph/graph_events.h"
#include "client/files/output_file.h"
#include "client/files/part_sink.h"
#include "client/files/text/text_file.h"

// Tarski's own dump: all of a database as readable lines. docs/loading.md describes it.
namespace tarski {

inline constexpr std::string_view kDumpHeading = "TARSKI DUMP";

/// Throws InputError, also for a dump that is cut off.
void ReadDump(const TextFile& file, const PartSink& sink);

/// Equal databases give equal bytes. `out` must outlive the writer.
std::unique_ptr<GraphEvents> MakeDumpWriter(OutputFile& out);

}  // namespace tarski
