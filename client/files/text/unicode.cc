#include "client/files/text/unicode.h"

#include <fmt/core.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace tarski {
namespace {

constexpr int kZeroWidthJoiner = 0x200D;
constexpr std::string_view kNoBreakSpace = "\u00A0";

bool IsUnprintable(int c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) ||
         c == 0xFFFE || c == 0xFFFF;
}

size_t WidthOf(int c) {
  if (c < 0x300) return 1;
  const auto type = u_charType(c);
  if (type == U_NON_SPACING_MARK || type == U_ENCLOSING_MARK || type == U_FORMAT_CHAR) return 0;
  if (c >= 0x1160 && c <= 0x11FF) return 0;  // The vowels and finals of a decomposed Hangul syllable.
  const auto width = u_getIntPropertyValue(c, UCHAR_EAST_ASIAN_WIDTH);
  return width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2 : 1;
}

}  // namespace

size_t ValidUtf8Prefix(std::string_view bytes) {
  size_t offset = 0;
  while (offset < bytes.size()) {
    std::array<uint64_t, 4> words;
    if (bytes.size() - offset >= sizeof words) {
      std::memcpy(words.data(), bytes.data() + offset, sizeof words);
      if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) == 0) {
        offset += sizeof words;
        continue;
      }
    }
    for (const size_t stop = std::min(bytes.size(), offset + sizeof words); offset < stop;) {
      const size_t start = offset;
      if (NextCodePoint(bytes, offset) < 0) return start;
    }
  }
  return offset;
}

int NextCodePoint(std::string_view text, size_t& offset) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data()) + offset;
  const auto length = static_cast<int32_t>(std::min<size_t>(text.size() - offset, U8_MAX_LENGTH));
  int32_t taken = 0;
  UChar32 c = 0;
  U8_NEXT(bytes, taken, length, c);  // NOLINT(bugprone-inc-dec-in-conditions): inside ICU's macro.
  offset += taken;
  return c;
}

void AppendCodePoint(int code_point, std::string& text) {
  std::array<uint8_t, U8_MAX_LENGTH> bytes{};
  size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, code_point);
  text.append(reinterpret_cast<const char*>(bytes.data()), length);
}

std::string Printable(std::string_view text) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return c >= 0x20 && c < 0x7F; })) return std::string(text);
  std::string shown;
  for (size_t offset = 0; offset < text.size();) {
    const size_t start = offset;
    const int c = NextCodePoint(text, offset);
    if (c < 0) {
      for (const char byte : text.substr(start, offset - start)) shown += fmt::format("\\x{:02x}", byte & 0xFF);
    } else if (c == '\n' || c == '\r' || c == '\t') {
      shown += c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t";
    } else if (IsUnprintable(c)) {
      shown += fmt::format("\\u{:04x}", c);
    } else {
      shown += text.substr(start, offset - start);
    }
  }
  return shown;
}

std::string Quoted(std::string_view text, char quote) {
  std::string escaped(1, quote);
  for (const char c : text) {
    if (c == quote || c == '\\') escaped += '\\';
    escaped += c;
  }
  return Printable(escaped += quote);
}

size_t DisplayWidth(std::string_view text) {
  size_t width = 0;
  int previous = 0;
  for (size_t offset = 0; offset < text.size();) {
    const int c = NextCodePoint(text, offset);
    // Joined emoji are drawn as one.
    if (previous != kZeroWidthJoiner || WidthOf(c) < 2) width += WidthOf(c);
    previous = c;
  }
  return width;
}

std::string Shorten(std::string_view text, size_t width) {
  if (DisplayWidth(text) <= width) return std::string(text);
  size_t kept = 0;
  for (size_t offset = 0, used = 0; offset < text.size(); kept = offset) {
    used += WidthOf(NextCodePoint(text, offset));
    if (used >= width) break;
  }
  return std::string(text.substr(0, kept)) + "…";
}

std::string Lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string_view Trim(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    if (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
    if (text.ends_with(' ') || text.ends_with('\t')) text.remove_suffix(1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

}  // namespace tarski
