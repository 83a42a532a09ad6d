#include "client/files/table/records.h"

#include <algorithm>

#include "client/files/text/unicode.h"

namespace tarski {
namespace {

bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }

/// Quick to test: a blank, or a byte that may be part of a no-break space.
bool MayBePadding(char c) { return static_cast<signed char>(c) <= ' '; }

}  // namespace

RecordReader::RecordReader(std::string_view text, const Dialect& dialect, size_t offset)
    : begin_(text.data()), at_(text.data() + offset), end_(text.data() + text.size()), dialect_(dialect) {
  stops_['\n'] = stops_['\r'] = stops_[static_cast<uint8_t>(dialect.delimiter)] = true;
  if (dialect.delimiter == ' ') stops_['\t'] = true;
}

bool RecordReader::Next(Record& record) {
  if (at_ == end_) return false;
  record.begin = at_ - begin_;
  record.cells.clear();
  record.fault = nullptr;
  record.trimmed = false;
  if (!unescaped_.empty()) unescaped_.clear();

  const bool spaced = dialect_.delimiter == ' ';
  const char* at = spaced ? SkipPadding(at_) : at_;
  while (true) {
    const char* first = SkipPadding(at);
    const bool quoted = first != end_ && *first == dialect_.quote && dialect_.quote != '\0';
    at = quoted ? ReadQuoted(first, record) : ReadBare(at, record);
    if (record.fault != nullptr) {
      SkipFirstLine(record);
      break;
    }
    if (spaced) at = SkipPadding(at);
    if (at == end_ || IsLineEnd(*at)) {
      at_ = PastLineEnd(at);
      break;
    }
    if (!spaced) ++at;
  }
  record.end = at_ - begin_;
  return true;
}

void RecordReader::SkipFirstLine(const Record& record) {
  at_ = PastLineEnd(std::find_if(begin_ + record.begin, end_, IsLineEnd));
}

inline const char* RecordReader::SkipPadding(const char* at) const {
  while (at != end_ && (*at == ' ' || (*at == '\t' && dialect_.delimiter != '\t'))) ++at;
  return at;
}

inline const char* RecordReader::ReadBare(const char* at, Record& record) const {
  const char* stop = at;
  while (stop != end_ && !stops_[static_cast<uint8_t>(*stop)]) ++stop;
  std::string_view& cell = record.cells.emplace_back(at, stop - at);
  if (stop == at) return stop;
  if (dialect_.trims && (MayBePadding(*at) || MayBePadding(stop[-1]))) {
    cell = Trim(cell);
    record.trimmed |= cell.size() != static_cast<size_t>(stop - at);
  }
  // ="007" is how a file keeps a spreadsheet from dropping the zeros.
  if (*at == '=' && cell.size() > 3 && cell[1] == '"' && cell.find_first_not_of("0123456789", 2) == cell.size() - 1 &&
      cell.back() == '"') {
    cell = cell.substr(2, cell.size() - 3);
  }
  return stop;
}

const char* RecordReader::ReadQuoted(const char* at, Record& record) {
  const char quote = dialect_.quote;
  std::string* built = nullptr;
  const char* piece = at + 1;
  const char* close = piece;
  for (;; close += 2) {
    close = std::find_if(close, end_, [&](char c) { return c == quote || (c == '\\' && dialect_.backslashes); });
    if (close == end_ || (*close == '\\' && close + 1 == end_)) {
      record.fault = "a quote is opened and never closed";
      break;
    }
    if (*close == quote && (close + 1 == end_ || close[1] != quote)) break;
    if (close[1] != quote && close[1] != '\\') continue;
    if (built == nullptr) built = &unescaped_.emplace_back();
    built->append(piece, close);
    piece = close + 1;
  }
  if (record.fault == nullptr) {
    const char* after = dialect_.delimiter == ' ' ? close + 1 : SkipPadding(close + 1);
    if (after == end_ || stops_[static_cast<uint8_t>(*after)]) {
      record.cells.push_back(built == nullptr ? std::string_view(piece, close) : built->append(piece, close));
      return after;
    }
    record.fault = "text follows the closing quote of a cell";
  }
  if (dialect_.delimiter != '\t') return at;
  // Tab-separated files often quote nothing, and then a cell may begin with a quotation.
  record.fault = nullptr;
  return ReadBare(at, record);
}

inline const char* RecordReader::PastLineEnd(const char* at) const {
  if (at == end_) return at;
  return at + (*at == '\r' && at + 1 != end_ && at[1] == '\n' ? 2 : 1);
}

}  // namespace tarski
