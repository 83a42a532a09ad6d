#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "algebra/budget.h"
#include "algebra/error.h"

namespace tarski::kernels {

/// An index that the cursors of one relation share. It is built only once they have done about as much work without it
/// as it costs, so a query that asks for a few rows never pays for it and one that asks for many soon has it.
template <typename Index>
class Amortized {
 public:
  /// Cursors report their work in amounts of about this, in rows and pairs read.
  static constexpr uint64_t kInstalment = 4096;

  /// Null until it is built.
  const Index* get() const { return ready_.load(std::memory_order_acquire); }

  /// Counts work. When the total reaches `price`, calls `build(total)`, which returns a shared_ptr to the index, or
  /// null if it proves too large for now. Meanwhile other threads go on without it.
  template <typename Build>
  void Pay(const Budget& budget, uint64_t work, double price, Build build) {
    const uint64_t total = paid_.fetch_add(work, std::memory_order_relaxed) + work;
    if (static_cast<double>(total) < price) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || index_ || total < next_attempt_) return;
    next_attempt_ = total * 4;
    try {
      index_ = build(total);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kExhausted) throw;
      budget.Check();
      next_attempt_ = UINT64_MAX;
    }
    ready_.store(index_.get(), std::memory_order_release);
  }

 private:
  std::atomic<const Index*> ready_{nullptr};
  // Every row reads `ready_`, so what is written often stays off its cache line.
  char padding_[64] = {};
  std::atomic<uint64_t> paid_{0};
  std::mutex mutex_;
  uint64_t next_attempt_ = 0;
  std::shared_ptr<const Index> index_;
};

}  // namespace tarski::kernels
