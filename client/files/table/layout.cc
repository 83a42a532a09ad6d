#include "client/files/table/layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "client/files/input_error.h"
#include "client/files/table/column_type.h"
#include "client/files/table/sample.h"
#include "client/files/text/unicode.h"
#include "client/files/wording.h"

namespace tarski {
namespace {

using Row = Sample::Row;
using Rows = std::span<const Row>;

constexpr size_t kMostTitleRows = 20;

enum class Verdict { kHeader, kData, kUnsure };

std::vector<std::string> NamesIn(const std::string& list) {
  Record record;
  RecordReader reader(list, {});
  if (!reader.Next(record)) return {};
  if (record.fault != nullptr) throw InputError(std::string("--columns: ") + record.fault);
  return {record.cells.begin(), record.cells.end()};
}

/// A header's cells without the comment mark of `#id,name`.
std::vector<std::string> Unmarked(std::vector<std::string> cells) {
  if (!cells.empty() && cells[0].size() > 1 && cells[0][0] == '#') cells[0].erase(0, 1);
  return cells;
}

/// The line of dashes that Markdown and database consoles put under a header.
bool IsRule(const Row& row) {
  const std::string text = Joined(row.cells, "");
  return text.find("---") != std::string::npos && text.find_first_not_of("-:+") == std::string::npos;
}

/// Judges whether a row is the header of those below it.
class HeaderJudge {
 public:
  HeaderJudge(const Row& row, Rows below, const TableOptions& options)
      : row_(row), cells_(Unmarked(row.cells)), below_(below), options_(options) {}

  Verdict Judge() const {
    if (row_.faulty) return Verdict::kUnsure;
    if (!options_.columns.empty()) return RepeatsGivenNames() ? Verdict::kHeader : Verdict::kData;
    if (NamesRoles() || (!below_.empty() && IsRule(below_[0]))) return Verdict::kHeader;
    const bool typed = std::any_of(cells_.begin(), cells_.end(), [](const auto& cell) { return LooksTyped(cell); });
    const size_t usual = std::count_if(cells_.begin(), cells_.end(), IsUsualHeading);
    if (typed) {
      // Years head columns, and words such as `name` occur in data.
      if (usual == 0 || Recurs()) return AnyColumn(&HeaderJudge::IsTextAboveTyped) ? Verdict::kUnsure : Verdict::kData;
      return usual > 1 || AnyColumn(&HeaderJudge::IsTextAboveTyped) ? Verdict::kHeader : Verdict::kUnsure;
    }
    if (AnyColumn(&HeaderJudge::IsTextAboveTyped)) return Verdict::kHeader;
    if (Recurs()) return usual * 2 >= cells_.size() ? Verdict::kUnsure : Verdict::kData;
    if (usual * 2 > cells_.size() || (usual > 0 && !options_.edges)) return Verdict::kHeader;
    return AnyColumn(&HeaderJudge::IsLowerAboveCapitals) ? Verdict::kHeader : Verdict::kUnsure;
  }

 private:
  bool IsNull(const std::string& cell) const {
    return cell.empty() || std::count(options_.nulls.begin(), options_.nulls.end(), cell) > 0;
  }

  /// The row has typed marks, the usual names of the key or of both ends, or a name that the user gave.
  bool NamesRoles() const {
    bool source = false;
    bool target = false;
    for (const std::string& cell : cells_) {
      const Heading heading = Heading::Parse(cell);
      if (heading.marked || Folded(cell) == "id") return true;
      for (const std::string& given : {options_.key, options_.from, options_.to, options_.type_column}) {
        if (!given.empty() && !PlainInteger(given) && Folded(given) == Folded(heading.name)) return true;
      }
      source |= NamesSource(cell);
      target |= NamesTarget(cell);
    }
    return source && target;
  }

  /// With --columns the first row is data, unless it plainly is a header that the user renames.
  bool RepeatsGivenNames() const {
    if (std::any_of(cells_.begin(), cells_.end(), [](const auto& cell) { return LooksTyped(cell); })) return false;
    const std::vector<std::string> names = NamesIn(options_.columns);
    for (size_t i = 0; i < std::min(names.size(), cells_.size()); ++i) {
      if (names[i] != "_" && Folded(Heading::Parse(names[i]).name) == Folded(cells_[i]) && !Recurs()) return true;
    }
    return NamesRoles() || AnyColumn(&HeaderJudge::IsTextAboveTyped) ||
           (std::all_of(cells_.begin(), cells_.end(), IsUsualHeading) && !Recurs());
  }

  bool AnyColumn(bool (HeaderJudge::*test)(size_t) const) const {
    for (size_t column = 0; column < cells_.size(); ++column) {
      if (!IsNull(cells_[column]) && (this->*test)(column)) return true;
    }
    return false;
  }

  /// Whether nearly all the cells below the row, and at least one, pass the test.
  template <typename Test>
  bool Below(size_t column, Test test) const {
    size_t cells = 0;
    size_t misses = 0;
    for (const Row& row : below_) {
      if (row.cells.size() != cells_.size() || IsNull(row.cells[column]) || row.cells == row_.cells) continue;
      ++cells;
      misses += test(row.cells[column]) ? 0 : 1;
    }
    return cells > 0 && (misses == 0 || (misses == 1 && cells > 2 && IsUsualHeading(cells_[column])));
  }

  bool IsTextAboveTyped(size_t column) const { return !LooksTyped(cells_[column]) && Below(column, LooksTyped); }

  bool IsLowerAboveCapitals(size_t column) const {
    const auto lower = [](const std::string& cell) { return !cell.empty() && cell[0] >= 'a' && cell[0] <= 'z'; };
    return std::all_of(cells_.begin(), cells_.end(), lower) &&
           Below(column, [&](const std::string& cell) { return !lower(cell); });
  }

  /// A cell of the row stands in a later one too, as nodes of an edge list do and names of columns do not.
  bool Recurs() const {
    for (const Row& row : below_) {
      if (row.cells == row_.cells) continue;
      for (size_t column = 0; column < std::min(row.cells.size(), cells_.size()); ++column) {
        const std::string& cell = row.cells[column];
        if (IsNull(cell) || LooksTyped(cell)) continue;
        if (cell == row_.cells[column] ||
            (options_.edges && column < 2 && cells_.size() > 1 && cell == row_.cells[1 - column])) {
          return true;
        }
      }
    }
    return false;
  }

  const Row& row_;
  std::vector<std::string> cells_;
  Rows below_;
  const TableOptions& options_;
};

Verdict Judge(Rows rows, const TableOptions& options) { return HeaderJudge(rows[0], rows.subspan(1), options).Judge(); }

/// How many rows stand above the table: comments, and a title if a header or an empty line follows it.
size_t RowsAbove(const TextFile& file, const Sample& sample, const TableOptions& options) {
  const Rows rows = sample.rows;
  const Comments comments(options.comment);
  const auto fits = [&](const Row& row) { return !row.faulty && row.cells.size() == sample.width; };
  size_t first = 0;
  while (first < rows.size() && !fits(rows[first]) && comments.MarkLength(file.text().substr(rows[first].begin)) > 0)
    ++first;
  if (sample.width < 2) return first;

  bool prose = true;
  for (size_t row = first; row < std::min(rows.size(), first + kMostTitleRows); ++row) {
    // A title may be padded with delimiters to the width of the table.
    if (!fits(rows[row]) || rows[row].filled() < 2 ||
        (rows[row].filled() == 2 && sample.width > 3 && row + 1 < rows.size() && rows[row].cells.back().empty() &&
         Judge(rows.subspan(row), options) != Verdict::kHeader)) {
      prose &= rows[row].filled() < 2 && !fits(rows[row]) && Joined(rows[row].cells).find(' ') != std::string::npos;
      continue;
    }
    const bool set_apart = row > first && prose && rows[row - 1].end < rows[row].begin;
    return set_apart || options.header == true || Judge(rows.subspan(row), options) == Verdict::kHeader ? row : first;
  }
  return first;
}

/// "Ann Lee" may be two cells or one.
void RefuseDoubtfulSpaces(const TextFile& file, const Sample& sample, Rows rows, const TableOptions& options) {
  if (sample.dialect.delimiter != ' ' || !options.delimiter.empty() || options.edges || !options.columns.empty())
    return;
  const auto telling = [](const std::string& cell) { return Folded(cell) == "id" || LooksTyped(cell); };
  if (rows[0].cells.size() > 1 && (telling(rows[0].cells[0]) || std::ranges::any_of(rows.back().cells, telling)))
    return;
  throw InputError(
      fmt::format("{}: spaces may divide its rows into columns, or be part of one; give --delimiter space or "
                  "--delimiter comma",
                  file.name()));
}

/// A lone heading above rows such as "Ann Lee" shows that their spaces divide nothing.
Sample SampleOf(const TextFile& file, TableOptions options) {
  Sample sample = SampleTable(file, options);
  if (sample.dialect.delimiter != ' ' || !options.delimiter.empty() || options.edges || sample.rows.empty())
    return sample;
  const std::vector<std::string>& first = sample.rows[0].cells;
  if (first.size() != 1 || !IsUsualHeading(first[0])) return sample;
  options.delimiter = ",";
  return SampleTable(file, options);
}

std::vector<Heading> HeadingsOf(const TextFile& file, const std::vector<std::string>& header, size_t width,
                                const TableOptions& options) {
  std::vector<std::string> names = options.columns.empty() ? Unmarked(header) : NamesIn(options.columns);
  if (!options.columns.empty() && names.size() != width) {
    throw InputError(fmt::format("{} has {}, but --columns names {}; `_` skips one", file.name(),
                                 Count(width, "column"), names.size()));
  }
  names.resize(width);
  std::vector<Heading> headings;
  for (const std::string& name : names) {
    headings.push_back(Heading::Parse(name));
    if (name == "_" && !options.columns.empty()) headings.back().role = Role::kSkipped;
  }
  return headings;
}

}  // namespace

Layout DetectLayout(const TextFile& file, const TableOptions& options) {
  const Sample sample = SampleOf(file, options);
  Layout layout{.dialect = sample.dialect};
  const size_t above = RowsAbove(file, sample, options);
  const Rows rows = Rows(sample.rows).subspan(above);
  if (rows.empty()) return layout;
  if (above > 0)
    layout.title = Trim(file.text().substr(sample.rows[0].begin, sample.rows[0].end - sample.rows[0].begin));
  layout.title.erase(std::min(layout.title.size(), layout.title.find_first_of("\r\n")));
  RefuseDoubtfulSpaces(file, sample, rows, options);

  const Row* header = rows.data();
  Verdict verdict = !options.header ? Judge(rows, options) : *options.header ? Verdict::kHeader : Verdict::kData;
  if (const Row& comment = sample.last_comment;
      !options.header && options.columns.empty() && verdict != Verdict::kHeader &&
      comment.cells.size() == sample.width &&
      std::ranges::count_if(comment.cells, IsUsualHeading) * 2 > std::ssize(comment.cells) &&
      HeaderJudge(comment, rows, options).Judge() == Verdict::kHeader) {
    header = &comment;  // As SNAP writes it: `# FromNodeId ToNodeId`.
    verdict = Verdict::kHeader;
  }
  const std::string place = fmt::format("{}, line {}", file.name(), LineAt(file.text(), header->begin));
  if (header->faulty && verdict != Verdict::kData) {
    throw InputError(place + ": the quotes of the first row do not pair up; if they are only text, give --quote none");
  }
  if (verdict == Verdict::kUnsure) {
    throw InputError(fmt::format("{}: the first row, {}, may be a header or data; give --header or --no-header", place,
                                 Cite(Joined(header->cells))));
  }
  layout.data_begin = header == rows.data() && verdict == Verdict::kHeader ? header->end : rows[0].begin;
  if (verdict == Verdict::kHeader) {
    if (header == rows.data() && rows.size() > 1 && IsRule(rows[1])) layout.data_begin = rows[1].end;
    layout.header = header->cells;
    layout.header_begin = header->begin;
    layout.header_end = header->end;
  }
  layout.headings =
      HeadingsOf(file, layout.header, layout.header.empty() ? sample.width : layout.header.size(), options);
  return layout;
}

}  // namespace tarski
