#include "algebra/paths/backtracking.h"

#include "algebra/paths/footprint.h"

namespace tarski::paths {
namespace {

/// Goes depth first through the restricted paths that stay in one group.
class Backtracker {
 public:
  /// What a step does to the path.
  enum class Outcome { kContinues, kCloses, kLeavesGroup };

  Backtracker(const Region& region, const Regex& regex, Restriction restriction, const Budget& budget)
      : region_(region), budget_(budget), groups_(GroupByNodeCycles(region, budget)), footprint_(regex, restriction) {}

  const Groups& groups() const { return groups_; }

  /// Calls step(from, arc, outcome) for each step that a path from `entry` may take, and back() when all that follows
  /// a step that continues has been tried.
  template <typename Step, typename Back>
  void Explore(Vertex entry, Step step, Back back) {
    footprint_.Reset(region_.nodes[0], region_.nodes[entry]);
    path_.assign(1, {entry, region_.ArcsOf(entry)});
    while (true) {
      budget_.Check();
      auto& [vertex, arcs] = path_.back();
      if (arcs.empty()) {
        path_.pop_back();
        if (path_.empty()) return;
        footprint_.Leave();
        back();
        continue;
      }
      const Arc& arc = arcs.front();
      arcs = arcs.subspan(1);
      const Id from = region_.nodes[vertex];
      const Id to = region_.nodes[arc.to];
      if (groups_.group_of[arc.to] != groups_.group_of[vertex]) {
        step(vertex, arc, Outcome::kLeavesGroup);
      } else if (footprint_.Closes(to)) {
        step(vertex, arc, Outcome::kCloses);
      } else if (footprint_.Allows(from, arc, to)) {
        step(vertex, arc, Outcome::kContinues);
        footprint_.Enter(from, arc, to);
        path_.emplace_back(arc.to, region_.ArcsOf(arc.to));
      }
    }
  }

 private:
  const Region& region_;
  const Budget& budget_;
  Groups groups_;
  Footprint footprint_;
  std::vector<std::pair<Vertex, Arcs>> path_;
};

using Outcome = Backtracker::Outcome;

class RestrictedSummary {
 public:
  RestrictedSummary(const Region& region, std::span<const Number> weights, Semiring semiring)
      : region_(region), weights_(weights), semiring_(semiring), entering_(region.size()) {}

  Totals Run(Backtracker& backtracker) && {
    entering_[0] = semiring_.Origin();
    entering_[0].witness = Drop({region_.nodes[0]});
    for (const Vertex entry : backtracker.groups().members) {
      if (!entering_[entry].reached) continue;
      path_.assign(1, {entry, entering_[entry]});
      if (region_.accepting[entry] && (entry != 0 || semiring_.has_zero_steps())) Give(totals_[region_.nodes[entry]]);
      backtracker.Explore(
          entry, [&](Vertex from, const Arc& arc, Outcome outcome) { Step(from, arc, outcome); },
          [&] { path_.pop_back(); });
    }
    return std::move(totals_);
  }

 private:
  struct Frame {
    Vertex vertex = 0;
    Tally tally;  ///< It has no witness until one is needed.
  };

  void Step(Vertex from, const Arc& arc, Outcome outcome) {
    path_.push_back({arc.to, semiring_.Extend(path_.back().tally, region_, from, arc, weights_[region_.IndexOf(arc)])});
    path_.back().tally.witness = kNone;
    if (outcome == Outcome::kLeavesGroup) {
      Give(entering_[arc.to]);
    } else if (region_.accepting[arc.to]) {
      Give(totals_[region_.nodes[arc.to]]);
    }
    if (outcome != Outcome::kContinues) path_.pop_back();
  }

  /// Adds the current path to a tally.
  void Give(Tally& into) {
    if (!semiring_.Merge(into, path_.back().tally)) return;
    size_t known = path_.size() - 1;
    while (path_[known].tally.witness == kNone) --known;
    for (size_t i = known + 1; i < path_.size(); ++i) {
      path_[i].tally.witness = Drop({region_.nodes[path_[i].vertex], path_[i - 1].tally.witness});
    }
    into.witness = path_.back().tally.witness;
  }

  uint32_t Drop(Crumb crumb) {
    totals_.crumbs.push_back(crumb);
    return static_cast<uint32_t>(totals_.crumbs.size() - 1);
  }

  const Region& region_;
  std::span<const Number> weights_;
  Semiring semiring_;
  std::vector<Tally> entering_;  ///< Of the paths that enter their last group at this vertex.
  std::vector<Frame> path_;
  Totals totals_;
};

/// The vertices at which a restricted path can enter a group, in the order of the groups.
std::vector<Vertex> FindEntries(const Region& region, Backtracker& backtracker) {
  std::vector<bool> entered(region.size());
  entered[0] = true;
  std::vector<Vertex> entries;
  const Groups& groups = backtracker.groups();
  for (const Vertex vertex : groups.members) {
    if (!entered[vertex]) continue;
    entries.push_back(vertex);
    if (groups.group_of[vertex] + 1 == groups.size()) continue;
    const auto step = [&](Vertex, const Arc& arc, Outcome outcome) {
      if (outcome == Outcome::kLeavesGroup) entered[arc.to] = true;
    };
    backtracker.Explore(vertex, step, [] {});
  }
  return entries;
}

}  // namespace

Totals SummariseRestricted(const Region& region, std::span<const Number> weights, Semiring semiring, const Regex& regex,
                           Restriction restriction, const Budget& budget) {
  Backtracker backtracker(region, regex, restriction, budget);
  return RestrictedSummary(region, weights, semiring).Run(backtracker);
}

std::vector<bool> ArcsOnRestrictedPaths(const Region& region, const Regex& regex, Restriction restriction,
                                        const Budget& budget) {
  struct Frame {
    const Arc* arc = nullptr;
    bool succeeds = false;
  };
  Backtracker backtracker(region, regex, restriction, budget);
  std::vector<bool> used(region.arcs.size());
  std::vector<bool> entry_succeeds(region.size());
  std::vector<Frame> path;
  const auto back = [&] {
    const Frame done = path.back();
    path.pop_back();
    if (done.succeeds) used[region.IndexOf(*done.arc)] = path.back().succeeds = true;
  };
  const auto step = [&](Vertex, const Arc& arc, Outcome outcome) {
    path.push_back({&arc, outcome == Outcome::kLeavesGroup ? bool{entry_succeeds[arc.to]} : region.accepting[arc.to]});
    if (outcome != Outcome::kContinues) back();
  };
  const std::vector<Vertex> entries = FindEntries(region, backtracker);
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    path.assign(1, {nullptr, region.accepting[*entry]});
    backtracker.Explore(*entry, step, back);
    entry_succeeds[*entry] = path.front().succeeds;
  }
  return used;
}

}  // namespace tarski::paths
