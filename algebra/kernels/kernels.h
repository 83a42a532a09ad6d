#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "algebra/relation.h"

/// The operators on binary relations. All are lazy unless they say otherwise, and all check the context's budget.
namespace tarski::kernels {

RelationPtr Stored(const Context& context, const StoredPairs& stored, bool identity);
/// Builds adjacency arrays from pairs in any order, with repeats. The inverse is built on demand.
RelationPtr FromPairs(const Context& context, std::vector<Pair> pairs);
/// (x, x) for each of the ids, which may repeat.
RelationPtr FromIds(const Context& context, std::vector<Id> ids);
/// Computes all of a bounded relation now, into adjacency arrays.
RelationPtr Materialize(const Context& context, const RelationPtr& relation);

/// (x, x) for every x: zero steps. Unbounded.
RelationPtr Identity(const Context& context);
/// (x, x) for every x that passes. Unbounded. `make_test` is called once for each cursor.
using Test = std::function<bool(Id)>;
RelationPtr Filter(const Context& context, std::function<Test()> make_test);

/// Each takes any number of operands; the union of none is empty.
RelationPtr Union(const Context& context, std::vector<RelationPtr> operands);
/// The first operand that is bounded is expected to be the most selective. The others are masks and are not built.
RelationPtr Inter(const Context& context, std::vector<RelationPtr> operands);
RelationPtr Compose(const Context& context, std::vector<RelationPtr> operands);
RelationPtr Diff(const Context& context, RelationPtr from, RelationPtr without);
/// The pairs whose two values differ.
RelationPtr Irreflexive(const Context& context, RelationPtr relation);
/// (x, x) for each left value x. `rid` is this of the inverse.
RelationPtr LeftId(const Context& context, RelationPtr relation);

/// From `least` to `most` steps, or any number from `least`. The transitive closure is Repeat(r, 1, nullopt).
RelationPtr Repeat(const Context& context, RelationPtr step, uint64_t least, std::optional<uint64_t> most);

/// Joins each value on a cycle of `step` to the lowest id of its strong component, both ways. Its closure is the pairs
/// that reach each other. `step` is bounded and does not change.
RelationPtr Hubs(const Context& context, RelationPtr step);
/// Of each row, only the value to which `keys` gives the least value, or the greatest. One that has no key comes last,
/// and the lower id wins a tie. Neither operand changes.
RelationPtr Extreme(const Context& context, RelationPtr relation, RelationPtr keys, bool greatest);

/// From every link of an edge to its source (kForward) or its target (kInverse), given the same for its stored links.
/// A pair that has no stored link is interned as Link{edge, source, target, 0} when it is met.
RelationPtr LinkEnds(const Context& context, const std::string& edge, RelationPtr pairs, RelationPtr stored_sources,
                     RelationPtr stored_targets, Direction end);

}  // namespace tarski::kernels
