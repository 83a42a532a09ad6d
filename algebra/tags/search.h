#pragma once

#include <array>
#include <memory>
#include <vector>

#include "algebra/paths/path_query.h"
#include "algebra/tags/stream.h"

namespace tarski {

/// An edge of a pattern that needs a path search, with the tags of its ends and variables.
struct SearchEdge {
  std::shared_ptr<const PathQuery> query;
  std::vector<ExpressionPtr> operands;
  std::string text;
  Tag from = 0;
  Tag to = 0;
  std::vector<Tag> labels;
  std::vector<Tag> summaries;
};

/// `search`: each oid with each answer of the search from its value of `from`, or with kInverse of `to`. The other end
/// and the labels are known where they are in `known`, and are bound otherwise.
ExpressionPtr Search(Expressions& expressions, const ExpressionPtr& input, const SearchEdge& edge, Direction direction,
                     const TagSet& known, double oids);

/// `trace`: the source, name and target of each edge on a path between the ends of some oid, perhaps more than once.
ExpressionPtr Trace(Expressions& expressions, const ExpressionPtr& input, const SearchEdge& edge,
                    const std::array<Tag, 3>& outputs);

}  // namespace tarski
