#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/tags/tables.h"
#include "translator/binding/scalars.h"

namespace tarski {

/// What an update does to one relation for each match.
struct Effect {
  enum class Kind {
    kAdd,
    kRemove,
    kReplace,  ///< The old pairs of `left` go.
    kDelete,   ///< `left` goes from every relation.
  };

  Kind kind = Kind::kAdd;
  std::string name;
  ScalarPtr left;
  ScalarPtr right;
  /// Set where `left` may get only one value: the place to blame.
  std::optional<Span> single;
};

/// Effects, with what has to be made for them first.
struct Action {
  /// The group's variable that it goes through.
  std::optional<ScalarBinder::Member> member;
  /// For MERGE: the values of its attributes, the pattern that must not hold yet, and the tags that it is made for.
  std::vector<Binding> values;
  GraphPtr pattern;
  TagSet keys;
  std::vector<Novelty> novelties;
  std::vector<Effect> effects;
};

struct BoundUpdates {
  std::vector<Action> actions;
  std::map<std::string, RelationKind> written;
};

/// The variables that the updates introduce join the scope.
BoundUpdates BindUpdates(Scope& scope, const std::vector<syntax::Update>& updates);

/// The actions of one CREATE or MERGE, whose names have been announced to Names::WillWrite.
std::vector<Action> BindAddition(Scope& scope, const syntax::Addition& addition);

/// Whether it is written as a set, so that it may give an attribute several values.
bool IsSet(const Names& names, const syntax::Expression& value);

}  // namespace tarski
