#include "translator/datalog/body.h"

#include <algorithm>

namespace tarski::datalog {

Term Statement::Variable(const std::string& name) {
  std::string& variable = variables_[name];
  if (variable.empty()) variable = names_.Take(name);
  return Term::Variable(variable);
}

Variables Statement::VariablesOf(const std::vector<std::string>& names) {
  Variables variables;
  for (const std::string& name : names) variables.insert(Variable(name).text);
  return variables;
}

const Value& Statement::ValueOf(const syntax::Expression& constant) const {
  if (constant.kind == syntax::Expression::Kind::kLiteral) return constant.value;
  const auto given = parameters_.find(constant.name);
  if (given == parameters_.end()) {
    throw Error(ErrorCode::kUnknownName, "the parameter $" + constant.name + " has no value", constant.span);
  }
  return given->second;
}

Term Statement::TermOf(const syntax::Expression& term) {
  switch (term.kind) {
    case syntax::Expression::Kind::kLiteral:
    case syntax::Expression::Kind::kParameter:
      if (ValueOf(term).kind() == Value::Kind::kSet) Refuse("a set as one value", term.span);
      return Term::Of(ValueOf(term));
    case syntax::Expression::Kind::kVariable:
      return Variable(term.name);
    case syntax::Expression::Kind::kAny:
      return Fresh("V");
    case syntax::Expression::Kind::kTuple: {
      Term tuple = Term::Tuple({});
      for (const syntax::Expression& item : term.operands) tuple.parts.push_back(TermOf(item));
      return tuple;
    }
    default:
      Refuse("an expression in place of a term", term.span);
  }
}

Body Body::Inner(Polarity polarity) const {
  Body inner(*statement_);
  inner.outer_ = this;
  inner.sealed_ = polarity == Polarity::kNegative && statement_->recursive;
  return inner;
}

void Body::Add(Literal literal) {
  statement_->budget.Check();
  if (std::find(literals_.begin(), literals_.end(), literal) != literals_.end()) return;
  if (literal.form == Literal::Form::kAtom) {
    for (const Term& term : literal.atom.terms) bound_.merge(term.variables());
  } else if (literal.form == Literal::Form::kAggregate) {
    bound_.merge(literal.terms[0].variables());
  } else if (literal.sign == "=") {
    for (const Term& term : literal.terms) bound_.merge(term.variables());
  }
  literals_.push_back(std::move(literal));
}

void Body::Append(const Body& other) {
  for (const Literal& literal : other.literals_) Add(literal);
}

void Body::Replace(const std::string& variable, const Term& by) {
  bound_.clear();
  for (Literal& literal : std::exchange(literals_, {})) {
    for (Term& term : literal.atom.terms) term.Replace(variable, by);
    for (Term& term : literal.terms) term.Replace(variable, by);
    Add(std::move(literal));
  }
}

void Body::Require(const std::string& variable) {
  if (Binds(variable)) return;
  if (outer_ == nullptr) throw Error(ErrorCode::kInternal, "nothing binds the Datalog variable " + variable);
  if (sealed_) {
    statement_->ranges_over_values = true;
    Add(Atom{statement_->vocabulary.AllValues(), {Term::Variable(variable)}});
    return;
  }
  Body around = *outer_;
  around.Require(variable);
  around.Append(*this);
  literals_ = std::move(around.literals_);
  bound_ = std::move(around.bound_);
}

void Body::Require(const Variables& variables) {
  for (const std::string& variable : variables) Require(variable);
}

void Body::Conclude(Atom head) const {
  Body safe = *this;
  for (const Term& term : head.terms) safe.Require(term.variables());
  statement_->program.Add(std::move(head), std::move(safe.literals_));
}

bool Body::Knows(const std::string& variable) const {
  return Binds(variable) || (outer_ != nullptr && outer_->Knows(variable));
}

bool Body::Knows(const Term& term) const { return Known(term.variables()) == term.variables(); }

Variables Body::Known(Variables variables) const {
  std::erase_if(variables, [&](const std::string& variable) { return !Knows(variable); });
  return variables;
}

const Body::Members* Body::GroupOf(const std::string& variable) const {
  for (const Members& group : groups) {
    if (group.own.contains(variable)) return &group;
  }
  return outer_ == nullptr ? nullptr : outer_->GroupOf(variable);
}

}  // namespace tarski::datalog
