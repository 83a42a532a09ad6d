#pragma once

#include "algebra/kernels/marks.h"
#include "algebra/value.h"

/// Intersections of rows. Each `out` has room for the first input and kSlack more ids, and may be that input.
namespace tarski::kernels {

inline constexpr size_t kSlack = 16;

/// The ids in both of two strictly ascending rows, ascending. Takes little more time than the shorter row needs.
size_t Intersect(Ids a, Ids b, Id* out);
size_t IntersectCount(Ids a, Ids b);
/// The ids of `a` that are not in `b`.
size_t Subtract(Ids a, Ids b, Id* out);

/// The ids of any row that are marked, in the row's order.
size_t KeepMarked(Ids row, const Marks& marks, Id* out);
size_t CountMarked(Ids row, const Marks& marks);
/// The ids that are not.
size_t KeepUnmarked(Ids row, const Marks& marks, Id* out);

}  // namespace tarski::kernels
