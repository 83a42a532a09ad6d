#pragma once

#include "algebra/flat_rows.h"
#include "algebra/kernels/id_list.h"
#include "algebra/kernels/members.h"

namespace tarski::kernels {

/// One thread's way to test rows against a relation without building that relation.
class Mask {
 public:
  /// `sorted` says whether the rows to be tested ascend.
  Mask(const Budget& budget, RelationPtr relation, bool sorted);

  bool Contains(Id left, Id right) { return cursor_->Contains(left, right); }

  /// The values of `row` that the relation pairs with `left`, or with `inside` false the others, in the row's order.
  /// They last until the next call.
  Ids Keep(Id left, Ids row, bool inside);
  /// The values x of `row` for which the relation holds (x, x).
  Ids KeepMembers(Ids row);
  void KeepMembers(FlatRows& rows);
  /// The size of Keep(left, row, true).
  size_t CountInside(Id left, Ids row);

 private:
  template <typename Test>
  Ids KeepIf(Ids row, Test test);

  const Budget& budget_;
  RelationPtr relation_;
  std::unique_ptr<Cursor> cursor_;
  const Adjacency* rows_;
  bool merge_;   ///< Both sides ascend.
  bool by_row_;  ///< Each Contains would be a search of its own.
  Members members_;
  IdList kept_;
};

}  // namespace tarski::kernels
