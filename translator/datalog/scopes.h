#pragma once

#include <optional>
#include <span>
#include <vector>

#include "translator/datalog/body.h"

namespace tarski::datalog {

/// An edge of a pattern, from its source to its target.
struct Route {
  Term source;
  Term target;
  std::optional<Term> link;
  const syntax::Edge* edge = nullptr;
};

struct Group;

/// A pattern with one branch chosen in each box that has no count: what one rule says.
struct Scope {
  struct Node {
    Term term;
    const syntax::Node* node = nullptr;
  };

  std::vector<Node> nodes;
  std::vector<Route> routes;
  std::vector<Group> groups;
  std::vector<const syntax::Expression*> conditions;
  Variables variables;      ///< Those that tell its matches apart.
  Variables mentioned;      ///< All, also those in its groups and conditions.
  std::vector<Term> drawn;  ///< The nodes outside boxes and groups.
};

struct Group {
  const syntax::Count* count = nullptr;
  std::vector<Scope> scopes;
  std::optional<Term> counted;  ///< The node or link; a box counts all its own variables.
};

/// The scopes of patterns that continue each other.
std::vector<Scope> ScopesOf(std::span<const syntax::Pattern> patterns, Statement& statement);
/// The scopes of the branches of a UNION.
std::vector<Scope> BranchScopes(const std::vector<syntax::Pattern>& branches, Statement& statement);

}  // namespace tarski::datalog
