#include "client/files/input_error.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/files/text/unicode.h"

namespace tarski {
namespace {

/// How many bytes of a long line are shown on each side of the place.
constexpr size_t kContextBytes = 100;

bool IsContinuation(char byte) { return (byte & 0xC0) == 0x80; }

std::string Shown(std::string_view part) {
  std::string text(part);
  std::replace(text.begin(), text.end(), '\t', ' ');
  return Printable(text);
}

}  // namespace

size_t LineAt(std::string_view text, size_t offset) {
  size_t line = 1;
  for (size_t i = 0; i < std::min(offset, text.size()); ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text.substr(i + 1, 1) != "\n")) ++line;
  }
  return line;
}

std::string PointAt(std::string_view name, std::string_view text, size_t begin, size_t end, std::string_view message) {
  begin = std::min(begin, text.size());
  const size_t line_start = text.substr(0, begin).find_last_of("\r\n") + 1;
  const size_t line_end = std::min(text.find_first_of("\r\n", begin), text.size());
  const auto column = 1 + std::count_if(text.begin() + line_start, text.begin() + begin,
                                        [](char byte) { return !IsContinuation(byte); });

  size_t from = begin - std::min(begin - line_start, kContextBytes);
  size_t to = std::min(line_end, begin + kContextBytes);
  while (from < begin && IsContinuation(text[from])) ++from;
  while (to < line_end && IsContinuation(text[to])) ++to;
  const std::string before = (from > line_start ? "…" : "") + Shown(text.substr(from, begin - from));
  const size_t carets = DisplayWidth(Shown(text.substr(begin, std::clamp(end, begin, to) - begin)));
  return fmt::format("{}{}line {}, column {}: {}\n  {}{}{}\n  {}{}", name, name.empty() ? "" : ", ",
                     LineAt(text, begin), column, message, before, Shown(text.substr(begin, to - begin)),
                     to < line_end ? "…" : "", std::string(DisplayWidth(before), ' '),
                     std::string(std::max<size_t>(carets, 1), '^'));
}

std::string Cite(std::string_view text) { return "'" + Shorten(Printable(text.substr(0, 400)), 60) + "'"; }

}  // namespace tarski
