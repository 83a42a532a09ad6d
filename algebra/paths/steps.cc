#include "algebra/paths/steps.h"

#include <algorithm>

namespace tarski::paths {

void RowReader::Open() {
  if (direction_ == Direction::kInverse) relation_ = relation_->Inverse();
  direction_ = Direction::kForward;
  if (!relation_->traits().changing) adjacency_ = relation_->adjacency();
  if (adjacency_ == nullptr) cursor_ = relation_->Open();
}

Ids RowReader::RowByCursor(Id left) {
  if (cursor_ == nullptr) Open();
  return adjacency_ != nullptr ? adjacency_->Row(left) : cursor_->Row(left);
}

bool RowReader::Contains(Id left, Id right) {
  if (adjacency_ == nullptr && cursor_ == nullptr) Open();
  if (adjacency_ == nullptr) return cursor_->Contains(left, right);
  const Ids row = adjacency_->Row(left);
  return std::binary_search(row.begin(), row.end(), right);
}

Steps::Steps(const Context& context, const Regex& regex, const std::vector<RelationPtr>& operands, bool by_link)
    : context_(context), regex_(regex), operands_(operands), by_link_(by_link) {
  for (const RelationPtr& operand : operands) {
    readers_.emplace_back(operand, Direction::kForward);
    readers_.emplace_back(operand, Direction::kInverse);
  }
  for (const Letter& letter : regex.letters()) {
    const PathStep& step = *letter.step;
    Route& route = routes_.emplace_back();
    route.pairs = &reader(step.pairs, letter.inverse && !step.is_class ? Direction::kInverse : Direction::kForward);
    if (step.is_class) continue;
    route.links = &reader(letter.inverse ? step.link_targets : step.link_sources, Direction::kInverse);
    route.far_ends = &reader(letter.inverse ? step.link_sources : step.link_targets);
    for (const LabelTest& label : step.labels) {
      const Id constant = label.constant ? context.values.Intern(*label.constant) : kNoId;
      route.tests.push_back({&reader(label.attribute), constant, label.variable});
      if (label.variable && !route.tests.front().variable) std::swap(route.tests.front(), route.tests.back());
    }
  }
}

void Steps::Forget() {
  bindings_ = {};
  for (Route& route : routes_) route.ranges = {};
  range_ends_.assign(1, 0);
  labelled_.clear();
  domains_.clear();
}

RelationPtr Steps::Pairs(uint32_t letter) const {
  const Letter& taken = regex_.letters()[letter];
  const RelationPtr& pairs = operands_[taken.step->pairs];
  return taken.inverse && !taken.step->is_class ? pairs->Inverse() : pairs;
}

bool Steps::Passes(uint32_t letter, Id node) {
  return regex_.letters()[letter].step->labels.empty() && routes_[letter].pairs->Contains(node, node);
}

std::span<const Hop> Steps::Follow(uint32_t letter, Id node, Binding binding) {
  const Route& route = routes_[letter];
  hops_.clear();
  if (route.tests.empty() && by_link_) {
    FollowEveryLink(route, node, binding);
  } else if (route.tests.empty()) {
    for (const Id to : route.pairs->Row(node)) hops_.push_back({to, kNoId, binding});
  } else if (route.tests.front().variable) {
    FollowByLabel(letter, node, binding);
  } else {
    for (const Id link : route.links->Row(node)) {
      for (const Id to : route.far_ends->Row(link)) Match(route.tests, {to, link, binding});
    }
  }
  return hops_;
}

void Steps::FollowEveryLink(const Route& route, Id node, Binding binding) {
  size_t distinct = 0;
  bool ascending = true;
  int64_t last = -1;
  for (const Id link : route.links->Row(node)) {
    for (const Id to : route.far_ends->Row(link)) {
      distinct += to != last ? 1 : 0;
      ascending &= to >= last;
      last = to;
      hops_.push_back({to, link, binding});
    }
  }
  // A load numbers links in the order of their ends, which shows at once that every pair has a stored link.
  const Ids neighbours = route.pairs->Row(node);
  if (ascending && distinct == neighbours.size()) return;
  covered_.clear();
  for (const Hop& hop : hops_) covered_.push_back(hop.to);
  std::sort(covered_.begin(), covered_.end());
  for (const Id to : neighbours) {
    if (!std::binary_search(covered_.begin(), covered_.end(), to)) hops_.push_back({to, kNoId, binding});
  }
}

void Steps::FollowByLabel(uint32_t letter, Id node, Binding binding) {
  const std::span<const Test> tests = routes_[letter].tests;
  const uint32_t variable = *tests.front().variable;
  const std::span<const Labelled> links = LinksByLabel(letter, node);
  const auto take = [&](const Labelled& link, Binding after) {
    const Hop hop{link.to, link.link, after};
    tests.size() == 1 ? hops_.push_back(hop) : Match(tests.subspan(1), hop);
  };
  if (const Id value = bindings_[binding][variable]; value != kNoId) {
    auto link = std::partition_point(links.begin(), links.end(), [&](const Labelled& l) { return l.value < value; });
    for (; link != links.end() && link->value == value; ++link) take(*link, binding);
    return;
  }
  Binding bound = binding;
  Id last = kNoId;
  for (const Labelled& link : links) {
    if (std::exchange(last, link.value) != link.value) bound = bindings_.Bind(binding, variable, link.value);
    take(link, bound);
  }
}

std::span<const Steps::Labelled> Steps::LinksByLabel(uint32_t letter, Id node) {
  Route& route = routes_[letter];
  uint32_t& range = route.ranges[node];
  if (range == 0) {
    for (const Id link : route.links->Row(node)) {
      const Ids ends = route.far_ends->Row(link);
      if (ends.empty()) continue;
      const Id to = ends.front();
      for (const Id value : route.tests.front().attribute->Row(link)) labelled_.push_back({value, link, to});
    }
    std::sort(labelled_.begin() + static_cast<ptrdiff_t>(range_ends_.back()), labelled_.end(),
              [](const Labelled& a, const Labelled& b) { return a.value < b.value; });
    range = static_cast<uint32_t>(range_ends_.size());
    range_ends_.push_back(labelled_.size());
  }
  return {labelled_.data() + range_ends_[range - 1], labelled_.data() + range_ends_[range]};
}

void Steps::Match(std::span<const Test> tests, Hop hop) {
  for (; !tests.empty(); tests = tests.subspan(1)) {
    const Test& test = tests.front();
    const Id wanted = test.variable ? bindings_[hop.binding][*test.variable] : test.constant;
    if (wanted != kNoId) {
      if (!test.attribute->Contains(hop.link, wanted)) return;
      continue;
    }
    const Ids row = test.attribute->Row(hop.link);
    if (row.empty()) return;
    if (!test.variable) continue;
    // A copy, since a later test may read the same attribute.
    for (const Id value : std::vector<Id>(row.begin(), row.end())) {
      context_.budget.Check();
      Match(tests.subspan(1), {hop.to, hop.link, bindings_.Bind(hop.binding, *test.variable, value)});
    }
    return;
  }
  hops_.push_back(hop);
}

const std::vector<Binding>& Steps::Completions(Binding binding) {
  completions_.assign(1, binding);
  const Ids values = bindings_[binding];
  for (uint32_t variable = 0; variable < values.size(); ++variable) {
    if (values[variable] != kNoId) continue;
    const std::vector<Id>& domain = Domain(variable);
    for (const Binding partial : std::exchange(completions_, {})) {
      context_.budget.Check();
      for (const Id value : domain) completions_.push_back(bindings_.Bind(partial, variable, value));
    }
  }
  return completions_;
}

const std::vector<Id>& Steps::Domain(uint32_t variable) {
  if (const auto known = domains_.find(variable); known != domains_.end()) return known->second;
  IdIndex values;
  for (const Letter& letter : regex_.letters()) {
    for (const LabelTest& label : letter.step->labels) {
      if (label.variable != variable || letter.step->is_class) continue;
      for (const Id link : operands_[letter.step->link_sources]->Lefts()) {
        context_.budget.Check();
        if (reader(letter.step->link_sources).Row(link).empty()) continue;
        for (const Id value : reader(label.attribute).Row(link)) values.Insert(value);
      }
    }
  }
  return domains_[variable] = {values.ids().begin(), values.ids().end()};
}

}  // namespace tarski::paths
