#include "algebra/kernels/marks.h"

#include <algorithm>
#include <array>
#include <bit>

namespace tarski::kernels {
namespace {

/// Zeroed storage that this thread has finished with.
struct Pool {
  static constexpr size_t kMostWords = size_t{4} << 20;

  std::array<std::vector<uint64_t>, 16> spare;
  size_t count = 0;
  size_t words = 0;
};

thread_local Pool pool;

}  // namespace

Marks::~Marks() {
  if (words_.empty() || pool.count == pool.spare.size() || pool.words + words_.size() > Pool::kMostWords) return;
  Reset();
  pool.words += words_.size();
  pool.spare[pool.count++].swap(words_);
}

void Marks::Reset() {
  if (dirty_) std::fill_n(words_.data(), used_, 0);
  dirty_ = false;
}

void Marks::List(std::vector<Id>& out) const {
  size_t members = 0;
  for (const uint64_t word : words()) members += word == 0 ? 0 : std::popcount(word);
  out.resize(out.size() + members);
  Id* next = out.data() + out.size() - members;
  for (size_t index = 0; index < used_; ++index) {
    for (uint64_t word = words_[index]; word != 0; word &= word - 1) *next++ = index * 64 + std::countr_zero(word);
  }
}

void Marks::Grow(size_t words) {
  if (words_.empty() && pool.count > 0) {
    words_.swap(pool.spare[--pool.count]);
    pool.words -= words_.size();
  }
  // Rounding up keeps a run of ascending ids from coming here for each word.
  words = (words + 63) / 64 * 64;
  if (words > words_.size()) words_.resize(words);
  used_ = words;
}

}  // namespace tarski::kernels
