#pragma once

#include <cstdint>
#include <functional>

namespace tarski {

/// The bytes that the process holds through `operator new`, to within 64 KiB a thread.
uint64_t HeapInUse();

/// Half of the machine's memory, or of the container's if that is less.
uint64_t DefaultMemoryLimit();

/// Limits the heap while it lives; the oldest one of a process is in force.
///
/// A request is refused a large allocation that does not fit. Small ones only stop its budget, so that code which is
/// not exception-safe never sees a failure.
class MemoryLimit {
 public:
  /// `reclaim` frees about so many bytes of cache. It is called inside large allocations, with no budget current.
  MemoryLimit(uint64_t bytes, std::function<void(uint64_t bytes)> reclaim);
  ~MemoryLimit();
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;

  uint64_t bytes() const { return bytes_; }
  /// A request that holds less than this is not to blame when memory runs out.
  uint64_t modest_share() const { return bytes_ / 16; }
  /// Whether `more` bytes fit, after giving up cache if need be.
  bool MakeRoom(uint64_t more) const;
  /// True once each time that much has been freed. Ask from one thread.
  bool WantsTrim() const;
  /// Hands free memory back to the system, which can take a while.
  static void Trim();

 private:
  uint64_t bytes_;
  std::function<void(uint64_t)> reclaim_;
};

}  // namespace tarski
