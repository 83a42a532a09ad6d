#pragma once

#include <memory>
#include <vector>

#include "algebra/kernels/automaton.h"
#include "algebra/kernels/visited.h"

namespace tarski::kernels {

/// A search of the product of the graph and an automaton, which visits each value at most once in each state. It can
/// be left and taken up again. The automaton must outlive it.
class Search {
 public:
  Search(const Context& context, const Automaton& automaton);
  ~Search();
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  /// Forgets the last search and begins one from these values.
  void Start(Ids lefts);
  /// Takes up to `quota` waiting values in each state one step on. Returns false if none was waiting.
  bool Advance(size_t quota);
  /// Where paths are limited in length: takes the values that the last call found, and only those, one step on.
  void AdvanceLevel() {
    if (NextLevel()) Advance(kNoId);
  }
  /// Advances until there are `most` ends, or no more.
  void Run(size_t most = SIZE_MAX);
  void Image(Ids lefts, std::vector<Id>& out);

  /// The values found so far in the final state.
  Ids ends() const { return final_->list.ids(); }
  bool Reached(Id id) const { return final_->marks.Test(id); }
  bool finished() const { return finished_; }
  /// The rows and pairs read since the last call.
  uint64_t TakeWork() { return std::exchange(work_, 0); }

  /// For this and a search of the reversed automaton: whether they share a value in some state. After one call of
  /// FirstMeets, Meets looks only at what the search that it is called on has found since.
  bool FirstMeets(Search& reversed);
  bool Meets(const Search& reversed);

 private:
  struct State;
  /// A step over arrays, which the search reads itself.
  struct DirectMove {
    const Paged* rows = nullptr;
    Id end = 0;  ///< Above all its right values.
    State* target = nullptr;
  };
  /// Any other step. It is given whole frontiers.
  struct OpaqueMove {
    const Relation* relation = nullptr;
    size_t cursor = 0;
    State* target = nullptr;
  };
  struct State : Visited {
    std::span<const DirectMove> direct;
    std::span<const OpaqueMove> opaque;
    /// How much of the list each kind of move has been given, and how much Meets has seen.
    size_t direct_done = 0;
    size_t opaque_done = 0;
    size_t compared = 0;
    size_t level_end = SIZE_MAX;  ///< Where paths are limited in length: later values wait for the next level.

    size_t ready() const { return std::min(list.size(), level_end); }
  };

  void Clear();
  bool NextLevel();
  void MoveDirectly(State& state, size_t quota);
  void MoveFrontier(State& state, const DirectMove& move, size_t begin, size_t end);
  void MoveOpaquely(State& state, size_t quota);

  const Budget& budget_;
  const Automaton& automaton_;
  std::vector<State> states_;
  std::vector<DirectMove> direct_;
  std::vector<OpaqueMove> opaque_;
  std::vector<std::unique_ptr<Cursor>> cursors_;  ///< One for each distinct relation, opened when first needed.
  std::vector<Id> image_;
  State* final_;
  uint64_t levels_left_ = 0;
  uint64_t work_ = 0;
  bool finished_ = true;
  bool interrupted_ = false;  ///< By an exception, so that some marks may be in no list.
};

}  // namespace tarski::kernels
