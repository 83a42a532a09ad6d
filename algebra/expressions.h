#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "algebra/expression.h"

namespace tarski {

/// Builds the expressions of one statement. Equal subexpressions become one object, and the laws that always pay are
/// applied on the way: inverses move to the leaves, nested unions and compositions flatten, empty operands vanish.
class Expressions {
 public:
  /// `universe` is the size of the dictionary, for estimates.
  explicit Expressions(double universe) : universe_(universe < 1 ? 1 : universe) {}

  double universe() const { return universe_; }

  /// Any other operator. One that has an effect, or that gives something else at each use, is not shareable.
  ExpressionPtr Make(Operator op, std::vector<ExpressionPtr> operands, const Shape& shape, bool shareable = true);

  /// `label` is how it prints.
  ExpressionPtr Stored(const std::string& label, const StoredPairs& stored, bool identity);
  ExpressionPtr Constants(std::vector<std::pair<Value, Value>> pairs);
  /// (v, v) for each value.
  ExpressionPtr ConstantSet(const std::vector<Value>& values);
  ExpressionPtr Empty() { return Union({}); }
  /// (x, x) for every x. Unbounded.
  ExpressionPtr Identity();
  /// A variable that no other call gives, and the expression that reads it.
  Variable NewVariable() { return Variable{variables_++}; }
  ExpressionPtr Read(Variable variable, const std::string& label, const Shape& shape);

  /// A tag that no other call gives. The name is for plans and messages; without one it gets a number.
  Tag NewTag(std::string name) {
    tag_names_.push_back(name.empty() ? "_" + std::to_string(++unnamed_) : std::move(name));
    return tag_names_.size() - 1;
  }
  const std::string& NameOf(Tag tag) const { return tag_names_[tag]; }

  ExpressionPtr Union(const std::vector<ExpressionPtr>& operands);
  /// These two need an operand.
  ExpressionPtr Inter(const std::vector<ExpressionPtr>& operands);
  ExpressionPtr Compose(const std::vector<ExpressionPtr>& operands);
  ExpressionPtr Diff(const ExpressionPtr& from, const ExpressionPtr& without);
  ExpressionPtr Inverse(const ExpressionPtr& relation);
  ExpressionPtr LeftId(const ExpressionPtr& relation);
  ExpressionPtr RightId(const ExpressionPtr& relation) { return LeftId(Inverse(relation)); }
  ExpressionPtr Closure(const ExpressionPtr& step) { return Repeat(step, 1, std::nullopt); }
  ExpressionPtr Repeat(const ExpressionPtr& step, uint64_t least, std::optional<uint64_t> most);
  /// The same bounded relation, computed whole into adjacency arrays when it is first read.
  ExpressionPtr Table(const ExpressionPtr& relation);
  /// See kernels::Extreme.
  ExpressionPtr Extreme(const ExpressionPtr& relation, const ExpressionPtr& keys, bool greatest);

  /// After a write: no expression made so far is given again. Tags keep their meaning.
  void Forget() {
    known_.clear();
    inverses_.clear();
  }

  /// The operator of `like` on other operands.
  ExpressionPtr Rebuild(const ExpressionPtr& like, const std::vector<ExpressionPtr>& operands);

 private:
  /// inter(closure(r), closure(inv(r))) = closure(hubs(r)), whose rows are counted by component.
  void JoinOpposedClosures(std::vector<ExpressionPtr>& operands);
  ExpressionPtr Intern(Expression expression, bool shareable = true);
  ExpressionPtr MakeBasic(Basic basic, Operator op, std::vector<ExpressionPtr> operands, uint64_t least = 0,
                          std::optional<uint64_t> most = std::nullopt);

  double universe_;
  uint32_t variables_ = 0;
  uint32_t unnamed_ = 0;
  std::deque<std::string> tag_names_;
  std::unordered_map<std::string, ExpressionPtr> known_;
  std::unordered_map<ExpressionPtr, ExpressionPtr> inverses_;
};

}  // namespace tarski
