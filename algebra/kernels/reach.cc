#include "algebra/kernels/reach.h"

#include <limits>

namespace tarski::kernels {
namespace {

constexpr uint32_t kNone = Condensation::kNone;
constexpr size_t kShares = 64;

}  // namespace

Reach::Reach(const Budget& budget, const Condensation& graph, uint64_t expected_rows)
    : budget_(budget),
      graph_(graph),
      credit_(expected_rows * 16 >= graph.size() ? std::numeric_limits<double>::infinity()
                                                 : 4.0 * static_cast<double>(graph.size())) {}

Ids Reach::Row(Id left, size_t most) {
  const uint32_t source = graph_.component_[StartNode(left)];
  if (source != source_) {
    source_ = source;
    listed_.Clear();
    listed_.Add({&source, 1});
    expanded_ = 0;
    row_.Clear();
  }
  while (expanded_ < listed_.list.size() && row_.size() < most) {
    budget_.Check();
    const uint32_t component = listed_.list[expanded_++];
    if (component != source || graph_.ReachesItself(source)) {
      const Ids ends = graph_.ends_[component];
      if (row_.size() + ends.size() > most) {
        // A giant component is not copied for the sake of a few values, so this row cannot be taken up again.
        row_.Append(ends.first(most - row_.size()));
        source_ = kNone;
        break;
      }
      ends.size() == 1 ? row_.Add(ends[0]) : row_.Append(ends);
    }
    listed_.AddBelow(graph_.successors_[component], graph_.size());
  }
  return row_.ids();
}

uint64_t Reach::Count(Id left) {
  const uint32_t component = graph_.component_[StartNode(left)];
  do {
    if (const uint32_t known = graph_.counts_[component].load(std::memory_order_acquire)) {
      return known - 1 - (graph_.ReachesItself(component) ? 0 : graph_.ends_[component].size());
    }
  } while (credit_ > 0 && WalkShare());
  const size_t count = Row(left, SIZE_MAX).size();
  credit_ += 16.0 * static_cast<double>(listed_.list.size());
  return count;
}

Id Reach::Best(Id left, Preference& order) {
  const auto best_beyond = [&](uint32_t component) {
    Id best = kNoId;
    for (const uint32_t next : graph_.successors_[component]) best = order.Pick(best, best_ends_[next]);
    return best;
  };
  const uint32_t source = graph_.component_[StartNode(left)];
  // Successors have lower numbers.
  while (best_ends_.size() <= source) {
    Id best = best_beyond(best_ends_.size());
    for (const Id end : graph_.ends_[best_ends_.size()]) {
      budget_.Check();
      best = order.Pick(best, end);
    }
    budget_.Check();
    best_ends_.push_back(best);
  }
  return graph_.ReachesItself(source) ? best_ends_[source] : best_beyond(source);
}

std::optional<bool> Reach::Contains(Id left, Id right) const {
  const uint32_t end = graph_.numbers_[graph_.final_][right];
  if (end == kNone) return false;
  const uint32_t node = StartNode(left);
  const uint32_t from = graph_.component_[node];
  const uint32_t to = graph_.component_[end];
  if (to >= from) return to == from && graph_.ReachesItself(from);
  if (graph_.IsAncestor(to, from)) return true;
  if (from == source_ && expanded_ == listed_.list.size()) return listed_.marks.Test(to);
  if (left == right && graph_.counts_[from].load(std::memory_order_acquire) != 0) return graph_.looped_[node] != 0;
  return std::nullopt;
}

bool Reach::WalkShare() {
  const size_t share = graph_.size() / kShares + 1;
  if (graph_.next_share_.load(std::memory_order_relaxed) >= graph_.size()) return false;
  const size_t begin = graph_.next_share_.fetch_add(share);
  std::vector<uint32_t> missing;
  for (size_t at = begin; at < std::min(begin + share, graph_.size()); ++at) {
    const uint32_t component = graph_.order_[at];
    while (!path_.empty() && !graph_.IsAncestor(path_.back().component, component)) Leave();
    // At the beginning of a share, the way down to it may lead through the shares of others.
    const uint32_t top = path_.empty() ? kNone : path_.back().component;
    for (uint32_t up = graph_.places_[component].parent; up != top; up = graph_.places_[up].parent) {
      missing.push_back(up);
    }
    for (; !missing.empty(); missing.pop_back()) Enter(missing.back());
    Enter(component);
    if (graph_.start_ != graph_.final_) {
      for (const Id id : graph_.starts_[component]) {
        const uint32_t end = graph_.numbers_[graph_.final_][id];
        graph_.looped_[StartNode(id)] = end != kNone && trail_.marks.Test(graph_.component_[end]) ? 1 : 0;
      }
    }
    graph_.counts_[component].store(path_.back().count + 1, std::memory_order_release);
  }
  return true;
}

void Reach::Enter(uint32_t component) {
  Level level{component, path_.empty() ? 0 : path_.back().count, trail_.list.size()};
  uint64_t* const words = trail_.marks.Cover(graph_.size());
  Id* next = trail_.list.Room(graph_.size() + 1 - level.trail_size);
  Id* end = Visited::AppendUnmarked({&component, 1}, words, next);
  size_t work = 0;
  for (; next != end; ++next) {
    budget_.Check();
    const Ids successors = graph_.successors_[*next];
    level.count += graph_.ends_[*next].size();
    work += successors.size() + 1;
    end = Visited::AppendUnmarked(successors, words, end);
  }
  trail_.list.EndAt(end);
  credit_ -= static_cast<double>(work);
  path_.push_back(level);
}

void Reach::Leave() {
  trail_.marks.ClearAll(trail_.list.ids().subspan(path_.back().trail_size));
  trail_.list.Truncate(path_.back().trail_size);
  path_.pop_back();
}

}  // namespace tarski::kernels
