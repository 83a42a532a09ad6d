#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "algebra/relation.h"

namespace tarski::kernels {

/// The base of the relations that kernels.h makes.
class Kernel : public Relation {
 public:
  /// `weight` is about how many rows and pairs lie under the relation: the cost of one search that reads them all.
  Kernel(const Context& context, Traits traits, double weight) : Relation(traits), context_(context), weight_(weight) {}

  const Context& context() const { return context_; }
  double weight() const { return weight_; }

  /// Made once, so that shared subexpressions stay shared and so does whatever they have learned.
  RelationPtr Inverse() const final;
  double LeftsCost() const final;
  /// True if every id of Lefts() has a pair.
  virtual bool exact_lefts() const { return traits().identity; }

 protected:
  /// Never called on an identity relation, which is its own inverse.
  virtual RelationPtr MakeInverse() const { return shared_from_this(); }
  /// LeftsCost() of a bounded relation.
  virtual double EstimateLeftsCost() const = 0;

  /// For a cursor, which keeps its relation alive.
  template <typename Self>
  static std::shared_ptr<const Self> Share(const Self* self) {
    return {self->shared_from_this(), self};
  }

 private:
  const Context& context_;
  double weight_;
  mutable std::atomic<double> lefts_cost_{-1};
  mutable std::mutex inverse_mutex_;
  mutable RelationPtr inverse_;
  mutable std::weak_ptr<const Relation> origin_;  ///< The relation whose inverse this was made as.
};

using Relations = std::vector<RelationPtr>;

/// Kernel::weight and Kernel::exact_lefts of any relation.
double Weight(const Relation& relation);
double Weight(const Relations& relations);
bool HasExactLefts(const Relation& relation);

bool AnyChanging(const Relations& relations);
bool AnyBounded(const Relations& relations);
Relations Inverses(const Relations& relations);
/// The arrays of a relation, where they may be held from one call to the next.
inline const Adjacency* FixedRows(const Relation& relation) {
  return relation.traits().changing ? nullptr : relation.adjacency();
}

/// Sorts ids and moves the distinct ones to the front. Returns their number.
size_t SortDistinct(std::span<Id> ids);
/// How many bytes an optional index may take.
double SpareMemory(const Context& context);

}  // namespace tarski::kernels
