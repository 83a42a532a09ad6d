#include "translator/datalog/patterns.h"

#include <algorithm>

#include "translator/datalog/chains.h"
#include "translator/datalog/conditions.h"
#include "translator/datalog/mentions.h"

namespace tarski::datalog {
namespace {

void AddTests(const Scope::Node& node, Body& body) {
  Statement& statement = body.statement();
  for (const syntax::Name& name : node.node->classes) AddPair(name.text, node.term, node.term, body);
  for (const syntax::Attribute& attribute : node.node->attributes) {
    AddPair(attribute.name.text, node.term, statement.TermOf(attribute.value), body);
  }
}

/// Edges that take what they may leave unbound from the edges before them come late.
int Lateness(const Route& route, const Body& body) {
  const syntax::Path& path = route.edge->path;
  if (IsNullable(path) && !body.Knows(route.source) && !body.Knows(route.target)) return 2;
  return !path.parts.empty() && !Mentions::Of(path).variables.empty() ? 1 : 0;
}

/// A count that only asks for some, or for none, needs no aggregate.
void AddCount(const syntax::Count& count, const Body::Members& members, const Variables& counted, Body& body) {
  Statement& statement = body.statement();
  if (!count.counter && count.least == 0 && !count.most) return;
  if (!count.counter && (count.most == 0 || (count.least == 1 && !count.most))) {
    Atom some = members.atom;
    for (Term& term : some.terms) {
      if (members.own.contains(term.text)) term = Term::Any();
    }
    body.Add(count.most ? Literal::Not(std::move(some)) : Literal::Of(std::move(some)));
    return;
  }
  const Term number = count.counter ? statement.Variable(count.counter->text) : statement.Fresh("N");
  CountMembers(number, members, counted, count.span, body);
  const auto bound = [](uint64_t value) { return Term::Integer(std::min<uint64_t>(value, INT32_MAX)); };
  if (count.least > 0) body.Add(Literal::Compare(bound(count.least), "<=", number));
  if (count.most) body.Add(Literal::Compare(number, "<=", bound(*count.most)));
}

void AddGroup(const Group& group, Body& body) {
  Statement& statement = body.statement();
  Variables shared;
  for (const Scope& scope : group.scopes) shared.merge(body.Known(scope.mentioned));
  body.Require(shared);
  Body::Members members{{statement.program.NewPredicate("group"), TermsOf(shared)}, group.scopes.front().variables};
  std::erase_if(members.own, [&](const std::string& variable) { return shared.contains(variable); });
  for (const std::string& variable : members.own) members.atom.terms.push_back(Term::Variable(variable));
  for (const Scope& scope : group.scopes) {
    Body inner = body.Inner(Body::Polarity::kNegative);
    AddScope(scope, inner);
    inner.Conclude(members.atom);
  }
  AddCount(*group.count, members, group.counted ? group.counted->variables() : members.own, body);
  body.groups.push_back(std::move(members));
}

}  // namespace

void AddScope(const Scope& scope, Body& body) {
  for (const Scope::Node& node : scope.nodes) AddTests(node, body);
  for (std::vector<Route> pending = scope.routes; !pending.empty();) {
    const auto next = std::min_element(pending.begin(), pending.end(), [&](const Route& a, const Route& b) {
      return Lateness(a, body) < Lateness(b, body);
    });
    AddRoute(*next, scope, body);
    pending.erase(next);
  }
  for (const Scope::Node& node : scope.nodes) {
    if (!body.Knows(node.term)) body.Add(Atom{body.statement().vocabulary.Nodes(), {node.term}});
  }
  for (const Group& group : scope.groups) AddGroup(group, body);
  for (const syntax::Expression* condition : scope.conditions) AddCondition(*condition, true, body);
}

}  // namespace tarski::datalog
