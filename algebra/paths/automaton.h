#pragma once

#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/id_index.h"
#include "algebra/paths/regex.h"

namespace tarski::paths {

/// Antimirov's automaton of partial derivatives, with counts. A state is what is left to match, and is made only when
/// a search reaches it.
class Automaton {
 public:
  using State = uint32_t;
  /// No move leads to it, so a search is there only after zero steps.
  static constexpr State kStart = 1;

  struct Move {
    uint32_t letter = 0;
    State next = 0;

    auto operator<=>(const Move&) const = default;
  };

  /// States of one family differ only in how many more rounds a repeat allows. The one with more `slack` matches all
  /// that the other does.
  struct Allowance {
    uint32_t family = kNone;
    uint64_t slack = 0;
  };

  explicit Automaton(const Regex& regex);

  /// They last until the next call that is not const.
  std::span<const Move> Moves(State state);
  /// The subset construction: the state that matches what any of `states` does. They ascend, and are not unions.
  State Unite(const std::vector<State>& states);

  bool accepting(State state) const { return terms_[state].accepting; }
  uint64_t fewest_steps(State state) const { return terms_[state].fewest_steps; }
  const Allowance& allowance(State state) const { return terms_[state].allowance; }

 private:
  /// The rest of `part`, of which `done` parts or rounds are matched, and then `tail`. A union has no part.
  struct Term {
    uint32_t part = kNone;
    State tail = 0;
    uint64_t done = 0;
    uint64_t fewest_steps = 0;
    Allowance allowance;
    uint32_t first_move = kNone;
    uint32_t move_count = 0;
    bool accepting = false;
  };
  using Key = std::tuple<uint32_t, uint64_t, uint32_t>;

  State Continue(uint32_t part, uint64_t done, State tail);
  Term Describe(uint32_t part, uint64_t done, State tail);
  bool Skippable(uint32_t part, uint64_t done) const;
  void Derive(uint32_t part, uint64_t done, State tail);
  void DeriveAll(State state);
  void Keep(State state);

  const Regex& regex_;
  std::vector<Term> terms_;
  std::vector<Move> moves_;
  std::vector<Move> derived_;
  HashMap<Key, State> states_;
  HashMap<Key, uint32_t> families_;
  std::map<std::vector<State>, State> unions_;
};

}  // namespace tarski::paths
