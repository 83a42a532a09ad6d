#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <new>
#include <utility>

namespace tarski {

/// Abseil's tables are left corrupt if an allocation throws while they grow. This one asks in the form that the memory
/// limit never refuses: the budget is stopped instead, and its next Check throws.
template <typename T>
struct TableAllocator {
  using value_type = T;

  TableAllocator() = default;
  template <typename Other>
  TableAllocator(const TableAllocator<Other>& /*other*/) {}

  T* allocate(size_t count) {
    static_assert(alignof(T) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
    void* memory = ::operator new(count * sizeof(T), std::nothrow);
    if (memory == nullptr) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, size_t /*count*/) { ::operator delete(memory); }
  bool operator==(const TableAllocator&) const = default;
};

/// Use these in place of absl::flat_hash_map and absl::flat_hash_set wherever a budget may be current.
template <typename Key, typename Mapped, typename Hash = typename absl::flat_hash_set<Key>::hasher,
          typename Equal = typename absl::flat_hash_set<Key>::key_equal>
using HashMap = absl::flat_hash_map<Key, Mapped, Hash, Equal, TableAllocator<std::pair<const Key, Mapped>>>;
template <typename Key, typename Hash = typename absl::flat_hash_set<Key>::hasher,
          typename Equal = typename absl::flat_hash_set<Key>::key_equal>
using HashSet = absl::flat_hash_set<Key, Hash, Equal, TableAllocator<Key>>;

}  // namespace tarski
