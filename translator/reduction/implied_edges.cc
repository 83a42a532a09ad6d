#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/tables.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

/// The edges that must hold, those of links and paths included.
std::vector<GraphEdge> PositiveEdges(const QueryGraph& graph) {
  std::vector<GraphEdge> edges;
  std::ranges::copy_if(graph.edges, std::back_inserter(edges), [](const GraphEdge& edge) { return !edge.negated; });
  for (const LinkEdge& link : graph.links) edges.push_back({link.from, link.to, link.pairs});
  for (const PathEdge& path : graph.paths) edges.push_back({path.search.from, path.search.to, path.relaxed});
  return edges;
}

/// For each node that the edges join to `start`, the last edge of a shortest way there.
std::map<Tag, GraphEdge> WaysFrom(const std::vector<GraphEdge>& edges, Tag start) {
  std::map<Tag, GraphEdge> ways = {{start, {}}};
  std::vector<Tag> reached = {start};
  for (size_t i = 0; i < reached.size(); ++i) {
    for (const GraphEdge& edge : edges) {
      if (edge.touches(reached[i]) && ways.emplace(edge.Other(reached[i]), edge).second)
        reached.push_back(edge.Other(reached[i]));
    }
  }
  return ways;
}

bool AreJoined(const Shrinking& state, Tag a, Tag b) { return WaysFrom(PositiveEdges(state.graph), a).contains(b); }

/// A bounded relation whose left values cover the node's, or null.
ExpressionPtr CandidatesOf(const Shrinking& state, Tag tag) {
  ExpressionPtr best;
  for (const GraphEdge& edge : PositiveEdges(state.graph)) {
    if (!edge.touches(tag) || !edge.relation->bounded || !edge.relation->free.empty()) continue;
    const ExpressionPtr way = state.From(tag, edge);
    if (best == nullptr || way->estimate.lefts < best->estimate.lefts) best = way;
  }
  return best;
}

/// An equality of values computed from two nodes joins them through those values.
void ImplyByEquality(Shrinking& state, const Scalar& condition) {
  if (condition.kind != Scalar::Kind::kEqual || MayRaise(condition) || IsChanging(condition)) return;
  const TagSet left = TagsOf(*condition.operands[0]);
  const TagSet right = TagsOf(*condition.operands[1]);
  if (left.size() != 1 || right.size() != 1 || AreJoined(state, *left.begin(), *right.begin())) return;
  Expressions& expressions = state.expressions();
  std::vector<ExpressionPtr> values;
  for (const ScalarPtr& side : condition.operands) {
    const Tag tag = *TagsOf(*side).begin();
    const ExpressionPtr candidates = CandidatesOf(state, tag);
    if (candidates == nullptr || state.goal.given.contains(tag)) return;
    const ExpressionPtr nodes = Scan(expressions, nullptr, tag, candidates, candidates->estimate.lefts);
    values.push_back(Pairs(expressions, nodes, {{TagScalar(tag, state.NameOf(tag)), side}}));
  }
  state.graph.edges.push_back(
      {*left.begin(), *right.begin(), expressions.Compose({values[0], expressions.Inverse(values[1])})});
  state.Note("selection", [&] { return Print(condition) + " becomes an edge through the values"; });
}

}  // namespace

void ImplyEdges(Shrinking& state) {
  for (const ScalarPtr& condition : state.graph.conditions) ImplyByEquality(state, *condition);
  for (const GraphGroup& group : state.graph.groups) {
    const TagSet outer = group.least == 0 ? TagSet() : OuterTags(*group.body);
    if (outer.size() < 2) continue;
    const QueryGraph body = state.reducer.Silent().Simplify(*group.body, outer);
    const std::vector<GraphEdge> inner = PositiveEdges(body);
    for (const Tag from : outer) {
      const std::map<Tag, GraphEdge> ways = WaysFrom(inner, from);
      for (const Tag to : outer) {
        state.reducer.budget().Check();
        if (to <= from || !ways.contains(to) || AreJoined(state, from, to)) continue;
        std::vector<ExpressionPtr> steps;
        for (Tag at = to; at != from; at = ways.at(at).Other(at)) steps.push_back(state.From(at, ways.at(at)));
        const ExpressionPtr relation = state.expressions().Inverse(state.expressions().Compose(steps));
        state.graph.edges.push_back({from, to, relation});
        state.Note("selection", [&] {
          return fmt::format("a group needs {} from {} to {}", Print(*relation), state.NameOf(from), state.NameOf(to));
        });
      }
    }
  }
}

}  // namespace tarski
