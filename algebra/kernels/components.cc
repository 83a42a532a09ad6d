#include "algebra/kernels/components.h"

#include <algorithm>

namespace tarski::kernels {

Components FindComponents(const Budget& budget, const Lists& successors) {
  struct Frame {
    uint32_t node;
    uint32_t edge;
    uint32_t index;  ///< In the order of visits.
  };
  const size_t nodes = successors.size();
  Components found;
  found.members.items.reserve(nodes);
  found.members.offsets.reserve(nodes + 1);
  // 0 before the visit, then the least index reachable, and at last the complement of the component. The graph has
  // under 2^31 nodes, so that is above every index and never lowers one.
  std::vector<uint32_t>& low = found.of_node;
  low.resize(nodes);
  std::vector<Frame> path;
  std::vector<uint32_t> waiting;
  uint32_t visits = 0;
  for (uint32_t root = 0; root < nodes; ++root) {
    if (low[root] != 0) continue;
    Frame frame{root, successors.offsets[root], low[root] = ++visits};
    while (true) {
      budget.Check();
      uint32_t least = low[frame.node];
      const uint32_t end = successors.offsets[frame.node + 1];
      for (; frame.edge < end && low[successors.items[frame.edge]] != 0; ++frame.edge) {
        least = std::min(least, low[successors.items[frame.edge]]);
      }
      low[frame.node] = least;
      if (frame.edge < end) {
        path.push_back(frame);
        const uint32_t next = successors.items[frame.edge];
        frame = {next, successors.offsets[next], low[next] = ++visits};
        continue;
      }
      waiting.push_back(frame.node);
      if (least == frame.index) {
        const uint32_t done = ~static_cast<uint32_t>(found.members.size());
        for (; !waiting.empty() && low[waiting.back()] >= least; waiting.pop_back()) {
          low[waiting.back()] = done;
          found.members.items.push_back(waiting.back());
        }
        found.members.Close();
      }
      if (path.empty()) break;
      frame = path.back();
      path.pop_back();
    }
  }
  for (uint32_t& component : low) component = ~component;
  return found;
}

}  // namespace tarski::kernels
