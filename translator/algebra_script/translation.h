#pragma once

#include <map>
#include <string>
#include <unordered_set>
#include <vector>

#include "algebra/classic/operators.h"
#include "algebra/program.h"
#include "translator/algebra_script/syntax.h"
#include "translator/algebra_script/workspace.h"
#include "translator/names.h"

namespace tarski {

/// Turns one statement of the algebra into Tarski expressions. A value, constant or variable, becomes the relation of
/// the one pair (v, v), so that selecting by it is a composition.
class AlgebraTranslation {
 public:
  /// What the statement assigns to a name.
  struct Assigned {
    ExpressionPtr value;
    /// Has a pair if the assignment happens. Null where it always does, as outside the branches of an `if`.
    ExpressionPtr guard;
  };
  struct Key {
    bool is_variable = false;
    std::string name;

    auto operator<=>(const Key&) const = default;
  };
  using Scope = std::map<Key, Assigned>;

  AlgebraTranslation(const algebra_syntax::Script& script, Workspace& workspace);

  /// Of an expression or an assignment, which has no pairs. Throws for an unknown name.
  ExpressionPtr Translate(const algebra_syntax::Node& node);
  /// The assignments met so far, but for those in the body of a `for`, which end with their turn.
  const Scope& assigned() const { return scope_; }
  Program Compile(const std::vector<ExpressionPtr>& roots);

  /// Throws the error for a relation or a variable that does not exist.
  [[noreturn]] void RefuseUnknown(const algebra_syntax::Node& name) const;

  Expressions& expressions() { return expressions_; }
  Names& names() { return names_; }

 private:
  using Node = algebra_syntax::Node;

  /// Null for an unknown name.
  ExpressionPtr Find(const Key& key, Span span);
  ExpressionPtr TranslateOperator(const Node& node);
  ExpressionPtr TranslateTags(classic::Tagging tagging, const Node& operand);
  ExpressionPtr TranslateBraces(const Node& node);
  ExpressionPtr TranslateIf(const Node& node);
  ExpressionPtr TranslateFor(classic::Fold fold, const Node& node);

  const algebra_syntax::Script& script_;
  Workspace& workspace_;
  Expressions expressions_;
  Names names_;
  Scope scope_;
  std::vector<ExpressionPtr> loop_variables_;
  std::unordered_set<ExpressionPtr> stored_;
};

}  // namespace tarski
