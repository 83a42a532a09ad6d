#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

/// Searching back from fewer values than this costs less than condensing the graph.
constexpr double kFewEnds = 16;

/// Whether it is a path with a closure of any length.
bool HasClosure(const ExpressionPtr& relation) {
  if (relation->basic == Basic::kRepeat && !relation->most) return true;
  const bool is_path = relation->basic == Basic::kCompose || relation->basic == Basic::kUnion;
  return is_path && relation->searches && std::ranges::any_of(relation->operands, HasClosure);
}

}  // namespace

std::optional<GraphEdge> DetachExtremum(Shrinking& state) {
  if (!state.goal.extremum) return std::nullopt;
  const auto& [tag, keys, greatest] = *state.goal.extremum;
  const std::vector<GraphEdge> edges = state.EdgesAt(tag);
  const auto is_tied = [&, node = tag](const TagSet& tie) { return tie.contains(node); };
  if (edges.size() != 1 || edges[0].negated || state.goal.given.contains(tag) ||
      std::ranges::any_of(TiesOf(state.graph), is_tied)) {
    return std::nullopt;
  }
  const ExpressionPtr test = state.TestOf(tag);
  const ExpressionPtr way = state.Into(tag, edges[0]);
  if (!HasClosure(way) || !way->free.empty() || !keys->free.empty()) return std::nullopt;
  if (test != nullptr && test->bounded && test->estimate.pairs < kFewEnds) return std::nullopt;

  GraphEdge edge{edges[0].Other(tag), tag, state.expressions().Extreme(way, keys, greatest)};
  state.Remove(tag);
  state.goal.needed.erase(tag);
  state.goal.needed.insert(edge.from);
  state.graph.AddTest(edge.from, state.expressions().LeftId(way));
  state.Note("chaining", [&] {
    return fmt::format("{} waits for {}, and is then only {}", state.NameOf(edge.to), state.NameOf(edge.from),
                       Print(*edge.relation));
  });
  return edge;
}

}  // namespace tarski
