#include "translator/updates/modification.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/tags/compute.h"
#include "translator/binding/patterns.h"
#include "translator/reduction/report.h"
#include "translator/updates/effects.h"

namespace tarski {
namespace {

TagSet MadeBy(const Action& action) {
  TagSet made;
  for (const Novelty& novelty : action.novelties) made.insert(novelty.tag);
  return made;
}

}  // namespace

Modification::Modification(Names& names, const syntax::Modification& statement, Changes& changes)
    : statement_(statement),
      changes_(changes),
      reducer_(names.expressions(), names.context().budget, names.report()),
      scope_(BindMatch(names, statement.match)) {
  const BoundUpdates updates = BindUpdates(*scope_, statement.updates);
  for (const auto& [name, kind] : updates.written) changes.Ensure(name, kind);
  for (const Action& action : updates.actions) NoteReads(action);
  if (statement.result) NoteReturn();

  Goal goal{reads_};
  for (const Action& action : updates.actions) {
    for (const Novelty& novelty : action.novelties) {
      if (goal.needed.erase(novelty.tag) == 0 || !action.member) continue;
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{} is made for each member of a group, so the rest of the statement cannot use it",
                              names.expressions().NameOf(novelty.tag)));
    }
  }
  goal.rows = each_match_ ? Goal::Rows::kCounted : goal.needed.empty() ? Goal::Rows::kOnce : Goal::Rows::kAtLeastOnce;
  if (each_match_) goal.counted = scope_->matched;
  Hold(reducer_.Reduce(*scope_->graph, goal).node, {.tags = goal.needed, .each_match = each_match_});
  if (names.report() != nullptr) names.report()->Expect(reducer_, *scope_->graph, scope_->matched);

  Effects effects;
  for (const Action& action : updates.actions) {
    const ExpressionPtr node = Prepare(action);
    for (const Effect& effect : action.effects) effects.Add(node, effect);
  }
  for (const ExpressionPtr& root : effects.Assignments(names, changes)) roots_.push_back(root);
}

void Modification::NoteReads(const Action& action) {
  TagSet reads = action.keys;
  for (const Binding& value : action.values) AddTags(*value.scalar, reads);
  for (const Effect& effect : action.effects) {
    AddTags(*effect.left, reads);
    AddTags(*effect.right, reads);
  }
  for (const Novelty& novelty : action.novelties) {
    if (novelty.source == nullptr) continue;
    AddTags(*novelty.source, reads);
    AddTags(*novelty.target, reads);
  }
  if (action.pattern != nullptr) reads.merge(OuterTags(*action.pattern));
  if (action.member) {
    AddTags(*action.member->set, reads);
    reads.erase(action.member->tag);
  }
  for (const Binding& value : action.values) reads.erase(value.tag);
  for (const Novelty& novelty : action.novelties) reads.erase(novelty.tag);
  reads_.merge(reads);
  each_match_ = each_match_ || (action.pattern == nullptr && !action.novelties.empty());
}

void Modification::NoteReturn() {
  const syntax::Return& clause = *statement_.result;
  if (clause.form == syntax::Return::Form::kGraph) {
    throw Error(ErrorCode::kInvalid, "RETURN GRAPH cannot follow updates; ask for the graph in a statement of its own",
                clause.span);
  }
  // Its EXISTS patterns are matched after the updates, so only their outer nodes are kept.
  std::vector<GraphGroup>& groups = scope_->graph->groups;
  const size_t before = groups.size();
  const BoundReturn bound(*scope_, clause, true);
  TagSet reads = bound.projection().Reads();
  for (; groups.size() > before; groups.pop_back()) {
    reads.erase(*groups.back().counter);
    reads.merge(OuterTags(*groups.back().body));
  }
  reads_.merge(reads);
  each_match_ = each_match_ || bound.projection().aggregates();
}

/// The kept oids take the place of the matches for the updates that follow.
ExpressionPtr Modification::Hold(const ExpressionPtr& node, Keeping keeping) {
  kept_tags_ = keeping.tags;
  for (const Novelty& novelty : keeping.novelties) {
    if (reads_.contains(novelty.tag)) kept_tags_.insert(novelty.tag);
  }
  table_ = keeping.table;
  return kept_ = roots_.emplace_back(Keep(reducer_.expressions(), node, std::move(keeping), changes_));
}

/// The combined node that the action's effects read.
ExpressionPtr Modification::Prepare(const Action& action) {
  Expressions& expressions = reducer_.expressions();
  if (!action.member && action.pattern == nullptr) {
    return action.novelties.empty() ? kept_ : Hold(kept_, {kept_tags_, action.novelties});
  }
  ExpressionPtr node = kept_;
  TagSet tags = kept_tags_;
  std::vector<Binding> bindings = action.values;
  if (action.member) bindings.insert(bindings.begin(), {action.member->tag, action.member->set});
  for (const Binding& binding : bindings) {
    const bool is_whole = binding.scalar->kind == Scalar::Kind::kSet;
    node = (is_whole ? Compute : Bind)(expressions, node, binding.tag, binding.scalar);
    tags.insert(binding.tag);
  }
  if (action.pattern != nullptr) return PrepareMerge(action, node, tags);
  return action.novelties.empty() ? node
                                  : roots_.emplace_back(Keep(expressions, node, {tags, action.novelties}, changes_));
}

ExpressionPtr Modification::PrepareMerge(const Action& action, const ExpressionPtr& node, const TagSet& tags) {
  Expressions& expressions = reducer_.expressions();
  Goal goal{.needed = tags, .input = node, .given = tags};
  const ExpressionPtr missing = reducer_.Reduce({.groups = {{action.pattern, {}, 0, 0}}}, goal).node;
  TagSet keys = OuterTags(*action.pattern);
  keys.insert(action.keys.begin(), action.keys.end());
  ExpressionPtr made =
      roots_.emplace_back(Keep(expressions, missing, {tags, action.novelties, {{keys.begin(), keys.end()}}}, changes_));

  TagSet named = MadeBy(action);
  std::erase_if(named, [&](Tag tag) { return !reads_.contains(tag); });
  if (named.empty()) return made;
  // What follows sees the objects and links that were there as well as those that are made.
  goal.rows = Goal::Rows::kCounted;
  goal.counted = MadeBy(action);
  goal.needed.insert(named.begin(), named.end());
  named.insert(kept_tags_.begin(), kept_tags_.end());
  Hold(Concat(expressions, {reducer_.Reduce(*action.pattern, goal).node, made}),
       {.tags = named, .each_match = each_match_});
  return made;
}

Answer Modification::PlanReturn(Names& after, const IdLists& lists, IdLists& lists_after) {
  Values& values = after.context().values;
  const TagSet sets = scope_->Lists();
  for (const Tag tag : kept_tags_) {
    for (Id& cell : table_->Column(tag)) {
      after.context().budget.Check();
      if (!sets.contains(tag)) {
        cell = changes_.Outcome(cell, values);
        continue;
      }
      std::vector<Id> members(lists[cell].begin(), lists[cell].end());
      for (Id& member : members) member = changes_.Outcome(member, values);
      cell = lists_after.Intern(members);
    }
  }
  scope_->vocabulary->names = &after;
  const auto before = std::ssize(scope_->graph->groups);
  const BoundReturn bound(*scope_, *statement_.result, true);
  QueryGraph graph{.groups = {scope_->graph->groups.begin() + before, scope_->graph->groups.end()}};
  return bound.Plan(reducer_, std::move(graph), {.input = Kept(after.expressions(), table_), .given = kept_tags_},
                    false);
}

}  // namespace tarski
