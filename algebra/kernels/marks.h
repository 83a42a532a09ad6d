#pragma once

#include <cstdint>
#include <vector>

#include "algebra/value.h"

namespace tarski::kernels {

/// A set of ids as bits, empty at first. It grows as ids are set, in storage that is pooled per thread, so making one
/// costs next to nothing. It may be destroyed with bits set. Threads may share it only to read.
class Marks {
 public:
  Marks() = default;
  ~Marks();
  Marks(Marks&& other) noexcept { Swap(other); }
  Marks& operator=(Marks&& other) noexcept {
    Swap(other);
    return *this;
  }

  /// Any id may be tested or cleared; any but kNoId may be set.
  bool Test(Id id) const { return id / 64 < used_ && (words_[id / 64] >> (id % 64) & 1) != 0; }
  /// True if the id was not set before.
  bool Set(Id id) {
    if (id / 64 >= used_) Grow(id / 64 + 1);
    dirty_ = true;
    const uint64_t before = words_[id / 64];
    words_[id / 64] = before | Bit(id);
    return (before & Bit(id)) == 0;
  }
  void Clear(Id id) {
    if (id / 64 < used_) words_[id / 64] &= ~Bit(id);
  }
  void SetAll(Ids ids) {
    for (const Id id : ids) Set(id);
  }
  void ClearAll(Ids ids) {
    for (const Id id : ids) Clear(id);
  }

  /// Empties the set, in time that grows with the largest id it ever held.
  void Reset();
  /// Empties the set, faster, given ids among which are all its members.
  void Reset(Ids members) {
    if (members.size() > used_ / 8) return Reset();
    for (const Id id : members) {
      if (id / 64 < used_) words_[id / 64] = 0;
    }
    dirty_ = false;
  }
  /// Appends the members in ascending order.
  void List(std::vector<Id>& out) const;

  /// The bits of all ids below `end`, to read and write without checks until the set next grows or is reset.
  uint64_t* Cover(size_t end) {
    if (end / 64 >= used_) Grow(end / 64 + 1);
    dirty_ = true;
    return words_.data();
  }
  /// Every member is in these words.
  std::span<const uint64_t> words() const { return {words_.data(), used_}; }

  static constexpr uint64_t Bit(Id id) { return uint64_t{1} << (id % 64); }

 private:
  void Grow(size_t words);
  void Swap(Marks& other) noexcept {
    words_.swap(other.words_);
    std::swap(used_, other.used_);
    std::swap(dirty_, other.dirty_);
  }

  std::vector<uint64_t> words_;  ///< Zero from `used_` on, and throughout unless `dirty_`.
  size_t used_ = 0;
  bool dirty_ = false;
};

}  // namespace tarski::kernels
