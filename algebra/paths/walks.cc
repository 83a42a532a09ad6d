#include "algebra/paths/walks.h"

#include <deque>
#include <queue>

namespace tarski::paths {
namespace {

class WalkSummary {
 public:
  WalkSummary(const Region& region, std::span<const Number> weights, Semiring semiring, const Budget& budget)
      : region_(region),
        weights_(weights),
        semiring_(semiring),
        budget_(budget),
        groups_(GroupByVertexCycles(region, budget)),
        tallies_(region.size()),
        waiting_(region.size()),
        visits_(region.size()) {
    for (const Id node : region.nodes) totals_.crumbs.push_back({node});
  }

  Totals Run() && {
    tallies_[0] = semiring_.Origin();
    for (uint32_t group = 0; group < groups_.size(); ++group) {
      const Members members = groups_[group];
      const Fault fault = Solve(members);
      for (const Vertex vertex : members) {
        budget_.Check();
        Tally& tally = tallies_[vertex];
        tally.reached = true;
        tally.fault = fault;
        tally.witness = vertex;
        if (region_.accepting[vertex] && (vertex != 0 || semiring_.has_zero_steps())) {
          semiring_.Merge(totals_[region_.nodes[vertex]], tally);
        }
        for (const Arc& arc : region_.ArcsOf(vertex)) {
          if (!Inside(vertex, arc)) Relax(vertex, arc);
        }
      }
    }
    return std::move(totals_);
  }

 private:
  using Members = std::span<const Vertex>;

  bool Inside(Vertex from, const Arc& arc) const { return groups_.group_of[from] == groups_.group_of[arc.to]; }

  Tally Extend(const Tally& tally, Vertex from, const Arc& arc) const {
    return semiring_.Extend(tally, region_, from, arc, weights_[region_.IndexOf(arc)]);
  }

  bool Relax(Vertex from, const Arc& arc) {
    if (!semiring_.Merge(tallies_[arc.to], Extend(tallies_[from], from, arc))) return false;
    totals_.crumbs[arc.to].previous = from;
    return true;
  }

  /// Takes the tallies with which walks enter a component all round it. Returns the fault that its members share.
  Fault Solve(Members members) {
    Fault fault;
    const auto note = [&](const Fault& other) {
      if (other.kind > fault.kind) fault = other;
    };
    const Tally origin = semiring_.Origin();
    bool cyclic = false;
    bool improving = false;
    for (const Vertex vertex : members) {
      note(tallies_[vertex].fault);
      for (const Arc& arc : region_.ArcsOf(vertex)) {
        if (!Inside(vertex, arc)) continue;
        const Tally step = Extend(origin, vertex, arc);
        cyclic = true;
        improving |= semiring_.Better(step.value, origin.value);
        note(step.fault);
      }
    }
    if (!cyclic || fault.kind != Fault::Kind::kNone) return fault;
    if (semiring_.across == Semiring::Operation::kSum) return {Fault::Kind::kCycle, region_.nodes[members.front()]};
    if (improving) return BellmanFord(members);
    Dijkstra(members);
    return {};
  }

  void Dijkstra(Members members) {
    using Entry = std::pair<Number, Vertex>;
    const auto later = [&](const Entry& a, const Entry& b) { return semiring_.Better(b.first, a.first); };
    std::priority_queue<Entry, std::vector<Entry>, decltype(later)> heap(later);
    for (const Vertex vertex : members) {
      if (tallies_[vertex].reached) heap.emplace(tallies_[vertex].value, vertex);
    }
    while (!heap.empty()) {
      budget_.Check();
      const auto [value, vertex] = heap.top();
      heap.pop();
      if (value != tallies_[vertex].value) continue;
      for (const Arc& arc : region_.ArcsOf(vertex)) {
        if (Inside(vertex, arc) && Relax(vertex, arc)) heap.emplace(tallies_[arc.to].value, arc.to);
      }
    }
  }

  Fault BellmanFord(Members members) {
    std::deque<Vertex> queue;
    const auto enqueue = [&](Vertex vertex) {
      if (!waiting_[vertex]) queue.push_back(vertex);
      waiting_[vertex] = true;
    };
    for (const Vertex vertex : members) {
      if (tallies_[vertex].reached) enqueue(vertex);
    }
    for (size_t scans = 1; !queue.empty(); ++scans) {
      budget_.Check();
      const Vertex vertex = queue.front();
      queue.pop_front();
      waiting_[vertex] = false;
      for (const Arc& arc : region_.ArcsOf(vertex)) {
        if (Inside(vertex, arc) && Relax(vertex, arc)) enqueue(arc.to);
      }
      if (scans % members.size() != 0 && !queue.empty()) continue;
      if (const Vertex found = FindImprovingCycle(members); found != kNone) {
        return {Fault::Kind::kCycle, region_.nodes[found]};
      }
    }
    return {};
  }

  /// Each vertex points to the one that last improved it, so a cycle of those pointers improves every time round.
  Vertex FindImprovingCycle(Members members) {
    const uint64_t first_visit = last_visit_ + 1;
    const uint32_t group = groups_.group_of[members.front()];
    for (Vertex vertex : members) {
      ++last_visit_;
      for (; vertex != kNone && groups_.group_of[vertex] == group; vertex = totals_.crumbs[vertex].previous) {
        if (visits_[vertex] == last_visit_) return vertex;
        if (visits_[vertex] >= first_visit) break;
        visits_[vertex] = last_visit_;
      }
    }
    return kNone;
  }

  const Region& region_;
  std::span<const Number> weights_;
  Semiring semiring_;
  const Budget& budget_;
  Groups groups_;
  std::vector<Tally> tallies_;
  std::vector<bool> waiting_;
  std::vector<uint64_t> visits_;
  uint64_t last_visit_ = 0;
  Totals totals_;  ///< Its crumbs are the vertices.
};

}  // namespace

Totals SummariseWalks(const Region& region, std::span<const Number> weights, Semiring semiring, const Budget& budget) {
  return WalkSummary(region, weights, semiring, budget).Run();
}

}  // namespace tarski::paths
