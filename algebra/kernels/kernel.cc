#include "algebra/kernels/kernel.h"

#include <algorithm>
#include <utility>

#include "algebra/kernels/marks.h"

namespace tarski::kernels {

RelationPtr Kernel::Inverse() const {
  if (traits().identity) return shared_from_this();
  const std::lock_guard lock(inverse_mutex_);
  if (RelationPtr origin = origin_.lock()) return origin;
  if (!inverse_) {
    inverse_ = MakeInverse();
    // A symmetric relation must not keep itself alive.
    if (inverse_.get() == this) return std::exchange(inverse_, nullptr);
    const auto* made = dynamic_cast<const Kernel*>(inverse_.get());
    // Only a relation that nobody else can see yet is safe to write to without its lock.
    if (made != nullptr && inverse_.use_count() == 1) made->origin_ = weak_from_this();
  }
  return inverse_;
}

double Kernel::LeftsCost() const {
  constexpr double kUnlistable = 1e18;
  if (!traits().bounded) return kUnlistable;
  if (traits().changing) return EstimateLeftsCost();
  if (lefts_cost_.load(std::memory_order_relaxed) < 0) lefts_cost_.store(EstimateLeftsCost());
  return lefts_cost_.load(std::memory_order_relaxed);
}

double Weight(const Relation& relation) {
  if (const auto* kernel = dynamic_cast<const Kernel*>(&relation)) return kernel->weight();
  return relation.traits().bounded && !relation.traits().changing ? 4 * relation.LeftsCost() : 0;
}

double Weight(const Relations& relations) {
  double weight = 0;
  for (const RelationPtr& relation : relations) weight += Weight(*relation);
  return weight;
}

bool HasExactLefts(const Relation& relation) {
  const auto* kernel = dynamic_cast<const Kernel*>(&relation);
  return kernel != nullptr ? kernel->exact_lefts() : relation.traits().identity;
}

bool AnyChanging(const Relations& relations) {
  return std::any_of(relations.begin(), relations.end(), [](const auto& each) { return each->traits().changing; });
}

bool AnyBounded(const Relations& relations) {
  return std::any_of(relations.begin(), relations.end(), [](const auto& each) { return each->traits().bounded; });
}

Relations Inverses(const Relations& relations) {
  Relations inverses;
  inverses.reserve(relations.size());
  for (const RelationPtr& relation : relations) inverses.push_back(relation->Inverse());
  return inverses;
}

size_t SortDistinct(std::span<Id> ids) {
  if (!std::is_sorted(ids.begin(), ids.end())) {
    if (ids.size() > 64 && ids.size() > *std::max_element(ids.begin(), ids.end()) / 1024) {
      Marks marks;
      marks.SetAll(ids);
      std::vector<Id> sorted;
      marks.List(sorted);
      std::copy(sorted.begin(), sorted.end(), ids.begin());
      return sorted.size();
    }
    std::sort(ids.begin(), ids.end());
  }
  return std::unique(ids.begin(), ids.end()) - ids.begin();
}

double SpareMemory(const Context& context) {
  const Budget& budget = context.budget;
  return std::max(0.0, static_cast<double>(budget.memory_limit) - static_cast<double>(budget.memory_used.load())) / 3;
}

}  // namespace tarski::kernels
