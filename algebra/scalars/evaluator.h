#pragma once

#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "algebra/scalars/scalar.h"

namespace tarski {

class IdLists;

/// The single values that a scalar's value stands for.
inline std::span<const Value> Each(const Value& value) {
  if (value.kind() == Value::Kind::kSet) return value.items();
  return {&value, value.is_null() ? 0U : 1U};
}

/// Gives values their ids, remembering small integers so that threads do not meet in the dictionary.
class Interner {
 public:
  explicit Interner(Values& values) : values_(values) {}

  Id operator()(const Value& value);

 private:
  Values& values_;
  std::vector<Id> integers_;
};

/// One thread's way to the values of a scalar. Ids that it returns last until its next call.
class Evaluator {
 public:
  explicit Evaluator(Values& values) : values_(values), intern_(values) {}
  virtual ~Evaluator() = default;

  virtual Value Get(const Batch& batch, size_t row) = 0;
  /// Whether one of the values is `true`.
  virtual bool Test(const Batch& batch, size_t row);
  /// The id of each value.
  virtual Ids GetIds(const Batch& batch, size_t row);
  /// The id of Get(), which is kNoId for null.
  virtual Id GetId(const Batch& batch, size_t row) { return intern_(Get(batch, row)); }
  /// Whether it has the ids at hand, so that GetIds costs less than Get.
  virtual bool has_ids() const { return false; }

 protected:
  Values& values_;
  Interner intern_;
  std::vector<Id> ids_;
};
using EvaluatorPtr = std::unique_ptr<Evaluator>;

/// Some scalars, with the relations that they read as the machine made them.
class Scalars {
 public:
  /// `relations` starts with the results of RelationsRead(scalars).
  Scalars(const Machine& machine, std::vector<ScalarPtr> scalars, const std::vector<RelationPtr>& relations);

  const Context& context() const { return context_; }
  const IdLists& lists() const { return *lists_; }
  const Relation& RelationOf(const ExpressionPtr& expression) const { return *relations_.at(expression.get()); }

  size_t size() const { return scalars_.size(); }
  const Scalar& operator[](size_t index) const { return *scalars_[index]; }
  /// Opens one of the scalars or a part of one. This object must outlive the evaluator.
  EvaluatorPtr Open(const Scalar& scalar) const;
  std::vector<EvaluatorPtr> OpenAll() const;

 private:
  const Context& context_;
  std::shared_ptr<const IdLists> lists_;
  std::vector<ScalarPtr> scalars_;
  std::unordered_map<const Expression*, RelationPtr> relations_;
};

}  // namespace tarski
