// Replaces the global `operator new` and `operator delete` with ones that count. They take their memory from malloc,
// so the sanitizers still see every block.
#include "server/memory.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <fstream>
#include <new>

#include "algebra/budget.h"

namespace tarski {
namespace {

/// A thread settles its account when it has run up this much either way.
constexpr int64_t kBatch = 64 << 10;
/// Only an allocation of at least this size can be refused.
constexpr size_t kLarge = 1 << 20;
constexpr size_t kHugePage = 2 << 20;

struct Account {
  int64_t unsettled = 0;
  /// 0 until the thread has arranged to settle when it ends.
  int64_t batch = 0;
};

constinit thread_local Account account;
constinit std::atomic<int64_t> heap_in_use{0};
constinit std::atomic<int64_t> peak_since_trim{0};
constinit std::atomic<const MemoryLimit*> limit_in_force{nullptr};

void SettleAtThreadEnd() {
  // A key's destructor, unlike a thread_local's, runs again if a later one frees more.
  static const pthread_key_t key = [] {
    pthread_key_t created{};
    pthread_key_create(&created, [](void*) {
      heap_in_use.fetch_add(account.unsettled, std::memory_order_relaxed);
      account = {};
    });
    return created;
  }();
  pthread_setspecific(key, &account);
  account.batch = kBatch;
}

[[gnu::noinline]] void Settle() {
  if (account.batch == 0) SettleAtThreadEnd();
  const int64_t change = account.unsettled;
  account.unsettled = 0;
  const int64_t total = heap_in_use.fetch_add(change, std::memory_order_relaxed) + change;
  if (total > peak_since_trim.load(std::memory_order_relaxed)) peak_since_trim.store(total, std::memory_order_relaxed);
  if (Budget* budget = Budget::Current()) {
    const int64_t used = budget->memory_used.fetch_add(change, std::memory_order_relaxed) + change;
    if (used > 0 && static_cast<uint64_t>(used) > budget->memory_limit) budget->Stop(Budget::Reason::kMemory);
  }
}

inline void Count(int64_t change) {
  account.unsettled += change;
  if (std::abs(account.unsettled) >= account.batch) Settle();
}

bool Fits(const Budget& budget, size_t size) {
  if (size > budget.memory_limit) return false;
  const uint64_t wanted = std::max<int64_t>(budget.memory_used.load(std::memory_order_relaxed), 0) + size;
  if (wanted > budget.memory_limit) return false;
  const MemoryLimit* limit = limit_in_force.load(std::memory_order_acquire);
  if (limit == nullptr || limit->MakeRoom(size)) return true;
  // A modest request goes on for the moment that it takes to stop the one that is to blame.
  return wanted <= limit->modest_share() && HeapInUse() + size <= limit->bytes() + limit->bytes() / 4;
}

void* Take(size_t size, size_t alignment) {
  void* memory = nullptr;
  if (alignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__) {
    memory = std::malloc(std::max<size_t>(size, 1));
  } else if (posix_memalign(&memory, alignment, std::max<size_t>(size, 1)) != 0) {
    return nullptr;
  }
  if (memory != nullptr) Count(static_cast<int64_t>(malloc_usable_size(memory)));
  return memory;
}

[[gnu::noinline]] void* TakeLarge(size_t size, size_t alignment, bool may_refuse) {
  if (Budget* budget = Budget::Current(); budget != nullptr && !Fits(*budget, size)) {
    budget->Stop(Budget::Reason::kMemory);
    if (may_refuse) budget->Check();
  }
  void* memory = Take(size, alignment);
  if (memory != nullptr && size >= 2 * kHugePage) {
    // Page faults and TLB misses are much of the cost of a large array.
    const size_t skip = -reinterpret_cast<uintptr_t>(memory) & (kHugePage - 1);
    madvise(static_cast<char*>(memory) + skip, (size - skip) & ~(kHugePage - 1), MADV_HUGEPAGE);
  }
  return memory;
}

inline void* Allocate(size_t size, size_t alignment) {
  void* memory = size < kLarge ? Take(size, alignment) : TakeLarge(size, alignment, /*may_refuse=*/true);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

/// The forms that cannot throw are never refused: algebra/hash_table.h relies on it.
inline void* AllocateOrNull(size_t size, size_t alignment) {
  return size < kLarge ? Take(size, alignment) : TakeLarge(size, alignment, /*may_refuse=*/false);
}

inline void Release(void* memory) {
  if (memory == nullptr) return;
  Count(-static_cast<int64_t>(malloc_usable_size(memory)));
  std::free(memory);
}

}  // namespace

uint64_t HeapInUse() { return std::max<int64_t>(heap_in_use.load(std::memory_order_relaxed), 0); }

uint64_t DefaultMemoryLimit() {
  uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (uint64_t allowed = 0; std::ifstream(path) >> allowed) bytes = std::min(bytes, allowed);
  }
  return bytes / 2;
}

MemoryLimit::MemoryLimit(uint64_t bytes, std::function<void(uint64_t)> reclaim)
    : bytes_(bytes), reclaim_(std::move(reclaim)) {
  const MemoryLimit* none = nullptr;
  if (!limit_in_force.compare_exchange_strong(none, this)) return;
  // Memory that one query frees is kept for the next, which then takes no page faults; but only a small part of the
  // limit in each of a few arenas, since what is kept is not counted.
  const int keep = static_cast<int>(std::min<uint64_t>(bytes / 64, 32 << 20));
  mallopt(M_MMAP_THRESHOLD, keep);
  mallopt(M_TRIM_THRESHOLD, 2 * keep);
  mallopt(M_TOP_PAD, keep / 2);
  mallopt(M_ARENA_MAX, static_cast<int>(2 * sysconf(_SC_NPROCESSORS_ONLN)));
}

MemoryLimit::~MemoryLimit() {
  const MemoryLimit* self = this;
  limit_in_force.compare_exchange_strong(self, nullptr);
}

bool MemoryLimit::MakeRoom(uint64_t more) const {
  const uint64_t wanted = HeapInUse() + more;
  if (wanted <= bytes_) return true;
  const Budget::Scope uncharged(nullptr);
  reclaim_(wanted - bytes_ + bytes_ / 32);
  return HeapInUse() + more <= bytes_;
}

bool MemoryLimit::WantsTrim() const {
  const auto now = static_cast<int64_t>(HeapInUse());
  if (peak_since_trim.load(std::memory_order_relaxed) - now < static_cast<int64_t>(bytes_ / 4)) return false;
  peak_since_trim.store(now, std::memory_order_relaxed);
  return true;
}

void MemoryLimit::Trim() { malloc_trim(0); }

}  // namespace tarski

using std::align_val_t;
using std::nothrow_t;

void* operator new(size_t size) { return tarski::Allocate(size, 1); }
void* operator new[](size_t size) { return tarski::Allocate(size, 1); }
void* operator new(size_t size, align_val_t to) { return tarski::Allocate(size, static_cast<size_t>(to)); }
void* operator new[](size_t size, align_val_t to) { return tarski::Allocate(size, static_cast<size_t>(to)); }
void* operator new(size_t size, const nothrow_t&) noexcept { return tarski::AllocateOrNull(size, 1); }
void* operator new[](size_t size, const nothrow_t&) noexcept { return tarski::AllocateOrNull(size, 1); }
void* operator new(size_t size, align_val_t to, const nothrow_t&) noexcept {
  return tarski::AllocateOrNull(size, static_cast<size_t>(to));
}
void* operator new[](size_t size, align_val_t to, const nothrow_t&) noexcept {
  return tarski::AllocateOrNull(size, static_cast<size_t>(to));
}

void operator delete(void* memory) noexcept { tarski::Release(memory); }
void operator delete[](void* memory) noexcept { tarski::Release(memory); }
void operator delete(void* memory, size_t) noexcept { tarski::Release(memory); }
void operator delete[](void* memory, size_t) noexcept { tarski::Release(memory); }
void operator delete(void* memory, align_val_t) noexcept { tarski::Release(memory); }
void operator delete[](void* memory, align_val_t) noexcept { tarski::Release(memory); }
void operator delete(void* memory, size_t, align_val_t) noexcept { tarski::Release(memory); }
void operator delete[](void* memory, size_t, align_val_t) noexcept { tarski::Release(memory); }
void operator delete(void* memory, const nothrow_t&) noexcept { tarski::Release(memory); }
void operator delete[](void* memory, const nothrow_t&) noexcept { tarski::Release(memory); }
void operator delete(void* memory, align_val_t, const nothrow_t&) noexcept { tarski::Release(memory); }
void operator delete[](void* memory, align_val_t, const nothrow_t&) noexcept { tarski::Release(memory); }
