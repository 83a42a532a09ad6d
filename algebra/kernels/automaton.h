#pragma once

#include <vector>

#include "algebra/relation.h"

namespace tarski::kernels {

class Paged;
class Regular;

/// A nondeterministic automaton whose letters are relations. States are numbered so that most steps lead upward.
struct Automaton {
  static constexpr uint64_t kAnyLength = UINT64_MAX;

  struct Step {
    uint32_t from = 0;
    uint32_t to = 0;
    RelationPtr relation;          ///< Null for a step that stays on its value.
    const Paged* paged = nullptr;  ///< The same relation, where it is arrays.
  };

  static Automaton OneStep(RelationPtr relation);
  static Automaton Of(const Regular& expression);

  /// The automaton of the inverse. Its state `states - 1 - q` is this one's `q`.
  Automaton Reversed() const;
  /// The values from which a path may leave its start: the left values of the first bounded steps.
  std::vector<Id> Starts() const;
  std::span<const Step> StepsFrom(uint32_t state) const;

  uint32_t states = 0;
  uint32_t start = 0;
  uint32_t final = 0;
  std::vector<Step> steps;  ///< By `from`.
  /// Paths end after this many steps. A limit is allowed only where a shorter path to a state is as good as a longer.
  uint64_t longest = kAnyLength;
};

/// Thompson's construction. An expression adds no step into its `from` and none out of its `to`.
class AutomatonBuilder {
 public:
  /// Larger subexpressions are single letters, which keeps the automaton of a much shared expression small.
  static constexpr size_t kMostInlined = 64;

  /// A new state. Call Place once everything that comes before it has been added.
  uint32_t NewState() { return states_++; }
  void Place(uint32_t state) { order_.push_back(state); }

  void Add(const RelationPtr& relation, uint32_t from, uint32_t to);
  /// Adds the relation as one letter, whatever it is made of.
  void AddLetter(RelationPtr relation, uint32_t from, uint32_t to);
  void AddEmpty(uint32_t from, uint32_t to) { AddLetter(nullptr, from, to); }

  /// Merges the states that empty steps make equal.
  Automaton Finish(uint32_t start, uint32_t final);

 private:
  uint32_t states_ = 0;
  std::vector<uint32_t> order_;
  std::vector<Automaton::Step> steps_;
};

}  // namespace tarski::kernels
