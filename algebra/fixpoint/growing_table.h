#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/kernels/marks.h"
#include "algebra/relation.h"

namespace tarski {

/// The pairs that a fixed point has found for one relation. Pairs are added unseen; Advance makes them the delta, and
/// part of the whole. Threads may read and sift at once, each sifting its own left values, but not while it changes.
class GrowingTable : public std::enable_shared_from_this<GrowingTable> {
 public:
  explicit GrowingTable(bool identity) : identity_(identity) {}

  enum class Part { kWhole, kDelta };
  /// With `changing` false, the table must not change any more.
  RelationPtr View(Part part, bool changing);

  /// Appends those of the distinct `rights` that `left` does not have yet. `marks` is empty, and is left so.
  void Sift(Id left, Ids rights, kernels::Marks& marks, std::vector<Id>& out);
  /// Takes what Sift gave.
  void Add(Id left, Ids rights);
  /// False if the new delta is empty.
  bool Advance();

  bool has_delta() const { return !delta_.empty(); }
  Ids Row(Id left, Part part) const;

 private:
  class PartView;
  struct Entry {
    std::vector<Id> rights;  ///< Old, then the delta, then unseen.
    uint32_t old = 0;
    uint32_t seen = 0;
    std::unique_ptr<HashSet<Id>> index;  ///< For a long row that grows by little.
  };
  static constexpr size_t kPage = 256;

  Entry* Find(Id left) const {
    return left / kPage < pages_.size() && pages_[left / kPage] != nullptr ? &(*pages_[left / kPage])[left % kPage]
                                                                           : nullptr;
  }
  /// Made when it is first read, and kept up from then on.
  GrowingTable& Inverse();

  bool identity_;
  std::vector<std::unique_ptr<std::array<Entry, kPage>>> pages_;
  std::vector<Id> lefts_;
  std::vector<Id> delta_;
  std::vector<Id> unseen_;
  std::once_flag inverted_;
  std::unique_ptr<GrowingTable> inverse_;
};

}  // namespace tarski
