#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tarski::parser {

struct Character {
  char32_t code = 0;
  size_t bytes = 0;
};

/// The character that a text starts with. Nothing for an overlong form, a surrogate or any other malformed sequence.
std::optional<Character> FirstCharacter(std::string_view text);
/// The offset of the first malformed sequence, if there is one.
std::optional<size_t> FindInvalidUtf8(std::string_view text);
void AppendUtf8(char32_t code, std::string& text);
/// The start of a valid text, short enough for a message and on one line.
std::string Excerpt(std::string_view text);

}  // namespace tarski::parser
