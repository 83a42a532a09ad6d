#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "algebra/paths/path_query.h"
#include "algebra/values.h"

namespace tarski::paths {

/// A summary as a cost that is to be least, and that a further step never lowers.
struct Measure {
  enum class Kind { kLength, kSum, kPeak, kWidth, kProduct };

  /// A weight that is missing, that lowers a cost, or that a double cannot add exactly; and any cost after it.
  static constexpr double kUnfit = std::numeric_limits<double>::quiet_NaN();
  /// Below this a double holds every integer.
  static constexpr double kExact = 0x1p53;

  /// Nothing for a summary that adds over paths, or that a longer path improves.
  static std::optional<Measure> Of(const Summary& summary);

  /// The cost of zero steps.
  double Origin() const;
  /// The weight of a link, from the values of its attribute.
  double Weigh(Ids attribute, const Values& values) const {
    if (attribute.size() != 1) return kUnfit;
    const Value& value = values[attribute.front()];
    if (!value.is_number()) return kUnfit;
    const double number = value.number();
    if (std::abs(number) >= kExact) return kUnfit;
    if (!has_zero_steps()) return number;
    return number >= 0 && (kind == Kind::kSum || number <= 1) ? number : kUnfit;
  }
  /// The cost after one more step. For a length, each step weighs 1.
  double Extend(double cost, double step) const {
    if (kind <= Kind::kSum) return cost + step < kExact ? cost + step : kUnfit;
    if (kind == Kind::kProduct) return cost * step;
    return std::isnan(step) ? kUnfit : std::max(cost, ValueOf(step));
  }

  bool is_weighted() const { return kind != Kind::kLength; }
  /// False where zero steps have no value.
  bool has_zero_steps() const { return kind != Kind::kPeak && kind != Kind::kWidth; }
  double ValueOf(double cost) const { return kind == Kind::kWidth || kind == Kind::kProduct ? -cost : cost; }
  bool operator==(const Measure&) const = default;

  Kind kind = Kind::kLength;
  Operand weight = 0;
};

/// Whether the summary goes by the fewest steps.
inline bool IsOfLengths(const Summary& summary) { return Measure::Of(summary) == Measure{}; }

}  // namespace tarski::paths
