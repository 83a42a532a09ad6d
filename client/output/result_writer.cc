#include "client/output/result_writer.h"

#include "client/output/formats.h"

namespace tarski {

std::unique_ptr<ResultWriter> MakeResultWriter(const OutputOptions& options, OutputFile& out) {
  if (options.format == "csv") return MakeCsvWriter(out, options.exact);
  if (options.format == "json") return MakeJsonWriter(out);
  if (options.format == "dot") return MakeDotWriter(out);
  return MakeTableWriter(out, options.width, /*counted=*/true);
}

void PrintTable(const std::vector<std::string>& columns, const std::vector<std::vector<std::string>>& rows) {
  OutputFile out;
  const auto table = MakeTableWriter(out, 0, /*counted=*/false);
  table->Begin(columns, false);
  for (const auto& row : rows) {
    std::vector<Datum> cells(columns.size(), Datum::Text(""));
    for (size_t i = 0; i < row.size() && i < cells.size(); ++i) cells[i].text = row[i];
    table->Row(cells);
  }
  table->End(rows.size());
  out.Flush();
}

}  // namespace tarski
