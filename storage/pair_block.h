#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "algebra/database.h"
#include "storage/bytes.h"

// A block is a count and then sorted pairs, delta-coded; docs/storage.md has the layout.
namespace tarski::storage {

static_assert(std::endian::native == std::endian::little, "blocks are read a word at a time");

/// Appends the block of at least one pair.
void EncodeBlock(std::span<const Pair> pairs, std::string& out);

class BlockReader {
 public:
  explicit BlockReader(std::string_view block) : next_(block.data()), end_(next_ + block.size()), size_(Number()) {
    if (size_ > block.size()) ThrowDamaged("a block of pairs is cut off");
  }

  size_t size() const { return size_; }

  /// Call it size() times.
  Pair Next() {
    const uint64_t code = Number();
    if ((code & 1) == 0) {
      last_.right += (code >> 1) + 1;
    } else {
      const auto zigzag = static_cast<uint32_t>(Number());
      row_start_ += (zigzag >> 1) ^ -(zigzag & 1);
      last_ = {static_cast<Id>(last_.left + (code >> 1)), row_start_};
    }
    return last_;
  }

 private:
  /// The lowest set bit of a number's first byte gives its length, so there is no loop over its bytes.
  uint64_t Number() {
    uint64_t word = 0;
    const ptrdiff_t left = end_ - next_;
    if (left >= 8) {
      std::memcpy(&word, next_, 8);
    } else {
      for (ptrdiff_t i = 0; i < left; ++i) word |= uint64_t{static_cast<uint8_t>(next_[i])} << (8 * i);
    }
    const int length = std::countr_zero(word | 0x80) + 1;
    if (length > left) ThrowDamaged("a block of pairs is cut off");
    next_ += length;
    return word << (64 - 8 * length) >> (64 - 7 * length);
  }

  const char* next_;
  const char* end_;
  size_t size_;
  Pair last_;
  Id row_start_ = 0;
};

/// Appends the block's pairs.
void DecodeBlock(std::string_view block, std::vector<Pair>& out);

}  // namespace tarski::storage
