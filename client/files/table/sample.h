#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/files/table/records.h"
#include "client/files/table/table_reader.h"

namespace tarski {

/// Tells comment lines from rows that only begin like them, such as `#fff,white`.
class Comments {
 public:
  /// `option` is that of TableOptions.
  explicit Comments(std::string option) : option_(std::move(option)) {}

  /// How long the comment mark at the start of `line` is, or 0.
  size_t MarkLength(std::string_view line) const;
  /// Whether a line with a mark is a comment whatever cells it has: the user named the mark, or a space follows it.
  bool IsSurely(std::string_view line) const;
  /// Whether the record, at the start of `line`, is a comment in a table of `width` columns.
  bool Has(std::string_view line, const Record& record, size_t width) const {
    return MarkLength(line) > 0 && (IsSurely(line) || record.fault != nullptr || record.cells.size() != width);
  }

 private:
  std::string option_;
};

/// The first rows of a table under one dialect, without blank ones and sure comments.
struct Sample {
  struct Row {
    size_t begin = 0;
    size_t end = 0;
    std::vector<std::string> cells;
    bool faulty = false;

    size_t filled() const;
  };

  /// Reads from `offset` on.
  Sample(std::string_view text, size_t offset, const Dialect& dialect, const Comments& comments);

  Dialect dialect;
  std::vector<Row> rows;
  /// The most usual number of cells above one, or else one; and how many rows have it.
  size_t width = 1;
  size_t regular_rows = 0;
  size_t faulty_rows = 0;
  /// The last comment line above the first row, without its mark.
  Row last_comment;
};

/// The sample under the dialect that the options give or the text suggests. Throws InputError where two fit alike.
Sample SampleTable(const TextFile& file, const TableOptions& options);

/// "commas", "tabs" and so on.
std::string DelimiterName(char delimiter);

}  // namespace tarski
