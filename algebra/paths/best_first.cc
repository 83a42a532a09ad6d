#include "algebra/paths/best_first.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarski::paths {
namespace {

/// Below this a double holds every integer.
constexpr double kExact = 0x1p53;
constexpr double kUnfit = std::numeric_limits<double>::quiet_NaN();

}  // namespace

std::optional<Measure> Measure::Of(const Summary& summary) {
  switch (summary.kind) {
    case SummaryKind::kMinLength:
    case SummaryKind::kShortest:
      return Measure{};
    case SummaryKind::kMinSum:
    case SummaryKind::kShortestWeighted:
      return Measure{Kind::kSum, summary.weight};
    case SummaryKind::kMinMax:
      return Measure{Kind::kPeak, summary.weight};
    case SummaryKind::kMaxMin:
      return Measure{Kind::kWidth, summary.weight};
    case SummaryKind::kMaxProduct:
      return Measure{Kind::kProduct, summary.weight};
    default:
      return std::nullopt;
  }
}

double Measure::Origin() const {
  if (!has_zero_steps()) return -std::numeric_limits<double>::infinity();
  return kind == Kind::kProduct ? -1 : 0;
}

BestFirst::BestFirst(Product& product, Measure measure)
    : product_(product), measure_(measure), values_(product.steps().context().values) {
  if (measure.kind != Measure::Kind::kLength) weights_ = &product.steps().reader(measure.weight);
}

bool BestFirst::Run(Vertex from, double cost, const Limits& limits) {
  if (limits.avoid == nullptr && solved_ == from) return true;
  const bool stops_early = weights_ == nullptr;
  Begin(from, cost);
  for (Vertex vertex = Next(); vertex != kNone; vertex = Next()) {
    product_.budget().Check();
    const Product::Place place = product_[vertex];
    if (Dominated(place)) continue;
    // Keeping the arcs pays only if another search follows.
    const auto [arcs, accepting] = run_ == 1 ? product_.Peek(vertex) : product_.Expand(vertex);
    if (limits.avoid != nullptr) settled_.push_back(vertex);
    const bool moved = place.state != Automaton::kStart;
    if (accepting && (moved || measure_.has_zero_steps()) && ends_.Insert(place.node).second) {
      arrivals_.push_back(vertex);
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
  if (arc.link == kNoId) return kUnfit;
  const Ids row = weights_->Row(arc.link);
  if (row.size() != 1) return kUnfit;
  const Value& value = values_[row.front()];
  if (!value.is_number()) return kUnfit;
  const double weight = value.number();
  if (measure_.kind == Measure::Kind::kSum) return weight >= 0 && cost + weight < kExact ? cost + weight : kUnfit;
  if (measure_.kind == Measure::Kind::kProduct) return weight >= 0 && weight <= 1 ? cost * weight : kUnfit;
  return std::abs(weight) < kExact ? std::max(cost, measure_.ValueOf(weight)) : kUnfit;
}

void BestFirst::AppendWalk(Vertex vertex, std::vector<Id>& nodes) const {
  const auto first = static_cast<ptrdiff_t>(nodes.size());
  for (; vertex != kNone; vertex = labels_[vertex].parent) nodes.push_back(product_[vertex].node);
  std::reverse(nodes.begin() + first, nodes.end());
}

}  // namespace tarski::paths
