#pragma once

#include <atomic>
#include <memory>

namespace rocksdb {
class Env;
}

namespace tarski::storage {

/// A file system that hides the failures of the write-ahead log from RocksDB, and reports them here instead.
///
/// RocksDB 7.8 cannot go on after a failed append to its log: it may append to the torn file again, and Debian's build
/// then aborts on an assertion. After a failure the logs take no more bytes, so they stay a valid prefix. What they lack
/// is still in the write buffers, and an atomic flush of those makes it durable and starts a new log.
class LogGuard {
 public:
  explicit LogGuard(rocksdb::Env& base);
  ~LogGuard();

  rocksdb::Env* env() const { return env_.get(); }

  /// Set when a log fails. The caller clears it.
  std::atomic<bool> failed{false};

 private:
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace tarski::storage
