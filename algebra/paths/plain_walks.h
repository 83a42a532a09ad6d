#pragma once

#include <vector>

#include "algebra/paths/id_index.h"
#include "algebra/paths/steps.h"

namespace tarski::paths {

/// Tells from which nodes no walk over the letters' relations can repeat a node, so that a restriction says nothing.
/// All questions together go through the graph at most once. The operands must not change.
class CycleFinder {
 public:
  explicit CycleFinder(Steps& steps) : steps_(steps) {}

  bool ReachesCycle(Id start);

 private:
  enum Mark : uint32_t { kNew, kOnPath, kReachesNone, kReachesOne };
  struct Visit {
    Id node = 0;
    bool leaves = false;
  };

  Steps& steps_;
  IdTable marks_;
  std::vector<Visit> pending_;
};

/// The pairs that walks join, by the kernels that an unrestricted path runs on. Null where a step tests labels.
RelationPtr PairsOfWalks(const Steps& steps);

}  // namespace tarski::paths
