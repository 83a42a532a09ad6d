#pragma once

#include <algorithm>
#include <memory>

#include "algebra/value.h"

namespace tarski::kernels {

/// A vector of ids that inner loops may write past the end of, so that they append without a branch.
class IdList {
 public:
  size_t size() const { return size_; }
  Id operator[](size_t index) const { return data_[index]; }
  Ids ids() const { return {data_.get(), size_}; }

  /// The end of the list, with room for `more` ids there. Finish with EndAt.
  Id* Room(size_t more) {
    if (size_ + more > capacity_) Grow(size_ + more);
    return data_.get() + size_;
  }
  void EndAt(const Id* end) { size_ = end - data_.get(); }

  void Add(Id id) {
    *Room(1) = id;
    ++size_;
  }
  void Append(Ids ids) { EndAt(std::copy(ids.begin(), ids.end(), Room(ids.size()))); }
  void Truncate(size_t size) { size_ = size; }
  void Clear() { size_ = 0; }

 private:
  [[gnu::noinline]] void Grow(size_t least) {
    const size_t capacity = std::max({least, capacity_ * 2, size_t{64}});
    auto data = std::make_unique_for_overwrite<Id[]>(capacity);
    std::copy_n(data_.get(), size_, data.get());
    data_ = std::move(data);
    capacity_ = capacity;
  }

  std::unique_ptr<Id[]> data_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace tarski::kernels
