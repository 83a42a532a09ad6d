#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algebra/database.h"
#include "storage/change_set.h"
#include "storage/records.h"

namespace tarski::storage {

/// A sorted set of pairs in records: one direction of a relation, or the dictionary's index. A page is cut into blocks
/// of a few KB, so that only ReadPage and its like cost more beside a hub. Arguments and results are sorted, without
/// repeats.
class PairSet {
 public:
  /// A page holds the pairs whose left values agree in all but the lowest `page_bits`.
  PairSet(const Records& records, Family family, uint32_t relation, uint32_t page_bits = kPageBits)
      : records_(records), family_(family), relation_(relation), page_bits_(page_bits) {}
  PairSet(const Records& records, RelationId relation, Direction direction);

  /// A class is its own inverse, and is stored once. Classes have the odd ids.
  static bool IsSymmetric(RelationId relation) { return (static_cast<uint32_t>(relation) & 1) != 0; }

  PageKey KeyOf(uint32_t page) const { return {family_, relation_, page}; }
  /// Null where the page has no pair.
  std::shared_ptr<const Page> ReadPage(uint32_t page) const;
  void AppendPage(uint32_t page, std::vector<Pair>& out) const;
  /// All pairs of the pages that hold the left values from `begin` up to `end`.
  std::vector<Pair> ReadRange(Id begin, Id end) const;

  /// The pairs that have one of these left values.
  std::vector<Pair> Rows(Ids lefts) const;
  /// Those of the pairs that are in the set.
  std::vector<Pair> Present(std::span<const Pair> pairs) const;
  /// Those of the left values whose rows span several blocks.
  std::vector<Id> Hubs(Ids lefts) const;

  enum class Edit { kAdd, kRemove };
  /// Writes to the change set, which must be the records that this set reads. Leaves in `pairs` those that made a
  /// difference, and returns about how many distinct left values were gained.
  int64_t Apply(Edit edit, std::vector<Pair>& pairs, ChangeSet& changes) const;

 private:
  class Head;
  class Cursor;

  const Records& records_;
  Family family_;
  uint32_t relation_;
  uint32_t page_bits_;
};

}  // namespace tarski::storage
