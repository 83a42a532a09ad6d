#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/budget.h"
#include "algebra/database.h"

namespace rocksdb {
class Env;
}

namespace tarski {

/// The layout of the files that this build reads and writes; see docs/storage.md.
inline constexpr uint32_t kFormatVersion = 1;
inline constexpr size_t kMaxRequestIdBytes = 256;

/// What a transaction did to one relation or view.
struct RelationChange {
  std::string name;
  RelationKind kind = RelationKind::kEdge;
  bool is_view = false;
  bool created = false;
  bool dropped = false;
  uint64_t pairs_added = 0;  ///< Members of a class, pairs of an edge, values of an attribute.
  uint64_t pairs_removed = 0;
  uint64_t links_added = 0;  ///< Of an edge: bare and stored links alike.
  uint64_t links_removed = 0;
};

struct CommitResult {
  /// The version that holds the writes. A transaction that changed nothing leaves the version as it was.
  uint64_t version = 0;
  uint64_t objects_created = 0;
  std::vector<RelationChange> changes;  ///< By name.
};

/// The turn to write. Destroying it without Commit abandons the writes. It may move between threads.
class WriteTransaction : public Transaction {
 public:
  /// The version that it started from, which no other writer can change.
  virtual uint64_t base_version() const = 0;
  /// The result of an earlier commit with this request id, also from before a restart. The ids of the last 100,000
  /// such commits are kept.
  virtual std::optional<CommitResult> FindRequest(std::string_view request_id) const = 0;
  /// For a dry run: checks the declarations and says what Commit would change, at the base version.
  virtual CommitResult Preview() = 0;
  /// Checks the declarations, passes the turn on and returns once the writes are on disk and visible. If the request
  /// id is known, nothing is written and the earlier result is returned. Afterwards the object can only be destroyed.
  virtual CommitResult Commit(std::string_view request_id) = 0;
};

struct VersionedSnapshot {
  std::shared_ptr<const Snapshot> snapshot;
  uint64_t version = 0;
};

struct StoreOptions {
  /// For decoded pages and RocksDB's own cache together.
  uint64_t cache_bytes = uint64_t{1} << 30;
  bool create_if_missing = true;
  /// Where the files live; null is the real file system. It must outlive the store.
  rocksdb::Env* env = nullptr;
};

struct StoreUsage {
  uint64_t cache_bytes = 0;
  uint64_t cache_limit = 0;
  uint64_t disk_bytes = 0;
  uint64_t commits = 0;  ///< Since opening.
  uint64_t syncs = 0;    ///< Fewer than commits where some shared one.
};

struct CheckReport {
  uint64_t version = 0;
  uint64_t values = 0;
  uint64_t relations = 0;
  uint64_t pairs = 0;
  std::vector<std::string> problems;  ///< Empty for a sound database; at most a hundred.
};

/// Gives the next piece of a stream, and nothing at its end. It may throw Error to give up.
using ByteSource = std::function<std::optional<std::string>()>;

/// A database in a folder. Any thread may call it. Snapshots, transactions and backups must end before it does.
class Store {
 public:
  /// Throws Error(kUnavailable) if the folder is locked, holds something else, or is of an unknown format.
  static std::unique_ptr<Store> Open(const std::string& folder, const StoreOptions& options = {});
  /// Makes a database from a backup, in a folder that is missing or empty, and returns its version. A damaged or
  /// cut-off backup throws Error(kCorrupt) and leaves the folder empty.
  static uint64_t Restore(const std::string& folder, const ByteSource& backup);

  virtual ~Store() = default;

  /// The last state that is on disk. It never waits for a writer.
  virtual VersionedSnapshot Read() const = 0;
  /// Waits for the turn to write, first come first served, and throws as soon as the budget is stopped. The
  /// transaction's long steps check the budget too, so it must outlive the transaction.
  virtual std::unique_ptr<WriteTransaction> BeginWrite(const Budget& budget) = 0;

  /// A small durable map beside the graph. It is in backups but not in exports, and has no part in the version.
  virtual std::map<std::string, std::string> Settings() const = 0;
  /// Without a value the key is removed. It does not wait for the turn to write.
  virtual void PutSetting(const std::string& key, const std::optional<std::string>& value) = 0;

  /// A backup of the present state, in pieces of about 1 MiB, while writes go on.
  virtual ByteSource Backup() const = 0;
  /// Reads everything: checksums, both directions of each relation, the dictionary and the links.
  virtual CheckReport Check(const Budget& budget) const = 0;
  /// Merges the table files and frees the space of what was deleted. RocksDB also does so by itself over time.
  virtual void Compact() = 0;

  virtual StoreUsage Usage() const = 0;
  /// As in Usage, without a look at the disk.
  virtual uint64_t CacheBytes() const = 0;
  /// Drops cached pages until the cache holds at most this much. Pages that a query holds are freed when it ends.
  virtual void ShrinkCache(uint64_t bytes) = 0;
};

}  // namespace tarski
