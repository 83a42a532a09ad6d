#pragma once

#include <optional>
#include <vector>

#include "algebra/kernels/search.h"
#include "algebra/paths/repeated_step.h"
#include "algebra/paths/steps.h"

namespace tarski::paths {

/// The fewest steps, for a repeated step that tests no label: breadth-first, a whole level at a time, on the kernels of
/// relations. Between two known ends it searches from both.
class LevelSearch {
 public:
  /// Whether the letters' relations alone say what a step is, and stay the same.
  static bool Suits(const Steps& steps);

  LevelSearch(Steps& steps, const RepeatedStep& step);

  /// Begins a search for all ends, which NextLevel gives.
  void Begin(Id start);
  /// The ends that are length() steps away and no fewer. Empty when there are no more.
  Ids NextLevel();

  /// Appends the nodes of a shortest walk to one of those ends, first to last.
  void AppendWalkTo(Id end, std::vector<Id>& nodes);

  /// Whether a walk joins the two. If so, length() and AppendWalk give a shortest.
  bool Meet(Id start, Id end);
  void AppendWalk(std::vector<Id>& nodes);
  /// False once the meetings from this start have cost as much as one search for all ends.
  bool IsWorthMeeting(Id start) const { return start != start_ || static_cast<double>(met_) < graph_size_; }

  uint64_t length() const { return length_; }

 private:
  /// The levels around some nodes, in one direction.
  class Wave {
   public:
    Wave(const Steps& steps, Direction direction);

    void Start(Ids nodes);
    /// Adds a level. False if it is empty.
    bool Grow();
    /// From a node of the last level, appends a node of each earlier one, each joined by a step to the one before it.
    void Retrace(Id node, Wave& opposite, std::vector<Id>& nodes);

    size_t depth() const { return bounds_.size() - 2; }
    Ids Level(size_t level) const {
      return search_.ends().subspan(bounds_[level], bounds_[level + 1] - bounds_[level]);
    }
    Ids frontier() const { return Level(depth()); }
    bool Has(Id node) const { return search_.Reached(node); }

   private:
    Id NeighbourIn(const Wave& wave, size_t level, Id node);

    const Budget& budget_;
    kernels::Automaton automaton_;
    kernels::Search search_;
    std::vector<size_t> bounds_;  ///< Of the levels, in the search's list.
    std::vector<std::unique_ptr<Cursor>> cursors_;
    /// Only walks need these, so they are filled for the first `numbered_` levels when one is asked for.
    IdTable level_of_;
    IdTable parent_of_;
    size_t numbered_ = 0;
  };

  Wave& Backward();
  Id FindMeeting(Wave& backward);

  Steps& steps_;
  uint64_t least_;  ///< The length at the first level of `forward_`, 0 or 1.
  uint64_t most_;
  double graph_size_ = 0;
  Wave forward_;
  std::optional<Wave> backward_;  ///< Made when first needed, as it inverts the relations.
  std::vector<Id> first_;

  Id start_ = kNoId;
  Id end_ = kNoId;
  Id meeting_ = kNoId;
  size_t met_ = 0;  ///< The nodes that meetings from `start_` have reached.
  size_t levels_given_ = 0;
  uint64_t length_ = 0;
};

}  // namespace tarski::paths
