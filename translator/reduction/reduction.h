#pragma once

#include <optional>

#include "translator/query_graph.h"

namespace tarski {

class Report;

/// What is asked of a query graph.
struct Goal {
  enum class Rows {
    kAtLeastOnce,  ///< An oid for each binding of `needed`, or several.
    kOnce,
    /// The weights of the oids with one binding of `needed` add up to its number of bindings of `counted`, which
    /// decide those of `needed`.
    kCounted,
  };

  TagSet needed;
  Rows rows = Rows::kAtLeastOnce;
  TagSet counted;
  /// The combined node to continue, if any, and its tags.
  ExpressionPtr input;
  TagSet given;
  /// The given tag that numbers the oids of the input. It is also needed.
  std::optional<Tag> origin;
  /// With kOnce: later steps count the oids, so none may have a weight.
  bool drops_weights = false;

  /// With kAtLeastOnce: of the matches that differ only in `tag`, one with the least key is enough, or the greatest.
  struct Extremum {
    Tag tag = 0;
    ExpressionPtr keys;
    bool greatest = false;
  };
  std::optional<Extremum> extremum;
};

struct Reduced {
  ExpressionPtr node;  ///< Null for the single oid without tags.
  double cost = 0;     ///< In values touched.
  double matches = 1;  ///< The expected oids, not rounded up.
  /// A tag such that the oids that agree in it come one after another.
  std::optional<Tag> cluster;
};

/// Shrinks query graphs to one node.
class Reducer {
 public:
  /// The steps go to `report`, if there is one.
  Reducer(Expressions& expressions, const Budget& budget, Report* report)
      : expressions_(expressions), budget_(budget), report_(report) {}

  Reduced Reduce(QueryGraph graph, Goal goal) const;
  /// The graph after selection, edge reduction and chaining, for a goal of kAtLeastOnce.
  QueryGraph Simplify(QueryGraph graph, const TagSet& needed) const;
  /// The pairs of values that two nodes take, which may be the same node, if selection, edge reduction and chaining
  /// alone give that relation. Otherwise null.
  ExpressionPtr AsRelation(const QueryGraph& graph, Tag from, Tag to) const;

  Expressions& expressions() const { return expressions_; }
  const Budget& budget() const { return budget_; }
  Report* report() const { return report_; }
  Reducer Silent() const { return {expressions_, budget_, nullptr}; }

 private:
  Expressions& expressions_;
  const Budget& budget_;
  Report* report_;
};

}  // namespace tarski
