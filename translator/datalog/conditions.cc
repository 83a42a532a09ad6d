#include "translator/datalog/conditions.h"

#include <algorithm>

#include "translator/datalog/mentions.h"
#include "translator/datalog/patterns.h"

namespace tarski::datalog {
namespace {

using syntax::Expression;
using Form = Expression::Kind;
using Polarity = Body::Polarity;

bool IsConstant(const Expression& expression) {
  return expression.kind == Form::kLiteral || expression.kind == Form::kParameter;
}

/// A new predicate over the variables that the expression reads.
Atom AtomFor(const Expression& expression, std::string_view wish, const Body& body) {
  return {body.statement().program.NewPredicate(wish), TermsOf(VariablesRead(expression, body))};
}

void AddNegation(Atom atom, Body& body) {
  for (const Term& term : atom.terms) body.Require(term.variables());
  body.Add(Literal::Not(std::move(atom)));
}

/// A predicate that gives the expression's values in its last column, which the atom lacks.
Atom ValuesOf(const Expression& expression, const Body& body) {
  Atom atom = AtomFor(expression, "value_of", body);
  Body inner = body.Inner(Polarity::kNegative);
  const Term value = AddValue(expression, inner);
  inner.Conclude(With(atom, {value}));
  return atom;
}

/// Any of the values of the items.
Term AddAnyOf(const Expression& list, Body& body) {
  Statement& statement = body.statement();
  const Atom atom = AtomFor(list, "one_of", body);
  if (IsConstant(list)) {
    const Value& value = statement.ValueOf(list);
    if (value.kind() != Value::Kind::kTuple && value.kind() != Value::Kind::kSet)
      Refuse("IN without a list", list.span);
    for (const Value& item : value.items()) statement.program.Add(With(atom, {Term::Of(item)}), {});
  }
  for (const Expression& item : list.operands) {
    Body inner = body.Inner();
    const Term value = AddValue(item, inner);
    inner.Conclude(With(atom, {value}));
  }
  Term any = statement.Fresh("V");
  body.Add(With(atom, {any}));
  return any;
}

Term Calculate(std::string sign, std::vector<Term> operands, Span span, Body& body) {
  for (const Term& operand : operands) body.Require(operand.variables());
  Term result = body.statement().Fresh("V");
  body.Add(Literal::Compare(result, "=", Term::Operation(std::move(sign), std::move(operands)), span));
  return result;
}

const Body::Members* GroupOf(const Expression& expression, const Body& body) {
  if (expression.kind != Form::kVariable) return nullptr;
  return body.GroupOf(body.statement().Variable(expression.name).text);
}

Term AddCall(const Expression& call, Body& body) {
  Statement& statement = body.statement();
  const std::string& name = call.name;
  if (call.operands.size() == 1) {
    const Expression& operand = call.operands.front();
    if (name == "abs") return Calculate("|", {AddValue(operand, body)}, call.span, body);
    Term result = statement.Fresh("V");
    if (const Body::Members* group = GroupOf(operand, body); group != nullptr && (name == "count" || name == "size")) {
      CountMembers(result, *group, statement.Variable(operand.name).variables(), call.span, body);
      return result;
    }
    if (name == "size" && operand.kind == Form::kAttribute) {
      const Term each = statement.Fresh("V");
      body.Require(VariablesRead(operand, body));
      body.Add(Literal::Aggregate(result, "count", {each}, With(ValuesOf(operand, body), {each}), call.span));
      return result;
    }
    if (name == "type" || name == "source" || name == "target") {
      const auto part = [&](std::string_view wanted) { return name == wanted ? result : statement.Fresh("V"); };
      const Term link = AddValue(operand, body);
      body.Require(link.variables());
      body.Add(Literal::Compare(link, "=", Term::OfLink(part("type"), part("source"), part("target"), part(""))));
      return result;
    }
  }
  Refuse(name + "() in this place", call.span);
}

Term AddTruth(const Expression& condition, Body& body) {
  const Atom atom = AtomFor(condition, "truth", body);
  for (const bool holds : {true, false}) {
    Body inner = body.Inner();
    AddCondition(condition, holds, inner);
    inner.Conclude(With(atom, {Term::Of(Value::Bool(holds))}));
  }
  Term truth = body.statement().Fresh("V");
  body.Add(With(atom, {truth}));
  return truth;
}

void AddEquality(const Term& left, const Term& right, Body& body) {
  body.Require(left.variables());
  body.Require(right.variables());
  body.Add(Literal::Compare(left, "=", right));
}

/// A test on values, which holds if it does for some of them.
void AddTest(const Expression& test, Body& body) {
  switch (test.kind) {
    case Form::kEqual:
    case Form::kLess:
    case Form::kLessEqual:
    case Form::kGreater:
    case Form::kGreaterEqual: {
      Term left = AddValue(test.operands[0], body);
      Term right = AddValue(test.operands[1], body);
      if (test.kind == Form::kEqual) return AddEquality(left, right, body);
      body.Require(left.variables());
      body.Require(right.variables());
      if (test.kind == Form::kGreater || test.kind == Form::kGreaterEqual) std::swap(left, right);
      const bool strict = test.kind == Form::kLess || test.kind == Form::kGreater;
      return body.Add(Literal::Compare(left, strict ? "<" : "<=", right, test.span));
    }
    case Form::kIn: {
      const Expression& list = test.operands[1];
      if (!IsConstant(list) && list.kind != Form::kTuple && list.kind != Form::kSet)
        Refuse("IN without a list", list.span);
      const Term value = AddValue(test.operands[0], body);
      return AddEquality(value, AddAnyOf(list, body), body);
    }
    case Form::kStartsWith:
    case Form::kEndsWith:
    case Form::kContains:
    case Form::kMatches:
      Refuse("a test on the characters of a string", test.span);
    default:
      return AddEquality(AddValue(test, body), Term::Of(Value::Bool(true)), body);
  }
}

void AddExists(const Expression& exists, bool holds, Body& body) {
  const Atom atom = AtomFor(exists, "exists", body);
  for (const Scope& scope : BranchScopes(exists.branches, body.statement())) {
    Body inner = body.Inner(holds ? Polarity::kPositive : Polarity::kNegative);
    AddScope(scope, inner);
    inner.Conclude(atom);
  }
  holds ? body.Add(atom) : AddNegation(atom, body);
}

}  // namespace

void AddCondition(const Expression& condition, bool holds, Body& body) {
  const std::vector<Expression>& operands = condition.operands;
  if (condition.kind == Form::kNot) {
    AddCondition(operands.front(), !holds, body);
  } else if (condition.kind == (holds ? Form::kAnd : Form::kOr)) {
    for (const Expression& operand : operands) AddCondition(operand, holds, body);
  } else if (condition.kind == Form::kAnd || condition.kind == Form::kOr) {
    const Atom atom = AtomFor(condition, "either", body);
    for (const Expression& operand : operands) {
      Body inner = body.Inner();
      AddCondition(operand, holds, inner);
      inner.Conclude(atom);
    }
    body.Add(atom);
  } else if (condition.kind == Form::kExists) {
    AddExists(condition, holds, body);
  } else if (condition.kind == Form::kIsEmpty) {
    holds ? AddNegation(With(ValuesOf(operands.front(), body), {Term::Any()}), body)
          : void(AddValue(operands.front(), body));
  } else if (holds) {
    AddTest(condition, body);
  } else if (condition.kind == Form::kEqual && HasOneValue(operands[0], body) && HasOneValue(operands[1], body)) {
    const Term left = AddValue(operands[0], body);
    const Term right = AddValue(operands[1], body);
    body.Require(VariablesRead(condition, body));
    body.Add(Literal::Compare(left, "!=", right));
  } else {
    const Atom atom = AtomFor(condition, "holds", body);
    Body inner = body.Inner(Polarity::kNegative);
    AddTest(condition, inner);
    inner.Conclude(atom);
    AddNegation(atom, body);
  }
}

Term AddValue(const Expression& expression, Body& body) {
  Statement& statement = body.statement();
  const auto operand = [&](size_t index) { return AddValue(expression.operands[index], body); };
  const auto binary = [&](const char* sign) {
    return Calculate(sign, {operand(0), operand(1)}, expression.span, body);
  };
  switch (expression.kind) {
    case Form::kLiteral:
    case Form::kParameter:
      if (statement.ValueOf(expression).kind() == Value::Kind::kSet) return AddAnyOf(expression, body);
      return statement.TermOf(expression);
    case Form::kVariable:
    case Form::kAny: {
      Term variable = statement.TermOf(expression);
      if (!body.Knows(variable)) Refuse("the set of values of a group's variable, but for its count", expression.span);
      return variable;
    }
    case Form::kTuple: {
      Term tuple = Term::Tuple({});
      for (size_t index = 0; index < expression.operands.size(); ++index) tuple.parts.push_back(operand(index));
      return tuple;
    }
    case Form::kSet:
      return AddAnyOf(expression, body);
    case Form::kAttribute: {
      const Term subject = operand(0);
      Term value = statement.vocabulary.IsClass(expression.name) ? subject : statement.Fresh(expression.name);
      AddPair(expression.name, subject, value, body);
      return value;
    }
    case Form::kCall:
      return AddCall(expression, body);
    case Form::kNegate:
      return Calculate("-", {Term::Integer(0), operand(0)}, expression.span, body);
    case Form::kAdd:
      return binary("+");
    case Form::kSubtract:
      return binary("-");
    case Form::kMultiply:
      return binary("*");
    case Form::kModulo:
      return binary("\\");
    case Form::kDivide:
      Refuse("real division", expression.span);
    default:
      return AddTruth(expression, body);
  }
}

bool HasOneValue(const Expression& expression, const Body& body) {
  const auto all = [&] {
    return std::all_of(expression.operands.begin(), expression.operands.end(),
                       [&](const Expression& operand) { return HasOneValue(operand, body); });
  };
  switch (expression.kind) {
    case Form::kLiteral:
    case Form::kParameter:
      return body.statement().ValueOf(expression).kind() != Value::Kind::kSet;
    case Form::kSet:
    case Form::kAttribute:
      return false;
    case Form::kCall:
      return expression.name == "size" || expression.name == "count" || all();
    case Form::kTuple:
    case Form::kNegate:
    case Form::kAdd:
    case Form::kSubtract:
    case Form::kMultiply:
    case Form::kModulo:
      return all();
    default:
      return true;
  }
}

bool GoesAcrossMatches(const Expression& expression, const Body& body) {
  const std::set<std::string> functions{"count", "sum", "min", "max"};
  if (expression.kind != Form::kCall || !functions.contains(expression.name)) return false;
  return expression.operands.empty() || GroupOf(expression.operands.front(), body) == nullptr;
}

Variables VariablesRead(const Expression& expression, const Body& body) {
  Variables variables = body.statement().VariablesOf(Mentions::Of(expression).variables);
  Variables read = body.Known(variables);
  for (const std::string& variable : variables) {
    const Body::Members* group = read.contains(variable) ? nullptr : body.GroupOf(variable);
    if (group == nullptr) continue;
    for (const Term& term : group->atom.terms) {
      if (!group->own.contains(term.text)) read.insert(term.text);
    }
  }
  return read;
}

void AddPair(const std::string& relation, const Term& left, const Term& right, Body& body) {
  Vocabulary& vocabulary = body.statement().vocabulary;
  if (!vocabulary.IsClass(relation)) return body.Add(Atom{vocabulary.Pairs(relation), {left, right}});
  body.Add(Atom{vocabulary.Pairs(relation), {left}});
  if (right != left) body.Add(Literal::Compare(right, "=", left));
}

void CountMembers(const Term& number, const Body::Members& members, const Variables& counted, Span span, Body& body) {
  Atom atom = members.atom;
  std::vector<Term> tuple;
  for (Term& term : atom.terms) {
    if (!members.own.contains(term.text)) {
      body.Require(term.text);
    } else if (counted.contains(term.text)) {
      tuple.push_back(term = body.statement().Fresh(term.text));
    } else {
      term = Term::Any();
    }
  }
  body.Add(Literal::Aggregate(number, "count", std::move(tuple), std::move(atom), span));
}

}  // namespace tarski::datalog
