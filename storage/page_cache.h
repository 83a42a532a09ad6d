#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <atomic>
#include <deque>
#include <memory>
#include <mutex>

#include "storage/records.h"

namespace tarski::storage {

/// Decoded pages, shared by all versions of the database and dropped by the clock algorithm. It holds only the latest
/// content of a page, with the version since which that is so; an older snapshot decodes its own copy.
///
/// Call all but Find outside any budget.
class PageCache {
 public:
  /// Null is a page too: the one without pairs.
  using Entry = std::shared_ptr<const void>;

  explicit PageCache(uint64_t limit) : limit_(limit) {}

  bool Find(const PageKey& key, uint64_t version, Entry& out);
  /// Offers the page as `version` has it.
  void Insert(const PageKey& key, uint64_t version, Entry page, size_t bytes);
  /// The page changes in `version`. Call it before anybody can read that version.
  void Invalidate(const PageKey& key, uint64_t version);

  void Shrink(uint64_t bytes);
  uint64_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

 private:
  struct Slot {
    Entry page;
    uint64_t since = 0;
    uint64_t bytes : 62 = 0;
    bool filled : 1 = false;  ///< Otherwise the slot only remembers when the page changed.
    bool used : 1 = false;
  };
  struct alignas(64) Shard {
    std::mutex mutex;
    absl::flat_hash_map<uint64_t, Slot> slots;
    std::deque<uint64_t> clock;
    /// No page without a slot has changed after this version.
    uint64_t forgotten = 0;
  };
  static constexpr unsigned kShardBits = 4;

  Shard& ShardOf(uint64_t key) { return shards_[key * 0x9E3779B97F4A7C15ULL >> (64 - kShardBits)]; }
  Slot& SlotOf(Shard& shard, uint64_t key);
  /// False if the shard is empty.
  bool EvictOne(Shard& shard);

  const uint64_t limit_;
  std::atomic<uint64_t> bytes_{0};
  std::atomic<unsigned> hand_{0};
  std::array<Shard, size_t{1} << kShardBits> shards_;
};

}  // namespace tarski::storage
