#include "algebra/kernels/mask.h"

#include "algebra/adjacency.h"
#include "algebra/kernels/intersect.h"
#include "algebra/kernels/kernel.h"

namespace tarski::kernels {

Mask::Mask(const Budget& budget, RelationPtr relation, bool sorted)
    : budget_(budget),
      relation_(std::move(relation)),
      cursor_(relation_->Open()),
      rows_(FixedRows(*relation_)),
      merge_(sorted && rows_ != nullptr),
      by_row_(relation_->traits().changing && dynamic_cast<const Kernel*>(relation_.get()) != nullptr),
      members_(*relation_) {}

template <typename Test>
Ids Mask::KeepIf(Ids row, Test test) {
  kept_.Clear();
  Id* out = kept_.Room(row.size());
  for (const Id id : row) {
    budget_.Check();
    *out = id;
    out += test(id) ? 1 : 0;
  }
  kept_.EndAt(out);
  return kept_.ids();
}

Ids Mask::Keep(Id left, Ids row, bool inside) {
  if (row.empty()) return row;
  if (rows_ != nullptr) {
    const Ids mask = rows_->Row(left);
    if (mask.empty()) return inside ? mask : row;
    if (merge_) {
      kept_.Clear();
      Id* const out = kept_.Room(row.size() + kSlack);
      return {out, inside ? Intersect(row, mask, out) : Subtract(row, mask, out)};
    }
    if (row.size() * 8 < mask.size() || mask.size() == 1) {
      return KeepIf(row, [&](Id id) { return std::binary_search(mask.begin(), mask.end(), id) == inside; });
    }
  } else if (!by_row_ || row.size() == 1) {
    return KeepIf(row, [&](Id id) { return cursor_->Contains(left, id) == inside; });
  }
  const Ids mask = cursor_->Row(left);
  Marks marks;
  marks.SetAll(mask);
  kept_.Clear();
  Id* const out = kept_.Room(row.size() + kSlack);
  const size_t count = inside ? KeepMarked(row, marks, out) : KeepUnmarked(row, marks, out);
  marks.Reset(mask);
  return {out, count};
}

Ids Mask::KeepMembers(Ids row) {
  if (const Marks* marks = members_.For(row.size())) {
    kept_.Clear();
    Id* const out = kept_.Room(row.size() + kSlack);
    return {out, KeepMarked(row, *marks, out)};
  }
  if (rows_ != nullptr && relation_->traits().identity)
    return KeepIf(row, [&](Id id) { return !rows_->Row(id).empty(); });
  return KeepIf(row, [&](Id id) { return cursor_->Contains(id, id); });
}

void Mask::KeepMembers(FlatRows& rows) {
  if (const Marks* marks = members_.For(rows.size()))
    return rows.KeepIf([marks](uint32_t, Id id) { return marks->Test(id); });
  rows.KeepIf([&](uint32_t, Id id) {
    budget_.Check();
    return cursor_->Contains(id, id);
  });
}

size_t Mask::CountInside(Id left, Ids row) {
  return merge_ ? IntersectCount(row, rows_->Row(left)) : Keep(left, row, true).size();
}

}  // namespace tarski::kernels
