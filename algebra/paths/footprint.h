#pragma once

#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/arc.h"
#include "algebra/paths/id_index.h"
#include "algebra/paths/regex.h"

namespace tarski::paths {

/// What a restricted path has used so far, and so may not use again: its nodes, or for a trail its links.
class Footprint {
 public:
  Footprint(const Regex& regex, Restriction restriction) : regex_(regex), restriction_(restriction) {}

  /// Starts over with a path from `start` that has come to `node`, by steps that it cannot meet again.
  void Reset(Id start, Id node) {
    start_ = start;
    nodes_.Clear();
    nodes_.Insert(node);
    while (!order_.empty()) Leave();
  }

  bool Allows(Id from, const Arc& arc, Id to) {
    if (restriction_ == Restriction::kTrail) return !links_.contains(Identify(from, arc, to));
    return nodes_.Find(to) == kNone || Closes(to);
  }
  /// Whether a step to this node must be the last: a SIMPLE path is back at its start.
  bool Closes(Id to) const { return restriction_ == Restriction::kSimple && to == start_; }

  /// Takes a step that is allowed and does not close the path.
  void Enter(Id from, const Arc& arc, Id to) {
    if (restriction_ == Restriction::kTrail) {
      links_.insert(order_.emplace_back(Identify(from, arc, to)));
    } else {
      nodes_.Insert(to);
    }
  }
  /// Takes back the last step.
  void Leave() {
    if (restriction_ == Restriction::kTrail) {
      links_.erase(order_.back());
      order_.pop_back();
    } else {
      nodes_.RemoveLast();
    }
  }

 private:
  using LinkKey = std::pair<uint64_t, uint64_t>;

  LinkKey Identify(Id from, const Arc& arc, Id to) const {
    const Letter& letter = regex_.letters()[arc.letter];
    return {Pack(letter.relation, arc.link), letter.inverse ? Pack(to, from) : Pack(from, to)};
  }

  const Regex& regex_;
  Restriction restriction_;
  Id start_ = kNoId;
  IdIndex nodes_;
  HashSet<LinkKey> links_;
  std::vector<LinkKey> order_;
};

}  // namespace tarski::paths
