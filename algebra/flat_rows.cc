#include "algebra/flat_rows.h"

#include <algorithm>

namespace tarski {

void FlatRows::Reserve(size_t size) {
  if (values_.size() >= size) return;
  values_.resize(size);
  parents_.resize(size);
}

void FlatRows::Append(uint32_t parent, Ids row) {
  Reserve(size_ + row.size());
  std::ranges::copy(row, values_.data() + size_);
  std::fill_n(parents_.data() + size_, row.size(), parent);
  size_ += row.size();
}

void FlatRows::Fill(std::span<const Ids> rows, size_t total) {
  constexpr size_t kLong = 12;
  size_ = 0;
  Reserve(total + 1);
  if (total > kLong * rows.size()) {
    for (const Ids row : rows) __builtin_prefetch(row.data());
    for (uint32_t parent = 0; parent < rows.size(); ++parent) Append(parent, rows[parent]);
    return;
  }
  // Each row leaves its number at its start, over that of any empty row before it. A running maximum spreads them.
  std::fill_n(parents_.data(), total, 0);
  starts_.resize(rows.size());
  for (uint32_t parent = 0; parent < rows.size(); ++parent) {
    __builtin_prefetch(rows[parent].data());
    starts_[parent] = size_;
    parents_[size_] = parent;
    size_ += rows[parent].size();
  }
  uint32_t parent = 0;
  for (size_t i = 0; i < total; ++i) {
    parents_[i] = parent = std::max(parent, parents_[i]);
    values_[i] = rows[parent][i - starts_[parent]];
  }
}

}  // namespace tarski
