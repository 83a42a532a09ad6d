#pragma once

#include "algebra/expressions.h"

namespace tarski {

/// A relation that can only be asked for rows.
class RowsOnly : public Relation {
 public:
  RowsOnly() : Relation({.bounded = false}) {}

  RelationPtr Inverse() const final { Refuse(); }
  std::vector<Id> Lefts() const final { Refuse(); }
  double LeftsCost() const final { Refuse(); }

 protected:
  [[noreturn]] static void Refuse() { throw Error(ErrorCode::kInternal, "a relation was read in a way that it lacks"); }
};

/// `gather`: the pairs of two tags of a combined node, listed when something first reads them.
ExpressionPtr Gather(Expressions& expressions, const ExpressionPtr& combined, Tag left, Tag right, const Shape& shape);

/// `seed`: for each value of the tag `left`, which is the combined node's Input, the values of `right`. It can only be
/// a direction of OnDemand.
ExpressionPtr Seeded(Expressions& expressions, const ExpressionPtr& combined, Tag left, Tag right);

/// `factor`: the relation `whole`, but that rows come from `forward`, and those of the inverse from `backward`, until
/// `probes` rows have been asked for or all left values are. This is how a constant restricts what a definition
/// computes. Either direction may be null.
ExpressionPtr OnDemand(Expressions& expressions, const ExpressionPtr& whole, const ExpressionPtr& forward,
                       const ExpressionPtr& backward, double probes);

}  // namespace tarski
