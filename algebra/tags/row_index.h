#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "algebra/error.h"
#include "algebra/value.h"

namespace tarski {

/// Numbers distinct rows of ids, all of one width, in order of first sight.
class RowIndex {
 public:
  explicit RowIndex(size_t width) : width_(width), slots_(kFirstSlots, kFree) {}

  /// The row's number, and whether it is new.
  std::pair<uint32_t, bool> Insert(const Id* row) {
    size_t slot = SlotOf(row);
    for (; slots_[slot] != kFree; slot = (slot + 1) & (slots_.size() - 1)) {
      if (Same(row, slots_[slot])) return {slots_[slot], false};
    }
    slots_[slot] = size_;
    for (size_t i = 0; i < width_; ++i) cells_.push_back(row[i]);
    if (++size_ * size_t{2} > slots_.size()) Grow();
    return {size_ - 1, true};
  }

  /// Numbers a row that the caller knows to be new. Insert does not find it.
  uint32_t Append(const Id* row) {
    cells_.insert(cells_.end(), row, row + width_);
    return size_++;
  }

  uint32_t size() const { return size_; }
  const Id* operator[](uint32_t number) const { return cells_.data() + number * width_; }

  /// Takes time in proportion to the rows that it held.
  void Clear() {
    if (size_ == 0) return;
    slots_.assign(size_ * size_t{8} < slots_.size() ? kFirstSlots : slots_.size(), kFree);
    cells_.clear();
    size_ = 0;
  }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr size_t kFirstSlots = 32;

  bool Same(const Id* row, uint32_t number) const {
    const Id* known = (*this)[number];
    for (size_t i = 0; i < width_; ++i) {
      if (row[i] != known[i]) return false;
    }
    return true;
  }
  size_t SlotOf(const Id* row) const {
    uint64_t hash = 0;
    for (size_t i = 0; i < width_; ++i) {
      hash = (hash ^ row[i]) * 0x9e3779b97f4a7c15U;
      hash ^= hash >> 32;
    }
    return hash & (slots_.size() - 1);
  }
  void Grow() {
    if (size_ > kFree / 2) throw Error(ErrorCode::kExhausted, "the query holds more distinct rows than it can number");
    slots_.assign(slots_.size() * 2, kFree);
    for (uint32_t number = 0; number < size_; ++number) {
      size_t slot = SlotOf((*this)[number]);
      while (slots_[slot] != kFree) slot = (slot + 1) & (slots_.size() - 1);
      slots_[slot] = number;
    }
  }

  size_t width_;
  uint32_t size_ = 0;
  std::vector<uint32_t> slots_;
  std::vector<Id> cells_;
};

}  // namespace tarski
