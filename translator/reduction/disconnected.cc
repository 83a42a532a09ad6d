#include <fmt/format.h>

#include <algorithm>

#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

std::vector<TagSet> ComponentsOf(const Shrinking& state) {
  std::vector<TagSet> ties = TiesOf(state.graph);
  for (const GraphEdge& edge : state.graph.edges) ties.push_back({edge.from, edge.to});
  std::map<Tag, Tag> leaders;
  const auto leader_of = [&](Tag tag) {
    for (leaders.emplace(tag, tag); leaders[tag] != tag;) tag = leaders[tag] = leaders[leaders[tag]];
    return tag;
  };
  for (const TagSet& tie : ties) {
    for (const Tag tag : tie) {
      const Tag first = leader_of(*tie.begin());
      leaders[leader_of(tag)] = first;
    }
  }
  std::map<Tag, TagSet> members;
  for (const auto& [tag, leader] : leaders) members[leader_of(tag)].insert(tag);
  std::vector<TagSet> components;
  components.reserve(members.size());
  for (auto& [leader, tags] : members) components.push_back(std::move(tags));
  return components;
}

bool Meets(const TagSet& a, const TagSet& b) {
  return std::ranges::any_of(a, [&](Tag tag) { return b.contains(tag); });
}

/// Moves the parts that touch these nodes to a graph of their own.
GraphPtr Extract(QueryGraph& graph, const TagSet& nodes) {
  auto part = std::make_shared<QueryGraph>(QueryGraph{nodes, graph.constants});
  const auto move = [&]<typename Part>(std::vector<Part> QueryGraph::* parts, auto tags_of) {
    std::erase_if(graph.*parts, [&](const Part& one) {
      const bool moves = Meets(tags_of(one), nodes);
      if (moves) ((*part).*parts).push_back(one);
      return moves;
    });
  };
  move(&QueryGraph::edges, [](const GraphEdge& edge) { return TagSet{edge.from}; });
  move(&QueryGraph::paths, [](const PathEdge& path) { return TagSet{path.search.from}; });
  move(&QueryGraph::bindings, [](const Binding& binding) { return TagSet{binding.tag}; });
  move(&QueryGraph::conditions, [](const ScalarPtr& condition) { return TagsOf(*condition); });
  move(&QueryGraph::choices, [](const Choice& choice) { return TagsOf(choice); });
  move(&QueryGraph::groups, [](const GraphGroup& group) {
    TagSet tags = OuterTags(*group.body);
    tags.merge(ResultsOf(group));
    return tags;
  });
  return part;
}

}  // namespace

void Isolate(Shrinking& state, bool counted) {
  Goal& goal = state.goal;
  std::vector<TagSet> components = ComponentsOf(state);
  const bool has_main =
      std::erase_if(components, [&](const TagSet& nodes) {
        return Meets(nodes, goal.needed) || Meets(nodes, goal.given) || (!counted && Meets(nodes, goal.counted));
      }) > 0;
  if (!has_main && !components.empty()) components.erase(std::ranges::max_element(components, {}, &TagSet::size));
  for (const TagSet& nodes : components) {
    GraphGroup group{Extract(state.graph, nodes), {}, 1};
    for (const Tag tag : nodes) {
      if (goal.counted.erase(tag) > 0) group.counted.insert(tag);
    }
    group.weighs = !group.counted.empty();
    state.graph.groups.push_back(group);
    state.Note("disconnected nodes", [&] {
      return fmt::format("{} {}", PrintTags(state.expressions(), {nodes.begin(), nodes.end()}),
                         group.weighs ? "is counted once, and multiplies the matches" : "only has to exist");
    });
  }
}

}  // namespace tarski
