#include "client/files/datum.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

#include "client/files/text/unicode.h"

namespace tarski {
namespace {

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

bool IsWord(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  });
}

std::string Literals(const std::vector<Datum>& items) {
  std::string text;
  for (const Datum& item : items) text += (text.empty() ? "" : ", ") + Literal(item);
  return text;
}

}  // namespace

void AppendPlain(const Datum& value, std::string& out) {
  switch (value.kind) {
    case Datum::Kind::kNull:
      break;
    case Datum::Kind::kBool:
      out += value.integer != 0 ? "true" : "false";
      break;
    case Datum::Kind::kInt: {
      std::array<char, 24> digits;
      out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value.integer).ptr - digits.data());
      break;
    }
    case Datum::Kind::kFloat:
      out += fmt::format("{}", value.real);
      break;
    case Datum::Kind::kDate: {
      const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(value.integer))};
      out += fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                         static_cast<unsigned>(date.day()));
      break;
    }
    case Datum::Kind::kObject:
      out.append(value.class_name).append(1, '#').append(value.text);
      break;
    case Datum::Kind::kText:
    case Datum::Kind::kLink:
      out += value.text;
      break;
    case Datum::Kind::kTuple:
    case Datum::Kind::kSet:
      out += Literal(value);
      break;
  }
}

std::string Plain(const Datum& value) {
  std::string text;
  AppendPlain(value, text);
  return text;
}

std::string Literal(const Datum& value) {
  switch (value.kind) {
    case Datum::Kind::kNull:
      return "null";
    case Datum::Kind::kDate:
      return "DATE '" + Plain(value) + "'";
    case Datum::Kind::kText:
      return Quoted(value.text, '\'');
    case Datum::Kind::kObject:
      return QuotedName(value.class_name) + "#" + (IsWord(value.text) ? value.text : Quoted(value.text, '\''));
    case Datum::Kind::kTuple:
      return "[" + Literals(value.items) + "]";
    case Datum::Kind::kSet:
      return "{" + Literals(value.items) + "}";
    default:
      return Plain(value);
  }
}

std::string QuotedName(std::string_view name) {
  if (IsWord(name) && !IsDigit(name.front()) && name != "_") return std::string(name);
  if (Printable(name) != name) return Quoted(name, '"');
  std::string quoted = "`";
  for (const char c : name) quoted.append(c == '`' ? 2 : 1, c);
  return quoted + "`";
}

std::optional<int32_t> DayOf(int year, int month, int day) {
  if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count();
}

std::optional<int32_t> IsoDay(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  const auto number = [text](size_t from, size_t length) {
    int value = 0;
    for (const char c : text.substr(from, length)) {
      if (!IsDigit(c)) return -1;
      value = value * 10 + (c - '0');
    }
    return value;
  };
  return DayOf(number(0, 4), number(5, 2), number(8, 2));
}

}  // namespace tarski
