#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "storage/records.h"
#include "storage/store.h"

namespace rocksdb {
class Snapshot;
class WriteBatch;
}  // namespace rocksdb

namespace tarski::storage {

/// RocksDB, behind the few calls that the store needs. Every failure is an Error, and no allocation is charged to a
/// request.
class Engine {
 public:
  /// The keys as they were when it was made.
  class View final : public Records {
   public:
    explicit View(const Engine& engine);
    ~View() override;
    View(const View&) = delete;
    View& operator=(const View&) = delete;

    std::string Get(const RecordKey& key) const override { return Get(key.page.family, key.Bytes()); }
    std::string Get(Family family, std::string_view key) const;
    /// Visits the keys from `first` on, in order, until the visitor returns false.
    void Scan(Family family, std::string_view first,
              const std::function<bool(std::string_view key, std::string_view value)>& visit) const;

   private:
    const Engine& engine_;
    const rocksdb::Snapshot* snapshot_ = nullptr;
  };

  /// Writes that are applied together or not at all.
  class Batch {
   public:
    explicit Batch(const Engine& engine, size_t expected_bytes = 0);
    ~Batch();
    Batch(const Batch&) = delete;
    Batch& operator=(const Batch&) = delete;

    /// An empty value removes the key.
    void Put(Family family, std::string_view key, std::string_view value);
    void EraseRange(Family family, std::string_view first, std::string_view end);

   private:
    friend class Engine;
    const Engine& engine_;
    std::unique_ptr<rocksdb::WriteBatch> batch_;
  };

  /// Creates RocksDB's files if the folder has none.
  Engine(const std::string& folder, const StoreOptions& options);
  /// Moves what the log holds into table files, so that the next opening has nothing to replay.
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// New views see the batch at once, but it is durable only after Sync. If it throws, nothing was written.
  void Write(const Batch& batch);
  /// Makes durable all that was written before the call. If it throws, a later call may still do so.
  void Sync();

  void VerifyChecksums() const;
  void Compact();
  uint64_t disk_bytes() const;
  /// What RocksDB holds in its block cache and write buffers, and about how far that may grow.
  uint64_t memory_bytes() const;
  uint64_t memory_limit() const;

 private:
  struct Rocks;
  std::unique_ptr<Rocks> rocks_;
};

}  // namespace tarski::storage
