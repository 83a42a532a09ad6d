#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "client/files/graph/graph_events.h"
#include "client/files/table/dates.h"

namespace tarski {

/// How to read the cells of one column.
struct CellReading {
  /// False if the cell, which is not empty, is not of the type.
  bool Read(std::string_view cell, Datum& value) const;

  CellType type = CellType::kString;
  char decimal_mark = '.';
  DateOrder order = DateOrder::kDayFirst;
};

/// How a file writes numbers and dates, as far as that is known.
struct Conventions {
  std::optional<char> decimal_mark;
  std::optional<DateOrder> order;
};

/// Whether the cell is a number, a date or a boolean in some spelling.
bool LooksTyped(std::string_view cell);

/// Sees every cell of a column, and then tells its type.
class ColumnSurvey {
 public:
  /// A cell, with the offset of its row.
  struct Example {
    std::string cell;
    size_t offset = 0;
  };

  struct Verdict {
    CellReading reading;
    /// What the user should know of `example`, or with `ambiguous` must settle. It continues "'1,234' ...".
    std::string remark;
    Example example;
    bool ambiguous = false;
  };

  /// `declared` may be kAny. `given` is what the user said.
  ColumnSurvey(CellType declared, const Conventions& given) : declared_(declared), given_(given) {}

  /// The cell is not empty.
  void Add(std::string_view cell, size_t offset);

  /// What all columns together prove, where none contradicts it.
  static Conventions Proven(std::span<const ColumnSurvey> columns);

  /// `name` is the column's, for remedies. Files with semicolons come from where a point may set off thousands.
  Verdict Decide(const Conventions& proven, bool semicolons, const std::string& name) const;

 private:
  /// The cells under one way to read them.
  struct Tally {
    void Miss(std::string_view cell, size_t offset) {
      if (misses++ == 0) first_miss = {std::string(cell), offset};
    }

    uint64_t misses = 0;
    Example first_miss;
    bool fractional = false;
    /// The first cell that could as well be a code.
    std::optional<Example> doubtful;
    bool only_integers = true;
    /// The first cell that is spelled otherwise than TQL would.
    std::optional<Example> unusual;
    /// The first cell such as `1.10`, whose last zero a number does not keep.
    std::optional<Example> padded;
    size_t fewest_decimals = SIZE_MAX;
    size_t most_decimals = 0;
  };

  void AddNumber(std::string_view cell, size_t offset);
  void AddDate(std::string_view cell, size_t offset);
  /// Whether numbers with the decimal point, or comma, hold the column, or as much of a declared one as the other.
  bool HoldsNumbers(size_t mark) const;
  bool HoldsDates(size_t order) const;
  Verdict DecideNumbers(const Conventions& proven, bool semicolons, const std::string& name) const;
  Verdict DecideDates(const Conventions& proven, const std::string& name) const;
  Verdict DecideText(const std::string& name) const;

  CellType declared_;
  Conventions given_;
  uint64_t cells_ = 0;
  bool surely_text_ = false;
  Tally booleans_;
  std::array<Tally, 2> numbers_;  ///< With a decimal point, and with a comma.
  std::array<Tally, 2> dates_;    ///< With the day first, and with the month.
  std::optional<Example> two_numbers_;
  std::optional<Example> two_dates_;
  std::optional<Example> short_year_;
};

}  // namespace tarski
