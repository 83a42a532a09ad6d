#include "translator/reduction/shrinking.h"

#include <algorithm>

#include "algebra/explain.h"
#include "translator/reduction/report.h"

namespace tarski {

TagSet Shrinking::Pinned() const {
  TagSet pinned = goal.needed;
  pinned.insert(goal.given.begin(), goal.given.end());
  for (TagSet& tie : TiesOf(graph)) pinned.merge(tie);
  return pinned;
}

TagSet Shrinking::Nodes() const {
  TagSet nodes;
  for (const GraphEdge& edge : graph.edges) nodes.insert({edge.from, edge.to});
  for (const auto& [tag, relations] : factors) nodes.insert(tag);
  for (TagSet& tie : TiesOf(graph)) nodes.merge(tie);
  return nodes;
}

TagSet Shrinking::Determined(TagSet tags) const {
  std::vector<std::pair<TagSet, TagSet>> rules = {{{}, graph.constants}};
  for (const PathEdge& path : graph.paths) {
    rules.emplace_back(ArgumentsOf(path), TagSet(path.search.summaries.begin(), path.search.summaries.end()));
  }
  for (const Binding& binding : graph.bindings) {
    if (binding.single) rules.emplace_back(TagsOf(*binding.scalar), TagSet{binding.tag});
  }
  for (const GraphGroup& group : graph.groups) rules.emplace_back(OuterTags(*group.body), ResultsOf(group));
  for (const GraphEdge& edge : graph.edges) {
    if (edge.is_function) rules.emplace_back(TagSet{edge.from}, TagSet{edge.to});
  }
  for (size_t known = SIZE_MAX; std::exchange(known, tags.size()) != tags.size();) {
    for (auto& [causes, effects] : rules) {
      if (Includes(tags, causes)) tags.merge(effects);
    }
  }
  return tags;
}

ExpressionPtr Shrinking::TestOf(Tag tag) const {
  const auto test = std::ranges::find_if(graph.edges, [&](const GraphEdge& e) { return e.is_loop() && e.from == tag; });
  return test == graph.edges.end() ? nullptr : test->relation;
}

std::vector<GraphEdge> Shrinking::EdgesAt(Tag tag) const {
  std::vector<GraphEdge> edges;
  std::ranges::copy_if(graph.edges, std::back_inserter(edges),
                       [&](const GraphEdge& edge) { return !edge.is_loop() && edge.touches(tag); });
  return edges;
}

ExpressionPtr Shrinking::From(Tag tag, const GraphEdge& edge) const {
  return tag == edge.from ? edge.relation : expressions().Inverse(edge.relation);
}

ExpressionPtr Shrinking::Into(Tag tag, const GraphEdge& edge) const {
  const ExpressionPtr way = From(edge.Other(tag), edge);
  const ExpressionPtr test = TestOf(tag);
  return test == nullptr ? way : expressions().Compose({way, test});
}

void Shrinking::Remove(Tag tag) {
  std::erase_if(graph.edges, [&](const GraphEdge& edge) { return edge.touches(tag); });
  factors.erase(tag);
  goal.counted.erase(tag);
}

void Shrinking::Note(const std::string& technique, const std::function<std::string()>& detail,
                     const TagSet& combined) const {
  if (reducer.report() == nullptr) return;
  PlanReport::Step step{technique, detail()};
  std::map<Tag, uint32_t> places;
  if (!combined.empty()) step.nodes.push_back(PrintTags(expressions(), {combined.begin(), combined.end()}));
  for (const Tag tag : Nodes()) {
    places[tag] = combined.contains(tag) ? 0 : step.nodes.size();
    if (!combined.contains(tag)) step.nodes.push_back(NameOf(tag));
  }
  const auto draw = [&](Tag from, Tag to, std::string text) {
    if (!Includes(combined, {from, to})) step.edges.push_back({places[from], places[to], std::move(text)});
  };
  if (graph.edges.size() <= Report::kMostDrawn) {
    for (const GraphEdge& edge : graph.edges)
      draw(edge.from, edge.to, (edge.negated ? "not " : "") + Print(*edge.relation));
    for (const LinkEdge& edge : graph.links) draw(edge.from, edge.to, Print(*edge.pairs));
    for (const PathEdge& path : graph.paths) draw(path.search.from, path.search.to, path.search.text);
  }
  reducer.report()->plan.steps.push_back(std::move(step));
}

}  // namespace tarski
