#pragma once

#include "algebra/scalars/scalar.h"

namespace tarski {

/// The running state of count, sum, avg, min or max. Integers add exactly, so the order of adding cannot matter.
class Accumulator {
 public:
  void Count(uint64_t times) { count_ = Plus(count_, times); }
  /// Takes a single value `times` times.
  void Add(Aggregation aggregation, const Value& value, uint64_t times, const std::optional<Span>& span);
  void Merge(Aggregation aggregation, const Accumulator& other);
  Value Result(Aggregation aggregation, const std::optional<Span>& span) const;

 private:
  __extension__ using Wide = __int128;

  void Keep(Aggregation aggregation, const Value& value);

  Wide integers_ = 0;
  long double floats_ = 0;
  uint64_t count_ = 0;
  bool has_floats_ = false;
  bool overflowed_ = false;
  Value best_;
};

/// A number of matches as a value. Throws if it does not fit.
Value CountValue(uint64_t count, const std::optional<Span>& span = std::nullopt);

}  // namespace tarski
