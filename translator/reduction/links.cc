#include <algorithm>

#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

/// An undirected link touches both nodes; this says that they are its two ends, and not the same end twice.
ScalarPtr JoinsEitherWay(const Shrinking& state, const LinkEdge& edge) {
  const auto is_end = [&](Function end, Tag tag) {
    return EqualScalar(FunctionScalar(end, {TagScalar(edge.link, state.NameOf(edge.link))}),
                       TagScalar(tag, state.NameOf(tag)));
  };
  const auto leads = [&](Tag from, Tag to) {
    return MakeScalar({Scalar::Kind::kAnd, {is_end(Function::kSource, from), is_end(Function::kTarget, to)}});
  };
  return MakeScalar({Scalar::Kind::kOr, {leads(edge.from, edge.to), leads(edge.to, edge.from)}});
}

}  // namespace

void PlaceLinks(Shrinking& state) {
  QueryGraph& graph = state.graph;
  const std::vector<LinkEdge> links = std::exchange(graph.links, {});
  if (links.empty()) return;
  TagSet asked = state.Pinned();
  asked.merge(state.Nodes());
  std::map<Tag, size_t> uses;
  for (const LinkEdge& edge : links) {
    asked.insert({edge.from, edge.to});
    if (++uses[edge.link] > 1) asked.insert(edge.link);
  }
  TagSet& counted = state.goal.counted;
  for (const LinkEdge& edge : links) {
    const bool ends_count = counted.contains(edge.link) && edge.one_each;
    if (!asked.contains(edge.link) && (!counted.contains(edge.link) || ends_count)) {
      graph.edges.push_back({edge.from, edge.to, edge.pairs});
      if (!ends_count) continue;
      counted.erase(edge.link);
      for (const Tag end : {edge.from, edge.to}) {
        if (!graph.constants.contains(end)) counted.insert(end);
      }
    } else if (edge.undirected) {
      const ExpressionPtr ends = state.expressions().Union({edge.sources, edge.targets});
      graph.edges.insert(graph.edges.end(), {{edge.link, edge.from, ends}, {edge.link, edge.to, ends}});
      graph.conditions.push_back(JoinsEitherWay(state, edge));
    } else {
      graph.edges.push_back({.from = edge.link, .to = edge.from, .relation = edge.sources, .is_function = true});
      graph.edges.push_back({.from = edge.link, .to = edge.to, .relation = edge.targets, .is_function = true});
    }
  }
}

}  // namespace tarski
