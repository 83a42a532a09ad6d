#pragma once

#include <deque>
#include <memory>

#include "translator/results/projection.h"

namespace tarski {

/// The rows of a statement.
struct Answer {
  ExpressionPtr node;
  std::vector<std::string> columns;
  std::vector<ScalarPtr> items;
  bool is_graph = false;
};

/// One RETURN clause, bound over a match.
class BoundReturn {
 public:
  /// The ORDER BY, SKIP and LIMIT of the last branch of a UNION are not its `own`.
  BoundReturn(Scope& scope, const syntax::Return& clause, bool own_order);

  /// Not for RETURN GRAPH.
  const Projection& projection() const { return *projection_; }
  /// With `merged`, the caller drops repeated rows.
  Answer Plan(const Reducer& reducer, QueryGraph graph, Goal start, bool merged) const;

 private:
  Answer PlanGraph(const Reducer& reducer) const;

  Scope& scope_;
  const syntax::Return& clause_;
  bool own_order_;
  std::deque<syntax::Expression> starred_;
  std::vector<std::string> columns_;
  std::unique_ptr<Projection> projection_;
  std::vector<SortKey> keys_;
};

Answer PlanQuery(Names& names, const syntax::Query& query);

}  // namespace tarski
