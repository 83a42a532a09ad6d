#include "algebra/paths/best_first.h"

#include <algorithm>
#include <cmath>

namespace tarski::paths {

BestFirst::BestFirst(Product& product, Measure measure)
    : product_(product), measure_(measure), values_(product.steps().context().values) {
  if (measure.is_weighted()) weights_ = &product.steps().reader(measure.weight);
}

bool BestFirst::Run(Vertex from, double cost, const Limits& limits) {
  if (limits.avoid == nullptr && solved_ == from) return true;
  // A start that comes again will likely come many times, each with another end.
  const bool again = limits.avoid == nullptr && std::exchange(last_start_, from) == from;
  const bool stops_early = weights_ == nullptr && !again;
  Begin(from, cost);
  for (Vertex vertex = Next(); vertex != kNone; vertex = Next()) {
    product_.budget().Check();
    if (++visits_ > limits.most_visits) return false;
    const Product::Place place = product_[vertex];
    if (Dominated(place)) continue;
    // Keeping the arcs pays only if another search follows.
    const auto [arcs, accepting] = run_ == 1 ? product_.Peek(vertex) : product_.Expand(vertex);
    if (limits.avoid != nullptr) settled_.push_back(vertex);
    const bool moved = place.state != Automaton::kStart;
    if (accepting && (moved || measure_.has_zero_steps()) && ends_.Insert(place.node).second) {
      arrivals_.push_back({vertex, place.node, labels_[vertex].cost});
      if (stops_early && (limits.end == kNoId ? arrivals_.size() >= limits.most : place.node == limits.end))
        return true;
    }
    if (limits.avoid != nullptr && moved && limits.avoid->Closes(place.node)) continue;
    if (!Relax(vertex, arcs, limits.avoid)) return false;
  }
  if (limits.avoid == nullptr) solved_ = from;
  return true;
}

void BestFirst::Begin(Vertex from, double cost) {
  if (++run_ == 0) {
    labels_.clear();
    run_ = 1;
  }
  solved_ = kNone;
  queue_.clear();
  queue_front_ = 0;
  heap_.Clear();
  slack_.clear();
  ends_.Clear();
  arrivals_.clear();
  settled_.clear();
  if (labels_.size() < product_.size()) labels_.resize(product_.size());
  labels_[from] = {cost, kNone, run_};
  queue_.push_back(from);
}

Vertex BestFirst::Next() {
  if (queue_front_ < queue_.size()) return queue_[queue_front_++];
  while (!heap_.empty()) {
    const auto [key, vertex] = heap_.Pop();
    if (key == RadixHeap::Key(labels_[vertex].cost)) return vertex;
  }
  return kNone;
}

/// A search that was at the node at no more cost, and had as many rounds left, finds all that this one would. So an
/// upper bound such as {1,1000000} costs no visit for each count.
bool BestFirst::Dominated(const Product::Place& place) {
  const auto [family, slack] = product_.automaton().allowance(place.state);
  if (family == kNone) return false;
  uint64_t& most = slack_[Pack(family, place.node)];
  if (most >= slack) return true;
  most = slack;
  return false;
}

bool BestFirst::Relax(Vertex vertex, Arcs arcs, Footprint* avoid) {
  if (labels_.size() < product_.size()) labels_.resize(product_.size() + kPageSize);
  if (avoid != nullptr) last_arcs_.resize(labels_.size());
  const double so_far = labels_[vertex].cost;
  for (const Arc& arc : arcs) {
    if (avoid != nullptr && !avoid->Allows(product_[vertex].node, arc, product_[arc.to].node)) continue;
    const double cost = Extend(so_far, arc);
    if (std::isnan(cost)) return false;
    Label& label = labels_[arc.to];
    if (label.run == run_ && label.cost <= cost) continue;
    label = {cost, vertex, run_};
    if (avoid != nullptr) last_arcs_[arc.to] = arc;
    if (weights_ == nullptr) {
      queue_.push_back(arc.to);
    } else {
      heap_.Push({RadixHeap::Key(cost), arc.to});
    }
  }
  return true;
}

double BestFirst::Extend(double cost, const Arc& arc) {
  if (weights_ == nullptr) return cost + 1;
  if (arc.link == kNoId) return Measure::kUnfit;
  return measure_.Extend(cost, measure_.Weigh(weights_->Row(arc.link), values_));
}

std::optional<Arrival> BestFirst::ArrivalAt(Id end) const {
  const uint32_t position = ends_.Find(end);
  return position == kNone ? std::nullopt : std::optional(arrivals_[position]);
}

void BestFirst::AppendWalk(Vertex vertex, std::vector<Id>& nodes) const {
  const auto first = static_cast<ptrdiff_t>(nodes.size());
  for (; vertex != kNone; vertex = labels_[vertex].parent) nodes.push_back(product_[vertex].node);
  std::reverse(nodes.begin() + first, nodes.end());
}

}  // namespace tarski::paths
