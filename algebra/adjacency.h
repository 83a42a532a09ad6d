#pragma once

#include <atomic>
#include <memory>

#include "algebra/database.h"

namespace tarski {

/// Sorted adjacency arrays in pages, stored or built in memory. A stored page is fetched when it is first touched.
/// Any thread may read, and rows last as long as this object.
class Adjacency {
 public:
  virtual ~Adjacency() = default;

  Ids Row(Id left) const {
    const uint32_t index = (left >> kPageBits) - first_page_;
    if (index >= page_count_) return {};
    const Page* page = pages_[index].load(std::memory_order_acquire);
    if (page == nullptr) page = Fetch(index);
    const uint32_t* offset = &page->offsets[left & (kPageSize - 1)];
    return {page->targets.data() + offset[0], offset[1] - offset[0]};
  }

  /// For a caller that is about to read the first of these rows, and then the others: lets their cache misses overlap.
  void Foresee(Ids lefts) const {
    constexpr size_t kAhead = 6;
    if (lefts.size() <= 2 * kAhead) return;
    if (const Page* page = Held(lefts[2 * kAhead]))
      __builtin_prefetch(&page->offsets[lefts[2 * kAhead] & (kPageSize - 1)]);
    if (const Page* page = Held(lefts[kAhead])) {
      __builtin_prefetch(page->targets.data() + page->offsets[lefts[kAhead] & (kPageSize - 1)]);
    }
  }

 protected:
  /// Fills pages_[index], with an empty page if need be, and returns it.
  virtual const Page* Fetch(uint32_t index) const = 0;

  uint32_t first_page_ = 0;
  uint32_t page_count_ = 0;
  std::unique_ptr<std::atomic<const Page*>[]> pages_;

 private:
  const Page* Held(Id left) const {
    const uint32_t index = (left >> kPageBits) - first_page_;
    return index < page_count_ ? pages_[index].load(std::memory_order_acquire) : nullptr;
  }
};

}  // namespace tarski
