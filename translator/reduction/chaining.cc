#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
#include "algebra/tags/combine.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

/// How much smaller than its edges' sides a test must be to be the place to start from.
constexpr double kSelective = 8;

bool IsSelective(const Shrinking& state, Tag tag, const std::vector<GraphEdge>& edges) {
  const ExpressionPtr test = state.TestOf(tag);
  return test != nullptr && test->bounded && std::ranges::all_of(edges, [&](const GraphEdge& edge) {
           const Estimate& sides = edge.relation->estimate;
           return test->estimate.pairs * kSelective < (edge.from == tag ? sides.lefts : sides.rights);
         });
}

bool AnySearches(const std::vector<GraphEdge>& edges) {
  return std::ranges::any_of(edges, [](const GraphEdge& edge) { return edge.relation->searches; });
}

void ChainLeaf(Shrinking& state, Tag tag, const GraphEdge& edge) {
  Expressions& expressions = state.expressions();
  const Tag neighbour = edge.Other(tag);
  const ExpressionPtr test = expressions.LeftId(state.Into(tag, edge));
  const bool is_constant = state.graph.constants.contains(tag);
  state.Remove(tag);
  state.graph.AddTest(neighbour, test);
  state.Note(is_constant ? "selection" : "chaining", [&] {
    return fmt::format("{} becomes the test {} on {}", state.NameOf(tag), Print(*test), state.NameOf(neighbour));
  });
}

void ChainBetween(Shrinking& state, Tag tag, GraphEdge first, GraphEdge second) {
  if (first.from == tag && second.to == tag) std::swap(first, second);
  const GraphEdge joined{first.Other(tag), second.Other(tag),
                         state.expressions().Compose({state.Into(tag, first), state.From(tag, second)})};
  state.Remove(tag);
  state.graph.edges.push_back(joined);
  state.Note("chaining", [&] {
    return fmt::format("{} becomes the edge {} from {} to {}", state.NameOf(tag), Print(*joined.relation),
                       state.NameOf(joined.from), state.NameOf(joined.to));
  });
}

/// A constant has one value, so a negated edge to it is a negated test.
void ChainNegatedConstant(Shrinking& state, Tag tag, const GraphEdge& edge) {
  const Tag neighbour = edge.Other(tag);
  const ExpressionPtr test = state.expressions().LeftId(state.Into(tag, edge));
  state.Remove(tag);
  state.graph.edges.push_back({neighbour, neighbour, test, true});
}

bool ChainNode(Shrinking& state, Tag tag) {
  const std::vector<GraphEdge> edges = state.EdgesAt(tag);
  if (edges.empty() || edges.size() > 2) return false;
  if (std::ranges::any_of(edges, &GraphEdge::negated)) {
    const ExpressionPtr test = state.TestOf(tag);
    if (edges.size() > 1 || !state.graph.constants.contains(tag) || test->basic != Basic::kConstants) return false;
    ChainNegatedConstant(state, tag, edges[0]);
  } else if (edges.size() == 1) {
    ChainLeaf(state, tag, edges[0]);
  } else if (AnySearches(edges) && IsSelective(state, tag, edges)) {
    return false;  // Two searches from here beat one to here from every value.
  } else {
    ChainBetween(state, tag, edges[0], edges[1]);
  }
  return true;
}

/// The selective node with the fewest values, where the combination should start.
std::optional<Tag> BestStart(const Shrinking& state) {
  std::optional<Tag> best;
  for (const Tag tag : state.Nodes()) {
    if (!state.goal.given.empty() || !IsSelective(state, tag, state.EdgesAt(tag))) continue;
    if (!best || state.TestOf(tag)->estimate.pairs < state.TestOf(*best)->estimate.pairs) best = tag;
  }
  return best;
}

bool FoldLeaf(Shrinking& state, Tag tag, const TagSet& pinned) {
  const std::vector<GraphEdge> edges = state.EdgesAt(tag);
  if (edges.size() != 1 || edges[0].negated || (AnySearches(edges) && IsSelective(state, tag, edges))) return false;
  const Tag neighbour = edges[0].Other(tag);
  // A lone edge is left to node combination, which picks the end to count from.
  const bool is_plain = !pinned.contains(neighbour) && state.factors[neighbour].empty();
  if (is_plain && state.EdgesAt(neighbour).size() == 1) return false;
  const ExpressionPtr way = state.Into(tag, edges[0]);
  const std::vector<ExpressionPtr>& deeper = state.factors[tag];
  if (!way->bounded && !deeper.empty()) return false;  // They may be all that bounds the pattern.
  const ExpressionPtr factor = Multiplicity(state.expressions(), way, deeper);
  state.Remove(tag);
  state.factors[neighbour].push_back(factor);
  state.Note("chaining", [&] {
    return fmt::format("{} becomes the multiplicity {} on {}", state.NameOf(tag), Print(*factor),
                       state.NameOf(neighbour));
  });
  return true;
}

}  // namespace

bool Chain(Shrinking& state) {
  const TagSet pinned = state.Pinned();
  bool any = false;
  for (const Tag tag : state.Nodes()) {
    state.reducer.budget().Check();
    if (pinned.contains(tag) || state.goal.counted.contains(tag) || !ChainNode(state, tag)) continue;
    ReduceEdges(state);
    any = true;
  }
  return any;
}

void Fold(Shrinking& state) {
  TagSet pinned = state.Pinned();
  if (const std::optional<Tag> start = BestStart(state)) pinned.insert(*start);
  for (bool changed = true; std::exchange(changed, false);) {
    const TagSet nodes = state.Nodes();
    // From the last, so that what is left is read in the direction that it was written.
    for (auto tag = nodes.rbegin(); tag != nodes.rend(); ++tag) {
      state.reducer.budget().Check();
      changed = (!pinned.contains(*tag) && FoldLeaf(state, *tag, pinned)) || changed;
    }
  }
}

}  // namespace tarski
