#include "translator/datalog/rows.h"

#include <algorithm>

#include "translator/datalog/conditions.h"
#include "translator/datalog/mentions.h"
#include "translator/datalog/patterns.h"

namespace tarski::datalog {
namespace {

using syntax::Expression;

Body BodyOf(const Scope& scope, bool different_nodes, Statement& statement) {
  Body body(statement);
  AddScope(scope, body);
  for (size_t i = 0; different_nodes && i < scope.drawn.size(); ++i) {
    for (size_t j = 0; j < i; ++j) body.Add(Literal::Compare(scope.drawn[j], "!=", scope.drawn[i]));
  }
  return body;
}

/// Adds to `body` the last column of `values`, or `null` where it has none.
Term AddOrNull(const Atom& values, Body& body) {
  Statement& statement = body.statement();
  const Atom cell{statement.program.NewPredicate("cell"), values.terms};
  Term value = statement.Fresh("V");
  Body present = body.Inner();
  present.Add(With(values, {value}));
  present.Conclude(With(cell, {value}));
  Body absent = body;
  absent.Add(Literal::Not(With(values, {Term::Any()})));
  absent.Conclude(With(cell, {Term::Null()}));
  body.Add(With(cell, {value}));
  return value;
}

Term AddCell(const Expression& item, Body& body) {
  if (HasOneValue(item, body)) return AddValue(item, body);
  if (body.statement().recursive)
    Refuse("a value that may be missing in the head of a recursive definition", item.span);
  const Atom values{body.statement().program.NewPredicate("value_of"), TermsOf(VariablesRead(item, body))};
  Body inner = body.Inner();
  const Term value = AddValue(item, inner);
  inner.Conclude(With(values, {value}));
  return AddOrNull(values, body);
}

/// Rows with aggregates across matches. Each aggregate has a predicate of its inputs: the keys, a value, and the match.
class GroupedRows {
 public:
  GroupedRows(const std::vector<const Expression*>& items, const Body& sample, Statement& statement)
      : items_(items), statement_(statement), keys_{statement.program.NewPredicate("key")} {
    for (const Expression* item : items) {
      const bool aggregate = GoesAcrossMatches(*item, sample);
      inputs_.push_back(aggregate ? statement.program.NewPredicate(item->name + "_input") : "");
      if (!aggregate) keys_.terms.push_back(statement.Fresh("K"));
    }
  }

  void AddInputs(Body body, const Variables& match) {
    Atom keys{keys_.predicate};
    for (size_t i = 0; i < items_.size(); ++i) {
      if (inputs_[i].empty()) keys.terms.push_back(AddCell(*items_[i], body));
    }
    if (!keys.terms.empty()) body.Conclude(keys);
    for (size_t i = 0; i < items_.size(); ++i) {
      if (inputs_[i].empty()) continue;
      Body input = body;
      const Expression& call = *items_[i];
      const Term value = call.operands.empty() ? Term::Integer(1) : AddValue(call.operands.front(), input);
      input.Conclude(
          With({inputs_[i], keys.terms}, {value, Term::Tuple(TermsOf(call.distinct ? Variables() : match))}));
    }
  }

  void Conclude(const std::string& predicate) {
    Body body(statement_);
    if (!keys_.terms.empty()) body.Add(keys_);
    Atom head{predicate};
    auto key = keys_.terms.begin();
    for (size_t i = 0; i < items_.size(); ++i) {
      head.terms.push_back(inputs_[i].empty() ? *key++ : AddAggregate(*items_[i], {inputs_[i], keys_.terms}, body));
    }
    body.Conclude(head);
  }

 private:
  Term AddAggregate(const Expression& call, const Atom& input, Body& body) {
    Term result = statement_.Fresh(call.name);
    const std::vector<Term> tuple{statement_.Fresh("V"), statement_.Fresh("M")};
    const Literal aggregate = Literal::Aggregate(result, call.name, tuple, With(input, tuple), call.span);
    if (call.name == "count" || call.name == "sum") {
      body.Add(aggregate);
      return result;
    }
    const Atom extreme{statement_.program.NewPredicate(call.name), input.terms};
    Body some(statement_);
    some.Add(With(input, {Term::Any(), Term::Any()}));
    some.Add(aggregate);
    some.Conclude(With(extreme, {result}));
    return AddOrNull(extreme, body);
  }

  const std::vector<const Expression*>& items_;
  Statement& statement_;
  Atom keys_;
  std::vector<std::string> inputs_;  ///< For each item; empty for a key.
};

}  // namespace

void AddRows(const syntax::Match& match, const std::vector<const Expression*>& items, const std::string& predicate,
             Statement& statement) {
  std::optional<GroupedRows> grouped;
  for (const Scope& scope : ScopesOf(match.patterns, statement)) {
    Body body = BodyOf(scope, match.different_nodes, statement);
    if (std::any_of(items.begin(), items.end(),
                    [&](const Expression* item) { return GoesAcrossMatches(*item, body); })) {
      if (!grouped) grouped.emplace(items, body, statement);
      grouped->AddInputs(body, scope.variables);
      continue;
    }
    Atom head{predicate};
    for (const Expression* item : items) head.terms.push_back(AddCell(*item, body));
    body.Conclude(head);
  }
  if (grouped) grouped->Conclude(predicate);
}

std::vector<Expression> StarItems(const syntax::Match& match, Span span, Statement& statement) {
  const Scope scope = ScopesOf(match.patterns, statement).front();
  Variables listed = scope.variables;
  for (std::vector<const Group*> pending; const Group& outermost : scope.groups) {
    for (pending = {&outermost}; !pending.empty();) {
      const Group& group = *pending.back();
      pending.pop_back();
      listed.insert(group.scopes.front().variables.begin(), group.scopes.front().variables.end());
      if (group.count->counter) listed.insert(statement.Variable(group.count->counter->text).text);
      for (const Group& inner : group.scopes.front().groups) pending.push_back(&inner);
    }
  }
  Mentions mentions;
  for (const syntax::Pattern& pattern : match.patterns) mentions.Add(pattern);
  std::vector<Expression> items;
  for (const std::string& name : mentions.variables) {
    if (!listed.contains(statement.Variable(name).text)) continue;
    items.push_back({.kind = Expression::Kind::kVariable, .span = span, .name = name});
  }
  return items;
}

}  // namespace tarski::datalog
