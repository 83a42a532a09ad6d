#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "algebra/defined_links.h"
#include "algebra/value.h"

namespace tarski {
namespace {

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

bool IsWord(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  });
}

std::string Quote(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) {
    if (c == '\'' || c == '\\') {
      quoted += {'\\', c};
    } else if (c == '\n') {
      quoted += "\\n";
    } else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7F) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      quoted += c;
    }
  }
  return quoted + "'";
}

std::string SpellItems(const Value& value) {
  std::string text;
  for (const Value& item : value.items()) text += (text.empty() ? "" : ", ") + Spell(item);
  return text;
}

}  // namespace

std::string Spell(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kBool:
      return value.boolean() ? "true" : "false";
    case Value::Kind::kInt:
      return std::to_string(value.integer());
    case Value::Kind::kFloat:
      return fmt::format("{}", value.number());
    case Value::Kind::kDate:
      return "DATE '" + SpellDate(value.days()) + "'";
    case Value::Kind::kString:
      return Quote(value.text());
    case Value::Kind::kObject:
      return SpellName(value.class_name()) + "#" +
             (IsWord(value.key()) ? std::string(value.key()) : Quote(value.key()));
    case Value::Kind::kTuple:
      return "[" + SpellItems(value) + "]";
    case Value::Kind::kLink:
      return SpellLink(value.link());
    case Value::Kind::kSet:
      return "{" + SpellItems(value) + "}";
    case Value::Kind::kNull:
      break;
  }
  return "null";
}

std::string SpellName(std::string_view name) {
  if (IsWord(name) && !IsDigit(name.front()) && name != "_") return std::string(name);
  std::string quoted = "`";
  for (const char c : name) quoted.append(c == '`' ? 2 : 1, c);
  return quoted + "`";
}

std::string SpellLink(const Link& link) {
  const uint64_t ends = uint64_t{link.source} << 32 | link.target;
  // No serial starts with a zero. Defined links with the same labels have the same serial.
  if (link.serial == 0) return fmt::format("{}#0{}", link.edge, ends);
  if (link.serial >= kDefinedLink) return fmt::format("{}#0{}.{}", link.edge, ends, link.serial - kDefinedLink);
  return fmt::format("{}#{}", link.edge, link.serial);
}

std::string SpellDate(int32_t days_since_1970) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days_since_1970))};
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

std::optional<int32_t> ParseDate(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  std::array<int, 3> parts{};
  for (size_t i = 0; i < text.size(); ++i) {
    if (i == 4 || i == 7) continue;
    if (!IsDigit(text[i])) return std::nullopt;
    int& part = parts[i < 4 ? 0 : i < 7 ? 1 : 2];
    part = part * 10 + (text[i] - '0');
  }
  const auto date = std::chrono::year(parts[0]) / parts[1] / parts[2];
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count();
}

std::string_view DescribeKind(Value::Kind kind) {
  static constexpr std::array<std::string_view, 10> kNames = {"a boolean", "an integer", "a float", "a date", "null",
                                                              "a string",  "an object",  "a tuple", "a link", "a set"};
  return kNames[static_cast<size_t>(kind)];
}

}  // namespace tarski
