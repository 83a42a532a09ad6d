#pragma once

#include <map>
#include <string>
#include <vector>

#include "algebra/fixpoint/fixpoint.h"
#include "translator/definitions/rule.h"
#include "translator/definitions/substitution.h"

namespace tarski {

/// Definitions that are recursive together.
class Recursion {
 public:
  explicit Recursion(const Reducer& reducer) : reducer_(reducer), expressions_(reducer.expressions()) {}

  /// Gives what the name stands for in the rules. Names are numbered in the order of these calls.
  Named Declare(const std::string& name, Named outline);
  void SetRules(size_t name, std::vector<BoundRule> rules) { members_[name].rules = std::move(rules); }

  /// As closures where that is possible, and else as a fixed point.
  std::vector<Named> Solve();

 private:
  /// A name, with the positions of its unknowns.
  struct Member {
    std::string name;
    Named named;
    std::vector<BoundRule> rules;
    size_t pairs = 0;
    size_t inverse = 0;
    size_t from_sources = 0;  ///< For a name with labels: from each end to its links.
    size_t from_targets = 0;
    /// By direction: the values whose rows are wanted.
    std::array<size_t, 2> asked{};

    bool labelled() const { return !named.labels.empty(); }
  };
  using Derivations = std::vector<Derivation>;
  /// A member, and the end from which it is read.
  using Question = std::pair<size_t, Direction>;
  struct Demand {
    std::vector<Question> questions;
    Derivations derivations;
  };

  size_t AddUnknown(const std::string& name, bool identity);
  std::vector<size_t> UnknownsIn(const Expression& expression) const;
  std::optional<std::vector<Named>> AsClosures() const;

  // Semi-naive evaluation.
  void DeriveRelation(size_t unknown, const ExpressionPtr& relation, Derivations& out) const;
  void DeriveRule(const Reducer& reducer, const Member& member, const BoundRule& rule, const QueryGraph& graph,
                  Derivations& out) const;
  void DeriveFromLinks(const Member& member, Derivations& out) const;

  // The magic-sets rewrite of Bancilhon, Maier, Sagiv and Ullman.
  /// The fixed point that derives only what the question needs; null if its rules cannot be restricted.
  ExpressionPtr OnRequest(Question question) const;
  bool Pass(const QueryGraph& graph, Tag start, const ExpressionPtr& seeds, Demand& demand) const;
  bool Ask(const ExpressionPtr& relation, const ExpressionPtr& seeds, Demand& demand) const;

  Reducer reducer_;
  Expressions& expressions_;
  std::vector<Member> members_;
  std::vector<Unknown> unknowns_;
  Substitution deltas_;
  Substitution nothing_;
  std::map<ExpressionPtr, Question> questions_;  ///< By the expression whose rows answer it.
};

}  // namespace tarski
