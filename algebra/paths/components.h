#pragma once

#include <algorithm>
#include <vector>

#include "algebra/budget.h"
#include "algebra/paths/arc.h"
#include "algebra/paths/id_index.h"

namespace tarski::paths {

/// Tarjan's strong components without recursion, over a graph that may be explored from one root after another.
/// Components are numbered as they are finished, so an arc never leads to a higher number.
class Components {
 public:
  /// Finishes all that `root` reaches. `arcs_of(vertex)` gives arcs that stay in place; `finished(members)` is called
  /// for each new component, when its members already have its number.
  template <typename ArcsOf, typename Finished>
  void Explore(Vertex root, const Budget& budget, ArcsOf arcs_of, Finished finished) {
    const auto enter = [&](Vertex vertex) {
      budget.Check();
      const auto position = static_cast<uint32_t>(open_.size());
      At(vertex).position = position;
      open_.push_back(vertex);
      path_.push_back({arcs_of(vertex), position, position});
    };
    if (At(root).position == kNone) enter(root);
    while (!path_.empty()) {
      Frame& frame = path_.back();
      if (!frame.arcs.empty()) {
        const Vertex next = frame.arcs.front().to;
        frame.arcs = frame.arcs.subspan(1);
        if (const Mark mark = At(next); mark.position == kNone) {
          enter(next);
        } else if (mark.component == kNone) {
          frame.lowest = std::min(frame.lowest, mark.position);
        }
        continue;
      }
      const Frame done = frame;
      path_.pop_back();
      if (done.lowest < done.position) {
        path_.back().lowest = std::min(path_.back().lowest, done.lowest);
        continue;
      }
      const auto members = std::span<const Vertex>(open_).subspan(done.position);
      for (const Vertex member : members) marks_[member].component = count_;
      ++count_;
      finished(members);
      open_.resize(done.position);
    }
  }

  /// The component of a vertex that was explored.
  uint32_t operator[](Vertex vertex) const { return marks_[vertex].component; }

  void Clear() {
    marks_.clear();
    open_.clear();
    path_.clear();
    count_ = 0;
  }

 private:
  struct Mark {
    uint32_t position = kNone;  ///< In `open_`, while the vertex is there.
    uint32_t component = kNone;
  };
  struct Frame {
    Arcs arcs;
    uint32_t position = 0;
    uint32_t lowest = 0;
  };

  Mark& At(Vertex vertex) {
    if (vertex >= marks_.size()) marks_.resize(size_t{2} * vertex + 1);
    return marks_[vertex];
  }

  std::vector<Mark> marks_;
  std::vector<Vertex> open_;
  std::vector<Frame> path_;
  uint32_t count_ = 0;
};

}  // namespace tarski::paths
