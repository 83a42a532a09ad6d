#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tarski {

/// How many leading bytes are valid UTF-8.
size_t ValidUtf8Prefix(std::string_view bytes);
inline bool IsUtf8(std::string_view bytes) { return ValidUtf8Prefix(bytes) == bytes.size(); }

/// The code point at `offset`, which moves past it. Negative for a malformed sequence.
int NextCodePoint(std::string_view text, size_t& offset);
void AppendCodePoint(int code_point, std::string& text);

/// The text with control characters, direction overrides and malformed bytes as `\n`, `\u001b` and the like.
std::string Printable(std::string_view text);

/// Printable text between `quote`s, with a backslash before each of them and each backslash within. TQL, JSON and
/// N-Triples read these escapes alike.
std::string Quoted(std::string_view text, char quote);

/// The terminal columns that printable text takes.
size_t DisplayWidth(std::string_view text);

/// Printable text cut to at most `width` columns, with an ellipsis where it was cut.
std::string Shorten(std::string_view text, size_t width);

/// ASCII letters in lower case.
std::string Lower(std::string_view text);

/// The text without the spaces, tabs and no-break spaces around it.
std::string_view Trim(std::string_view text);

}  // namespace tarski
