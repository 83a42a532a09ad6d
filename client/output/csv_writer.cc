#include <algorithm>

#include "client/files/text/unicode.h"
#include "client/output/formats.h"

namespace tarski {
namespace {

/// Whether a spreadsheet would run the cell.
bool StartsFormula(std::string_view text) {
  const size_t first = text.find_first_not_of(' ');
  if (first == std::string_view::npos) return false;
  const char c = text[first];
  return c == '=' || c == '+' || c == '-' || c == '@' || c == '\t' || c == '\r' || c == '\n';
}

/// Semicolons and tabs are quoted too: where a spreadsheet splits at them, they could start a cell of their own.
bool NeedsQuotes(std::string_view text) {
  return text.empty() || text.front() == ' ' || text.back() == ' ' || std::any_of(text.begin(), text.end(), [](char c) {
           return c == ',' || c == '"' || c == ';' || c == '\n' || c == '\r' || c == '\t';
         });
}

class CsvWriter : public ResultWriter {
 public:
  CsvWriter(OutputFile& out, bool exact) : out_(out), guarded_(!exact), printable_(!exact && out.is_terminal()) {}

  void Begin(const std::vector<std::string>& columns, bool /*is_graph*/) override {
    if (begun_) out_.Write("\n");
    begun_ = true;
    std::vector<Datum> names;
    names.reserve(columns.size());
    for (const std::string& column : columns) names.push_back(Datum::Text(column));
    Row(names);
  }

  void Row(std::span<const Datum> cells) override {
    line_.clear();
    for (const Datum& cell : cells) {
      const size_t start = line_.size();
      AppendPlain(cell, line_);
      if (cell.kind >= Datum::Kind::kText) Protect(start);
      line_ += ',';
    }
    // An empty line would be no row to most readers.
    if (line_.size() <= 1) line_ = "\"\",";
    line_.back() = '\n';
    out_.Write(line_);
  }

  void End(uint64_t /*rows*/) override {}

 private:
  /// Guards and quotes the cell that begins at `start`, as far as it needs.
  void Protect(size_t start) {
    const auto cell = [&] { return std::string_view(line_).substr(start); };
    if (guarded_ && StartsFormula(cell())) line_.insert(start, 1, '\'');
    if (printable_) line_.replace(start, std::string::npos, Printable(cell()));
    if (!NeedsQuotes(cell())) return;
    const std::string text(cell());
    line_.resize(start);
    line_ += '"';
    for (const char c : text) line_.append(c == '"' ? 2 : 1, c);
    line_ += '"';
  }

  OutputFile& out_;
  bool guarded_;
  bool printable_;
  bool begun_ = false;
  std::string line_;
};

}  // namespace

std::unique_ptr<ResultWriter> MakeCsvWriter(OutputFile& out, bool exact) {
  return std::make_unique<CsvWriter>(out, exact);
}

}  // namespace tarski
