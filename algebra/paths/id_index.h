#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "algebra/value.h"

namespace tarski::paths {

inline constexpr uint32_t kNone = UINT32_MAX;

/// A number for every id, at first 0. It takes memory only around the ids that are asked for.
class IdTable {
 public:
  uint32_t& operator[](Id id) {
    const size_t page = id / kSpan;
    if (page >= pages_.size() || pages_[page] == nullptr) [[unlikely]]
      Add(page);
    return (*pages_[page])[id % kSpan];
  }

  uint32_t Get(Id id) const {
    const size_t page = id / kSpan;
    return page < pages_.size() && pages_[page] != nullptr ? (*pages_[page])[id % kSpan] : 0;
  }

 private:
  static constexpr uint32_t kSpan = 1024;

  [[gnu::noinline]] void Add(size_t page) {
    if (page >= pages_.size()) pages_.resize(page + 1);
    pages_[page] = std::make_unique<std::array<uint32_t, kSpan>>();
  }

  std::vector<std::unique_ptr<std::array<uint32_t, kSpan>>> pages_;
};

/// Numbers ids in the order of their insertion. Clearing costs nothing (Briggs and Torczon's sparse set).
class IdIndex {
 public:
  /// The id's position, or kNone.
  uint32_t Find(Id id) const {
    const uint32_t position = positions_.Get(id);
    return position < ids_.size() && ids_[position] == id ? position : kNone;
  }
  /// The id's position, and whether it is new.
  std::pair<uint32_t, bool> Insert(Id id) {
    uint32_t& position = positions_[id];
    if (position < ids_.size() && ids_[position] == id) return {position, false};
    position = size();
    ids_.push_back(id);
    return {position, true};
  }
  void RemoveLast() { ids_.pop_back(); }
  void Clear() { ids_.clear(); }

  uint32_t size() const { return static_cast<uint32_t>(ids_.size()); }
  Id operator[](uint32_t position) const { return ids_[position]; }
  Ids ids() const { return ids_; }

 private:
  IdTable positions_;
  std::vector<Id> ids_;
};

/// Two numbers as one key, ordered by the first.
inline uint64_t Pack(uint32_t high, uint32_t low) { return uint64_t{high} << 32 | low; }
/// A hash of three numbers that is cheap enough for every arc of a search.
inline size_t Mix(uint32_t a, uint32_t b, uint32_t c) {
  const uint64_t sum = Pack(b, a) * 0x9E3779B97F4A7C15 + c * 0xC2B2AE3D27D4EB4F;
  return sum ^ sum >> 32;
}
inline uint32_t High(uint64_t key) { return static_cast<uint32_t>(key >> 32); }
inline uint32_t Low(uint64_t key) { return static_cast<uint32_t>(key); }

}  // namespace tarski::paths
