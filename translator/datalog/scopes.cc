#include "translator/datalog/scopes.h"

#include <algorithm>

#include "translator/datalog/mentions.h"

namespace tarski::datalog {
namespace {

constexpr size_t kMostScopes = 1024;

template <typename Item>
void Extend(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

void Join(Scope& scope, const Scope& more) {
  Extend(scope.nodes, more.nodes);
  Extend(scope.routes, more.routes);
  Extend(scope.groups, more.groups);
  Extend(scope.conditions, more.conditions);
  scope.variables.insert(more.variables.begin(), more.variables.end());
  scope.mentioned.insert(more.mentioned.begin(), more.mentioned.end());
}

Scope NodeScope(const syntax::Node& node, const Term& term, Statement& statement) {
  Scope scope{.nodes = {{term, &node}}, .variables = term.variables()};
  scope.variables.merge(statement.VariablesOf(Mentions::Of(node.attributes).variables));
  scope.mentioned = statement.VariablesOf(Mentions::Of(node).variables);
  scope.mentioned.merge(term.variables());
  if (node.where) scope.conditions.push_back(&*node.where);
  return scope;
}

Scope EdgeScope(const syntax::Edge& edge, const Term& left, const Term& right, Statement& statement) {
  if (edge.restriction != Restriction::kWalk) Refuse("ACYCLIC, SIMPLE or TRAIL, which restrict a path", edge.span);
  if (!edge.yields.empty()) Refuse("a summary of paths (YIELD)", edge.yields.front().span);
  Route route{left, right, std::nullopt, &edge};
  if (edge.arrow == syntax::Edge::Arrow::kLeft) std::swap(route.source, route.target);
  if (edge.variable || edge.count)
    route.link = edge.variable ? statement.Variable(edge.variable->text) : statement.Fresh("L");

  Scope scope{.routes = {route}, .variables = statement.VariablesOf(Mentions::Of(edge.path).variables)};
  if (route.link) scope.variables.insert(route.link->text);
  scope.mentioned = statement.VariablesOf(Mentions::Of(edge).variables);
  scope.mentioned.merge(left.variables());
  scope.mentioned.merge(right.variables());
  if (edge.where) scope.conditions.push_back(&*edge.where);
  if (!edge.count) return scope;
  return {.groups = {{&*edge.count, {scope}, route.link}}, .mentioned = scope.mentioned};
}

/// A counted node takes all that touches it into its group.
Scope ChainsScope(const std::vector<const syntax::Chain*>& chains, Statement& statement) {
  Scope scope;
  std::vector<std::vector<Term>> terms;
  std::vector<Group> counted;
  for (const syntax::Chain* chain : chains) {
    terms.emplace_back();
    for (const syntax::Node& node : chain->nodes) {
      terms.back().push_back(statement.TermOf(node.term));
      if (node.count) counted.push_back({&*node.count, {Scope()}, terms.back().back()});
    }
  }
  const auto home = [&](const Term& a, const Term& b) -> Scope& {
    for (Group& group : counted) {
      if (group.counted == a || group.counted == b) return group.scopes.front();
    }
    return scope;
  };
  for (size_t c = 0; c < chains.size(); ++c) {
    for (size_t i = 0; i < terms[c].size(); ++i) {
      const Term& term = terms[c][i];
      Join(home(term, term), NodeScope(chains[c]->nodes[i], term, statement));
      if (i == 0) continue;
      Join(home(terms[c][i - 1], term), EdgeScope(chains[c]->edges[i - 1], terms[c][i - 1], term, statement));
    }
  }
  for (const Scope::Node& node : scope.nodes) {
    if (std::find(scope.drawn.begin(), scope.drawn.end(), node.term) == scope.drawn.end())
      scope.drawn.push_back(node.term);
  }
  for (const Group& group : counted) Join(scope, {.groups = {group}, .mentioned = group.scopes.front().mentioned});
  return scope;
}

}  // namespace

std::vector<Scope> ScopesOf(std::span<const syntax::Pattern> patterns, Statement& statement) {
  std::vector<const syntax::Chain*> chains;
  std::vector<const syntax::Box*> boxes;
  for (const syntax::Pattern& pattern : patterns) {
    for (const syntax::Part& part : pattern.parts) {
      if (const auto* chain = std::get_if<syntax::Chain>(&part)) chains.push_back(chain);
      if (const auto* box = std::get_if<syntax::Box>(&part)) boxes.push_back(box);
    }
  }
  std::vector<Scope> scopes{ChainsScope(chains, statement)};
  for (const syntax::Pattern& pattern : patterns) {
    if (pattern.where) scopes.front().conditions.push_back(&*pattern.where);
    scopes.front().mentioned.merge(statement.VariablesOf(Mentions::Of(pattern).variables));
  }
  for (const syntax::Box* box : boxes) {
    std::vector<Scope> choices = BranchScopes(box->branches, statement);
    if (box->count) choices = {Scope{.groups = {{&*box->count, choices}}}};
    if (scopes.size() * choices.size() > kMostScopes) Refuse("so many alternatives in one pattern", box->span);
    for (const Scope& scope : std::exchange(scopes, {})) {
      for (const Scope& choice : choices) Join(scopes.emplace_back(scope), choice);
    }
  }
  return scopes;
}

std::vector<Scope> BranchScopes(const std::vector<syntax::Pattern>& branches, Statement& statement) {
  std::vector<Scope> scopes;
  for (const syntax::Pattern& branch : branches) {
    const Variables named = statement.VariablesOf(Mentions::Of(branch).variables);
    for (Scope& scope : ScopesOf({&branch, 1}, statement)) {
      // The anonymous nodes of alternatives only have to exist.
      std::erase_if(scope.variables,
                    [&](const std::string& name) { return branches.size() > 1 && !named.contains(name); });
      scopes.push_back(std::move(scope));
    }
  }
  return scopes;
}

}  // namespace tarski::datalog
