#include "algebra/kernels/intersect.h"

#include <algorithm>

namespace tarski::kernels {
namespace {

template <typename Found>
void Gallop(Ids few, Ids many, Found found) {
  const Id* at = many.data();
  const Id* const end = at + many.size();
  for (const Id id : few) {
    size_t stride = 1;
    for (; stride < static_cast<size_t>(end - at) && at[stride] < id; stride *= 2) at += stride;
    at = std::lower_bound(at, at + std::min<size_t>(stride, end - at), id);
    if (at == end) return;
    if (*at == id) found(id);
  }
}

}  // namespace

size_t Intersect(Ids a, Ids b, Id* out) {
  size_t count = 0;
  if (a.size() > b.size()) std::swap(a, b);
  Gallop(a, b, [&](Id id) { out[count++] = id; });
  return count;
}

size_t IntersectCount(Ids a, Ids b) {
  size_t count = 0;
  if (a.size() > b.size()) std::swap(a, b);
  Gallop(a, b, [&](Id) { ++count; });
  return count;
}

size_t KeepMarked(Ids row, const Marks& marks, Id* out) {
  size_t count = 0;
  for (const Id id : row) {
    out[count] = id;
    count += marks.Test(id) ? 1 : 0;
  }
  return count;
}

size_t KeepUnmarked(Ids row, const Marks& marks, Id* out) {
  size_t count = 0;
  for (const Id id : row) {
    out[count] = id;
    count += marks.Test(id) ? 0 : 1;
  }
  return count;
}

size_t CountMarked(Ids row, const Marks& marks) {
  size_t count = 0;
  for (const Id id : row) count += marks.Test(id) ? 1 : 0;
  return count;
}

}  // namespace tarski::kernels
