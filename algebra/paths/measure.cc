#include "algebra/paths/measure.h"

namespace tarski::paths {

std::optional<Measure> Measure::Of(const Summary& summary) {
  switch (summary.kind) {
    case SummaryKind::kMinLength:
    case SummaryKind::kShortest:
      return Measure{};
    case SummaryKind::kMinSum:
    case SummaryKind::kShortestWeighted:
      return Measure{Kind::kSum, summary.weight};
    case SummaryKind::kMinMax:
      return Measure{Kind::kPeak, summary.weight};
    case SummaryKind::kMaxMin:
      return Measure{Kind::kWidth, summary.weight};
    case SummaryKind::kMaxProduct:
      return Measure{Kind::kProduct, summary.weight};
    default:
      return std::nullopt;
  }
}

double Measure::Origin() const {
  if (!has_zero_steps()) return -std::numeric_limits<double>::infinity();
  return kind == Kind::kProduct ? -1 : 0;
}

}  // namespace tarski::paths
