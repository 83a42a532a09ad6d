#pragma once

#include <functional>
#include <vector>

#include "algebra/budget.h"
#include "algebra/paths/arc.h"

namespace tarski::paths {

class Product;

/// A graph of vertices in arrays, for the algorithms that need all of it at once. Vertex 0 is its root, which reaches
/// every other and which no arc enters.
struct Region {
  std::vector<Id> nodes;
  std::vector<bool> accepting;  ///< A path that is asked for ends here.
  std::vector<size_t> offsets{0};
  std::vector<Arc> arcs;

  Vertex size() const { return static_cast<Vertex>(nodes.size()); }
  bool empty() const { return nodes.empty(); }
  Arcs ArcsOf(Vertex vertex) const { return {arcs.data() + offsets[vertex], offsets[vertex + 1] - offsets[vertex]}; }
  size_t IndexOf(const Arc& arc) const { return static_cast<size_t>(&arc - arcs.data()); }
  /// Adds a vertex, whose arcs are those pushed since the last one.
  void Close(Id node, bool is_accepting) {
    nodes.push_back(node);
    accepting.push_back(is_accepting);
    offsets.push_back(arcs.size());
  }
};

/// The vertices on walks from `root` to a wanted end, leaving out those more than `depth` steps away. It may be empty.
Region ExploreRegion(Product& product, Vertex root, uint64_t depth, const std::function<bool(Id end)>& wanted);

/// The same without the vertices that lead to no accepting one.
Region Trim(Region region, const Budget& budget);

/// A region's vertices in groups, such that an arc stays in its group or leads to a later one.
struct Groups {
  std::vector<uint32_t> group_of;
  std::vector<size_t> offsets;
  std::vector<Vertex> members;

  uint32_t size() const { return static_cast<uint32_t>(offsets.size() - 1); }
  std::span<const Vertex> operator[](uint32_t group) const {
    return {members.data() + offsets[group], offsets[group + 1] - offsets[group]};
  }
};

/// By the strong components of the region.
Groups GroupByVertexCycles(const Region& region, const Budget& budget);
/// By the strong components of the nodes under it. A walk that leaves a group meets none of its nodes or links again.
Groups GroupByNodeCycles(const Region& region, const Budget& budget);

}  // namespace tarski::paths
