#pragma once

#include <string>
#include <string_view>

#include "client/files/datum.h"

namespace tarski {

/// Reads back, from one line, what Literal and QuotedName write. Failures are InputError.
class LiteralScanner {
 public:
  /// Scans the bytes [begin, end) of `text`. The rest of it, and `file_name`, only place errors.
  LiteralScanner(std::string_view file_name, std::string_view text, size_t begin, size_t end)
      : file_name_(file_name), text_(text), at_(begin), end_(end) {}

  /// Each first passes over spaces.
  bool AtEnd();
  /// Takes a keyword or a mark, if it comes next.
  bool Accept(std::string_view token);
  void Expect(std::string_view token);
  std::string Name();
  std::string String();
  Datum Value() { return Value(0); }

  [[noreturn]] void Fail(const std::string& cause) const;

 private:
  char Peek();
  std::string_view Word();
  std::string Escaped(char quote);
  Datum Number();
  Datum Value(int depth);

  std::string_view file_name_;
  std::string_view text_;
  size_t at_;
  size_t end_;
};

}  // namespace tarski
