#include "algebra/kernels/search.h"

#include <array>

#include "algebra/kernels/intersect.h"
#include "algebra/kernels/wide_step.h"

namespace tarski::kernels {
namespace {

/// Rows are looked up this many at a time, so that their cache misses overlap.
constexpr size_t kBatch = 64;
constexpr size_t kLeastBatch = 4;

}  // namespace

Search::Search(const Context& context, const Automaton& automaton)
    : budget_(context.budget), automaton_(automaton), states_(automaton.states), final_(&states_[automaton.final]) {
  direct_.reserve(automaton.steps.size());
  opaque_.reserve(automaton.steps.size());
  for (uint32_t number = 0; number < automaton.states; ++number) {
    const size_t first_direct = direct_.size();
    const size_t first_opaque = opaque_.size();
    for (const Automaton::Step& step : automaton.StepsFrom(number)) {
      if (step.paged != nullptr) {
        direct_.push_back({step.paged, step.paged->extent().right_end, &states_[step.to]});
        continue;
      }
      const auto same = std::find_if(opaque_.begin(), opaque_.end(),
                                     [&](const OpaqueMove& move) { return move.relation == step.relation.get(); });
      opaque_.push_back({step.relation.get(), static_cast<size_t>(same - opaque_.begin()), &states_[step.to]});
    }
    states_[number].direct = std::span(direct_).subspan(first_direct);
    states_[number].opaque = std::span(opaque_).subspan(first_opaque);
  }
  cursors_.resize(opaque_.size());
}

Search::~Search() { Clear(); }

void Search::Clear() {
  const size_t level_end = automaton_.longest == Automaton::kAnyLength ? SIZE_MAX : 0;
  for (State& state : states_) {
    if (interrupted_) state.marks.Reset();
    state.Clear();
    state.direct_done = state.opaque_done = 0;
    state.level_end = level_end;
  }
}

void Search::Start(Ids lefts) {
  Clear();
  interrupted_ = true;
  states_[automaton_.start].Add(lefts);
  interrupted_ = finished_ = false;
  levels_left_ = automaton_.longest == Automaton::kAnyLength ? 0 : automaton_.longest;
}

bool Search::Advance(size_t quota) {
  bool moved = false;
  interrupted_ = true;
  for (State& state : states_) {
    if (!state.direct.empty() && state.direct_done < state.ready()) {
      MoveDirectly(state, quota);
      moved = true;
    }
    if (!state.opaque.empty() && state.opaque_done < state.ready()) {
      MoveOpaquely(state, quota);
      moved = true;
    }
  }
  interrupted_ = false;
  finished_ = !moved && (levels_left_ == 0 || !NextLevel());
  return !finished_;
}

bool Search::NextLevel() {
  --levels_left_;
  bool grown = false;
  for (State& state : states_) {
    grown |= state.level_end < state.list.size();
    state.level_end = state.list.size();
  }
  return grown;
}

void Search::Run(size_t most) {
  size_t quota = most >= kNoId ? kNoId : 1;
  while (ends().size() < most && Advance(quota)) quota = std::min<size_t>(quota * 2, kNoId);
}

void Search::Image(Ids lefts, std::vector<Id>& out) {
  Start(lefts);
  Run();
  out.assign(ends().begin(), ends().end());
}

void Search::MoveDirectly(State& state, size_t quota) {
  size_t at = state.direct_done;
  const size_t stop = std::min(at + quota, state.level_end);
  size_t work = 0;
  for (size_t end = 0; at < (end = std::min(stop, state.list.size()));) {
    budget_.Check();
    if (end - at >= kLeastBatch) {
      for (const DirectMove& move : state.direct) MoveFrontier(state, move, at, end);
      at = end;
      continue;
    }
    const Id left = state.list[at++];
    for (const DirectMove& move : state.direct) {
      const Ids row = move.rows->Row(left);
      work += row.size() + 1;
      if (!row.empty()) move.target->AddBelow(row, move.end);
    }
  }
  state.direct_done = at;
  work_ += work;
}

void Search::MoveFrontier(State& state, const DirectMove& move, size_t begin, size_t end) {
  Visited& target = *move.target;
  if (end - begin >= kLeastWideFrontier) {
    // Values of the next level must not be taken for sources.
    Marks* const sources = state.list.size() <= state.level_end ? &state.marks : nullptr;
    const uint64_t work = WideStep(*move.rows, state.list.ids().subspan(begin, end - begin), sources, target);
    work_ += work;
    if (work > 0) return;
  }
  const Adjacency& adjacency = *move.rows;
  uint64_t* const words = target.marks.Cover(move.end);
  std::array<const Id*, kBatch> rows;
  std::array<uint32_t, kBatch> sizes;
  for (; begin < end; begin += kBatch) {
    budget_.Check();
    size_t count = 0;
    size_t pairs = 0;
    const Ids lefts = state.list.ids().subspan(begin, std::min(kBatch, end - begin));
    for (const Id left : lefts) {
      const Ids row = adjacency.Row(left);
      __builtin_prefetch(row.data());
      rows[count] = row.data();
      sizes[count] = row.size();
      count += row.empty() ? 0 : 1;
      pairs += row.size();
    }
    work_ += pairs + lefts.size();
    Id* out = target.list.Room(std::min<size_t>(pairs, size_t{move.end} + 1));
    if (&target == &state) {
      for (size_t at = 0; at < count; ++at) out = Visited::AppendFewUnmarked({rows[at], sizes[at]}, words, out);
    } else {
      for (size_t at = 0; at < count; ++at) out = Visited::AppendUnmarked({rows[at], sizes[at]}, words, out);
    }
    target.list.EndAt(out);
  }
}

void Search::MoveOpaquely(State& state, size_t quota) {
  budget_.Check();
  const size_t begin = state.opaque_done;
  const size_t count = std::min(quota, state.ready() - begin);
  state.opaque_done += count;
  for (const OpaqueMove& move : state.opaque) {
    Ids ids = state.list.ids().subspan(begin, count);
    if (move.relation != nullptr) {
      std::unique_ptr<Cursor>& cursor = cursors_[move.cursor];
      if (!cursor) cursor = move.relation->Open();
      if (count == 1) {
        ids = cursor->Row(ids[0]);
      } else if (move.relation->traits().identity) {
        image_.clear();
        for (const Id id : ids) {
          budget_.Check();
          if (cursor->Any(id)) image_.push_back(id);
        }
        ids = image_;
      } else {
        cursor->Image(ids, image_);
        ids = image_;
      }
    }
    work_ += count + ids.size();
    move.target->Add(ids);
  }
}

bool Search::FirstMeets(Search& reversed) {
  bool met = false;
  for (size_t number = 0; number < states_.size(); ++number) {
    State& ours = states_[number];
    State& theirs = reversed.states_[states_.size() - 1 - number];
    ours.compared = ours.list.size();
    theirs.compared = theirs.list.size();
    met = met || (ours.compared < theirs.compared ? CountMarked(ours.list.ids(), theirs.marks)
                                                  : CountMarked(theirs.list.ids(), ours.marks)) > 0;
  }
  return met;
}

bool Search::Meets(const Search& reversed) {
  for (size_t number = 0; number < states_.size(); ++number) {
    State& ours = states_[number];
    const Ids fresh = ours.list.ids().subspan(std::exchange(ours.compared, ours.list.size()));
    if (!fresh.empty() && CountMarked(fresh, reversed.states_[states_.size() - 1 - number].marks) > 0) return true;
  }
  return false;
}

}  // namespace tarski::kernels
