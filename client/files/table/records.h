#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace tarski {

/// How a table's text divides into cells.
struct Dialect {
  /// A space stands for any run of spaces and tabs.
  char delimiter = ',';
  /// Zero where nothing is quoted.
  char quote = '"';
  /// Within quotes, `\"` and `\\` are escapes too.
  bool backslashes = false;
  /// Spaces around an unquoted cell are no part of it.
  bool trims = true;
};

/// One row of cells. They point into the text or the reader, and last until its next record.
struct Record {
  /// Byte offsets, with the line end. A faulty record is its first line.
  size_t begin = 0;
  size_t end = 0;
  std::vector<std::string_view> cells;
  /// Why the quotes make no sense, or null.
  const char* fault = nullptr;
  bool trimmed = false;

  bool is_blank() const {
    for (const std::string_view cell : cells) {
      if (!cell.empty()) return false;
    }
    return fault == nullptr;
  }
};

/// Splits text into records as RFC 4180 does, with any delimiter and line end.
class RecordReader {
 public:
  RecordReader(std::string_view text, const Dialect& dialect, size_t offset = 0);

  /// False at the end of the text.
  bool Next(Record& record);
  /// Goes on after the first line of the record, whatever quotes that line opened.
  void SkipFirstLine(const Record& record);

 private:
  const char* SkipPadding(const char* at) const;
  const char* ReadBare(const char* at, Record& record) const;
  const char* ReadQuoted(const char* at, Record& record);
  const char* PastLineEnd(const char* at) const;

  const char* begin_;
  const char* at_;
  const char* end_;
  Dialect dialect_;
  /// Whether a byte ends an unquoted cell.
  std::array<bool, 256> stops_{};
  /// Cells that had escapes in them.
  std::deque<std::string> unescaped_;
};

}  // namespace tarski
