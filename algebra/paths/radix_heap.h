#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "algebra/paths/arc.h"

namespace tarski::paths {

/// The radix heap of Ahuja, Mehlhorn, Orlin and Tarjan: a priority queue for costs that never fall below the last one
/// taken out.
class RadixHeap {
 public:
  struct Entry {
    uint64_t key = 0;
    Vertex vertex = 0;
  };

  /// An integer in the order of the costs.
  static uint64_t Key(double cost) {
    const auto bits = std::bit_cast<uint64_t>(cost + 0.0);  // The sum makes both zeros one.
    return (bits & kSign) != 0 ? ~bits : bits | kSign;
  }

  bool empty() const { return least_.empty() && filled_ == 0; }

  void Push(Entry entry) {
    if (entry.key == last_) {
      least_.push_back(entry.vertex);
      return;
    }
    const int bucket = 63 - std::countl_zero(entry.key ^ last_);
    buckets_[bucket].push_back(entry);
    filled_ |= uint64_t{1} << bucket;
  }

  Entry Pop() {
    if (least_.empty()) Refill();
    const Vertex vertex = least_.back();
    least_.pop_back();
    return {last_, vertex};
  }

  void Clear() {
    for (; filled_ != 0; filled_ &= filled_ - 1) buckets_[std::countr_zero(filled_)].clear();
    least_.clear();
    last_ = 0;
  }

 private:
  static constexpr uint64_t kSign = uint64_t{1} << 63;

  void Refill() {
    std::vector<Entry>& bucket = buckets_[std::countr_zero(filled_)];
    filled_ &= filled_ - 1;
    last_ = UINT64_MAX;
    for (const Entry& entry : bucket) last_ = std::min(last_, entry.key);
    for (const Entry& entry : bucket) Push(entry);
    bucket.clear();
  }

  uint64_t last_ = 0;
  std::vector<Vertex> least_;
  /// By the highest bit in which the key differs from `last_`.
  std::array<std::vector<Entry>, 64> buckets_;
  uint64_t filled_ = 0;
};

}  // namespace tarski::paths
