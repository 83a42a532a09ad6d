#include "algebra/paths/reach.h"

#include <algorithm>

#include "algebra/paths/long_repeats.h"

namespace tarski::paths {

void Reach::Forget() {
  numbers_.Clear();
  components_.assign(1, {});
  ends_.clear();
  successors_.clear();
}

void Reach::Run(Id start, Binding binding, Id end, size_t most, const Report& report) {
  reported_.clear();
  if (steps_.regex().has_long_repeats()) {
    for (const uint64_t arrival : ReachBySets(steps_, start, binding)) {
      const Id node = Low(arrival);
      if (end == kNoId || end == node) ReportNew(High(arrival), {&node, 1}, report);
    }
    return;
  }
  if (end != kNoId && steps_.bindings().complete(binding)) most = 1;
  const Vertex root = product_.Root(start, binding);
  if (most == SIZE_MAX) {
    ThroughComponents(root, end, report);
  } else {
    BreadthFirst(root, end, most, report);
  }
}

void Reach::BreadthFirst(Vertex root, Id end, size_t most, const Report& report) {
  seen_.Clear();
  seen_.Insert(root);
  for (uint32_t next = 0; next < seen_.size() && reported_.size() < most; ++next) {
    product_.budget().Check();
    const auto [arcs, accepting] = product_.Expand(seen_[next]);
    const Product::Place place = product_[seen_[next]];
    if (accepting && (end == kNoId || end == place.node)) ReportNew(place.binding, {&place.node, 1}, report);
    for (const Arc& arc : arcs) seen_.Insert(arc.to);
  }
}

void Reach::ThroughComponents(Vertex root, Id end, const Report& report) {
  numbers_.Explore(
      root, product_.budget(), [&](Vertex vertex) { return product_.Expand(vertex).arcs; },
      [&](std::span<const Vertex> members) { Condense(members); });
  seen_.Clear();
  seen_.Insert(numbers_[root]);
  for (uint32_t next = 0; next < seen_.size(); ++next) {
    product_.budget().Check();
    const Component& component = components_[seen_[next]];
    const Component& after = components_[seen_[next] + 1];
    for (size_t i = component.first_successor; i < after.first_successor; ++i) seen_.Insert(successors_[i]);
    Ids ends(ends_.data() + component.first_end, after.first_end - component.first_end);
    if (end != kNoId) ends = std::find(ends.begin(), ends.end(), end) == ends.end() ? Ids() : Ids(&end, 1);
    if (ends.empty()) continue;
    if (may_repeat_) {
      ReportNew(component.binding, ends, report);
    } else {
      report(component.binding, ends);
    }
  }
}

void Reach::Condense(std::span<const Vertex> members) {
  // Bindings only grow along arcs, so a component has just one.
  const Binding binding = product_[members.front()].binding;
  components_.back().binding = binding;
  seen_.Clear();
  seen_.Insert(numbers_[members.front()]);
  for (const Vertex member : members) {
    const auto [arcs, accepting] = product_.Expand(member);
    for (const Arc& arc : arcs) {
      if (seen_.Insert(numbers_[arc.to]).second) successors_.push_back(numbers_[arc.to]);
    }
    if (!accepting) continue;
    const Product::Place& place = product_[member];
    ends_.push_back(place.node);
    if (accepting_state_ == kNone) accepting_state_ = place.state;
    may_repeat_ |= place.state != accepting_state_ || !steps_.bindings().complete(binding);
  }
  components_.push_back({ends_.size(), successors_.size()});
}

void Reach::ReportNew(Binding binding, Ids ends, const Report& report) {
  for (const Binding complete : steps_.Completions(binding)) {
    product_.budget().Check();
    fresh_.clear();
    for (const Id end : ends) {
      if (reported_.insert(Pack(complete, end)).second) fresh_.push_back(end);
    }
    if (!fresh_.empty()) report(complete, fresh_);
  }
}

}  // namespace tarski::paths
