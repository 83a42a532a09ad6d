#pragma once

#include <atomic>
#include <cstdint>

namespace tarski {

/// What one request may spend. Whoever watches the clock, the client or the heap calls Stop; kernels call Check.
///
/// Memory needs no special containers: the programs replace `operator new`, which charges the budget that is current
/// on its thread and throws Error(kExhausted) for a large allocation that does not fit.
class Budget {
 public:
  enum class Reason : uint8_t { kNone, kDeadline, kCancelled, kMemory };

  /// Throws the Error for the reason to stop, if there is one. One relaxed load: call it for each row or step.
  void Check() const {
    if (reason_.load(std::memory_order_relaxed) != Reason::kNone) Throw();
  }
  /// From any thread. The first reason stands.
  void Stop(Reason reason) {
    Reason none = Reason::kNone;
    reason_.compare_exchange_strong(none, reason);
  }

  /// The most that the request may hold at once, for operators that can tell their size before they start.
  uint64_t memory_limit = UINT64_MAX;
  /// What it holds now.
  std::atomic<int64_t> memory_used{0};

  /// Makes a budget current on this thread. With nullptr, allocations are charged to no request and never throw
  /// Error: use that around libraries that are not exception-safe, and for what goes into a shared cache.
  class Scope {
   public:
    explicit Scope(Budget* budget);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Budget* previous_;
  };
  static Budget* Current();

 private:
  [[noreturn]] void Throw() const;

  std::atomic<Reason> reason_{Reason::kNone};
};

}  // namespace tarski
