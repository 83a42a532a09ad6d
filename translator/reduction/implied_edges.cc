#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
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
      if (edge.touches(reached[i]) && ways.emplace(edge.Other(reached[i]), edge).second) reached.push_back(edge.Other(reached[i]));
    }
  }
  return ways;
}

}  // namespace

void ImplyEdges(Shrinking& state) {
  for (const GraphGroup& group : state.graph.groups) {
    const TagSet outer = group.least == 0 ? TagSet() : OuterTags(*group.body);
    if (outer.size() < 2) continue;
    const QueryGraph body = state.reducer.Silent().Simplify(*group.body, outer);
    const std::vector<GraphEdge> inner = PositiveEdges(body);
    for (const Tag from : outer) {
      const std::map<Tag, GraphEdge> ways = WaysFrom(inner, from);
      for (const Tag to : outer) {
        state.reducer.budget().Check();
        if (to <= from || !ways.contains(to) || WaysFrom(PositiveEdges(state.graph), from).contains(to)) continue;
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
