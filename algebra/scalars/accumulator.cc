#include "algebra/scalars/accumulator.h"

#include <fmt/format.h>

#include <cmath>

namespace tarski {

void Accumulator::Keep(Aggregation aggregation, const Value& value) {
  if (best_.is_null() || (aggregation == Aggregation::kMin ? value < best_ : best_ < value)) best_ = value;
}

void Accumulator::Add(Aggregation aggregation, const Value& value, uint64_t times, const std::optional<Span>& span) {
  Count(times);
  if (aggregation == Aggregation::kCount) return;
  if (aggregation == Aggregation::kMin || aggregation == Aggregation::kMax) return Keep(aggregation, value);
  if (value.kind() == Value::Kind::kInt) {
    overflowed_ |= __builtin_add_overflow(integers_, Wide{value.integer()} * times, &integers_);
  } else if (value.kind() == Value::Kind::kFloat) {
    floats_ += static_cast<long double>(value.number()) * static_cast<long double>(times);
    has_floats_ = true;
  } else {
    throw Error(ErrorCode::kInvalid,
                fmt::format("{} needs numbers, but {} is {}", aggregation == Aggregation::kSum ? "sum" : "avg",
                            Spell(value), DescribeKind(value.kind())),
                span);
  }
}

void Accumulator::Merge(Aggregation aggregation, const Accumulator& other) {
  Count(other.count_);
  overflowed_ |= other.overflowed_;
  overflowed_ |= __builtin_add_overflow(integers_, other.integers_, &integers_);
  floats_ += other.floats_;
  has_floats_ |= other.has_floats_;
  if (!other.best_.is_null()) Keep(aggregation, other.best_);
}

Value Accumulator::Result(Aggregation aggregation, const std::optional<Span>& span) const {
  if (aggregation == Aggregation::kCount) return CountValue(count_, span);
  if (aggregation == Aggregation::kMin || aggregation == Aggregation::kMax) return best_;
  const bool is_sum = aggregation == Aggregation::kSum;
  if (count_ == 0) return is_sum ? Value::Int(0) : Value();
  if (!overflowed_ && count_ != kTooMany) {
    const Wide divisor = is_sum ? 1 : count_;
    if (!has_floats_ && integers_ % divisor == 0) {
      const Wide whole = integers_ / divisor;
      if (whole >= INT64_MIN && whole <= INT64_MAX) return Value::Int(static_cast<int64_t>(whole));
    } else {
      const auto real =
          static_cast<double>((static_cast<long double>(integers_) + floats_) / static_cast<long double>(divisor));
      if (std::isfinite(real)) return Value::Float(real);
    }
  }
  throw Error(ErrorCode::kInvalid, "overflow in a sum", span);
}

Value CountValue(uint64_t count, const std::optional<Span>& span) {
  if (count > INT64_MAX) throw Error(ErrorCode::kInvalid, "overflow in a count: it does not fit in 64 bits", span);
  return Value::Int(static_cast<int64_t>(count));
}

}  // namespace tarski
