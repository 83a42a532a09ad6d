#include "translator/binding/terms.h"

#include <fmt/format.h>

#include <algorithm>

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

ScalarPtr HasValue(ScalarPtr scalar) { return NotScalar(MakeScalar({Scalar::Kind::kIsEmpty, {std::move(scalar)}})); }

}  // namespace

Value ValueOf(const Names& names, const syntax::Expression& constant) {
  if (constant.kind == Kind::kLiteral) return constant.value;
  if (constant.kind == Kind::kParameter) return names.Parameter(constant.name, constant.span);
  std::vector<Value> items;
  items.reserve(constant.operands.size());
  for (const syntax::Expression& item : constant.operands) items.push_back(OneValueOf(names, item));
  return Value::Tuple(std::move(items));
}

Value OneValueOf(const Names& names, const syntax::Expression& constant) {
  Value value = ValueOf(names, constant);
  if (!value.is_null() && value.kind() != Value::Kind::kSet) return value;
  throw Error(ErrorCode::kInvalid,
              fmt::format("${0} must be one value here, but is {1}; to match any of several, write WHERE x IN ${0}",
                          constant.name, Spell(value)),
              constant.span);
}

void RequireTerm(const syntax::Expression& expression) {
  if (expression.kind == Kind::kTuple) {
    for (const syntax::Expression& item : expression.operands) RequireTerm(item);
  } else if (expression.kind != Kind::kVariable && expression.kind != Kind::kAny && !IsConstant(expression)) {
    throw Error(ErrorCode::kInvalid,
                "a pattern takes a variable, a literal or a parameter here; compare with anything else in WHERE",
                expression.span);
  }
}

Tag BindTerm(Scope& scope, const syntax::Expression& term) {
  RequireTerm(term);
  if (term.kind == Kind::kVariable) return *scope.Find(term.name);
  if (!IsConstant(term)) {
    const Tag tag = scope.NewTag();
    if (term.kind == Kind::kTuple) BindItems(scope, tag, term);
    return tag;
  }
  const Value value = OneValueOf(scope.names(), term);
  const std::string text = Spell(value);
  constexpr size_t kLongestName = 40;
  const Tag tag = scope.NewTag(text.size() <= kLongestName ? text : "");
  scope.graph->constants.insert(tag);
  scope.graph->AddTest(tag, scope.expressions().ConstantSet({value}));
  return tag;
}

ScalarPtr ItemOf(ScalarPtr tuple, size_t position, size_t size) {
  const auto number = [](size_t n) { return ConstantScalar(Value::Int(static_cast<int64_t>(n))); };
  return FunctionScalar(Function::kItem, {std::move(tuple), number(position), number(size)});
}

void BindItems(Scope& scope, Tag tuple, const syntax::Expression& term) {
  std::vector<ScalarPtr> items;
  for (size_t i = 0; i < term.operands.size(); ++i) {
    const syntax::Expression& item = term.operands[i];
    const ScalarPtr value = ItemOf(scope.ScalarOf(tuple), i, term.operands.size());
    if (item.kind == Kind::kAny) {
      scope.graph->conditions.push_back(HasValue(value));
    } else if (IsConstant(item)) {
      items.push_back(ConstantScalar(OneValueOf(scope.names(), item)));
      scope.graph->conditions.push_back(EqualScalar(value, items.back()));
    } else {
      const Tag tag = BindTerm(scope, item);
      items.push_back(scope.ScalarOf(tag));
      scope.graph->bindings.push_back({tag, value});
    }
  }
  if (items.size() == term.operands.size()) {
    scope.graph->bindings.push_back({tuple, FunctionScalar(Function::kTuple, std::move(items))});
  }
}

ScalarPtr AttributeOf(Names& names, ScalarPtr subject, const syntax::Name& name, Use use) {
  Scalar attribute{Scalar::Kind::kAttribute, {std::move(subject)}, name.text};
  attribute.is_label = names.IsLabel(name.text);
  if (!attribute.is_label || names.Has(name.text)) attribute.relations = {names.Find(name, use).pairs};
  return MakeScalar(std::move(attribute));
}

ScalarPtr LabelOf(ScalarPtr link, const std::string& label) {
  return MakeScalar({.kind = Scalar::Kind::kAttribute, .operands = {std::move(link)}, .name = label, .is_label = true});
}

void BindAttribute(Scope& scope, Tag subject, const ScalarPtr& attribute, const syntax::Expression& term) {
  QueryGraph& graph = *scope.graph;
  if (!attribute->relations.empty()) {
    graph.edges.push_back({subject, BindTerm(scope, term), attribute->relations[0]});
  } else if (term.kind == Kind::kAny) {
    graph.conditions.push_back(HasValue(attribute));
  } else if (IsConstant(term)) {
    graph.conditions.push_back(EqualScalar(attribute, ConstantScalar(OneValueOf(scope.names(), term))));
  } else {
    graph.bindings.push_back({BindTerm(scope, term), attribute, false});
  }
}

}  // namespace tarski
