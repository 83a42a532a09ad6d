#include "client/files/table/column_type.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "client/files/table/headings.h"
#include "client/files/table/numbers.h"
#include "client/files/text/unicode.h"

namespace tarski {
namespace {

constexpr std::array<char, 2> kMarks = {'.', ','};
constexpr std::array<DateOrder, 2> kOrders = {DateOrder::kDayFirst, DateOrder::kMonthFirst};
/// After this many cells, a column that is mostly text is looked at no further.
constexpr uint64_t kTrialCells = 256;

std::optional<bool> ParseBoolean(std::string_view cell, bool declared) {
  if (cell.size() > 5) return std::nullopt;
  const std::string word = Lower(cell);
  if (word == "true" || (declared && (word == "1" || word == "yes" || word == "t" || word == "y"))) return true;
  if (word == "false" || (declared && (word == "0" || word == "no" || word == "f" || word == "n"))) return false;
  return std::nullopt;
}

bool ReadNumber(std::string_view cell, const CellReading& reading, Datum& value) {
  std::optional<int64_t> integer = PlainInteger(cell);
  if (!integer) {
    const auto number = ParseNumber(cell, reading.decimal_mark);
    if (!number) return false;
    integer = number->integer;
    if (!integer && std::abs(number->real) < 0x1p53 && number->real == std::trunc(number->real)) {
      integer = static_cast<int64_t>(number->real);
    }
    value.real = number->real;
  }
  value.kind = integer ? Datum::Kind::kInt : Datum::Kind::kFloat;
  value.integer = integer.value_or(0);
  return integer || reading.type == CellType::kFloat;
}

std::optional<int32_t> ReadDate(std::string_view cell, DateOrder order) {
  if (const auto date = ParseCellDate(cell, order)) return date->days;
  const auto compact = cell.size() == 8 ? PlainInteger(cell) : std::nullopt;
  if (!compact) return std::nullopt;
  const auto digits = static_cast<int>(*compact);
  return DayOf(digits / 10000, digits / 100 % 100, digits % 100);
}

std::string ReadAs(const std::string& cell, const CellReading& reading) {
  Datum value;
  reading.Read(cell, value);
  return Plain(value);
}

std::string KeepAsText(const std::string& name) { return "--as " + Quoted(name + "=string", '\'') + " keeps the text"; }

}  // namespace

bool CellReading::Read(std::string_view cell, Datum& value) const {
  switch (type) {
    case CellType::kInt:
    case CellType::kFloat:
      return ReadNumber(Trim(cell), *this, value);
    case CellType::kBool: {
      const auto truth = ParseBoolean(Trim(cell), /*declared=*/true);
      value = Datum::Bool(truth.value_or(false));
      return truth.has_value();
    }
    case CellType::kDate: {
      const auto days = ReadDate(Trim(cell), order);
      value = Datum::Date(days.value_or(0));
      return days.has_value();
    }
    default:
      value.kind = Datum::Kind::kText;
      value.text = cell;
      return true;
  }
}

bool LooksTyped(std::string_view cell) {
  return ParseNumber(cell, '.') || ParseNumber(cell, ',') || ParseBoolean(cell, false).has_value() ||
         ParseCellDate(cell, DateOrder::kDayFirst) || ParseCellDate(cell, DateOrder::kMonthFirst);
}

void ColumnSurvey::Add(std::string_view cell, size_t offset) {
  if (surely_text_ || declared_ == CellType::kString || declared_ == CellType::kBool) return;
  ++cells_;
  if (!ParseBoolean(cell, false).has_value()) booleans_.Miss(cell, offset);
  if (PlainInteger(cell)) {
    for (Tally& tally : dates_) tally.Miss(cell, offset);
    return;
  }
  AddNumber(cell, offset);
  AddDate(cell, offset);
  const uint64_t misses =
      std::min({booleans_.misses, numbers_[0].misses, numbers_[1].misses, dates_[0].misses, dates_[1].misses});
  surely_text_ = declared_ == CellType::kAny && cells_ >= kTrialCells && misses * 2 > cells_;
}

void ColumnSurvey::AddNumber(std::string_view cell, size_t offset) {
  std::array<std::optional<CellNumber>, 2> read;
  for (size_t mark = 0; mark < 2; ++mark) {
    Tally& tally = numbers_[mark];
    auto& number = read[mark] = ParseNumber(cell, kMarks[mark]);
    if (!number || (number->lossy && declared_ == CellType::kAny)) {
      tally.Miss(cell, offset);
      continue;
    }
    tally.fractional |= number->fractional;
    if (number->doubtful && !tally.doubtful) tally.doubtful = {std::string(cell), offset};
    tally.only_integers &= number->integer.has_value();
    if (number->decimals > 0) {
      tally.fewest_decimals = std::min(tally.fewest_decimals, number->decimals);
      tally.most_decimals = std::max(tally.most_decimals, number->decimals);
      if (!tally.padded && cell.ends_with('0')) tally.padded = {std::string(cell), offset};
    }
    if (!tally.unusual && cell.find_first_not_of(mark == 0 ? "0123456789.eE+-" : "0123456789") != std::string::npos) {
      tally.unusual = {std::string(cell), offset};
    }
  }
  if (!two_numbers_ && read[0] && read[1] && read[0]->real != read[1]->real) two_numbers_ = {std::string(cell), offset};
}

void ColumnSurvey::AddDate(std::string_view cell, size_t offset) {
  std::array<std::optional<CellDate>, 2> read;
  for (size_t order = 0; order < 2; ++order) {
    auto& date = read[order] = ParseCellDate(cell, given_.order.value_or(kOrders[order]));
    if (date && date->doubtful && !given_.order && (declared_ != CellType::kDate || !date->short_year)) date.reset();
    if (!date) {
      dates_[order].Miss(cell, offset);
      continue;
    }
    if (!short_year_ && date->short_year) short_year_ = {std::string(cell), offset};
    if (!dates_[order].unusual && !IsoDay(cell)) dates_[order].unusual = {std::string(cell), offset};
  }
  if (!two_dates_ && read[0] && read[1] && read[0]->days != read[1]->days) two_dates_ = {std::string(cell), offset};
}

bool ColumnSurvey::HoldsNumbers(size_t mark) const {
  const Tally& tally = numbers_[mark];
  if (given_.decimal_mark && *given_.decimal_mark != kMarks[mark]) return false;
  if (declared_ == CellType::kInt || declared_ == CellType::kFloat) {
    return given_.decimal_mark || tally.misses <= numbers_[1 - mark].misses;
  }
  return declared_ == CellType::kAny && cells_ > 0 && tally.misses == 0 &&
         (!tally.doubtful || tally.fractional || given_.decimal_mark == ',');
}

bool ColumnSurvey::HoldsDates(size_t order) const {
  if (declared_ == CellType::kDate) return dates_[order].misses <= dates_[1 - order].misses;
  return declared_ == CellType::kAny && cells_ > 0 && dates_[order].misses == 0;
}

Conventions ColumnSurvey::Proven(std::span<const ColumnSurvey> columns) {
  std::array<bool, 2> marks{};
  std::array<bool, 2> orders{};
  for (const ColumnSurvey& column : columns) {
    for (size_t i = 0; i < 2; ++i) {
      marks[i] |= column.HoldsNumbers(i) && !column.HoldsNumbers(1 - i) && column.numbers_[i].fractional;
      orders[i] |= column.HoldsDates(i) && !column.HoldsDates(1 - i);
    }
  }
  Conventions proven;
  if (marks[0] != marks[1]) proven.decimal_mark = kMarks[marks[0] ? 0 : 1];
  if (orders[0] != orders[1]) proven.order = kOrders[orders[0] ? 0 : 1];
  return proven;
}

ColumnSurvey::Verdict ColumnSurvey::Decide(const Conventions& proven, bool semicolons, const std::string& name) const {
  if (HoldsNumbers(0) || HoldsNumbers(1)) return DecideNumbers(proven, semicolons, name);
  if (HoldsDates(0) || HoldsDates(1)) return DecideDates(proven, name);
  if (declared_ != CellType::kAny) return {{declared_}};
  if (cells_ > 0 && booleans_.misses == 0) return {{CellType::kBool}};
  // Where the other columns have decimal commas, `1.234.567` is no code.
  if (proven.decimal_mark == ',' && numbers_[1].misses == 0 && numbers_[0].misses > 0) {
    return DecideNumbers(proven, semicolons, name);
  }
  return DecideText(name);
}

ColumnSurvey::Verdict ColumnSurvey::DecideNumbers(const Conventions& proven, bool semicolons,
                                                  const std::string& name) const {
  size_t mark = HoldsNumbers(0) ? 0 : 1;
  if (HoldsNumbers(0) && HoldsNumbers(1) && two_numbers_) {
    const std::string& cell = two_numbers_->cell;
    const bool has_comma = cell.find(',') != std::string::npos;
    // `1.234` is a fraction, unless the file is from where it is not. `1,234` is never plain.
    const bool settled =
        proven.decimal_mark ? has_comma || semicolons || proven.decimal_mark == '.' : !has_comma && !semicolons;
    if (!settled) {
      return {.remark = fmt::format("may be {} or {}; give --decimal . or --decimal , ({})",
                                    ReadAs(cell, {CellType::kFloat, '.'}), ReadAs(cell, {CellType::kFloat, ','}),
                                    KeepAsText(name)),
              .example = *two_numbers_,
              .ambiguous = true};
    }
    mark = proven.decimal_mark == ',' ? 1 : 0;
  }
  const Tally& tally = numbers_[mark];
  const CellType narrowest = tally.only_integers ? CellType::kInt : CellType::kFloat;
  Verdict verdict{{declared_ == CellType::kAny ? narrowest : declared_, kMarks[mark]}};
  const bool may_be_code = declared_ == CellType::kAny && tally.padded;
  if (may_be_code && NamesCode(name))
    return {.remark = "would change, so the column is text", .example = *tally.padded};
  if (tally.unusual) {
    verdict.example = *tally.unusual;
    verdict.remark = "is read as " + ReadAs(verdict.example.cell, {CellType::kFloat, kMarks[mark]});
  } else if (may_be_code && tally.fewest_decimals < tally.most_decimals) {
    // Amounts are padded to one length or not at all, but 1.9 and 1.10 may be sections.
    verdict.example = *tally.padded;
    verdict.remark = fmt::format("is read as {} ({})", ReadAs(verdict.example.cell, verdict.reading), KeepAsText(name));
  }
  return verdict;
}

ColumnSurvey::Verdict ColumnSurvey::DecideDates(const Conventions& proven, const std::string& name) const {
  size_t order = HoldsDates(0) ? 0 : 1;
  if (HoldsDates(0) && HoldsDates(1) && two_dates_) {
    if (!proven.order) {
      const auto under = [&](DateOrder way) { return ReadAs(two_dates_->cell, {CellType::kDate, '.', way}); };
      return {.remark = fmt::format("may be the date {} or {}; give --dates dmy or --dates mdy ({})", under(kOrders[0]),
                                    under(kOrders[1]), KeepAsText(name)),
              .example = *two_dates_,
              .ambiguous = true};
    }
    order = proven.order == kOrders[0] ? 0 : 1;
  }
  if (short_year_ && !given_.order) {
    return {.remark = "is a date without a century; give --dates dmy, mdy or ymd for the years 1969 to 2068 (" +
                      KeepAsText(name) + ")",
            .example = *short_year_,
            .ambiguous = true};
  }
  Verdict verdict{{CellType::kDate, '.', given_.order.value_or(kOrders[order])}};
  if (dates_[order].unusual) {
    verdict.example = *dates_[order].unusual;
    verdict.remark = "is read as " + ReadAs(verdict.example.cell, verdict.reading);
  }
  return verdict;
}

ColumnSurvey::Verdict ColumnSurvey::DecideText(const std::string& name) const {
  for (const Tally& tally : numbers_) {
    if (tally.misses > 0 || !tally.doubtful) continue;
    return {.remark = "may be a code, so the column is text (--as " + Quoted(name + "=float", '\'') + " reads numbers)",
            .example = *tally.doubtful};
  }
  const Tally* nearest = &booleans_;
  for (const Tally* tally : {numbers_.data(), &numbers_[1], dates_.data(), &dates_[1]}) {
    if (tally->misses < nearest->misses) nearest = tally;
  }
  if (surely_text_ || nearest->misses == 0 || nearest->misses * 2 > cells_) return {};
  const bool typed = LooksTyped(nearest->first_miss.cell);
  return {.remark = typed ? "would change, or is spelled unlike the rest, so the column is text"
                          : "makes the column text; if it stands for no value, give it to --null",
          .example = nearest->first_miss};
}

}  // namespace tarski
