#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "algebra/expression.h"

namespace tarski {

using TagSet = std::set<Tag>;

/// Numbers of matches stop at this instead of wrapping round.
inline constexpr uint64_t kTooMany = UINT64_MAX;

inline uint64_t Times(uint64_t a, uint64_t b) {
  uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? kTooMany : product;
}

inline uint64_t Plus(uint64_t a, uint64_t b) {
  uint64_t sum = 0;
  return __builtin_add_overflow(a, b, &sum) ? kTooMany : sum;
}

/// Some oids of a combined node. An oid is a position, and a tag is the column of values that it leads to. Only the
/// columns of tags that are still in demand mean anything.
struct Batch {
  size_t rows = 0;
  std::vector<std::vector<Id>> columns;
  /// How many matches each oid stands for, once nodes have been chained away. Empty where each stands for one.
  std::vector<uint64_t> weights;

  /// Makes room for the tag, which moves the other columns but not their cells.
  std::vector<Id>& Column(Tag tag) {
    if (tag >= columns.size()) columns.resize(tag + 1);
    return columns[tag];
  }
  Id At(Tag tag, size_t row) const { return columns[tag][row]; }
  uint64_t Weight(size_t row) const { return weights.empty() ? 1 : weights[row]; }
};

}  // namespace tarski
