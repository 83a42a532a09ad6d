#include "algebra/paths/product.h"

#include <algorithm>

namespace tarski::paths {
namespace {

constexpr size_t kBlockArcs = 4096;

}  // namespace

void Product::Forget() {
  places_.clear();
  later_vertices_.clear();
  kept_.clear();
  blocks_.clear();
  moves_state_ = kNone;
}

Vertex Product::InternLater(const Place& place) {
  const auto [entry, is_new] = later_vertices_.try_emplace(place, places_.size());
  if (is_new) places_.push_back(place);
  return entry->second;
}

Product::Outlook Product::Remember(Vertex vertex) {
  const auto [arcs, accepting] = Compute(vertex);
  if (blocks_.empty() || blocks_.back().size() + arcs.size() > blocks_.back().capacity()) {
    blocks_.emplace_back().reserve(std::max(kBlockArcs, arcs.size()));
  }
  std::vector<Arc>& block = blocks_.back();
  if (vertex >= kept_.size()) kept_.resize(places_.size());
  kept_[vertex] = {block.data() + block.size(), static_cast<uint32_t>(arcs.size()), accepting};
  block.insert(block.end(), arcs.begin(), arcs.end());
  return Recall(vertex);
}

Product::Outlook Product::Compute(Vertex vertex) {
  const Place place = places_[vertex];
  if (place.state != moves_state_) GatherMoves(place);
  arcs_.clear();
  if (deterministic_ && moves_.size() > 1) {
    MergeMoves(place);
  } else {
    for (const Automaton::Move move : moves_) {
      for (const Hop& hop : steps_.Follow(move.letter, place.node, place.binding)) {
        arcs_.push_back({Intern({hop.to, move.next, hop.binding}), hop.link, move.letter});
      }
    }
  }
  return {arcs_, accepting_};
}

void Product::GatherMoves(const Place& place) {
  moves_.clear();
  accepting_ = false;
  moves_state_ = place.state;
  closure_.Clear();
  closure_.Insert(place.state);
  for (uint32_t next = 0; next < closure_.size(); ++next) {
    budget().Check();
    accepting_ |= automaton_.accepting(closure_[next]);
    for (const Automaton::Move move : automaton_.Moves(closure_[next])) {
      if (automaton_.fewest_steps(move.next) > horizon_) continue;
      if (steps_.letter(move.letter).step->is_class) {
        moves_state_ = kNone;
        if (steps_.Passes(move.letter, place.node)) closure_.Insert(move.next);
      } else {
        moves_.push_back(move);
      }
    }
  }
}

void Product::MergeMoves(const Place& place) {
  candidates_.clear();
  for (const Automaton::Move move : moves_) {
    const Letter& letter = steps_.letter(move.letter);
    for (const Hop& hop : steps_.Follow(move.letter, place.node, place.binding)) {
      // A loop is the same step in both directions.
      const uint32_t way = 2 * letter.relation + (letter.inverse && hop.to != place.node ? 1 : 0);
      candidates_.push_back({hop.to, hop.link, way, move.next, move.letter});
    }
  }
  std::sort(candidates_.begin(), candidates_.end());
  for (auto next = candidates_.begin(); next != candidates_.end();) {
    const Candidate first = *next;
    subset_.clear();
    for (; next != candidates_.end() && next->to == first.to && next->link == first.link && next->way == first.way;
         ++next) {
      if (subset_.empty() || subset_.back() != next->next) subset_.push_back(next->next);
    }
    arcs_.push_back({Intern({first.to, automaton_.Unite(subset_), place.binding}), first.link, first.letter});
  }
}

}  // namespace tarski::paths
