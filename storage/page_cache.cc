#include "storage/page_cache.h"

#include <algorithm>

namespace tarski::storage {
namespace {

/// A slot with its share of the table and the clock.
constexpr uint64_t kSlotBytes = 80;

}  // namespace

bool PageCache::Find(const PageKey& key, uint64_t version, Entry& out) {
  const uint64_t packed = key.Packed();
  Shard& shard = ShardOf(packed);
  const std::lock_guard lock(shard.mutex);
  const auto found = shard.slots.find(packed);
  if (found == shard.slots.end() || !found->second.filled || version < found->second.since) return false;
  found->second.used = true;
  out = found->second.page;
  return true;
}

void PageCache::Insert(const PageKey& key, uint64_t version, Entry page, size_t bytes) {
  if (bytes > limit_) return;
  {
    Shard& shard = ShardOf(key.Packed());
    const std::lock_guard lock(shard.mutex);
    Slot& slot = SlotOf(shard, key.Packed());
    if (!slot.filled && version >= slot.since) {
      slot = {std::move(page), slot.since, bytes, true, true};
      bytes_ += bytes;
    }
  }
  Shrink(limit_);
}

void PageCache::Invalidate(const PageKey& key, uint64_t version) {
  {
    Shard& shard = ShardOf(key.Packed());
    const std::lock_guard lock(shard.mutex);
    Slot& slot = SlotOf(shard, key.Packed());
    bytes_ -= slot.bytes;
    slot = {nullptr, version};
  }
  Shrink(limit_);
}

void PageCache::Shrink(uint64_t bytes) {
  for (size_t empty = 0; this->bytes() > bytes && empty < shards_.size();) {
    empty = EvictOne(shards_[hand_++ % shards_.size()]) ? 0 : empty + 1;
  }
}

PageCache::Slot& PageCache::SlotOf(Shard& shard, uint64_t key) {
  const auto [slot, is_new] = shard.slots.try_emplace(key);
  if (is_new) {
    slot->second.since = shard.forgotten;
    shard.clock.push_back(key);
    bytes_ += kSlotBytes;
  }
  return slot->second;
}

bool PageCache::EvictOne(Shard& shard) {
  Entry freed_after_unlocking;
  const std::lock_guard lock(shard.mutex);
  while (!shard.clock.empty()) {
    const uint64_t key = shard.clock.front();
    shard.clock.pop_front();
    const auto found = shard.slots.find(key);
    Slot& slot = found->second;
    if (slot.used) {
      slot.used = false;
      shard.clock.push_back(key);
      continue;
    }
    shard.forgotten = std::max(shard.forgotten, slot.since);
    bytes_ -= slot.bytes + kSlotBytes;
    freed_after_unlocking = std::move(slot.page);
    shard.slots.erase(found);
    return true;
  }
  return false;
}

}  // namespace tarski::storage
