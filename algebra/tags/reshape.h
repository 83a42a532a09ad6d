#pragma once

#include <optional>
#include <vector>

#include "algebra/scalars/scalar.h"
#include "algebra/tags/stream.h"

/// The steps that look at oids together. `input` may be null.
namespace tarski {

/// `project`: one oid for each distinct row of `tags`. `cluster` is one of them, if the oids that agree in it come one
/// after another; it must then be the first step's. Other tags keep the values of the first such oid.
ExpressionPtr Project(Expressions& expressions, const ExpressionPtr& input, const TagSet& tags,
                      std::optional<Tag> cluster, double oids);

/// `slice`: drops `skip` oids and stops after `limit` more.
ExpressionPtr Slice(Expressions& expressions, const ExpressionPtr& input, uint64_t skip, std::optional<uint64_t> limit);

/// `concat`: the oids of each part in turn.
ExpressionPtr Concat(Expressions& expressions, const std::vector<ExpressionPtr>& parts);

struct SortKey {
  ScalarPtr scalar;
  bool descending = false;
};

/// `order`: sorts by value order with null last, keeping the first `most` oids at least.
ExpressionPtr Order(Expressions& expressions, const ExpressionPtr& input, const std::vector<SortKey>& keys,
                    std::optional<uint64_t> most);

struct Total {
  Tag tag = 0;
  Aggregation aggregation = Aggregation::kCount;
  ScalarPtr argument;  ///< Null counts the matches.
  bool distinct = false;
  std::optional<Span> span;
};

/// `aggregate`: one oid for each distinct row of `keys`, with its totals. With no keys there is exactly one.
/// `cluster` is one of the keys, as for Project; the totals are then handed on as they are complete.
ExpressionPtr Aggregate(Expressions& expressions, const ExpressionPtr& input, const std::vector<Tag>& keys,
                        const std::vector<Total>& totals, std::optional<Tag> cluster);

}  // namespace tarski
