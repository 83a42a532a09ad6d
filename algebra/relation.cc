#include "algebra/relation.h"

#include "algebra/flat_rows.h"

namespace tarski {

size_t Cursor::Rows(Ids lefts, FlatRows& out) {
  out.Clear();
  uint32_t taken = 0;
  for (; taken < std::min(lefts.size(), FlatRows::kEnough) && out.size() < FlatRows::kEnough; ++taken)
    out.Append(taken, Row(lefts[taken]));
  return taken;
}

void Cursor::Counts(Ids lefts, uint64_t* out) {
  for (const Id left : lefts) *out++ = Count(left);
}

Id Cursor::Best(Id left, Preference& order) {
  Id best = kNoId;
  for (const Id right : Row(left)) best = order.Pick(best, right);
  return best;
}

}  // namespace tarski
