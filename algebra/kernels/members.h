#pragma once

#include "algebra/kernels/kernel.h"
#include "algebra/kernels/marks.h"

namespace tarski::kernels {

/// One thread's copy of a listed set as bits, which stay in the cache where the set's pages would not. It is made once
/// enough values have been looked up to pay for it.
class Members {
 public:
  explicit Members(const Relation& set)
      : set_(set), price_(set.traits().identity && FixedRows(set) != nullptr ? set.LeftsCost() / 32 + 64 : 1e30) {}

  /// Null while `lookups` more are still cheaper in the set itself.
  const Marks* For(size_t lookups) {
    if (made_) return &marks_;
    price_ -= static_cast<double>(lookups);
    if (price_ > 0) return nullptr;
    marks_.SetAll(set_.Lefts());
    made_ = true;
    return &marks_;
  }

 private:
  const Relation& set_;
  double price_;
  bool made_ = false;
  Marks marks_;
};

}  // namespace tarski::kernels
