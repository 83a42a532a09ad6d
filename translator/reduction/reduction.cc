#include "translator/reduction/reduction.h"

#include <algorithm>

#include "algebra/tags/combine.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

void Shrink(Shrinking& state) {
  PlaceLinks(state);
  for (bool changed = true; changed;) {
    state.reducer.budget().Check();
    changed = Select(state);
    ReduceEdges(state);
    changed = Chain(state) || changed;
  }
}

/// Weights count every node that is left. If one is left that must not count, the matches have to be listed.
bool CanWeigh(const Shrinking& state) {
  TagSet telling = state.goal.counted;
  telling.insert(state.goal.given.begin(), state.goal.given.end());
  return Includes(state.Determined(std::move(telling)), state.Nodes());
}

}  // namespace

Reduced Reducer::Reduce(QueryGraph graph, Goal goal) const {
  Shrinking state{*this, std::move(graph), std::move(goal)};
  const auto describe = [&] {
    const TagSet nodes = state.Nodes();
    return nodes.empty() ? "no nodes" : PrintTags(expressions_, {nodes.begin(), nodes.end()});
  };
  state.Note("query graph", describe);
  Shrink(state);
  const std::optional<GraphEdge> last = DetachExtremum(state);
  ImplyEdges(state);
  ReduceEdges(state);
  Isolate(state, false);
  if (state.goal.rows == Goal::Rows::kCounted) {
    if (CanWeigh(state)) {
      Isolate(state, true);
      Fold(state);
    } else {
      state.goal.needed.insert(state.goal.counted.begin(), state.goal.counted.end());
      state.goal.rows = Goal::Rows::kOnce;
      state.goal.drops_weights = true;
    }
  }
  Reduced reduced = CombineNodes(state);
  if (last) {
    reduced.node =
        Extend(expressions_, reduced.node, last->to, {{last->from, last->relation}}, nullptr, OidsOf(reduced.node));
  }
  return reduced;
}

QueryGraph Reducer::Simplify(QueryGraph graph, const TagSet& needed) const {
  Shrinking state{*this, std::move(graph), {needed}};
  Shrink(state);
  return std::move(state.graph);
}

ExpressionPtr Reducer::AsRelation(const QueryGraph& graph, Tag from, Tag to) const {
  const Shrinking state{*this, Simplify(graph, {from, to})};
  if (!TiesOf(state.graph).empty() || !Includes({from, to}, state.Nodes())) return nullptr;
  const auto test_of = [&](Tag tag) {
    const ExpressionPtr test = state.TestOf(tag);
    return test != nullptr ? test : expressions_.Identity();
  };
  if (from == to) return test_of(from);
  const std::vector<GraphEdge> edges = state.EdgesAt(from);
  if (edges.size() != 1 || edges[0].negated) return nullptr;
  return expressions_.Compose({test_of(from), state.From(from, edges[0]), test_of(to)});
}

}  // namespace tarski
