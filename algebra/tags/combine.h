#pragma once

#include <vector>

#include "algebra/tags/stream.h"

/// Node combination. Each function gives a combined node that has the tags of `input`, which may be null, and `oids`
/// is what the caller expects of its size.
namespace tarski {

/// `input`: the oids that an enclosing operator supplies, with these tags.
ExpressionPtr Input(Expressions& expressions, const std::vector<Tag>& tags, double oids);

/// `scan`: each oid with each candidate left value of a bounded relation, as `tag`. The candidates are exact for an
/// identity relation; for another, a later step must apply the relation itself.
ExpressionPtr Scan(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ExpressionPtr& relation,
                   double oids);

/// An edge from a tag of the combined node to the node that joins it.
struct Spoke {
  Tag from = 0;
  ExpressionPtr relation;
  bool negated = false;
};

/// `tau`: each oid with each value, as `tag`, that all spokes allow and that passes `test`, which may be null. The
/// rows of the spokes are intersected, driven by the shortest. The first spoke is not negated; any other that searches
/// is only asked about the values that remain.
ExpressionPtr Extend(Expressions& expressions, const ExpressionPtr& input, Tag tag, const std::vector<Spoke>& spokes,
                     const ExpressionPtr& test, double oids);

/// `check`: the oids for which the spoke holds with the value of `to`.
ExpressionPtr Check(Expressions& expressions, const ExpressionPtr& input, const Spoke& spoke, Tag to, double oids);

/// `fanout`: the relation, but that its cursors count each right value as often as the product of its counts in
/// `factors`. This is the multiplicity that a tree of chained nodes leaves on an edge.
ExpressionPtr Multiplicity(Expressions& expressions, const ExpressionPtr& relation,
                           const std::vector<ExpressionPtr>& factors);

/// `weigh`: each oid stands for as many matches as the relation counts for the value of `tag`.
ExpressionPtr Weigh(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ExpressionPtr& relation,
                    double oids);

}  // namespace tarski
