#include "translator/reduction/inner_patterns.h"

#include <algorithm>

#include "algebra/tags/combine.h"

namespace tarski {
namespace {

Goal GoalWithin(Expressions& expressions, const std::vector<Tag>& inputs, double oids) {
  const Tag origin = expressions.NewTag("origin");
  Goal goal{.needed = {origin},
            .input = Input(expressions, inputs, inputs.empty() ? 1 : oids),
            .given = {inputs.begin(), inputs.end()},
            .origin = origin};
  goal.given.insert(origin);
  return goal;
}

}  // namespace

ExpressionPtr GroupOver(const Reducer& reducer, const ExpressionPtr& node, const GraphGroup& group, bool repeats,
                        double oids) {
  const TagSet outer = OuterTags(*group.body);
  Grouping grouping{.inputs = {outer.begin(), outer.end()},
                    .counts = Grouping::Counts::kAny,
                    .least = group.least,
                    .most = group.most,
                    .counter = group.counter,
                    .collections = group.collections,
                    .weighs = group.weighs,
                    .remembers = repeats && !IsChanging(*group.body)};
  Goal goal = GoalWithin(reducer.expressions(), grouping.inputs, OidsOf(node));
  grouping.origin = *goal.origin;
  TagSet members;
  for (const Collection& collection : group.collections) {
    members.insert(collection.members.begin(), collection.members.end());
    if (collection.nested) goal.needed.insert(*collection.nested);
  }
  goal.needed.insert(members.begin(), members.end());
  if (!group.counted.empty() && (!group.only_tests() || group.counter || group.weighs)) {
    if (Includes(group.counted, members) && goal.needed.size() == members.size() + 1) {
      grouping.counts = Grouping::Counts::kMatches;
      goal.rows = Goal::Rows::kCounted;
      goal.counted = group.counted;
    } else {
      grouping.counts = Grouping::Counts::kDistinct;
      grouping.counted.assign(group.counted.begin(), group.counted.end());
      goal.needed.insert(group.counted.begin(), group.counted.end());
    }
  }
  const ExpressionPtr body = reducer.Reduce(*group.body, std::move(goal)).node;
  return Group(reducer.expressions(), node, body, std::move(grouping), oids);
}

ExpressionPtr ChooseAmong(const Reducer& reducer, const ExpressionPtr& node, const Choice& choice, const TagSet& bound,
                          double oids) {
  std::vector<Tag> inputs;
  std::vector<Tag> outputs;
  for (const Tag tag : TagsOf(choice)) (bound.contains(tag) ? inputs : outputs).push_back(tag);
  Goal goal = GoalWithin(reducer.expressions(), inputs, OidsOf(node));
  goal.needed.insert(outputs.begin(), outputs.end());
  std::vector<ExpressionPtr> branches;
  branches.reserve(choice.branches.size());
  for (const GraphPtr& branch : choice.branches) {
    goal.input = Input(reducer.expressions(), inputs, OidsOf(node));
    branches.push_back(reducer.Reduce(*branch, goal).node);
  }
  return Choose(reducer.expressions(), node, branches, *goal.origin, inputs, outputs, oids);
}

}  // namespace tarski
