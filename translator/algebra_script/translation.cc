#include "translator/algebra_script/translation.h"

#include <fmt/core.h>

#include <utility>

#include "algebra/classic/sharing.h"

namespace tarski {
namespace {

using algebra_syntax::Node;
using Kind = Node::Kind;

bool IsConstantPair(const Node& node) {
  return node.kind == Kind::kPair && node.operands[0].kind == Kind::kConstant &&
         node.operands[1].kind == Kind::kConstant;
}

}  // namespace

AlgebraTranslation::AlgebraTranslation(const algebra_syntax::Script& script, Workspace& workspace)
    : script_(script),
      workspace_(workspace),
      expressions_(workspace.context().values.size()),
      names_(workspace.context(), expressions_) {}

Program AlgebraTranslation::Compile(const std::vector<ExpressionPtr>& roots) {
  return tarski::Compile(classic::TabulateCommon(expressions_, roots, stored_));
}

ExpressionPtr AlgebraTranslation::Find(const Key& key, Span span) {
  if (const auto found = scope_.find(key); found != scope_.end()) return found->second.value;
  if (key.is_variable) {
    const auto found = workspace_.variables.find(key.name);
    return found == workspace_.variables.end() ? nullptr : expressions_.ConstantSet({found->second});
  }
  if (ExpressionPtr held = workspace_.Read(key.name, expressions_)) return held;
  return names_.Has(key.name) ? *stored_.insert(names_.Find({key.name, span}).pairs).first : nullptr;
}

void AlgebraTranslation::RefuseUnknown(const Node& name) const {
  const bool is_variable = name.kind == Kind::kVariable;
  std::vector<std::string> known;
  const auto add_keys = [&](const auto& map) {
    for (const auto& entry : map) known.push_back(entry.first);
  };
  for (const auto& [key, assigned] : scope_) {
    if (key.is_variable == is_variable) known.push_back(key.name);
  }
  if (is_variable) {
    add_keys(workspace_.variables);
  } else {
    add_keys(workspace_.relations());
    add_keys(workspace_.context().snapshot.catalog().relations);
    add_keys(workspace_.context().snapshot.catalog().views);
  }
  throw Error(ErrorCode::kUnknownName,
              fmt::format("unknown {} `{}`{}", is_variable ? "variable" : "relation", name.name,
                          OfferNearest(name.name, known)),
              name.span);
}

ExpressionPtr AlgebraTranslation::Translate(const Node& node) {
  workspace_.context().budget.Check();
  switch (node.kind) {
    case Kind::kConstant:
      return expressions_.ConstantSet({node.value});
    case Kind::kVariable:
    case Kind::kName:
      if (ExpressionPtr found = Find({node.kind == Kind::kVariable, node.name}, node.span)) return found;
      RefuseUnknown(node);
    case Kind::kAssignRelation:
    case Kind::kAssignVariable: {
      ExpressionPtr value = Translate(node.operands[0]);
      scope_[{node.kind == Kind::kAssignVariable, node.name}] = {std::move(value)};
      return expressions_.Empty();
    }
    case Kind::kBraces:
      return TranslateBraces(node);
    case Kind::kLeftTag:
      return TranslateTags(classic::Tagging::kLeft, node.operands[0]);
    case Kind::kRightTag:
      return TranslateTags(classic::Tagging::kRight, node.operands[0]);
    case Kind::kTau:
      return TranslateTags(classic::Tagging::kTau, node.operands[0]);
    case Kind::kSetSetTag:
      return TranslateTags(classic::Tagging::kAll, node.operands[0]);
    case Kind::kNew:
      return classic::New(expressions_,
                          node.operands.empty() ? nullptr : TranslateTags(classic::Tagging::kTau, node.operands[0]),
                          loop_variables_);
    case Kind::kIf:
      return TranslateIf(node);
    case Kind::kForUnion:
      return TranslateFor(classic::Fold::kUnion, node);
    case Kind::kForInter:
      return TranslateFor(classic::Fold::kInter, node);
    case Kind::kForDiff:
      return TranslateFor(classic::Fold::kDiff, node);
    default:
      return TranslateOperator(node);
  }
}

ExpressionPtr AlgebraTranslation::TranslateOperator(const Node& node) {
  Expressions& e = expressions_;
  if (IsConstantPair(node)) return e.Constants({{node.operands[0].value, node.operands[1].value}});
  const ExpressionPtr r = Translate(node.operands.at(0));
  const ExpressionPtr s = node.operands.size() > 1 ? Translate(node.operands[1]) : nullptr;
  switch (node.kind) {
    case Kind::kUnion:
      return e.Union({r, s});
    case Kind::kInter:
      return e.Inter({r, s});
    case Kind::kDiff:
      return e.Diff(r, s);
    case Kind::kCompose:
    case Kind::kSelectLeft:
      return e.Compose({r, s});
    case Kind::kSelectRight:
      return e.Compose({s, r});
    case Kind::kInverse:
      return e.Inverse(r);
    case Kind::kClosure:
      return e.Closure(r);
    case Kind::kLeftId:
      return e.LeftId(r);
    case Kind::kRightId:
      return e.RightId(r);
    case Kind::kId:
      return e.Union({e.LeftId(r), e.RightId(r)});
    case Kind::kComplement:
      return classic::Complement(e, r);
    case Kind::kComplement1:
      return classic::Complement1(e, r);
    case Kind::kPair:
    case Kind::kCross:
      return classic::Cross(e, r, s);
    case Kind::kNotEqualCompose:
      return classic::ThetaCompose(e, classic::Theta::kNotEqual, r, s);
    case Kind::kLessEqualCompose:
      return classic::ThetaCompose(e, classic::Theta::kLessEqual, r, s);
    case Kind::kGreaterEqualCompose:
      return classic::ThetaCompose(e, classic::Theta::kGreaterEqual, r, s);
    case Kind::kSetTag:
      return classic::SetTag(e, r);
    default:
      throw Error(ErrorCode::kInternal, "a command stands where an expression must", node.span);
  }
}

ExpressionPtr AlgebraTranslation::TranslateTags(classic::Tagging tagging, const Node& operand) {
  classic::OidName name;
  if (workspace_.relation_sensitive_oids) name = Value::String(algebra_syntax::WithoutSpaces(script_, operand.span));
  return classic::TagPairs(expressions_, tagging, name, Translate(operand));
}

ExpressionPtr AlgebraTranslation::TranslateBraces(const Node& node) {
  std::vector<std::pair<Value, Value>> constants;
  std::vector<ExpressionPtr> parts;
  for (const Node& item : node.operands) {
    if (IsConstantPair(item)) {
      constants.emplace_back(item.operands[0].value, item.operands[1].value);
    } else {
      parts.push_back(Translate(item));
    }
  }
  parts.push_back(expressions_.Constants(std::move(constants)));
  return expressions_.Union(parts);
}

ExpressionPtr AlgebraTranslation::TranslateIf(const Node& node) {
  const ExpressionPtr condition = Translate(node.operands[0]);
  const Scope before = scope_;
  const ExpressionPtr then = Translate(node.operands[1]);
  const Scope after_then = std::exchange(scope_, before);
  const ExpressionPtr otherwise = Translate(node.operands[2]);
  const Scope after_else = std::exchange(scope_, before);

  // Which branch runs is not known yet, so a name that either assigns now stands for an `if` of its own.
  const ExpressionPtr always = expressions_.ConstantSet({Value::Bool(true)});
  const auto outcome = [&](const Scope& branch, const Key& key) -> Assigned {
    if (const auto found = branch.find(key); found != branch.end()) {
      return {found->second.value, found->second.guard == nullptr ? always : found->second.guard};
    }
    const ExpressionPtr earlier = Find(key, node.span);
    return {earlier == nullptr ? expressions_.Empty() : earlier, expressions_.Empty()};
  };
  Scope merged = after_then;
  merged.insert(after_else.begin(), after_else.end());
  for (auto& [key, assigned] : merged) {
    const Assigned first = outcome(after_then, key);
    const Assigned second = outcome(after_else, key);
    assigned = {classic::If(expressions_, condition, first.value, second.value),
                classic::If(expressions_, condition, first.guard, second.guard)};
  }
  scope_ = std::move(merged);
  return classic::If(expressions_, condition, then, otherwise);
}

ExpressionPtr AlgebraTranslation::TranslateFor(classic::Fold fold, const Node& node) {
  const ExpressionPtr domain = Translate(node.operands[2]);
  Scope outside = scope_;
  const auto bind = [&](const Node& variable) {
    loop_variables_.push_back(classic::LoopVariable(expressions_, variable.name));
    scope_[{true, variable.name}] = {loop_variables_.back()};
    return loop_variables_.back();
  };
  const ExpressionPtr left = bind(node.operands[0]);
  const ExpressionPtr right = bind(node.operands[1]);
  const ExpressionPtr body = Translate(node.operands[3]);
  loop_variables_.resize(loop_variables_.size() - 2);
  scope_ = std::move(outside);
  return classic::For(expressions_, fold, left, right, domain, body);
}

}  // namespace tarski
