#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "client/files/datum.h"
#include "client/files/output_file.h"

namespace tarski {

struct OutputOptions {
  /// "table", "csv", "json" or "dot".
  std::string format = "table";
  /// CSV cells are not guarded against a spreadsheet's formulas.
  bool exact = false;
  /// The most rows shown of one result; 0 for all.
  uint64_t max_rows = 0;
  /// A table's cells are cut so that its lines fit this many columns; 0 cuts nothing.
  size_t width = 0;
};

/// Writes results in one format: Begin, any number of rows and End for each.
class ResultWriter {
 public:
  virtual ~ResultWriter() = default;

  /// `is_graph` marks the rows `from, edge, to` of RETURN GRAPH.
  virtual void Begin(const std::vector<std::string>& columns, bool is_graph) = 0;
  virtual void Row(std::span<const Datum> cells) = 0;
  /// `rows` counts those that were not shown too.
  virtual void End(uint64_t rows) = 0;
};

/// `out` must outlive the writer.
std::unique_ptr<ResultWriter> MakeResultWriter(const OutputOptions& options, OutputFile& out);

/// Writes rows of text to standard output as an aligned table, with no count under it.
void PrintTable(const std::vector<std::string>& columns, const std::vector<std::vector<std::string>>& rows);

}  // namespace tarski
