#pragma once

#include <optional>

#include "algebra/kernels/condensation.h"
#include "algebra/kernels/visited.h"

namespace tarski::kernels {

/// One thread's questions to a condensation. Each requires that it covers the left value.
class Reach {
 public:
  /// `expected_rows` is about how many will be asked for, or 0.
  Reach(const Budget& budget, const Condensation& graph, uint64_t expected_rows);

  bool Covers(Id left) const { return StartNode(left) != Condensation::kNone; }
  /// As Cursor::RowUpTo.
  Ids Row(Id left, size_t most);
  uint64_t Count(Id left);
  Id Best(Id left, Preference& order);
  /// Nothing where it takes a search to tell.
  std::optional<bool> Contains(Id left, Id right) const;

 private:
  /// A component on the forest path that the walk is at.
  struct Level {
    uint32_t component;
    uint32_t count;
    size_t trail_size;  ///< Before it was entered.
  };

  uint32_t StartNode(Id left) const { return graph_.numbers_[graph_.start_][left]; }
  /// Counts the rows of the next share of the forest. Returns false if none is left.
  bool WalkShare();
  void Enter(uint32_t component);
  void Leave();

  const Budget& budget_;
  const Condensation& graph_;

  uint32_t source_ = Condensation::kNone;  ///< The component whose row is being listed.
  Visited listed_;
  size_t expanded_ = 0;
  IdList row_;

  std::vector<Id> best_ends_;  ///< By component: the best of its own ends and of those that it reaches.

  std::vector<Level> path_;
  Visited trail_;  ///< What the last component of the path reaches.
  /// How much the walk may still spend. Rows that are counted one by one add to it.
  double credit_;
};

}  // namespace tarski::kernels
