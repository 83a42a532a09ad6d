#include "translator/query_graph.h"

#include <algorithm>

namespace tarski {
namespace {

template <typename Item>
void Append(std::vector<Item>& all, const std::vector<Item>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

void ReachByEdges(const QueryGraph& graph, TagSet& bound) {
  const auto join = [&](Tag from, Tag to, const Expression& relation) {
    if (relation.bounded || bound.contains(from) || bound.contains(to)) bound.insert({from, to});
  };
  for (const GraphEdge& edge : graph.edges) {
    if (!edge.negated) join(edge.from, edge.to, *edge.relation);
  }
  for (const LinkEdge& edge : graph.links) bound.insert({edge.link, edge.from, edge.to});
  for (const PathEdge& path : graph.paths) {
    join(path.search.from, path.search.to, *path.relaxed);
    if (!bound.contains(path.search.from) || !Includes(bound, path.waits)) continue;
    bound.merge(ArgumentsOf(path));
    bound.insert(path.search.summaries.begin(), path.search.summaries.end());
  }
  for (const Binding& binding : graph.bindings) {
    if (Includes(bound, TagsOf(*binding.scalar))) bound.insert(binding.tag);
  }
}

bool AnyChanging(const std::vector<ExpressionPtr>& relations) {
  return std::ranges::any_of(relations, [](const ExpressionPtr& relation) { return !relation->free.empty(); });
}

/// Whether the test holds for the body of a group or for a branch.
bool AnyInner(const QueryGraph& graph, bool (*test)(const QueryGraph&)) {
  for (const Choice& choice : graph.choices) {
    if (std::ranges::any_of(choice.branches, [&](const GraphPtr& branch) { return test(*branch); })) return true;
  }
  return std::ranges::any_of(graph.groups, [&](const GraphGroup& group) { return test(*group.body); });
}

}  // namespace

void QueryGraph::Absorb(const QueryGraph& other) {
  own.insert(other.own.begin(), other.own.end());
  constants.insert(other.constants.begin(), other.constants.end());
  Append(edges, other.edges);
  Append(links, other.links);
  Append(paths, other.paths);
  Append(bindings, other.bindings);
  Append(conditions, other.conditions);
  Append(groups, other.groups);
  Append(choices, other.choices);
}

bool Includes(const TagSet& all, const TagSet& some) {
  return std::ranges::all_of(some, [&](Tag tag) { return all.contains(tag); });
}

TagSet OuterTags(const QueryGraph& graph) {
  TagSet tags;
  for (const GraphEdge& edge : graph.edges) tags.insert({edge.from, edge.to});
  for (TagSet& tie : TiesOf(graph)) tags.merge(tie);
  std::erase_if(tags, [&](Tag tag) { return graph.own.contains(tag); });
  return tags;
}

TagSet TagsOf(const Choice& choice) {
  TagSet tags;
  for (const GraphPtr& branch : choice.branches) tags.merge(OuterTags(*branch));
  return tags;
}

TagSet ResultsOf(const GraphGroup& group) {
  TagSet tags;
  if (group.counter) tags.insert(*group.counter);
  for (const Collection& collection : group.collections) tags.insert(collection.list);
  return tags;
}

TagSet ArgumentsOf(const PathEdge& path) {
  TagSet tags(path.search.labels.begin(), path.search.labels.end());
  tags.insert({path.search.from, path.search.to});
  return tags;
}

std::vector<TagSet> TiesOf(const QueryGraph& graph) {
  std::vector<TagSet> ties;
  ties.reserve(graph.links.size() + graph.conditions.size());
  for (const LinkEdge& edge : graph.links) ties.push_back({edge.link, edge.from, edge.to});
  for (const PathEdge& path : graph.paths) {
    ties.emplace_back(ArgumentsOf(path)).insert(path.search.summaries.begin(), path.search.summaries.end());
  }
  for (const Binding& binding : graph.bindings) ties.emplace_back(TagsOf(*binding.scalar)).insert(binding.tag);
  for (const ScalarPtr& condition : graph.conditions) ties.push_back(TagsOf(*condition));
  for (const GraphGroup& group : graph.groups) ties.emplace_back(OuterTags(*group.body)).merge(ResultsOf(group));
  for (const Choice& choice : graph.choices) ties.push_back(TagsOf(choice));
  return ties;
}

TagSet ResultsOf(const QueryGraph& graph) {
  TagSet tags;
  for (const PathEdge& path : graph.paths) tags.insert(path.search.summaries.begin(), path.search.summaries.end());
  for (const GraphGroup& group : graph.groups) tags.merge(ResultsOf(group));
  return tags;
}

TagSet Reachable(const QueryGraph& graph, TagSet given) {
  std::vector<bool> chosen(graph.choices.size());
  for (size_t known = SIZE_MAX; std::exchange(known, given.size()) != given.size();) {
    for (size_t before = SIZE_MAX; std::exchange(before, given.size()) != given.size();) ReachByEdges(graph, given);
    for (const GraphGroup& group : graph.groups) {
      if (Includes(given, OuterTags(*group.body))) given.merge(ResultsOf(group));
    }
    for (size_t i = 0; i < chosen.size(); ++i) {
      if (chosen[i] || !IsReady(graph.choices[i], given)) continue;
      chosen[i] = true;
      given.merge(TagsOf(graph.choices[i]));
    }
  }
  return given;
}

bool IsReady(const Choice& choice, const TagSet& given) {
  const TagSet shared = TagsOf(choice);
  // For RETURN GRAPH, a branch's own nodes are drawn outside it too, where they give it no value.
  TagSet inputs = shared;
  std::erase_if(inputs, [&](Tag tag) { return !given.contains(tag); });
  return std::ranges::all_of(choice.branches, [&](const GraphPtr& branch) {
    const TagSet bound = Reachable(*branch, inputs);
    return Includes(bound, shared) && Includes(bound, branch->own);
  });
}

bool MayRaise(SummaryKind summary) { return summary != SummaryKind::kMinLength; }

bool MayRaise(const QueryGraph& graph) {
  for (const PathEdge& path : graph.paths) {
    for (const Summary& summary : path.search.query->summaries) {
      if (MayRaise(summary.kind)) return true;
    }
  }
  return std::ranges::any_of(graph.conditions, [](const ScalarPtr& condition) { return MayRaise(*condition); }) ||
         AnyInner(graph, MayRaise);
}

bool IsChanging(const Scalar& scalar) {
  return AnyChanging(scalar.relations) ||
         std::ranges::any_of(scalar.operands, [](const ScalarPtr& operand) { return IsChanging(*operand); });
}

bool IsChanging(const QueryGraph& graph) {
  using std::ranges::any_of;
  return any_of(graph.edges, [](const GraphEdge& edge) { return !edge.relation->free.empty(); }) ||
         any_of(graph.links, [](const LinkEdge& edge) { return !edge.sources->free.empty(); }) ||
         any_of(graph.paths, [](const PathEdge& path) { return AnyChanging(path.search.operands); }) ||
         any_of(graph.bindings, [](const Binding& binding) { return IsChanging(*binding.scalar); }) ||
         any_of(graph.conditions, [](const ScalarPtr& condition) { return IsChanging(*condition); }) ||
         AnyInner(graph, IsChanging);
}

}  // namespace tarski
