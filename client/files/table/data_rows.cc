#include "client/files/table/data_rows.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/files/input_error.h"
#include "client/files/wording.h"

namespace tarski {

DataRows::DataRows(const TextFile& file, const Layout& layout, const TablePlan& plan, const TableOptions& options)
    : file_(file),
      layout_(layout),
      plan_(plan),
      options_(options),
      comments_(options.comment),
      reader_(file.text(), layout.dialect, layout.data_begin) {}

bool DataRows::Next() {
  do {
    if (!reader_.Next(record_)) return false;
  } while (PassesOver());
  fault_.clear();
  if (record_.fault != nullptr) {
    fault_ = std::string(record_.fault) + " (if quotes are only text in this file, give --quote none)";
    return true;
  }
  if (record_.cells.size() != plan_.columns.size()) FitWidth();
  if (!fault_.empty()) return true;
  if (record_.trimmed) trimmed_rows_.Add(record_.begin);
  for (const std::string& null : options_.nulls) {
    std::replace(record_.cells.begin(), record_.cells.end(), std::string_view(null), std::string_view());
  }
  if (options_.edges && plan_.label) Require(*plan_.label, "the name of the edge");
  if (options_.edges) Require(plan_.second, "the target");
  Require(plan_.first, options_.edges ? "the source" : "the key");
  return true;
}

inline bool DataRows::PassesOver() {
  const std::string_view line = file_.text().substr(record_.begin);
  // Letters and digits begin no comment, unless the user says so.
  const bool may_be_comment = line[0] < '0' || line[0] == '`' || !options_.comment.empty();
  if (may_be_comment && comments_.Has(line, record_, plan_.columns.size())) {
    comment_lines_.Add(record_.begin);
    reader_.SkipFirstLine(record_);
    return true;
  }
  if (record_.is_blank()) return true;
  // Files that were joined end to end have a header each, perhaps behind a byte-order mark.
  const std::vector<std::string>& header = layout_.header;
  if (header.size() < 2 || record_.cells.size() != header.size() || record_.cells[1] != header[1]) return false;
  if (record_.cells[0] != header[0] && record_.cells[0] != "\uFEFF" + header[0]) return false;
  if (!std::equal(header.begin() + 1, header.end(), record_.cells.begin() + 1)) return false;
  repeated_headers_.Add(record_.begin);
  return true;
}

void DataRows::FitWidth() {
  std::vector<std::string_view>& cells = record_.cells;
  const size_t width = plan_.columns.size();
  const auto surplus = cells.begin() + static_cast<ptrdiff_t>(std::min(width, cells.size()));
  if (cells.size() >= plan_.least_cells && std::all_of(surplus, cells.end(), [](auto cell) { return cell.empty(); })) {
    cells.resize(width);
    return;
  }
  fault_ = fmt::format("the row has {} between {}, but the table has {}", Count(cells.size(), "cell"),
                       DelimiterName(layout_.dialect.delimiter), Count(width, "column"));
}

inline void DataRows::Require(size_t column, const char* role) {
  if (!record_.cells[column].empty()) return;
  fault_ = fmt::format("column {}, {}, has no value", Cite(plan_.columns[column].name), role);
}

std::vector<std::string> DataRows::Remarks() const {
  std::vector<std::string> remarks;
  const auto remark = [&](const Occurrences& met, const char* deed, const char* noun, const char* remedy) {
    if (met.count == 0) return;
    remarks.push_back(fmt::format("{} {}, first on line {}{}", deed, Count(met.count, noun),
                                  LineAt(file_.text(), met.first), remedy));
  };
  remark(comment_lines_, "passed over", "comment line", " (--comment none reads such lines as rows)");
  remark(repeated_headers_, "passed over the header again on", "line", "");
  remark(trimmed_rows_, "dropped spaces around cells in", "row", " (--keep-spaces keeps them)");
  return remarks;
}

}  // namespace tarski
