#pragma once

#include <span>
#include <vector>

#include "algebra/database.h"

// Radix sorts, which are most of the work of a load. They check the current budget.
namespace tarski::storage {

/// The pair as one number that sorts as the pair does.
inline uint64_t Packed(Pair pair) { return uint64_t{pair.left} << 32 | pair.right; }

/// Sorts, and drops repeats.
void SortUnique(std::vector<Pair>& pairs);
/// Pairs with the same left value keep their order.
void SortByLeft(std::vector<Pair>& pairs);
/// Each pair turned round, and sorted by its new left value. Sorted pairs give sorted pairs.
std::vector<Pair> Inverted(std::span<const Pair> pairs);
/// The distinct left values of pairs that are sorted by them.
std::vector<Id> Lefts(std::span<const Pair> pairs);

/// Throws if the request that this thread works for is to stop.
void CheckBudget();

}  // namespace tarski::storage
