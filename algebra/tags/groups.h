#pragma once

#include <optional>
#include <vector>

#include "algebra/tags/stream.h"

/// The operators that hold a pattern of their own. It is a combined node that starts from Input and runs on whole
/// batches of the outer oids, each numbered by the tag `origin`.
namespace tarski {

/// The distinct rows of some tags of a group, as a list under a tag of the outer node.
struct Collection {
  Tag list = 0;
  std::vector<Tag> members;
  /// A list of a nested group, each of whose rows is joined to the members, and how many ids such a row has.
  std::optional<Tag> nested;
  size_t nested_width = 0;
};

struct Grouping {
  enum class Counts {
    kMatches,   ///< Each oid counts as its weight.
    kDistinct,  ///< The distinct rows of `counted`.
    kAny,       ///< 1 if there is an oid.
  };

  std::vector<Tag> inputs;
  Tag origin = 0;
  Counts counts = Counts::kMatches;
  std::vector<Tag> counted;
  uint64_t least = 0;
  std::optional<uint64_t> most;
  std::optional<Tag> counter;
  std::vector<Collection> collections;
  bool weighs = false;     ///< The outer oid stands for that many more matches.
  bool remembers = false;  ///< The same inputs are expected again, and not only in a row.
};

/// `group`: the oids for which the number of ways to match `body` is in range. Counts and EXISTS both come to this.
ExpressionPtr Group(Expressions& expressions, const ExpressionPtr& input, const ExpressionPtr& body, Grouping grouping,
                    double oids);

/// `choose`: each oid with each distinct row of `outputs` that some branch gives it.
ExpressionPtr Choose(Expressions& expressions, const ExpressionPtr& input, const std::vector<ExpressionPtr>& branches,
                     Tag origin, const std::vector<Tag>& inputs, const std::vector<Tag>& outputs, double oids);

}  // namespace tarski
