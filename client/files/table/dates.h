#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace tarski {

enum class DateOrder : uint8_t { kDayFirst, kMonthFirst, kYearFirst };

/// What a cell means as a date.
struct CellDate {
  int32_t days = 0;  ///< Since 1970.
  /// The year had two digits, and was taken to be from 1969 to 2068.
  bool short_year = false;
  /// Nobody writes dates so unless they say they do: `1.2.10`, `12-10-08`, or `03.24.2020` with the month first.
  bool doubtful = false;
};

/// Reads `1997-03-24`, `24/03/1997`, `3/24/97`, `24.3.1997`, `24-Mar-1997`, `Monday, March 24th, 1997` and the like,
/// each also with a time of midnight. `order` counts only where the cell leaves it open.
std::optional<CellDate> ParseCellDate(std::string_view cell, DateOrder order);

}  // namespace tarski
