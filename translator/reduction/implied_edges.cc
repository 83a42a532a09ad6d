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

/// What to join one side of an equality on; this never fails. Where a side would, it has a mark that the other side
/// always has, so the equality still meets that match and reports the error.
ScalarPtr KeysOf(const Scalar& equality, size_t side) {
  const auto mark = [](size_t of) { return ConstantScalar(Value::String(of == 0 ? "left fails" : "right fails")); };
  ScalarPtr keys = equality.operands[side];
  if (MayRaise(*keys)) keys = MakeScalar({Scalar::Kind::kTry, {keys, mark(side)}});
  return MayRaise(*equality.operands[1 - side]) ? MakeScalar({Scalar::Kind::kSet, {keys, mark(1 - side)}}) : keys;
}

/// The relation from a node to the keys that are computed from it alone, or null if its values cannot be listed.
ExpressionPtr IndexOf(const Shrinking& state, const ScalarPtr& keys) {
  const TagSet tags = TagsOf(*keys);
  if (tags.size() != 1 || Includes(state.goal.given, tags)) return nullptr;
  const Tag tag = *tags.begin();
  const ExpressionPtr candidates = CandidatesOf(state, tag);
  if (candidates == nullptr) return nullptr;
  const ExpressionPtr nodes = Scan(state.expressions(), nullptr, tag, candidates, candidates->estimate.lefts);
  return Pairs(state.expressions(), nodes, {{TagScalar(tag, state.NameOf(tag)), keys}});
}

/// An equality of values computed from two unjoined parts joins them through those values.
void ImplyByEquality(Shrinking& state, const Scalar& condition) {
  if (condition.kind != Scalar::Kind::kEqual || IsChanging(condition)) return;
  const TagSet results = ResultsOf(state.graph);
  if (std::ranges::any_of(TagsOf(condition), [&](Tag tag) { return results.contains(tag); })) return;
  for (const size_t side : {0U, 1U}) {
    const TagSet own = TagsOf(*condition.operands[side]);
    const TagSet others = TagsOf(*condition.operands[1 - side]);
    if (own.size() != 1 || others.empty()) continue;
    const Tag tag = *own.begin();
    const std::map<Tag, GraphEdge> joined = WaysFrom(PositiveEdges(state.graph), tag);
    if (std::ranges::any_of(others, [&](Tag other) { return joined.contains(other); })) return;
    const ExpressionPtr index = IndexOf(state, KeysOf(condition, side));
    if (index == nullptr) continue;
    Expressions& expressions = state.expressions();
    const ScalarPtr sought = KeysOf(condition, 1 - side);
    if (const ExpressionPtr other_index = IndexOf(state, sought)) {
      state.graph.edges.push_back(
          {tag, *others.begin(), expressions.Compose({index, expressions.Inverse(other_index)})});
    } else {
      const Tag key = expressions.NewTag("key");
      state.graph.own.insert(key);
      state.graph.bindings.push_back({key, sought, false});
      state.graph.edges.push_back({tag, key, index});
    }
    state.Note("selection", [&] { return Print(condition) + " becomes an edge through the values"; });
    return;
  }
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
