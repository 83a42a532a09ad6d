#include "algebra/paths/level_search.h"

#include <algorithm>

namespace tarski::paths {
namespace {

/// One state, with a loop for each letter.
kernels::Automaton LoopsOf(const Steps& steps, Direction direction) {
  kernels::Automaton loops{.states = 1, .longest = kernels::Automaton::kAnyLength - 1};
  for (uint32_t letter = 0; letter < steps.regex().letters().size(); ++letter) {
    const RelationPtr pairs = steps.Pairs(letter);
    loops.steps.push_back(
        kernels::Automaton::OneStep(direction == Direction::kForward ? pairs : pairs->Inverse()).steps.front());
    loops.steps.back().to = 0;
  }
  return loops;
}

}  // namespace

LevelSearch::Wave::Wave(const Steps& steps, Direction direction)
    : budget_(steps.context().budget), automaton_(LoopsOf(steps, direction)), search_(steps.context(), automaton_) {}

void LevelSearch::Wave::Start(Ids nodes) {
  search_.Start(nodes);
  bounds_ = {0, search_.ends().size()};
  numbered_ = 0;
}

bool LevelSearch::Wave::Grow() {
  search_.AdvanceLevel();
  bounds_.push_back(search_.ends().size());
  return !frontier().empty();
}

Id LevelSearch::Wave::NeighbourIn(const Wave& wave, size_t level, Id node) {
  for (size_t letter = 0; letter < automaton_.steps.size(); ++letter) {
    if (letter == cursors_.size()) cursors_.push_back(automaton_.steps[letter].relation->Open());
    for (const Id neighbour : cursors_[letter]->Row(node)) {
      if (wave.Has(neighbour) && wave.level_of_.Get(neighbour) == level) return neighbour;
    }
  }
  throw Error(ErrorCode::kInternal, "a relation and its inverse disagree");
}

void LevelSearch::Wave::Retrace(Id node, Wave& opposite, std::vector<Id>& nodes) {
  for (; numbered_ <= depth(); ++numbered_) {
    budget_.Check();
    for (const Id member : Level(numbered_)) {
      level_of_[member] = numbered_;
      parent_of_[member] = kNoId;
    }
  }
  for (size_t level = depth(); level-- > 0;) {
    budget_.Check();
    Id& parent = parent_of_[node];
    if (parent == kNoId) parent = opposite.NeighbourIn(*this, level, node);
    node = nodes.emplace_back(parent);
  }
}

bool LevelSearch::Suits(const Steps& steps) {
  const auto is_plain = [&](const Letter& letter) {
    const Relation::Traits& traits = steps.operands()[letter.step->pairs]->traits();
    return letter.step->labels.empty() && traits.bounded && !traits.changing;
  };
  return std::ranges::all_of(steps.regex().letters(), is_plain);
}

LevelSearch::LevelSearch(Steps& steps, const RepeatedStep& step)
    : steps_(steps), least_(step.nullable ? 0 : 1), most_(step.most), forward_(steps, Direction::kForward) {
  for (const Letter& letter : steps.regex().letters()) graph_size_ += steps.operands()[letter.step->pairs]->LeftsCost();
}

void LevelSearch::Begin(Id start) {
  // Where zero steps do not match, the start stays unvisited, so that a cycle can lead back to it.
  first_.assign(least_ == 0 ? 1 : 0, start);
  for (uint32_t letter = 0; least_ > 0 && letter < steps_.regex().letters().size(); ++letter) {
    const Ids row = steps_.Neighbours(letter, start);
    first_.insert(first_.end(), row.begin(), row.end());
  }
  forward_.Start(first_);
  if (std::exchange(start_, start) != start) met_ = 0;
  end_ = kNoId;
  levels_given_ = 0;
}

Ids LevelSearch::NextLevel() {
  length_ = least_ + levels_given_;
  if (length_ > most_) return {};
  if (levels_given_++ > 0) forward_.Grow();
  return forward_.frontier();
}

LevelSearch::Wave& LevelSearch::Backward() {
  return backward_ ? *backward_ : backward_.emplace(steps_, Direction::kInverse);
}

void LevelSearch::AppendWalkTo(Id end, std::vector<Id>& nodes) {
  const auto first = static_cast<ptrdiff_t>(nodes.size());
  nodes.push_back(end);
  forward_.Retrace(end, Backward(), nodes);
  if (least_ > 0) nodes.push_back(start_);
  std::reverse(nodes.begin() + first, nodes.end());
}

bool LevelSearch::Meet(Id start, Id end) {
  if (start != start_ || end != end_) {
    Begin(start);
    Backward().Start({&end, 1});
    meeting_ = FindMeeting(Backward());
    end_ = end;
  }
  return meeting_ != kNoId;
}

/// The waves share no node before each new level, so a node that they then share is in the last level of both.
Id LevelSearch::FindMeeting(Wave& backward) {
  Wave* grown = &forward_;
  for (length_ = least_; length_ <= most_; ++length_) {
    const Wave& other = grown == &forward_ ? backward : forward_;
    met_ += grown->frontier().size();
    for (const Id node : grown->frontier()) {
      if (other.Has(node)) return node;
    }
    grown = forward_.frontier().size() <= backward.frontier().size() ? &forward_ : &backward;
    if (length_ == most_ || !grown->Grow()) break;
  }
  return kNoId;
}

void LevelSearch::AppendWalk(std::vector<Id>& nodes) {
  AppendWalkTo(meeting_, nodes);
  Backward().Retrace(meeting_, forward_, nodes);
}

}  // namespace tarski::paths
