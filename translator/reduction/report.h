#pragma once

#include "algebra/results.h"
#include "translator/reduction/reduction.h"

namespace tarski {

/// What EXPLAIN says of the reductions of one statement.
class Report {
 public:
  /// A step of a graph with more edges than this lists only its nodes.
  static constexpr size_t kMostDrawn = 100;

  /// Adds the expected matches of a pattern, and warns of what makes them very many.
  void Expect(const Reducer& reducer, const QueryGraph& graph, const TagSet& matched);

  PlanReport plan;
};

}  // namespace tarski
