#include "algebra/scalars/evaluator.h"

#include <algorithm>

#include "algebra/machine.h"
#include "algebra/scalars/evaluators.h"

namespace tarski {

Id Interner::operator()(const Value& value) {
  constexpr int64_t kRemembered = 1 << 16;
  if (value.kind() != Value::Kind::kInt || value.integer() < 0 || value.integer() >= kRemembered) {
    return values_.Intern(value);
  }
  const auto index = static_cast<size_t>(value.integer());
  if (index >= integers_.size()) integers_.resize(index + 1, kNoId);
  if (integers_[index] == kNoId) integers_[index] = values_.Intern(value);
  return integers_[index];
}

bool Evaluator::Test(const Batch& batch, size_t row) {
  const Value value = Get(batch, row);
  const std::span<const Value> values = Each(value);
  return std::any_of(values.begin(), values.end(),
                     [](const Value& one) { return one.kind() == Value::Kind::kBool && one.boolean(); });
}

Ids Evaluator::GetIds(const Batch& batch, size_t row) {
  const Value value = Get(batch, row);
  ids_.clear();
  for (const Value& one : Each(value)) ids_.push_back(intern_(one));
  return ids_;
}

Scalars::Scalars(const Machine& machine, std::vector<ScalarPtr> scalars, const std::vector<RelationPtr>& relations)
    : context_(machine.context()), lists_(machine.lists()), scalars_(std::move(scalars)) {
  const std::vector<ExpressionPtr> read = RelationsRead(scalars_);
  for (size_t i = 0; i < read.size(); ++i) relations_[read[i].get()] = relations[i];
}

EvaluatorPtr Scalars::Open(const Scalar& scalar) const {
  return scalar.kind <= Scalar::Kind::kClasses ? OpenReader(*this, scalar) : OpenOperator(*this, scalar);
}

std::vector<EvaluatorPtr> Scalars::OpenAll() const {
  std::vector<EvaluatorPtr> evaluators;
  evaluators.reserve(scalars_.size());
  for (const ScalarPtr& scalar : scalars_) evaluators.push_back(Open(*scalar));
  return evaluators;
}

}  // namespace tarski
