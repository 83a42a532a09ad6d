#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

bool IsReduced(const std::vector<GraphEdge>& edges) {
  if (edges[0].is_loop()) return edges.size() == 1 && !edges[0].negated && edges[0].relation->identity;
  // There is nothing to take negated edges from, so they stay apart.
  return edges.size() == 1 || std::ranges::all_of(edges, &GraphEdge::negated);
}

GraphEdge Merge(const Shrinking& state, const std::vector<GraphEdge>& edges) {
  Expressions& expressions = state.expressions();
  const auto function = std::ranges::find_if(edges, &GraphEdge::is_function);
  GraphEdge merged = function != edges.end() ? *function : edges[0];
  std::vector<ExpressionPtr> kept;
  for (const GraphEdge& edge : edges) {
    if (edge.negated) continue;
    kept.push_back(state.From(merged.from, edge));
    if (edge.is_loop() && !edge.relation->identity)
      kept.back() = expressions.Inter({kept.back(), expressions.Identity()});
  }
  merged.relation = kept.empty() ? expressions.Identity() : expressions.Inter(kept);
  merged.negated = false;
  for (const GraphEdge& edge : edges) {
    if (edge.negated) merged.relation = expressions.Diff(merged.relation, state.From(merged.from, edge));
  }
  return merged;
}

}  // namespace

void ReduceEdges(Shrinking& state) {
  std::vector<GraphEdge>& all = state.graph.edges;
  const auto ends_of = [](const GraphEdge& edge) { return std::pair<Tag, Tag>(std::minmax(edge.from, edge.to)); };
  std::ranges::stable_sort(all, {}, ends_of);
  for (auto first = all.begin(); first != all.end();) {
    const auto last = std::find_if(first, all.end(), [&](const GraphEdge& e) { return ends_of(e) != ends_of(*first); });
    const std::vector<GraphEdge> edges(first, last);
    if (IsReduced(edges)) {
      first = last;
      continue;
    }
    const GraphEdge merged = *first = Merge(state, edges);
    first = all.erase(first + 1, last);
    const bool only_tests =
        merged.is_loop() && std::ranges::all_of(edges, [](const GraphEdge& e) { return e.relation->identity; });
    state.Note(only_tests ? "selection" : "edge reduction", [&] {
      const std::string text = Print(*merged.relation);
      if (merged.is_loop()) return fmt::format("{} is one of {}", state.NameOf(merged.from), text);
      return fmt::format("the edges from {} to {} become {}", state.NameOf(merged.from), state.NameOf(merged.to), text);
    });
  }
}

}  // namespace tarski
