#include "algebra/tags/short_rows.h"

#include <algorithm>

namespace tarski {
namespace {

/// A binary search whose branches depend on the length alone.
bool Holds(Ids row, Id value) {
  if (row.empty()) return false;
  const Id* first = row.data();
  for (size_t size = row.size(); size > 1; size -= size / 2) first += first[size / 2] <= value ? size / 2 : 0;
  return *first == value;
}

}  // namespace

void ShortRows::SetSpoke(size_t index, Tag from, const Adjacency& rows, bool negated) {
  if (spokes_.size() <= index) spokes_.resize(index + 1);
  spokes_[index].from = from;
  spokes_[index].adjacency = &rows;
  spokes_[index].negated = negated;
}

size_t ShortRows::Gather(Arrays& spoke, const Batch& batch, size_t begin, size_t count) {
  const Id* lefts = batch.columns[spoke.from].data() + begin;
  spoke.rows.resize(count);
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) total += (spoke.rows[i] = spoke.adjacency->Row(lefts[i])).size();
  return total;
}

FlatRows* ShortRows::Intersect(const Batch& batch, size_t begin, size_t count) {
  constexpr size_t kLongestPause = 32;
  if (pause_ > 0) {
    --pause_;
    return nullptr;
  }
  const size_t longest_mean = spokes_.size() == 1 ? 8 : 3;
  const Arrays* driver = nullptr;
  size_t least = longest_mean * count;
  for (Arrays& spoke : spokes_) {
    if (spoke.negated) continue;
    if (const size_t total = Gather(spoke, batch, begin, count); total <= least) {
      least = total;
      driver = &spoke;
    }
  }
  if (driver == nullptr) {
    pause_ = std::min(refusals_++, kLongestPause);
    return nullptr;
  }
  refusals_ = 0;
  flat_.Fill(driver->rows, least);
  for (Arrays& spoke : spokes_) {
    if (&spoke == driver || flat_.size() == 0) continue;
    if (spoke.negated) Gather(spoke, batch, begin, count);
    for (const Ids row : spoke.rows) __builtin_prefetch(row.data() + row.size() / 2);
    flat_.KeepIf([&](uint32_t parent, Id value) { return Holds(spoke.rows[parent], value) != spoke.negated; });
  }
  return &flat_;
}

}  // namespace tarski
