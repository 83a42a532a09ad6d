#include "client/files/table/dates.h"

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "client/files/datum.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr std::array<std::string_view, 12> kMonths = {"january",   "february", "march",    "april",
                                                      "may",       "june",     "july",     "august",
                                                      "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays = {"monday", "tuesday",  "wednesday", "thursday",
                                                       "friday", "saturday", "sunday"};

struct Field {
  int value = 0;
  size_t digits = 0;  ///< Zero for a month's name.
};

struct Fields {
  std::vector<Field> fields;
  /// What stood after each number.
  std::string separators;
};

bool IsDigit(char c) { return c >= '0' && c <= '9'; }
bool IsLetter(char c) { return c >= 'a' && c <= 'z'; }

/// The position, from 1, of the name that the word spells or abbreviates; else 0.
int Among(std::string_view word, std::span<const std::string_view> names) {
  const auto found = std::find_if(names.begin(), names.end(), [word](auto name) { return name.starts_with(word); });
  return word.size() < 3 || found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

std::string_view WithoutMidnight(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) return text;
  const size_t start = text.find_last_of(" t", colon);
  if (start == std::string_view::npos) return text;
  std::string_view time = text.substr(start + 1);
  if (time.starts_with("12:") && time.ends_with("am")) time = time.substr(2, time.size() - 4);
  return time.find_first_not_of("0:.+z ") == std::string_view::npos ? text.substr(0, start) : text;
}

std::optional<Fields> Split(std::string_view text) {
  Fields found;
  while (!text.empty()) {
    size_t length = 1;
    if (IsDigit(text[0])) {
      length = std::find_if_not(text.begin(), text.end(), IsDigit) - text.begin();
      if (length > 4 || length == 3) return std::nullopt;
      found.fields.push_back({std::stoi(std::string(text.substr(0, length))), length});
      found.separators += text.substr(length, 1);
    } else if (IsLetter(text[0])) {
      length = std::find_if_not(text.begin(), text.end(), IsLetter) - text.begin();
      const std::string_view word = text.substr(0, length);
      const bool ordinal = word == "st" || word == "nd" || word == "rd" || word == "th" || word == "of";
      if (const int month = Among(word, kMonths)) {
        found.fields.push_back({month, 0});
      } else if (found.fields.empty() ? Among(word, kWeekdays) == 0 : !ordinal) {
        return std::nullopt;
      }
    } else if (text.starts_with("年") || text.starts_with("月") || text.starts_with("日")) {
      length = std::string_view("年").size();
    } else if (std::string_view(found.fields.empty() ? ", " : "-/., ").find(text[0]) == std::string_view::npos) {
      return std::nullopt;
    }
    text.remove_prefix(length);
  }
  return found.fields.size() == 3 ? std::optional(found) : std::nullopt;
}

}  // namespace

std::optional<CellDate> ParseCellDate(std::string_view cell, DateOrder order) {
  if (const auto days = IsoDay(cell)) return CellDate{*days};
  if (cell.size() < 6 || cell.size() > 48) return std::nullopt;
  const auto split = Split(WithoutMidnight(Lower(cell)));
  if (!split) return std::nullopt;
  const auto& [fields, separators] = *split;
  const bool named = fields[0].digits == 0 || fields[1].digits == 0;
  const bool chinese = separators.starts_with("\xE5\xE6");
  if (!named && !chinese && (separators[0] != separators[1] || separators[0] == ',' || separators[0] == ' ')) {
    return std::nullopt;
  }

  if (fields[0].digits == 4) {
    order = DateOrder::kYearFirst;
  } else if (fields[0].digits == 0) {
    order = DateOrder::kMonthFirst;
  } else if (named && (order == DateOrder::kMonthFirst || fields[2].digits == 4)) {
    order = DateOrder::kDayFirst;
  }
  const Field year = fields[order == DateOrder::kYearFirst ? 0 : 2];
  const Field month = fields[order == DateOrder::kMonthFirst ? 0 : 1];
  const Field day = fields[order == DateOrder::kYearFirst ? 2 : order == DateOrder::kMonthFirst ? 1 : 0];
  if (year.digits < 2 || day.digits == 0 || day.digits > 2 || month.digits > 2) return std::nullopt;

  const bool short_year = year.digits == 2;
  const auto days = DayOf(year.value + (!short_year ? 0 : year.value < 69 ? 2000 : 1900), month.value, day.value);
  if (!days) return std::nullopt;
  const bool doubtful = !named && ((short_year && separators[0] != '/') || (!short_year && year.value < 1000) ||
                                   (order == DateOrder::kMonthFirst && separators[0] == '.'));
  return CellDate{*days, short_year, doubtful};
}

}  // namespace tarski
