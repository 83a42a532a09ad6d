#include "algebra/paths/region.h"

#include <numeric>

#include "algebra/paths/components.h"
#include "algebra/paths/product.h"

namespace tarski::paths {
namespace {

/// A counting sort. `each(put)` calls put(key, item) for every item, and does the same when it is called again.
template <typename Item, typename Each>
void Distribute(size_t keys, Each each, std::vector<size_t>& offsets, std::vector<Item>& items) {
  offsets.assign(keys + 2, 0);
  each([&](uint32_t key, const Item&) { ++offsets[key + 2]; });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  items.resize(offsets.back());
  each([&](uint32_t key, const Item& item) { items[offsets[key + 1]++] = item; });
  offsets.pop_back();
}

/// Groups `count` vertices by the component of `graph` in which `place` puts each.
template <typename Place>
Groups GroupByComponents(const Region& graph, Vertex count, Place place, const Budget& budget) {
  Components components;
  uint32_t total = 0;
  components.Explore(
      0, budget, [&](Vertex vertex) { return graph.ArcsOf(vertex); }, [&](std::span<const Vertex>) { ++total; });
  Groups groups;
  for (Vertex vertex = 0; vertex < count; ++vertex) groups.group_of.push_back(total - 1 - components[place(vertex)]);
  const auto each = [&](auto put) {
    for (Vertex vertex = 0; vertex < count; ++vertex) put(groups.group_of[vertex], vertex);
  };
  Distribute(total, each, groups.offsets, groups.members);
  return groups;
}

}  // namespace

Region ExploreRegion(Product& product, Vertex root, uint64_t depth, const std::function<bool(Id end)>& wanted) {
  Region region;
  IdIndex numbers;
  numbers.Insert(root);
  uint32_t level_end = 1;
  for (uint32_t next = 0; next < numbers.size(); ++next) {
    product.budget().Check();
    if (next == level_end) {
      --depth;
      level_end = numbers.size();
    }
    const auto [arcs, accepting] = product.Peek(numbers[next]);
    for (const Arc& arc : depth > 0 ? arcs : Arcs()) {
      region.arcs.push_back({numbers.Insert(arc.to).first, arc.link, arc.letter});
    }
    const Id node = product[numbers[next]].node;
    region.Close(node, accepting && wanted(node));
  }
  return Trim(std::move(region), product.budget());
}

Region Trim(Region region, const Budget& budget) {
  std::vector<size_t> offsets;
  std::vector<Vertex> sources;
  const auto each = [&](auto put) {
    for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
      for (const Arc& arc : region.ArcsOf(vertex)) put(arc.to, vertex);
    }
  };
  Distribute(region.size(), each, offsets, sources);

  IdIndex useful;
  for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
    if (region.accepting[vertex]) useful.Insert(vertex);
  }
  for (uint32_t next = 0; next < useful.size(); ++next) {
    budget.Check();
    for (size_t i = offsets[useful[next]]; i < offsets[useful[next] + 1]; ++i) useful.Insert(sources[i]);
  }
  if (useful.size() == region.size()) return region;

  IdIndex kept;
  for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
    if (useful.Find(vertex) != kNone) kept.Insert(vertex);
  }
  Region trimmed;
  for (const Vertex vertex : kept.ids()) {
    for (const Arc& arc : region.ArcsOf(vertex)) {
      if (const Vertex to = kept.Find(arc.to); to != kNone) trimmed.arcs.push_back({to, arc.link, arc.letter});
    }
    trimmed.Close(region.nodes[vertex], region.accepting[vertex]);
  }
  return trimmed;
}

Groups GroupByVertexCycles(const Region& region, const Budget& budget) {
  return GroupByComponents(region, region.size(), [](Vertex vertex) { return vertex; }, budget);
}

Groups GroupByNodeCycles(const Region& region, const Budget& budget) {
  IdIndex nodes;
  std::vector<Vertex> place;
  place.reserve(region.size());
  for (const Id node : region.nodes) place.push_back(nodes.Insert(node).first);
  const auto each = [&](auto put) {
    for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
      for (const Arc& arc : region.ArcsOf(vertex)) put(place[vertex], Arc{place[arc.to]});
    }
  };
  Region shadow;
  Distribute(nodes.size(), each, shadow.offsets, shadow.arcs);
  return GroupByComponents(shadow, region.size(), [&](Vertex vertex) { return place[vertex]; }, budget);
}

}  // namespace tarski::paths
