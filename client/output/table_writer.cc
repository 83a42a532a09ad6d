#include <algorithm>
#include <numeric>
#include <utility>

#include "client/files/text/unicode.h"
#include "client/files/wording.h"
#include "client/output/formats.h"

namespace tarski {
namespace {

/// Rows are aligned this many at a time, so that a long result streams. Columns only ever grow.
constexpr size_t kPageRows = 2000;
/// One long cell does not pad all the others beyond this.
constexpr size_t kWidestPadding = 120;
constexpr size_t kNarrowestCut = 8;
constexpr std::string_view kGap = " | ";

class TableWriter : public ResultWriter {
 public:
  TableWriter(OutputFile& out, size_t width, bool counted) : out_(out), line_width_(width), counted_(counted) {}

  void Begin(const std::vector<std::string>& columns, bool /*is_graph*/) override {
    if (!widths_.empty()) out_.Write("\n");
    widths_.assign(columns.size(), 0);
    shown_ = 0;
    for (size_t i = 0; i < columns.size(); ++i) Add(i, Printable(columns[i]), false);
    header_pending_ = true;
  }

  void Row(std::span<const Datum> cells) override {
    for (size_t i = 0; i < cells.size(); ++i) {
      const Datum::Kind kind = cells[i].kind;
      Add(i, cells[i].is_null() ? "null" : Printable(Plain(cells[i])),
          kind == Datum::Kind::kInt || kind == Datum::Kind::kFloat);
    }
    if (++shown_ % kPageRows == 0) WritePage();
  }

  void End(uint64_t rows) override {
    WritePage();
    if (!counted_) return;
    out_.Write("(" + (shown_ < rows ? "the first " + Grouped(shown_) + " of " : "") + Count(rows, "row") + ")\n");
  }

 private:
  struct Cell {
    std::string text;
    size_t width;
    bool is_number;
  };

  void Add(size_t column, std::string text, bool is_number) {
    const size_t width = DisplayWidth(text);
    widths_[column] = std::max(widths_[column], std::min(width, std::max(kWidestPadding, line_width_)));
    page_.push_back({std::move(text), width, is_number});
  }

  /// One column is never cut: it may be a plan, and it disturbs no other.
  bool Cuts() const { return line_width_ != 0 && widths_.size() > 1; }

  void FitToLine() {
    size_t total = std::accumulate(widths_.begin(), widths_.end(), kGap.size() * (widths_.size() - 1));
    for (; total > line_width_; --total) {
      size_t& widest = *std::max_element(widths_.begin(), widths_.end());
      if (widest <= kNarrowestCut) break;
      --widest;
    }
  }

  void WritePage() {
    if (Cuts()) FitToLine();
    for (size_t first = 0; first < page_.size(); first += widths_.size()) {
      WriteLine(&page_[first]);
      if (std::exchange(header_pending_, false)) WriteRule();
    }
    page_.clear();
  }

  void WriteLine(Cell* cells) {
    std::string line;
    for (size_t i = 0; i < widths_.size(); ++i) {
      Cell& cell = cells[i];
      if (Cuts() && cell.width > widths_[i] && !cell.is_number) {
        cell.text = Shorten(cell.text, widths_[i]);
        cell.width = DisplayWidth(cell.text);
      }
      const size_t padding = widths_[i] - std::min(widths_[i], cell.width);
      const bool last = i + 1 == widths_.size();
      if (cell.is_number) line.append(padding, ' ');
      line += cell.text;
      if (!cell.is_number && !last) line.append(padding, ' ');
      line += last ? "\n" : kGap;
    }
    out_.Write(line);
  }

  void WriteRule() {
    std::string rule;
    for (size_t i = 0; i < widths_.size(); ++i) {
      rule.append(std::min(widths_[i], line_width_ == 0 ? widths_[i] : line_width_), '-');
      rule += i + 1 == widths_.size() ? "\n" : "-+-";
    }
    out_.Write(rule);
  }

  OutputFile& out_;
  size_t line_width_;
  bool counted_;
  std::vector<size_t> widths_;
  std::vector<Cell> page_;
  bool header_pending_ = false;
  uint64_t shown_ = 0;
};

}  // namespace

std::unique_ptr<ResultWriter> MakeTableWriter(OutputFile& out, size_t width, bool counted) {
  return std::make_unique<TableWriter>(out, width, counted);
}

}  // namespace tarski
