#include "translator/binding/scalars.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/scalars/evaluator.h"
#include "algebra/scalars/functions.h"
#include "translator/binding/calls.h"
#include "translator/binding/patterns.h"
#include "translator/binding/terms.h"

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

/// Sets a member for as long as it lasts.
template <typename Type>
class Setting {
 public:
  Setting(Type& place, Type value) : place_(place), before_(std::exchange(place, std::move(value))) {}
  ~Setting() { place_ = std::move(before_); }
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;

 private:
  Type& place_;
  Type before_;
};

bool Same(const syntax::Expression& a, const syntax::Expression& b) {
  if (a.kind == Kind::kExists && a.name.empty()) return &a == &b;
  return a.kind == b.kind && a.name == b.name && a.value == b.value && a.distinct == b.distinct &&
         std::ranges::equal(a.operands, b.operands, Same);
}

bool AllConstant(const std::vector<ScalarPtr>& scalars) {
  return std::ranges::all_of(scalars, [](const ScalarPtr& scalar) { return scalar->kind == Scalar::Kind::kConstant; });
}

ScalarPtr SetOf(std::vector<ScalarPtr> operands) {
  if (!AllConstant(operands)) return MakeScalar({Scalar::Kind::kSet, std::move(operands)});
  std::vector<Value> members;
  for (const ScalarPtr& operand : operands) {
    const std::span<const Value> values = Each(operand->value);
    members.insert(members.end(), values.begin(), values.end());
  }
  return ConstantScalar(Value::Set(std::move(members)));
}

}  // namespace

ScalarPtr ScalarBinder::Bind(const syntax::Expression& expression) {
  if (!in_aggregate_) {
    if (expression.kind == Kind::kVariable && aliases_.contains(expression.name)) return aliases_[expression.name];
    for (const auto& [same, scalar] : known_) {
      if (Same(*same, expression)) return scalar;
    }
  }
  switch (expression.kind) {
    case Kind::kLiteral:
    case Kind::kParameter:
      return ConstantScalar(ValueOf(scope_.names(), expression));
    case Kind::kVariable:
      return BindVariable(expression);
    case Kind::kAny:
      throw Error(ErrorCode::kInvalid, "_ stands for any value only in a pattern; use a variable here",
                  expression.span);
    case Kind::kTuple: {
      std::vector<ScalarPtr> items = BindOperands(expression);
      const auto is_one = [](const ScalarPtr& item) {
        return !item->value.is_null() && item->value.kind() != Value::Kind::kSet;
      };
      if (IsConstant(expression) && std::ranges::all_of(items, is_one)) {
        return ConstantScalar(ValueOf(scope_.names(), expression));
      }
      return FunctionScalar(Function::kTuple, std::move(items), scope_.names().Place(expression.span));
    }
    case Kind::kSet: {
      const Setting sets(sets_, sets_ == Sets::kEach ? Sets::kWhole : sets_);
      return SetOf(BindOperands(expression));
    }
    case Kind::kAttribute:
      return AttributeOf(scope_.names(), Bind(expression.operands[0]), {expression.name, expression.span}, use_);
    case Kind::kCall:
      return BindCall(expression);
    case Kind::kExists:
      return BindExistence(expression);
    case Kind::kNot:
    case Kind::kAnd:
    case Kind::kOr: {
      const Setting use(use_, expression.kind == Kind::kNot && use_ == Use::kPlain ? Use::kNegation : use_);
      std::vector<ScalarPtr> operands;
      operands.reserve(expression.operands.size());
      for (const syntax::Expression& operand : expression.operands) operands.push_back(BindCondition(operand));
      if (expression.kind == Kind::kNot) return NotScalar(operands[0]);
      return MakeScalar({expression.kind == Kind::kAnd ? Scalar::Kind::kAnd : Scalar::Kind::kOr, std::move(operands)});
    }
    case Kind::kEqual:
      return MakeScalar({Scalar::Kind::kEqual, BindOperands(expression)});
    case Kind::kIn:
      return BindIn(expression);
    case Kind::kIsEmpty:
      return MakeScalar({Scalar::Kind::kIsEmpty, BindOperands(expression, Use::kNegation)});
    default:
      break;
  }
  std::vector<ScalarPtr> operands = BindOperands(expression);
  if (expression.kind == Kind::kMatches && operands[1]->kind == Scalar::Kind::kConstant) {
    for (const Value& pattern : Each(operands[1]->value)) {
      if (pattern.kind() == Value::Kind::kString) CheckRegex(pattern.text(), expression.operands[1].span);
    }
  }
  return FunctionScalar(FunctionOf(expression.kind), std::move(operands), scope_.names().Place(expression.span));
}

ScalarPtr ScalarBinder::BindCondition(const syntax::Expression& expression) {
  const bool is_arithmetic = expression.kind >= Kind::kNegate;
  const bool is_other = expression.kind == Kind::kLiteral && expression.value.kind() != Value::Kind::kBool;
  if (is_arithmetic || is_other || expression.kind == Kind::kTuple) {
    throw Error(ErrorCode::kInvalid, "a condition must be true or false; compare this with something", expression.span);
  }
  return Bind(expression);
}

std::vector<ScalarPtr> ScalarBinder::BindOperands(const syntax::Expression& expression, Use use) {
  std::vector<ScalarPtr> operands;
  operands.reserve(expression.operands.size());
  for (const syntax::Expression& operand : expression.operands) {
    // A truth value that is compared can count against a match, as one under NOT does.
    const bool is_truth = operand.kind >= Kind::kExists && operand.kind <= Kind::kIsEmpty;
    const Setting setting(use_, use_ != Use::kPlain ? use_ : is_truth ? Use::kNegation : use);
    operands.push_back(Bind(operand));
  }
  return operands;
}

ScalarPtr ScalarBinder::BindWithSets(const syntax::Expression& expression, Use use) {
  const Setting sets(sets_, Sets::kWhole);
  const Setting setting(use_, use_ == Use::kPlain ? use : use_);
  return Bind(expression);
}

ScalarPtr ScalarBinder::BindVariable(const syntax::Expression& variable) {
  const std::string& name = variable.name;
  if (const auto member = members_.find(name); member != members_.end()) return scope_.ScalarOf(member->second);
  if (const std::optional<Tag> tag = scope_.Find(name)) {
    mentions_.tags.insert(*tag);
    return scope_.ScalarOf(*tag);
  }
  scope_.RequireGrouped(name, variable.span);
  if (sets_ == Sets::kRefused) {
    throw Error(ErrorCode::kInvalid,
                fmt::format("{0} belongs to a group, so out here it is a set; move the condition inside the group, as "
                            "in ({0} [1..] WHERE ...), or use an aggregate such as count({0})",
                            SpellName(name)),
                variable.span);
  }
  mentions_.grouped.insert(name);
  ScalarPtr set = MakeScalar(
      {.kind = Scalar::Kind::kMembers, .name = SpellName(name), .tag = scope_.Collect({name}, variable.span).list});
  if (sets_ == Sets::kWhole) return set;
  if (!member_) member_ = {name, scope_.expressions().NewTag(SpellName(name)), set};
  if (member_->name == name) return scope_.ScalarOf(member_->tag);
  throw Error(ErrorCode::kInvalid,
              fmt::format("an update goes member by member through one variable of a group only, but this one mentions "
                          "{} and {}; drop one of the counts",
                          SpellName(member_->name), SpellName(name)),
              variable.span);
}

ScalarPtr ScalarBinder::BindExistence(const syntax::Expression& exists) {
  const Tag counter = scope_.NewTag("exists");
  GraphGroup& group = BindExists(scope_, exists, use_);
  group.counter = counter;
  mentions_.tags.merge(OuterTags(*group.body));
  return FunctionScalar(Function::kGreater, {scope_.ScalarOf(counter), ConstantScalar(Value::Int(0))});
}

ScalarPtr ScalarBinder::BindIn(const syntax::Expression& in) {
  const syntax::Expression& list = in.operands[1];
  ScalarPtr sought = Bind(in.operands[0]);
  if (list.kind == Kind::kTuple) return EqualScalar(std::move(sought), SetOf(BindOperands(list)));
  ScalarPtr values = Bind(list);
  const Value& constant = values->value;
  if (constant.kind() == Value::Kind::kTuple) {
    values = ConstantScalar(Value::Set({constant.items().begin(), constant.items().end()}));
  } else if (values->kind == Scalar::Kind::kTag || values->kind == Scalar::Kind::kAttribute) {
    values = FunctionScalar(Function::kItems, {values});
  }
  return EqualScalar(std::move(sought), std::move(values));
}

ScalarPtr ScalarBinder::BindCall(const syntax::Expression& call) {
  const Callee callee = CalleeOf(call);
  if (const auto* aggregation = std::get_if<Aggregation>(&callee)) return BindAggregate(call, *aggregation);
  if (const auto* function = std::get_if<Function>(&callee))
    return FunctionScalar(*function, BindOperands(call), scope_.names().Place(call.span));
  if (std::get<Scalar::Kind>(callee) == Scalar::Kind::kClasses) return BindClasses(call);
  if (ScalarPtr counter = CountOf(call.operands[0])) return counter;
  return MakeScalar({Scalar::Kind::kSize,
                     {BindWithSets(call.operands[0], Use::kAggregate)},
                     "size",
                     scope_.names().Place(call.span)});
}

ScalarPtr ScalarBinder::BindClasses(const syntax::Expression& call) {
  Scalar classes{Scalar::Kind::kClasses, BindOperands(call)};
  for (const auto& [name, entry] : scope_.names().context().snapshot.catalog().relations) {
    if (entry.kind != RelationKind::kClass) continue;
    classes.names.push_back(name);
    classes.relations.push_back(scope_.names().Stored(name).pairs);
  }
  return MakeScalar(std::move(classes));
}

ScalarPtr ScalarBinder::CountOf(const syntax::Expression& operand) {
  const std::string& name = operand.name;
  const bool is_alias = !in_aggregate_ && aliases_.contains(name);
  if (operand.kind != Kind::kVariable || is_alias || members_.contains(name) || !scope_.grouped.contains(name))
    return nullptr;
  const std::optional<Tag> counter = scope_.CounterOf(name);
  if (!counter) return nullptr;
  mentions_.grouped.insert(name);
  return scope_.ScalarOf(*counter);
}

void ScalarBinder::AddGrouped(const syntax::Expression& expression, std::vector<std::string>& names) const {
  if (expression.kind == Kind::kCall && (IsAggregate(expression) || expression.name == "size")) {
    // The size of an attribute is one number for each member; that of the variable itself is one for the group.
    if (IsAggregate(expression) || expression.operands.empty() || expression.operands[0].kind == Kind::kVariable)
      return;
  }
  const std::string& name = expression.name;
  if (expression.kind == Kind::kVariable && scope_.grouped.contains(name) && !members_.contains(name) &&
      std::ranges::find(names, name) == names.end()) {
    names.push_back(name);
  }
  for (const syntax::Expression& operand : expression.operands) AddGrouped(operand, names);
}

bool ScalarBinder::GoesAcross(const syntax::Expression& expression) const {
  if (IsAggregate(expression)) {
    std::vector<std::string> grouped;
    for (const syntax::Expression& operand : expression.operands) AddGrouped(operand, grouped);
    if (grouped.empty()) return true;
  }
  return std::ranges::any_of(expression.operands, [&](const syntax::Expression& part) { return GoesAcross(part); });
}

ScalarPtr ScalarBinder::BindAggregate(const syntax::Expression& call, Aggregation aggregation) {
  std::vector<std::string> grouped;
  if (!call.operands.empty()) AddGrouped(call.operands[0], grouped);
  if (grouped.empty()) return BindAcross(call, aggregation);
  const Setting inside(in_aggregate_, true);
  if (aggregation == Aggregation::kCount) {
    if (ScalarPtr counter = CountOf(call.operands[0])) return counter;
  }
  std::ranges::sort(grouped);
  mentions_.grouped.insert(grouped.begin(), grouped.end());
  const GroupSet set = scope_.Collect(grouped, call.span);
  const Setting members(members_, members_);
  const Setting totals(totals_, static_cast<std::vector<Total>*>(nullptr));
  for (size_t i = 0; i < set.names.size(); ++i) members_[set.names[i]] = set.members[i];
  return MakeScalar({.kind = Scalar::Kind::kWithin,
                     .operands = {BindWithSets(call.operands[0], Use::kAggregate)},
                     .name = call.name,
                     .span = scope_.names().Place(call.span),
                     .tag = set.list,
                     .aggregation = aggregation,
                     .distinct = call.distinct,
                     .members = set.members});
}

ScalarPtr ScalarBinder::BindAcross(const syntax::Expression& call, Aggregation aggregation) {
  Total total{.aggregation = aggregation, .distinct = call.distinct, .span = scope_.names().Place(call.span)};
  if (!call.operands.empty()) {
    const Setting inside(in_aggregate_, true);
    const Setting totals(totals_, static_cast<std::vector<Total>*>(nullptr));
    const Setting mentions(mentions_, Mentions{});
    total.argument = BindWithSets(call.operands[0], Use::kAggregate);
  }
  if (totals_ == nullptr) {
    throw Error(
        ErrorCode::kInvalid,
        fmt::format("{} is an aggregate across matches here, which only RETURN and the head of a definition may "
                    "hold, and not within another; to count within one match, give the node a count, as in "
                    "(b [0.. AS n])",
                    call.name),
        call.span);
  }
  const std::string argument = total.argument == nullptr ? "*" : Print(*total.argument);
  total.tag =
      scope_.expressions().NewTag(fmt::format("{}({}{})", call.name, call.distinct ? "DISTINCT " : "", argument));
  return scope_.ScalarOf(totals_->emplace_back(std::move(total)).tag);
}

}  // namespace tarski
