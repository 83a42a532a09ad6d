#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algebra/value.h"

namespace tarski {

/// Many rows end to end, each value beside the number of its row. A loop over these has no branch for each row, so
/// that short rows cost no mispredictions and their cache misses overlap.
class FlatRows {
 public:
  /// Whoever fills it stops at the row that takes it past this many values, or at this many rows.
  static constexpr size_t kEnough = 2048;

  size_t size() const { return size_; }
  Ids values() const { return {values_.data(), size_}; }
  /// They never descend.
  std::span<const uint32_t> parents() const { return {parents_.data(), size_}; }

  void Clear() { size_ = 0; }
  void Append(uint32_t parent, Ids row);
  /// Replaces the content by these rows, which hold `total` values.
  void Fill(std::span<const Ids> rows, size_t total);

  /// Keeps the values for which `keep(parent, value)` holds. It is asked once for each, in order.
  template <typename Keep>
  void KeepIf(Keep keep) {
    size_t count = 0;
    for (size_t i = 0; i < size_; ++i) {
      const uint32_t parent = parents_[count] = parents_[i];
      const Id value = values_[count] = values_[i];
      count += keep(parent, value) ? 1 : 0;
    }
    size_ = count;
  }

 private:
  void Reserve(size_t size);

  size_t size_ = 0;
  std::vector<Id> values_;
  std::vector<uint32_t> parents_;
  std::vector<uint32_t> starts_;
};

}  // namespace tarski
