#include "algebra/paths/summary_values.h"

#include <algorithm>

#include "algebra/paths/summary_names.h"

namespace tarski::paths {

SummaryValues::SummaryValues(Steps& steps, const Summary& summary, Direction direction)
    : steps_(steps), values_(steps.context().values), summary_(summary), direction_(direction) {}

bool SummaryValues::is_witness() const {
  return summary_.kind == SummaryKind::kShortest || summary_.kind == SummaryKind::kShortestWeighted;
}

Id SummaryValues::OfNumber(double number) {
  if (last_number_.first != number || last_number_.second == kNoId) {
    const auto [entry, is_new] = numbers_.try_emplace(number);
    if (is_new) entry->second = values_.Intern(Value::Float(number));
    last_number_ = *entry;
  }
  return last_number_.second;
}

Id SummaryValues::OfPath(Ids nodes) {
  steps_.context().budget.Check();
  std::vector<Value> items;
  items.reserve(nodes.size());
  for (const Id node : nodes) items.push_back(values_[node]);
  if (direction_ == Direction::kInverse) std::reverse(items.begin(), items.end());
  return values_.Intern(Value::Tuple(std::move(items)));
}

Id SummaryValues::OfTally(const Tally& tally, const std::vector<Crumb>& crumbs) {
  if (tally.fault.kind != Fault::Kind::kNone) return OfFault(tally.fault);
  if (tally.overflowed) {
    if (overflow_ == kNoId) {
      overflow_ = values_.Defer(Error(ErrorCode::kInvalid, "overflow: " + Name() + " is too large for a number"));
    }
    return overflow_;
  }
  if (is_witness()) {
    std::vector<Id> nodes;
    for (uint32_t at = tally.witness; at != kNone; at = crumbs[at].previous) nodes.push_back(crumbs[at].node);
    std::reverse(nodes.begin(), nodes.end());
    return OfPath(nodes);
  }
  const auto rounded = static_cast<double>(tally.value);
  return rounded == tally.value ? OfNumber(rounded) : values_.Intern(Value::Int(static_cast<int64_t>(tally.value)));
}

Id SummaryValues::OfFault(const Fault& fault) {
  if (const auto known = faults_.find(fault); known != faults_.end()) return known->second;
  const std::string message = fault.kind == Fault::Kind::kWeight
                                  ? DescribeWeight(fault)
                                  : Name() + " is unbounded: a path can go round a cycle through " +
                                        Spell(values_[fault.node]) +
                                        " any number of times; write ACYCLIC, or bound the repeat as in {1,10}";
  return faults_[fault] = values_.Defer(Error(ErrorCode::kInvalid, message));
}

std::string SummaryValues::DescribeWeight(const Fault& fault) {
  const Letter& letter = steps_.letter(fault.letter);
  std::string link = SpellName(letter.step->name);
  std::string found = "none";
  if (fault.link != kNoId) {
    if (const Value& stored = values_[fault.link]; stored.kind() == Value::Kind::kLink) link = SpellLink(stored.link());
    const Ids weights = steps_.reader(summary_.weight).Row(fault.link);
    if (weights.size() == 1) found = Spell(values_[weights.front()]);
    if (weights.size() > 1) found = std::to_string(weights.size()) + " values";
  }
  return Name() + " needs exactly one numeric " + SpellName(summary_.weight_name) + " on each link, but the link " +
         link + " from " + Spell(values_[letter.inverse ? fault.to : fault.node]) + " to " +
         Spell(values_[letter.inverse ? fault.node : fault.to]) + " has " + found;
}

std::string SummaryValues::Name() const {
  return SpellSummary(summary_.kind, summary_.weight_name.empty() ? "" : SpellName(summary_.weight_name));
}

}  // namespace tarski::paths
