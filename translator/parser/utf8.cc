#include "translator/parser/utf8.h"

#include <algorithm>
#include <array>
#include <bit>

namespace tarski::parser {
namespace {

bool IsContinuation(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

std::optional<Character> FirstCharacter(std::string_view text) {
  static constexpr std::array<char32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  if (text.empty()) return std::nullopt;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return Character{lead, 1};
  const size_t bytes = std::countl_one(lead);
  if (bytes < 2 || bytes > 4 || bytes > text.size()) return std::nullopt;
  char32_t code = lead & (0x7FU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if (!IsContinuation(byte)) return std::nullopt;
    code = code << 6 | (byte & 0x3F);
  }
  if (code < kLeastOfLength[bytes] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return std::nullopt;
  return Character{code, bytes};
}

std::optional<size_t> FindInvalidUtf8(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    const auto character = FirstCharacter(text.substr(at));
    if (!character) return at;
    at += character->bytes;
  }
  return std::nullopt;
}

void AppendUtf8(char32_t code, std::string& text) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t mark = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(mark | code >> (6 * following));
  for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

std::string Excerpt(std::string_view text) {
  constexpr size_t kLongest = 40;
  const auto control = std::find_if(text.begin(), text.end(), [](unsigned char byte) { return byte < 0x20; });
  size_t size = std::min<size_t>(control - text.begin(), kLongest);
  if (size == text.size()) return std::string(text);
  while (size > 0 && IsContinuation(text[size])) --size;
  return std::string(text.substr(0, size)) + "...";
}

}  // namespace tarski::parser
