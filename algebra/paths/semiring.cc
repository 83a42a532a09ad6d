#include "algebra/paths/semiring.h"

#include <algorithm>
#include <cmath>

namespace tarski::paths {
namespace {

using Operation = Semiring::Operation;

/// Applies an operation as TQL does: exactly to two integers, and in doubles otherwise.
void Apply(Operation operation, Tally& tally, Number operand) {
  if (operation == Operation::kMin || operation == Operation::kMax) {
    tally.value = operation == Operation::kMin ? std::min(tally.value, operand) : std::max(tally.value, operand);
  } else if (operation == Operation::kProduct && operand == 0) {
    tally.value = 0;
    tally.overflowed = false;
  } else if (IsInteger(tally.value) && IsInteger(operand)) {
    tally.value = operation == Operation::kSum ? tally.value + operand : tally.value * operand;
    tally.overflowed |= !IsInteger(tally.value);
  } else {
    const auto a = static_cast<double>(tally.value);
    const auto b = static_cast<double>(operand);
    tally.value = operation == Operation::kSum ? a + b : a * b;
    tally.overflowed |= !std::isfinite(tally.value);
  }
}

}  // namespace

bool IsInteger(Number number) {
  // Converting a long double to an integer is slow, and is needed only where a double is too short.
  if (const auto rounded = static_cast<double>(number); std::abs(rounded) < 0x1p53) {
    return rounded == number && rounded == static_cast<double>(static_cast<int64_t>(rounded));
  }
  return number >= -0x1p63L && number < 0x1p63L && number == static_cast<Number>(static_cast<int64_t>(number));
}

Semiring Semiring::Of(SummaryKind kind) {
  switch (kind) {
    case SummaryKind::kMaxLength:
    case SummaryKind::kMaxSum:
      return {Operation::kMax, Operation::kSum};
    case SummaryKind::kMaxMin:
      return {Operation::kMax, Operation::kMin};
    case SummaryKind::kMinMax:
      return {Operation::kMin, Operation::kMax};
    case SummaryKind::kMaxProduct:
      return {Operation::kMax, Operation::kProduct};
    case SummaryKind::kSumProduct:
    case SummaryKind::kCount:
      return {Operation::kSum, Operation::kProduct};
    default:
      return {Operation::kMin, Operation::kSum};
  }
}

Tally Semiring::Origin() const {
  constexpr Number kInfinity = std::numeric_limits<Number>::infinity();
  if (has_zero_steps()) return {.value = along == Operation::kSum ? 0.0L : 1.0L, .reached = true};
  return {.value = along == Operation::kMin ? kInfinity : -kInfinity, .reached = true};
}

Tally Semiring::Extend(Tally tally, const Region& region, Vertex from, const Arc& arc, Number weight) const {
  if (!std::isnan(weight)) {
    Apply(along, tally, weight);
  } else if (tally.fault.kind != Fault::Kind::kWeight) {
    tally.fault = {Fault::Kind::kWeight, region.nodes[from], region.nodes[arc.to], arc.link, arc.letter};
  }
  return tally;
}

bool Semiring::Merge(Tally& into, const Tally& other) const {
  if (!other.reached) return false;
  const Fault fault = other.fault.kind > into.fault.kind ? other.fault : into.fault;
  const bool replaces = !into.reached || (across != Operation::kSum && Better(other.value, into.value));
  if (replaces) {
    into = other;
  } else if (across == Operation::kSum) {
    into.overflowed |= other.overflowed;
    Apply(Operation::kSum, into, other.value);
  }
  into.fault = fault;
  return replaces;
}

}  // namespace tarski::paths
