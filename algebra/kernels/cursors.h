#pragma once

#include <algorithm>

#include "algebra/kernels/marks.h"
#include "algebra/relation.h"

namespace tarski::kernels {

/// A cursor whose Image is the union of its rows, for operators that cannot do better.
class RowCursor : public Cursor {
 public:
  explicit RowCursor(const Budget& budget) : budget_(budget) {}

  void Image(Ids lefts, std::vector<Id>& out) override {
    out.clear();
    Marks seen;
    for (const Id left : lefts) {
      budget_.Check();
      for (const Id right : Row(left)) {
        if (seen.Set(right)) out.push_back(right);
      }
    }
    seen.Reset(out);
  }

 protected:
  const Budget& budget() const { return budget_; }

 private:
  const Budget& budget_;
};

/// A cursor on an identity relation, given `bool Self::Has(Id)`.
template <typename Self>
class SetCursor : public Cursor {
 public:
  Ids Row(Id left) final {
    member_ = left;
    return {&member_, Any(left) ? 1U : 0U};
  }
  uint64_t Count(Id left) final { return Any(left) ? 1 : 0; }
  bool Any(Id left) final { return static_cast<Self*>(this)->Has(left); }
  bool Contains(Id left, Id right) final { return left == right && Any(left); }
  void Image(Ids lefts, std::vector<Id>& out) final {
    out.clear();
    Marks seen;
    for (const Id left : lefts) {
      budget_.Check();
      if (Any(left) && (lefts.size() == 1 || seen.Set(left))) out.push_back(left);
    }
    seen.Reset(out);
  }

 private:
  friend Self;
  explicit SetCursor(const Budget& budget) : budget_(budget) {}

  const Budget& budget_;
  Id member_ = kNoId;
};

/// RowUpTo for a row that is `keep(source.Row(left))`: reads ever longer parts of the source until enough are kept.
template <typename Keep>
Ids KeepUpTo(Cursor& source, Id left, size_t most, Keep keep) {
  for (size_t asked = std::max<size_t>(most, 1); asked < kNoId; asked *= 4) {
    const Ids row = source.RowUpTo(left, asked);
    const Ids kept = keep(row.first(std::min(asked, row.size())));
    if (kept.size() >= most || row.size() < asked) return kept;
  }
  return keep(source.Row(left));
}

/// Drops the ids that have no pair in the relation.
inline void KeepLefts(const Budget& budget, const Relation& relation, std::vector<Id>& ids) {
  const std::unique_ptr<Cursor> cursor = relation.Open();
  std::erase_if(ids, [&](Id id) {
    budget.Check();
    return !cursor->Any(id);
  });
}

}  // namespace tarski::kernels
