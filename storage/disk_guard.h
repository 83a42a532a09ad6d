#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

namespace rocksdb {
class Env;
}

namespace tarski::storage {

/// A file system that hides a full disk from RocksDB, and reports it here instead.
///
/// RocksDB 7.8 does not recover from one reliably: it may append to a torn log again, on which Debian's build aborts,
/// and Resume may wait for ever for a flush that was never rolled back. So:
///
/// - A write to a table file or the manifest, which a background thread makes, waits until there is room.
/// - After a failure the logs take no more bytes, so they stay a valid prefix. What they lack is still in the write
///   buffers, and an atomic flush of those makes it durable and starts a new log.
class DiskGuard {
 public:
  explicit DiskGuard(rocksdb::Env& base);
  ~DiskGuard();

  rocksdb::Env* env() const { return env_.get(); }

  /// Whether a background write lacks room even now. If one is waiting, this waits for it to try again.
  bool IsFull() const;

  /// Set when a log fails. The caller clears it.
  std::atomic<bool> log_failed{false};
  /// While it is false, as it must be to open and to close, a write that lacks room fails.
  std::atomic<bool> patient{false};

 private:
  class Files;
  std::shared_ptr<Files> files_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace tarski::storage
