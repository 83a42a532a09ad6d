#pragma once

#include <deque>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/arc.h"
#include "algebra/paths/automaton.h"
#include "algebra/paths/id_index.h"
#include "algebra/paths/steps.h"

namespace tarski::paths {

/// The product of the graph and the automaton, made as far as searches go. Its walks from a root are the paths that
/// match so far. Class tests are settled within a vertex, so every arc is one step.
class Product {
 public:
  struct Place {
    Id node = 0;
    Automaton::State state = 0;
    Binding binding = 0;

    bool operator==(const Place&) const = default;
  };
  struct Outlook {
    Arcs arcs;
    bool accepting = false;
  };

  /// In a deterministic product each path of the graph is at most one walk. Its bindings must be complete.
  Product(Automaton& automaton, Steps& steps, bool deterministic)
      : automaton_(automaton), steps_(steps), deterministic_(deterministic) {}

  /// No arc leads to a root.
  Vertex Root(Id node, Binding binding) { return Intern({node, Automaton::kStart, binding}); }
  /// The arcs last until Forget.
  Outlook Expand(Vertex vertex) { return Known(vertex) ? Recall(vertex) : Remember(vertex); }
  /// For a vertex that is unlikely to be visited again: the arcs are not kept, and last until the next call.
  Outlook Peek(Vertex vertex) { return Known(vertex) ? Recall(vertex) : Compute(vertex); }

  void Forget();
  /// From now on, leaves out the vertices from which a match takes more steps than this.
  void set_horizon(uint64_t steps) { horizon_ = steps; }

  const Place& operator[](Vertex vertex) const { return places_[vertex]; }
  size_t size() const { return places_.size(); }
  const Automaton& automaton() const { return automaton_; }
  Steps& steps() const { return steps_; }
  const Budget& budget() const { return steps_.context().budget; }

 private:
  struct PlaceHash {
    size_t operator()(const Place& place) const { return Mix(place.node, place.state, place.binding); }
  };
  struct Kept {
    const Arc* arcs = nullptr;
    uint32_t count = kNone;
    bool accepting = false;
  };
  /// An arc before those along the same link are merged.
  struct Candidate {
    Id to = 0;
    Id link = 0;
    uint32_t way = 0;
    Automaton::State next = 0;
    uint32_t letter = 0;

    auto operator<=>(const Candidate&) const = default;
  };

  Vertex Intern(const Place& place) {
    // Most nodes have one vertex, which is then found without hashing.
    uint32_t& first = first_vertex_[place.node];
    if (first < places_.size() && places_[first].node == place.node) {
      return places_[first] == place ? first : InternLater(place);
    }
    places_.push_back(place);
    return first = static_cast<Vertex>(places_.size() - 1);
  }
  Vertex InternLater(const Place& place);
  bool Known(Vertex vertex) const { return vertex < kept_.size() && kept_[vertex].count != kNone; }
  Outlook Recall(Vertex vertex) const { return {{kept_[vertex].arcs, kept_[vertex].count}, kept_[vertex].accepting}; }
  Outlook Remember(Vertex vertex);
  Outlook Compute(Vertex vertex);
  void GatherMoves(const Place& place);
  void MergeMoves(const Place& place);

  Automaton& automaton_;
  Steps& steps_;
  bool deterministic_;
  uint64_t horizon_ = Regex::kUnlimited;

  std::vector<Place> places_;
  IdTable first_vertex_;
  HashMap<Place, Vertex, PlaceHash, std::equal_to<>> later_vertices_;
  std::vector<Kept> kept_;
  std::deque<std::vector<Arc>> blocks_;  ///< Each is filled within its capacity, so that arcs never move.

  /// The steps that are possible at the last place, which hold for any node in `moves_state_` if that is not kNone.
  std::vector<Automaton::Move> moves_;
  bool accepting_ = false;
  Automaton::State moves_state_ = kNone;
  IdIndex closure_;
  std::vector<Arc> arcs_;
  std::vector<Candidate> candidates_;
  std::vector<Automaton::State> subset_;
};

}  // namespace tarski::paths
