#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "algebra/tags/reshape.h"
#include "translator/binding/scope.h"

namespace tarski {

/// Binds expressions in a scope. Their EXISTS patterns, and the sets that they read, join the scope's graph.
class ScalarBinder {
 public:
  /// What a group's variable means outside an aggregate, `size` or braces.
  enum class Sets { kRefused, kWhole, kEach };
  /// The variables of the scope that the expressions read, outside aggregates across matches.
  struct Mentions {
    TagSet tags;
    std::set<std::string> grouped;
  };
  /// The group's variable that an update goes through, and the tag of its current member.
  struct Member {
    std::string name;
    Tag tag = 0;
    ScalarPtr set;
  };

  /// Aggregates across matches are allowed only with `totals`, which receives them.
  ScalarBinder(Scope& scope, Sets sets, std::vector<Total>* totals = nullptr)
      : scope_(scope), sets_(sets), use_(scope.use), totals_(totals) {}

  ScalarPtr Bind(const syntax::Expression& expression);
  /// Also refuses what can never be true or false.
  ScalarPtr BindCondition(const syntax::Expression& expression);
  /// Whether it holds an aggregate across matches.
  bool GoesAcross(const syntax::Expression& expression) const;

  /// From here on, outside aggregates, the name or the same expression stands for the scalar.
  void Alias(const std::string& name, ScalarPtr scalar) { aliases_[name] = std::move(scalar); }
  void Know(const syntax::Expression& expression, ScalarPtr scalar) {
    known_.emplace_back(&expression, std::move(scalar));
  }
  void ReadAs(Use use) { use_ = use; }

  Mentions TakeMentions() { return std::exchange(mentions_, {}); }
  const std::optional<Member>& member() const { return member_; }

 private:
  std::vector<ScalarPtr> BindOperands(const syntax::Expression& expression, Use use = Use::kPlain);
  ScalarPtr BindWithSets(const syntax::Expression& expression, Use use);
  ScalarPtr BindVariable(const syntax::Expression& variable);
  ScalarPtr BindExistence(const syntax::Expression& exists);
  ScalarPtr BindIn(const syntax::Expression& in);
  ScalarPtr BindCall(const syntax::Expression& call);
  ScalarPtr BindClasses(const syntax::Expression& call);
  ScalarPtr BindAggregate(const syntax::Expression& call, Aggregation aggregation);
  ScalarPtr BindAcross(const syntax::Expression& call, Aggregation aggregation);
  /// The counter that gives the number of values of a group's variable, if there is one.
  ScalarPtr CountOf(const syntax::Expression& operand);
  void AddGrouped(const syntax::Expression& expression, std::vector<std::string>& names) const;

  Scope& scope_;
  Sets sets_;
  Use use_;
  std::vector<Total>* totals_;
  bool in_aggregate_ = false;
  std::map<std::string, Tag> members_;  ///< Within an aggregate over a group.
  std::map<std::string, ScalarPtr> aliases_;
  std::vector<std::pair<const syntax::Expression*, ScalarPtr>> known_;
  Mentions mentions_;
  std::optional<Member> member_;
};

}  // namespace tarski
