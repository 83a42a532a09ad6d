#pragma once

#include "algebra/adjacency.h"
#include "algebra/kernels/kernel.h"

namespace tarski::kernels {

/// A relation that is adjacency arrays, stored or built.
class Paged : public Kernel, public Adjacency {
 public:
  Paged(const Context& context, const StoredPairs& extent, bool identity);

  const StoredPairs& extent() const { return extent_; }
  /// True if the inverse costs nothing to make.
  virtual bool has_inverse() const = 0;

  std::unique_ptr<Cursor> Open() const final;
  std::vector<Id> Lefts() const override;
  const Adjacency* adjacency() const final { return this; }
  bool exact_lefts() const final { return true; }

 protected:
  double EstimateLeftsCost() const final { return static_cast<double>(extent_.lefts); }
  /// Enters a page, or null for one without pairs, and returns what was entered.
  const Page* Enter(uint32_t index, const Page* page) const;

 private:
  StoredPairs extent_;
};

/// Materialize, or null if the relation has more than `most` pairs.
RelationPtr MaterializeUpTo(const Context& context, const RelationPtr& relation, double most);

}  // namespace tarski::kernels
