#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tarski {

/// A file cannot be read or written, or is malformed or ambiguous. The message is whole: file, line, cause and remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The line, from 1, of a byte of `text`. LF, CRLF and CR each end a line.
size_t LineAt(std::string_view text, size_t offset);

/// `message` about the bytes [begin, end) of `text`, with the file where `name` is not empty:
///
///     q.tql, line 1, column 10: expected `)`
///       MATCH (a RETURN a
///                ^^^^^^
std::string PointAt(std::string_view name, std::string_view text, size_t begin, size_t end, std::string_view message);

/// A user's text for a message: in single quotes, printable, and cut where it is long.
std::string Cite(std::string_view text);

}  // namespace tarski
