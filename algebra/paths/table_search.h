#pragma once

#include <optional>
#include <vector>

#include "algebra/paths/radix_heap.h"
#include "algebra/paths/step_table.h"

namespace tarski::paths {

/// What BestFirst does, for a step that repeats without limit. There the automaton says nothing and a vertex is a node,
/// so it runs on a StepTable. Asked again from the same start, it goes on where it stopped.
class TableSearch {
 public:
  /// Reads the whole graph. `nullable` says that zero steps match.
  TableSearch(const Steps& steps, Measure measure, bool nullable);

  /// Searches at least until it has `end`, or where that is kNoId, `most` arrivals. False where it meets an unfit
  /// weight, and for a start without any step.
  [[nodiscard]] bool Run(Id start, Id end, size_t most);

  /// As in BestFirst.
  const std::vector<Arrival>& arrivals() const { return arrivals_; }
  std::optional<Arrival> ArrivalAt(Id end) const;
  void AppendWalk(Vertex vertex, std::vector<Id>& nodes) const;

 private:
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();
  /// The parent after one step, where the start itself counts only if a walk returns to it.
  static constexpr Vertex kOrigin = kNone - 1;

  /// All that the search reads of a vertex, in half a cache line.
  struct Label {
    const StepTable::Step* steps = nullptr;
    uint32_t count = 0;
    Id node = 0;
    double cost = kUnreached;
    Vertex parent = kNone;
    bool settled = false;
  };

  void Begin(Vertex start);
  bool SettleNext();
  void Relax(Vertex vertex, double so_far, Vertex as_parent);

  const Budget& budget_;
  Measure measure_;
  bool start_arrives_;
  StepTable table_;

  Vertex start_ = kNone;
  bool unfit_ = false;
  std::vector<Label> labels_;
  std::vector<Vertex> reached_;  ///< For lengths, this is the queue.
  std::vector<Arrival> arrivals_;
  RadixHeap heap_;
};

}  // namespace tarski::paths
