#include "translator/results/projection.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/tags/compute.h"

namespace tarski {
namespace {

/// Whether a value that comes again changes it.
bool CountsRepeats(const Total& total) { return !total.distinct && total.aggregation <= Aggregation::kAverage; }

/// Where the total is the least or the greatest of one node, or of its attribute.
std::optional<Goal::Extremum> ExtremumOf(Expressions& expressions, const Total& total) {
  const bool greatest = total.aggregation == Aggregation::kMax;
  if (!greatest && total.aggregation != Aggregation::kMin) return std::nullopt;
  const Scalar& argument = *total.argument;
  const bool is_attribute = argument.kind == Scalar::Kind::kAttribute && !argument.is_label;
  const Scalar& node = is_attribute ? *argument.operands[0] : argument;
  if (node.kind != Scalar::Kind::kTag || node.deferred) return std::nullopt;
  return Goal::Extremum{node.tag, is_attribute ? argument.relations[0] : expressions.Identity(), greatest};
}

}  // namespace

Projection::Projection(Scope& scope, const std::vector<const syntax::Expression*>& items, bool distinct, Use use)
    : scope_(scope), binder_(scope, ScalarBinder::Sets::kWhole, &totals_) {
  binder_.ReadAs(use);
  aggregates_ = std::ranges::any_of(items, [&](const syntax::Expression* item) { return binder_.GoesAcross(*item); });
  if (aggregates_) {
    BindGrouped(items);
  } else {
    for (const syntax::Expression* item : items) AddTags(*items_.emplace_back(binder_.Bind(*item)), reads_);
    Select(binder_.TakeMentions());
  }
  for (size_t i = 0; distinct && i < items.size(); ++i) items_[i] = Tagged(items_[i], looks_);
  for (size_t i = 0; i < items.size(); ++i) binder_.Know(*items[i], items_[i]);
}

ScalarPtr Projection::Tagged(const ScalarPtr& scalar, Computed& computed) {
  if (scalar->kind == Scalar::Kind::kTag) return scalar;
  return scope_.ScalarOf(computed.emplace_back(scope_.expressions().NewTag(Print(*scalar)), scalar).first);
}

void Projection::Select(const ScalarBinder::Mentions& mentions) {
  selected_ = mentions;
  reads_.insert(mentions.tags.begin(), mentions.tags.end());
  for (const std::string& name : mentions.grouped) {
    // The set tells rows apart, unless the selected nodes decide it.
    const GraphGroup* group = scope_.GroupOf(name);
    if (group == nullptr || !Includes(mentions.tags, OuterTags(*group->body)))
      reads_.insert(scope_.Collect({name}, {}).list);
  }
}

void Projection::BindGrouped(const std::vector<const syntax::Expression*>& items) {
  items_.resize(items.size());
  for (size_t i = 0; i < items.size(); ++i) {
    if (binder_.GoesAcross(*items[i])) continue;
    items_[i] = binder_.Bind(*items[i]);
    if (TagsOf(*items_[i]).empty()) continue;
    AddTags(*items_[i], reads_);
    items_[i] = Tagged(items_[i], computed_keys_);
    keys_.insert(items_[i]->tag);
  }
  for (size_t i = 0; i < items.size(); ++i) {
    if (items_[i] != nullptr) binder_.Know(*items[i], items_[i]);
  }
  for (size_t i = 0; i < items.size(); ++i) {
    if (items_[i] != nullptr) continue;
    items_[i] = binder_.Bind(*items[i]);
    RequireGrouped(*items_[i], items[i]->span);
  }
}

void Projection::RequireGrouped(const Scalar& scalar, Span span) const {
  for (const Tag tag : TagsOf(scalar)) {
    const bool is_made =
        std::ranges::count(totals_, tag, &Total::tag) + std::ranges::count(looks_, tag, &Computed::value_type::first) >
        0;
    if (is_made || keys_.contains(tag)) continue;
    throw Error(
        ErrorCode::kInvalid,
        fmt::format("{} differs among the matches of one row; return it too, so that they are grouped by it, or "
                    "put it in an aggregate",
                    scope_.expressions().NameOf(tag)),
        span);
  }
}

ScalarPtr Projection::BindKey(const syntax::Expression& key) {
  if (!aggregates_ && binder_.GoesAcross(key)) {
    throw Error(ErrorCode::kInvalid, "to order by an aggregate across matches, return it too", key.span);
  }
  ScalarPtr scalar = binder_.Bind(key);
  if (aggregates_) {
    RequireGrouped(*scalar, key.span);
    return scalar;
  }
  const auto refuse = [&](const std::string& name) {
    throw Error(
        ErrorCode::kInvalid,
        fmt::format("no returned item mentions {}, so a row has no one value of it to be ordered by; return it too",
                    name),
        key.span);
  };
  const ScalarBinder::Mentions mentions = binder_.TakeMentions();
  for (const Tag tag : mentions.tags) {
    if (!selected_.tags.contains(tag)) refuse(scope_.expressions().NameOf(tag));
  }
  for (const std::string& name : mentions.grouped) {
    if (!selected_.grouped.contains(name)) refuse(SpellName(name));
  }
  AddTags(*scalar, reads_);
  for (const auto& [tag, item] : looks_) reads_.erase(tag);
  return scalar;
}

TagSet Projection::Reads() const {
  TagSet reads = reads_;
  for (const Total& total : totals_) {
    if (total.argument != nullptr) AddTags(*total.argument, reads);
  }
  return reads;
}

Reduced Projection::Plan(const Reducer& reducer, QueryGraph graph, Goal start) const {
  start.needed = reads_;
  Reduced rows = aggregates_ ? PlanTotals(reducer, std::move(graph), std::move(start))
                             : reducer.Reduce(std::move(graph), std::move(start));
  for (const auto& [tag, item] : looks_) rows.node = Compute(reducer.expressions(), rows.node, tag, item);
  return rows;
}

Reduced Projection::PlanTotals(const Reducer& reducer, QueryGraph graph, Goal goal) const {
  std::vector<Total> totals = totals_;
  const auto counts_node = [&](const Total& total) {
    return total.aggregation == Aggregation::kCount && total.argument != nullptr &&
           total.argument->kind == Scalar::Kind::kTag && scope_.matched.contains(total.argument->tag);
  };
  for (Total& total : totals) {
    if (counts_node(total) && !total.distinct) total.argument = nullptr;
  }
  goal.rows = Goal::Rows::kAtLeastOnce;
  if (totals.size() == 1 && counts_node(totals[0]) && computed_keys_.empty() && goal.input == nullptr) {
    // The distinct values of one node are the matches of the pattern without the other nodes.
    goal.rows = Goal::Rows::kCounted;
    goal.counted = keys_;
    goal.counted.insert(std::exchange(totals[0].argument, nullptr)->tag);
    totals[0].distinct = false;
  } else if (std::ranges::any_of(totals, CountsRepeats)) {
    goal.rows = Goal::Rows::kCounted;
    goal.counted = scope_.matched;
  } else if (totals.size() == 1) {
    goal.extremum = ExtremumOf(reducer.expressions(), totals[0]);
    if (goal.extremum && goal.needed.contains(goal.extremum->tag)) goal.extremum.reset();
  }
  for (const Total& total : totals) {
    if (total.argument != nullptr) AddTags(*total.argument, goal.needed);
  }
  Reduced rows = reducer.Reduce(std::move(graph), std::move(goal));
  for (const auto& [tag, key] : computed_keys_) rows.node = Compute(reducer.expressions(), rows.node, tag, key);
  const std::optional<Tag> cluster = rows.cluster && keys_.contains(*rows.cluster) ? rows.cluster : std::nullopt;
  rows.node = Aggregate(reducer.expressions(), rows.node, {keys_.begin(), keys_.end()}, totals, cluster);
  return rows;
}

}  // namespace tarski
