#pragma once

#include <functional>

#include "algebra/kernels/marks.h"
#include "algebra/relation.h"

namespace tarski {

/// A cursor that answers everything from Row.
class RowCursor : public Cursor {
 public:
  /// Over a `changing` relation it remembers nothing between calls.
  explicit RowCursor(bool changing = false) : changing_(changing) {}

  bool Contains(Id left, Id right) override;
  void Image(Ids lefts, std::vector<Id>& out) override;

 private:
  bool changing_;
  Id asked_ = kNoId;
  Id marked_ = kNoId;
  std::vector<Id> row_;
  kernels::Marks in_row_;
  kernels::Marks seen_;
};

/// The bounded relation with these traits that `make` gives, made once, when it is first read. `cost` is its LeftsCost.
RelationPtr Lazily(Relation::Traits traits, double cost, std::function<RelationPtr()> make);

}  // namespace tarski
