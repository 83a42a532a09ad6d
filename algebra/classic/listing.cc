#include "algebra/classic/listing.h"

#include <algorithm>

namespace tarski::classic {

std::vector<Id> ListLefts(const Context& context, const Relation& relation) {
  std::vector<Id> lefts = relation.Lefts();
  const auto cursor = relation.Open();
  std::erase_if(lefts, [&](Id left) {
    context.budget.Check();
    return !cursor->Any(left);
  });
  if (!std::is_sorted(lefts.begin(), lefts.end())) {
    std::sort(lefts.begin(), lefts.end(), [&](Id a, Id b) {
      context.budget.Check();
      return a < b;
    });
  }
  return lefts;
}

bool HasPair(const Context& context, const Relation& relation) {
  const std::vector<Id> lefts = relation.Lefts();
  const auto cursor = relation.Open();
  return std::any_of(lefts.begin(), lefts.end(), [&](Id left) {
    context.budget.Check();
    return cursor->Any(left);
  });
}

bool PrecedesByValue(const Context& context, Pair a, Pair b) {
  context.budget.Check();
  const Values& values = context.values;
  return a.left != b.left ? values[a.left] < values[b.left] : values[a.right] < values[b.right];
}

void SortByValue(const Context& context, std::vector<Pair>& pairs) {
  std::sort(pairs.begin(), pairs.end(), [&](Pair a, Pair b) { return PrecedesByValue(context, a, b); });
}

}  // namespace tarski::classic
