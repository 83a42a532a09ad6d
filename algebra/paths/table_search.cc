#include "algebra/paths/table_search.h"

namespace tarski::paths {

TableSearch::TableSearch(const Steps& steps, Measure measure, bool nullable)
    : budget_(steps.context().budget),
      measure_(measure),
      start_arrives_(nullable && measure.has_zero_steps()),
      table_(steps, measure) {
  labels_.reserve(table_.nodes().size());
  for (Vertex vertex = 0; vertex < table_.nodes().size(); ++vertex) {
    const std::span<const StepTable::Step> row = table_.From(vertex);
    labels_.push_back({row.data(), static_cast<uint32_t>(row.size()), table_.nodes()[vertex]});
  }
  reached_.reserve(labels_.size());
  arrivals_.reserve(labels_.size());
}

bool TableSearch::Run(Id start, Id end, size_t most) {
  const Vertex from = table_.nodes().Find(start);
  if (from == kNone) return false;
  if (from != start_) Begin(from);
  const Vertex to = end == kNoId ? kNone : table_.nodes().Find(end);
  const auto has_enough = [&] { return end == kNoId ? arrivals_.size() >= most : to == kNone || labels_[to].settled; };
  // An unfit weight further on may be negative, or be an error on a walk that comes back.
  while (!unfit_ && !(table_.all_fit() && has_enough()) && SettleNext()) budget_.Check();
  return !unfit_;
}

void TableSearch::Begin(Vertex start) {
  for (const Vertex vertex : reached_) {
    labels_[vertex].cost = kUnreached;
    labels_[vertex].settled = false;
  }
  reached_.clear();
  arrivals_.clear();
  heap_.Clear();
  start_ = start;
  unfit_ = false;
  if (start_arrives_) {
    Label& label = labels_[start];
    label.cost = measure_.Origin();
    label.parent = kNone;
    label.settled = true;
    reached_.push_back(start);
    arrivals_.push_back({start, label.node, label.cost});
  }
  Relax(start, measure_.Origin(), start_arrives_ ? start : kOrigin);
}

bool TableSearch::SettleNext() {
  if (arrivals_.size() == reached_.size()) return false;
  Vertex vertex = reached_[arrivals_.size()];
  if (measure_.is_weighted()) {
    vertex = heap_.Pop().vertex;
    while (labels_[vertex].settled) vertex = heap_.Pop().vertex;
  }
  Label& label = labels_[vertex];
  label.settled = true;
  arrivals_.push_back({vertex, label.node, label.cost});
  Relax(vertex, label.cost, vertex);
  return true;
}

void TableSearch::Relax(Vertex vertex, double so_far, Vertex as_parent) {
  const Measure measure = measure_;
  for (const StepTable::Step& step : std::span(labels_[vertex].steps, labels_[vertex].count)) {
    const double cost = measure.Extend(so_far, step.weight());
    Label& label = labels_[step.to];
    if (label.cost <= cost) continue;
    if (std::isnan(cost)) {
      unfit_ = true;
      return;
    }
    if (label.cost == kUnreached) {
      reached_.push_back(step.to);
      __builtin_prefetch(label.steps);
      __builtin_prefetch(label.steps + label.count);
    }
    label.cost = cost;
    label.parent = as_parent;
    if (measure.is_weighted()) heap_.Push({RadixHeap::Key(cost), step.to});
  }
}

std::optional<Arrival> TableSearch::ArrivalAt(Id end) const {
  const Vertex vertex = table_.nodes().Find(end);
  if (vertex == kNone || !labels_[vertex].settled) return std::nullopt;
  return Arrival{vertex, end, labels_[vertex].cost};
}

void TableSearch::AppendWalk(Vertex vertex, std::vector<Id>& nodes) const {
  const auto first = static_cast<ptrdiff_t>(nodes.size());
  for (; vertex < kOrigin; vertex = labels_[vertex].parent) nodes.push_back(labels_[vertex].node);
  if (vertex == kOrigin) nodes.push_back(labels_[start_].node);
  std::reverse(nodes.begin() + first, nodes.end());
}

}  // namespace tarski::paths
