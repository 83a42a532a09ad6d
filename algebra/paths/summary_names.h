#pragma once

#include <string>

#include "algebra/paths/path_query.h"

namespace tarski {

/// The summary as TQL writes it. `weight` is spelled already, and empty for a summary that reads none.
inline std::string SpellSummary(SummaryKind kind, const std::string& weight) {
  switch (kind) {
    case SummaryKind::kMinLength:
      return "min(length)";
    case SummaryKind::kMaxLength:
      return "max(length)";
    case SummaryKind::kMinSum:
      return "min(sum(" + weight + "))";
    case SummaryKind::kMaxSum:
      return "max(sum(" + weight + "))";
    case SummaryKind::kMaxMin:
      return "max(min(" + weight + "))";
    case SummaryKind::kMinMax:
      return "min(max(" + weight + "))";
    case SummaryKind::kMaxProduct:
      return "max(product(" + weight + "))";
    case SummaryKind::kSumProduct:
      return "sum(product(" + weight + "))";
    case SummaryKind::kCount:
      return "count(*)";
    case SummaryKind::kShortest:
    case SummaryKind::kShortestWeighted:
      break;
  }
  return "shortest(" + weight + ")";
}

}  // namespace tarski
