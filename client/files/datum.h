#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarski {

/// A value on the client's side. Only the fields of its kind mean anything, so one Datum can be reused without
/// allocating.
struct Datum {
  enum class Kind : uint8_t { kNull, kBool, kInt, kFloat, kDate, kText, kObject, kTuple, kLink, kSet };

  static Datum Bool(bool value) { return {.kind = Kind::kBool, .integer = value ? 1 : 0}; }
  static Datum Int(int64_t value) { return {.kind = Kind::kInt, .integer = value}; }
  static Datum Float(double value) { return {.kind = Kind::kFloat, .real = value}; }
  static Datum Date(int32_t days_since_1970) { return {.kind = Kind::kDate, .integer = days_since_1970}; }
  static Datum Text(std::string_view text) { return {.kind = Kind::kText, .text = std::string(text)}; }
  static Datum Object(std::string_view class_name, std::string_view key) {
    return {.kind = Kind::kObject, .text = std::string(key), .class_name = std::string(class_name)};
  }

  bool is_null() const { return kind == Kind::kNull; }

  Kind kind = Kind::kNull;
  int64_t integer = 0;  ///< Also a boolean, and a date's days since 1970.
  double real = 0;
  std::string text;  ///< Also an object's key, and a link.
  std::string class_name;
  std::vector<Datum> items;  ///< Of a tuple or a set.
};

/// Appends the value as tables and CSV show it: a string bare, an object as `Person#42`, and null as nothing.
void AppendPlain(const Datum& value, std::string& out);
std::string Plain(const Datum& value);

/// The value as a TQL literal, in printable characters.
std::string Literal(const Datum& value);

/// A name as TQL writes it, in backticks where it needs them. One that is not printable gets double quotes and
/// escapes instead.
std::string QuotedName(std::string_view name);

/// The integer that the text spells plainly: `42` and `-7`, but not `007`, `+7` or `-0`.
/// Inline, and without from_chars, because an edge list calls it for every cell.
inline std::optional<int64_t> PlainInteger(std::string_view text) {
  constexpr size_t kMostDigits = 19;
  const uint64_t negative = text.starts_with('-') ? 1 : 0;
  const std::string_view digits = text.substr(negative);
  if (digits.empty() || digits.size() > kMostDigits || (digits[0] == '0' && text.size() > 1)) return std::nullopt;
  uint64_t magnitude = 0;
  for (const char c : digits) {
    if (c < '0' || c > '9') return std::nullopt;
    magnitude = magnitude * 10 + (c - '0');
  }
  if (magnitude > uint64_t{INT64_MAX} + negative) return std::nullopt;
  return static_cast<int64_t>(negative != 0 ? 0 - magnitude : magnitude);
}

/// Days since 1970, if there is such a day.
std::optional<int32_t> DayOf(int year, int month, int day);
/// The same for exactly YYYY-MM-DD.
std::optional<int32_t> IsoDay(std::string_view text);

}  // namespace tarski
