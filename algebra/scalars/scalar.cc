#include "algebra/scalars/scalar.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/budget.h"
#include "algebra/scalars/functions.h"

namespace tarski {
namespace {

using Kind = Scalar::Kind;

void AddRelations(const Scalar& scalar, std::unordered_set<const Expression*>& seen, std::vector<ExpressionPtr>& out) {
  for (const ExpressionPtr& relation : scalar.relations) {
    if (seen.insert(relation.get()).second) out.push_back(relation);
  }
  for (const ScalarPtr& operand : scalar.operands) AddRelations(*operand, seen, out);
}

bool RaisesItself(const Scalar& scalar) {
  switch (scalar.kind) {
    case Kind::kTag:
      return scalar.deferred;
    case Kind::kSize: {
      const Kind of = scalar.operands[0]->kind;
      return of != Kind::kAttribute && of != Kind::kMembers && of != Kind::kSet;
    }
    case Kind::kWithin:
      return scalar.aggregation == Aggregation::kSum || scalar.aggregation == Aggregation::kAverage;
    case Kind::kFunction:
      if (scalar.function == Function::kMatches) return scalar.operands[1]->kind != Kind::kConstant;
      return scalar.function >= Function::kAdd && scalar.function <= Function::kAbs;
    default:
      return false;
  }
}

}  // namespace

ScalarPtr MakeScalar(Scalar scalar) {
  if (const Budget* budget = Budget::Current()) budget->Check();
  return std::make_shared<const Scalar>(std::move(scalar));
}

ScalarPtr ConstantScalar(Value value) { return MakeScalar({.value = std::move(value)}); }

ScalarPtr TagScalar(Tag tag, std::string name) {
  return MakeScalar({.kind = Kind::kTag, .name = std::move(name), .tag = tag});
}

ScalarPtr NotScalar(ScalarPtr operand) { return MakeScalar({Kind::kNot, {std::move(operand)}}); }

ScalarPtr EqualScalar(ScalarPtr a, ScalarPtr b) { return MakeScalar({Kind::kEqual, {std::move(a), std::move(b)}}); }

ScalarPtr FunctionScalar(Function function, std::vector<ScalarPtr> operands, std::optional<Span> span) {
  return MakeScalar({.kind = Kind::kFunction, .operands = std::move(operands), .span = span, .function = function});
}

void AddTags(const Scalar& scalar, TagSet& tags) {
  if (scalar.kind == Kind::kTag || scalar.kind == Kind::kMembers || scalar.kind == Kind::kWithin) {
    tags.insert(scalar.tag);
  }
  if (scalar.kind != Kind::kWithin) {
    for (const ScalarPtr& operand : scalar.operands) AddTags(*operand, tags);
    return;
  }
  TagSet inside = TagsOf(*scalar.operands[0]);
  for (const Tag member : scalar.members) inside.erase(member);
  tags.merge(inside);
}

TagSet TagsOf(const Scalar& scalar) {
  TagSet tags;
  AddTags(scalar, tags);
  return tags;
}

std::vector<ExpressionPtr> RelationsRead(const std::vector<ScalarPtr>& scalars) {
  std::unordered_set<const Expression*> seen;
  std::vector<ExpressionPtr> relations;
  for (const ScalarPtr& scalar : scalars) AddRelations(*scalar, seen, relations);
  return relations;
}

bool MayRaise(const Scalar& scalar) {
  if (scalar.kind == Kind::kTry) return MayRaise(*scalar.operands[1]);
  return RaisesItself(scalar) || std::any_of(scalar.operands.begin(), scalar.operands.end(),
                                             [](const ScalarPtr& operand) { return MayRaise(*operand); });
}

std::string Print(const Scalar& scalar) {
  std::vector<std::string> operands;
  operands.reserve(scalar.operands.size());
  for (const ScalarPtr& operand : scalar.operands) operands.push_back(Print(*operand));
  const auto call = [&](std::string_view name) { return fmt::format("{}({})", name, fmt::join(operands, ", ")); };
  const auto infix = [&](std::string_view sign) {
    return fmt::format("({})", fmt::join(operands, fmt::format(" {} ", sign)));
  };
  switch (scalar.kind) {
    case Kind::kConstant:
      return Spell(scalar.value);
    case Kind::kTag:
    case Kind::kMembers:
      return scalar.name;
    case Kind::kAttribute:
      return operands[0] + "." + SpellName(scalar.name);
    case Kind::kClasses:
      return call("classes");
    case Kind::kSet:
      return fmt::format("{{{}}}", fmt::join(operands, ", "));
    case Kind::kNot:
      return "NOT " + operands[0];
    case Kind::kAnd:
      return infix("AND");
    case Kind::kOr:
      return infix("OR");
    case Kind::kEqual:
      return infix("=");
    case Kind::kIsEmpty:
      return operands[0] + " IS EMPTY";
    case Kind::kSize:
      return call("size");
    case Kind::kWithin:
      return fmt::format("{}({}{})", scalar.name, scalar.distinct ? "DISTINCT " : "", operands[0]);
    case Kind::kLink:
      return call("link");
    case Kind::kTry:
      return call("try");
    case Kind::kFunction:
      break;
  }
  if (scalar.function == Function::kTuple) return fmt::format("[{}]", fmt::join(operands, ", "));
  return scalar.function <= Function::kModulo ? infix(NameOf(scalar.function)) : call(NameOf(scalar.function));
}

}  // namespace tarski
