#pragma once

#include <vector>

#include "translator/binding/scalars.h"
#include "translator/reduction/reduction.h"

namespace tarski {

/// Items over the matches of a pattern, as RETURN and the head of a definition have them: a row for each binding of
/// the variables that they mention, or with an aggregate across matches for each value of the other items.
class Projection {
 public:
  /// With `distinct`, each item gets a tag, so that the caller can merge the rows that look the same.
  Projection(Scope& scope, const std::vector<const syntax::Expression*>& items, bool distinct, Use use = Use::kPlain);
  Projection(const Projection&) = delete;
  Projection& operator=(const Projection&) = delete;

  /// Over the tags of the node that Plan gives.
  const std::vector<ScalarPtr>& items() const { return items_; }
  bool aggregates() const { return aggregates_; }
  /// Whether the rows of kOnce can look the same.
  bool has_lookalikes() const { return aggregates_ || !looks_.empty(); }

  /// Lets the keys refer to an item by this name.
  void Name(size_t item, const std::string& name) { binder_.Alias(name, items_[item]); }
  /// An expression to order the rows by.
  ScalarPtr BindKey(const syntax::Expression& key);

  /// The tags of the matches that it reads.
  TagSet Reads() const;
  /// `start` may have an input; its `rows` say whether a row may come more than once.
  Reduced Plan(const Reducer& reducer, QueryGraph graph, Goal start) const;

 private:
  using Computed = std::vector<std::pair<Tag, ScalarPtr>>;

  ScalarPtr Tagged(const ScalarPtr& scalar, Computed& computed);
  void BindGrouped(const std::vector<const syntax::Expression*>& items);
  void RequireGrouped(const Scalar& scalar, Span span) const;
  void Select(const ScalarBinder::Mentions& mentions);
  Reduced PlanTotals(const Reducer& reducer, QueryGraph graph, Goal goal) const;

  Scope& scope_;
  std::vector<Total> totals_;
  ScalarBinder binder_;
  bool aggregates_ = false;
  std::vector<ScalarPtr> items_;
  ScalarBinder::Mentions selected_;
  TagSet reads_;
  Computed computed_keys_;
  TagSet keys_;     ///< What the aggregates are grouped by.
  Computed looks_;  ///< The items that DISTINCT has to compute.
};

}  // namespace tarski
