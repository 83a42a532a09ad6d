#include "storage/engine.h"

#include <fmt/core.h>
#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/env.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/listener.h>
#include <rocksdb/sst_file_manager.h>
#include <rocksdb/table.h>
#include <rocksdb/write_batch.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <thread>

#include "algebra/error.h"
#include "storage/bytes.h"
#include "storage/disk_guard.h"
#include "storage/folder.h"

namespace tarski::storage {
namespace {

constexpr uint64_t kMiB = uint64_t{1} << 20;
/// A batch of this size is moved to table files at once, which frees its memory and its log.
constexpr uint64_t kLargeBatch = 8 * kMiB;
/// With this many sorted runs in a family, closing waits for the compaction that short-lived processes never finish.
constexpr int kManyRuns = 8;
/// With this many, writes wait. Only a disk without room to merge them gets so far.
constexpr int kMostRuns = 100;
/// RocksDB's limit on space both holds compactions back and fails flushes. Adding this to the limit, and to the margin
/// that only compactions leave, switches the second off.
constexpr uint64_t kNoFlushLimit = uint64_t{1} << 60;

[[noreturn]] void ThrowDiskFull() {
  throw Error(ErrorCode::kExhausted,
              "the disk is full (no space left); reads go on, and writes will when there is room");
}

void Require(const rocksdb::Status& status) {
  if (status.ok()) return;
  if (status.IsNoSpace() || status.IsCompactionTooLarge()) ThrowDiskFull();
  if (status.IsCorruption() || status.IsPathNotFound()) ThrowDamaged(status.ToString());
  throw Error(ErrorCode::kUnavailable, "the database's files cannot be used: " + status.ToString());
}

/// Failures reach the caller as errors, and a log file would be written even by a process that finds the lock taken.
class NoLog final : public rocksdb::Logger {
 public:
  NoLog() : Logger(rocksdb::InfoLogLevel::HEADER_LEVEL) {}
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
  void Logv(rocksdb::InfoLogLevel /*level*/, const char* /*format*/, va_list /*arguments*/) override {}
};

/// Keeps the first failure that reaches RocksDB. It ends all writing: only opening the database again is a safe way on.
class FailureWatch final : public rocksdb::EventListener {
 public:
  void OnBackgroundError(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status* error) override {
    // After a softer error RocksDB stops flushing, but lets callers wait for a flush for ever.
    constexpr auto kHard = rocksdb::Status::Severity::kHardError;
    if (error->severity() < kHard) *error = rocksdb::Status(*error, kHard);
    std::call_once(once_, [&] { failure_ = *error; });
    failed_ = true;
  }
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* automatic) override {
    *automatic = false;
  }

  rocksdb::Status status() const {
    if (!failed_) return rocksdb::Status::OK();
    if (failure_.IsCorruption()) return failure_;
    return rocksdb::Status::IOError(failure_.ToString(), "reads go on, and writes will once the database is reopened");
  }

 private:
  std::once_flag once_;
  rocksdb::Status failure_;
  std::atomic<bool> failed_{false};
};

std::vector<rocksdb::ColumnFamilyDescriptor> Families(const std::shared_ptr<rocksdb::Cache>& cache, uint64_t buffer) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = cache;
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  rocksdb::ColumnFamilyOptions family;
  family.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  family.compression = rocksdb::kLZ4Compression;
  family.write_buffer_size = buffer;
  family.max_write_buffer_number = 3;
  // Small runs merge with each other, and leave the large run of a load alone until they rival it.
  family.compaction_style = rocksdb::kCompactionStyleUniversal;
  family.compaction_options_universal.max_size_amplification_percent = 50;
  family.level0_slowdown_writes_trigger = kMostRuns;
  family.level0_stop_writes_trigger = kMostRuns;
  return {
      {rocksdb::kDefaultColumnFamilyName, family}, {"dictionary", family}, {"forward", family}, {"inverse", family}};
}

}  // namespace

struct Engine::Rocks {
  std::string folder;
  std::unique_ptr<DiskGuard> disk;
  rocksdb::Env* env = nullptr;
  uint64_t buffer_bytes = 0;
  std::shared_ptr<rocksdb::Cache> cache;
  std::shared_ptr<FailureWatch> watch = std::make_shared<FailureWatch>();
  std::shared_ptr<rocksdb::SstFileManager> tables;
  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;
  /// Set where the disk was too full to open for writing. RocksDB takes no lock then.
  rocksdb::FileLock* read_only_lock = nullptr;
  std::mutex writing;
  bool written = false;

  rocksdb::ColumnFamilyHandle* operator[](Family family) const { return handles[static_cast<size_t>(family)]; }

  uint64_t Sum(const std::string& property) const {
    uint64_t sum = 0;
    for (rocksdb::ColumnFamilyHandle* handle : handles) {
      if (uint64_t number = 0; db->GetIntProperty(handle, property, &number)) sum += number;
    }
    return sum;
  }

  /// Whether background work can go on.
  rocksdb::Status Health() const { return disk->IsFull() ? rocksdb::Status::NoSpace() : watch->status(); }

  /// Waits for background work, for as long as it can go on. RocksDB's own waits would last while the disk is full.
  rocksdb::Status Await(const std::function<bool()>& done) const {
    for (; !done(); std::this_thread::sleep_for(std::chrono::microseconds(500))) {
      if (rocksdb::Status status = Health(); !status.ok()) return status;
    }
    return rocksdb::Status::OK();
  }

  rocksdb::Status StartFlush() const {
    rocksdb::FlushOptions options;
    options.wait = false;
    options.allow_write_stall = true;
    return db->Flush(options, handles);
  }

  /// Nobody may write meanwhile.
  rocksdb::Status Flush() const {
    rocksdb::Status status = Health();
    if (status.ok()) status = StartFlush();
    return status.ok() ? Await([&] { return Sum(rocksdb::DB::Properties::kNumImmutableMemTable) == 0; }) : status;
  }

  bool HasManyRuns() const {
    return std::any_of(handles.begin(), handles.end(), [&](rocksdb::ColumnFamilyHandle* handle) {
      std::string files;
      return db->GetProperty(handle, rocksdb::DB::Properties::kNumFilesAtLevelPrefix + "0", &files) &&
             std::stoi(files) >= kManyRuns;
    });
  }

  /// Each opening starts a log, and RocksDB deletes the earlier ones only after a write.
  void DeleteEmptyLogs(const std::vector<std::string>& earlier_files) const {
    for (const std::string& name : earlier_files) {
      const std::string path = folder + "/" + name;
      if (uint64_t size = 0; name.ends_with(".log") && env->GetFileSize(path, &size).ok() && size == 0) {
        env->DeleteFile(path).PermitUncheckedError();
      }
    }
  }

  uint64_t FreeBytes() const {
    uint64_t free = 0;
    return env->GetFreeSpace(folder, &free).ok() ? std::min(free, kNoFlushLimit) : kNoFlushLimit;
  }

  /// A compaction that does not fit would take the room that writes could still use, so it is put off.
  void LimitCompactions(uint64_t table_bytes, uint64_t free) const {
    tables->SetMaxAllowedSpaceUsage(kNoFlushLimit + table_bytes + free);
  }
  uint64_t compaction_margin() const { return 2 * buffer_bytes; }
  /// Whether compactions may be put off, and no flush is left to wait for.
  bool IsCramped() const {
    return FreeBytes() < tables->GetTotalSize() + compaction_margin() &&
           Sum(rocksdb::DB::Properties::kNumImmutableMemTable) == 0;
  }

  /// A batch needs room in the log and then in a table file. Only a refusal beforehand leaves no doubt of its fate.
  void RequireRoom(uint64_t bytes) const {
    const uint64_t free = FreeBytes();
    LimitCompactions(tables->GetTotalSize(), free);
    if (free < 2 * bytes + kMiB) ThrowDiskFull();
  }

  void Write(rocksdb::WriteBatch& batch) const {
    rocksdb::WriteOptions options;
    options.no_slowdown = true;
    rocksdb::Status status;
    Require(Await([&] {
      const bool in_vain = status.IsIncomplete() && IsCramped();
      status = db->Write(options, &batch);
      if (in_vain && status.IsIncomplete()) ThrowDiskFull();
      return !status.IsIncomplete();
    }));
    if (!status.ok()) Require(watch->status());
    Require(status);
  }

  /// After a log has failed, makes durable what the write buffers hold. Call it with `writing` locked.
  void ReplaceFailedLog() const {
    if (!disk->log_failed) return;
    Require(Flush());
    disk->log_failed = false;
  }
};

Engine::Engine(const std::string& folder, const StoreOptions& options) {
  const Budget::Scope uncharged(nullptr);
  rocks_ = std::make_unique<Rocks>();
  Rocks& rocks = *rocks_;
  rocks.folder = folder;
  rocks.disk = std::make_unique<DiskGuard>(options.env != nullptr ? *options.env : *rocksdb::Env::Default());
  rocks.env = rocks.disk->env();
  rocks.buffer_bytes = std::clamp(options.cache_bytes / 8, kMiB / 4, 32 * kMiB);
  rocks.cache = rocksdb::NewLRUCache(std::min(options.cache_bytes / 16, 16 * kMiB), 2);

  rocksdb::DBOptions settings;
  settings.env = rocks.env;
  settings.create_if_missing = true;
  settings.create_missing_column_families = true;
  settings.info_log = std::make_shared<NoLog>();
  rocks.tables.reset(rocksdb::NewSstFileManager(rocks.env, settings.info_log));
  rocks.tables->SetCompactionBufferSize(kNoFlushLimit + rocks.compaction_margin());
  // RocksDB starts compactions before it has counted its files.
  rocks.LimitCompactions(0, rocks.FreeBytes());
  settings.sst_file_manager = rocks.tables;
  settings.listeners.push_back(rocks.watch);
  settings.db_write_buffer_size = rocks.buffer_bytes;
  settings.max_total_wal_size = 64 * kMiB;
  settings.atomic_flush = true;
  settings.allow_fallocate = false;
  settings.max_file_opening_threads = 1;
  settings.max_bgerror_resume_count = 0;
  settings.stats_dump_period_sec = 0;
  settings.stats_persist_period_sec = 0;

  const auto families = Families(rocks.cache, rocks.buffer_bytes);
  std::vector<std::string> earlier_files;
  rocks.env->GetChildren(folder, &earlier_files).PermitUncheckedError();
  rocksdb::DB* db = nullptr;
  rocksdb::Status status = rocksdb::DB::Open(settings, folder, families, &rocks.handles, &db);
  if (status.ok()) rocks.DeleteEmptyLogs(earlier_files);
  if (status.IsNoSpace() && rocks.env->LockFile(folder + "/LOCK", &rocks.read_only_lock).ok()) {
    settings.create_if_missing = false;
    if (rocksdb::DB::OpenForReadOnly(settings, folder, families, &rocks.handles, &db).ok()) {
      status = rocksdb::Status::OK();
    } else {
      Require(rocks.env->UnlockFile(rocks.read_only_lock));
    }
  }
  rocks.db.reset(db);
  const std::string message = status.ToString();
  if (message.find("While lock file") != std::string::npos || message.find("lock hold by") != std::string::npos) {
    throw Error(ErrorCode::kUnavailable,
                fmt::format("the database {} is locked by another process; if that is tarskid, use --server", folder));
  }
  Require(status);
  rocks.LimitCompactions(rocks.tables->GetTotalSize(), rocks.FreeBytes());
  rocks.disk->patient = true;
}

Engine::~Engine() {
  const Budget::Scope uncharged(nullptr);
  // All that was acknowledged is in the log, so a failure here loses nothing.
  if (rocks_->written && rocks_->Flush().ok())
    rocks_->Await([&] { return !rocks_->HasManyRuns() || rocks_->IsCramped(); }).PermitUncheckedError();
  rocks_->disk->patient = false;
  for (auto* handle : rocks_->handles) rocks_->db->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
  rocks_->db.reset();
  if (rocks_->watch->status().ok() && rocks_->read_only_lock == nullptr) SealManifest(rocks_->folder);
  if (rocks_->read_only_lock != nullptr) rocks_->env->UnlockFile(rocks_->read_only_lock).PermitUncheckedError();
  rocks_.reset();
}

void Engine::Write(const Batch& batch) {
  const Budget::Scope uncharged(nullptr);
  if (rocks_->read_only_lock != nullptr) {
    throw Error(ErrorCode::kExhausted, "the disk was full when the database was opened; make room and open it again");
  }
  const std::lock_guard lock(rocks_->writing);
  const uint64_t bytes = batch.batch_->GetDataSize();
  rocks_->RequireRoom(bytes);
  Require(rocks_->Health());
  rocks_->ReplaceFailedLog();
  rocks_->Write(*batch.batch_);
  rocks_->written = true;
  // The watch hears of a flush that fails.
  if (bytes >= kLargeBatch) rocks_->StartFlush().PermitUncheckedError();
}

void Engine::Sync() {
  const Budget::Scope uncharged(nullptr);
  Require(rocks_->db->SyncWAL());
  if (rocks_->disk->log_failed) {
    const std::lock_guard lock(rocks_->writing);
    rocks_->ReplaceFailedLog();
  }
}

void Engine::VerifyChecksums() const {
  const Budget::Scope uncharged(nullptr);
  Require(rocks_->db->VerifyChecksum());
}

void Engine::Compact() {
  const Budget::Scope uncharged(nullptr);
  for (auto* handle : rocks_->handles) Require(rocks_->db->CompactRange({}, handle, nullptr, nullptr));
}

uint64_t Engine::disk_bytes() const {
  const Budget::Scope uncharged(nullptr);
  std::vector<rocksdb::Env::FileAttributes> files;
  uint64_t bytes = 0;
  if (!rocks_->env->GetChildrenFileAttributes(rocks_->folder, &files).ok()) return 0;
  for (const auto& file : files) bytes += file.size_bytes;
  return bytes;
}

uint64_t Engine::memory_bytes() const {
  const Budget::Scope uncharged(nullptr);
  return rocks_->cache->GetUsage() + rocks_->Sum(rocksdb::DB::Properties::kSizeAllMemTables);
}

uint64_t Engine::memory_limit() const { return rocks_->cache->GetCapacity() + rocks_->buffer_bytes; }

Engine::View::View(const Engine& engine) : engine_(engine) {
  const Budget::Scope uncharged(nullptr);
  snapshot_ = engine.rocks_->db->GetSnapshot();
}

Engine::View::~View() {
  const Budget::Scope uncharged(nullptr);
  engine_.rocks_->db->ReleaseSnapshot(snapshot_);
}

std::string Engine::View::Get(Family family, std::string_view key) const {
  Budget* const payer = Budget::Current();
  const Budget::Scope uncharged(nullptr);
  const Rocks& rocks = *engine_.rocks_;
  rocksdb::ReadOptions options;
  options.snapshot = snapshot_;
  rocksdb::PinnableSlice value;
  const rocksdb::Status status = rocks.db->Get(options, rocks[family], key, &value);
  if (status.IsNotFound()) return {};
  Require(status);
  const Budget::Scope charged(payer);
  return value.ToString();
}

void Engine::View::Scan(Family family, std::string_view first,
                        const std::function<bool(std::string_view, std::string_view)>& visit) const {
  const Budget::Scope uncharged(nullptr);
  const Rocks& rocks = *engine_.rocks_;
  rocksdb::ReadOptions options;
  options.snapshot = snapshot_;
  options.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> cursor(rocks.db->NewIterator(options, rocks[family]));
  cursor->Seek(first);
  while (cursor->Valid() && visit(cursor->key().ToStringView(), cursor->value().ToStringView())) cursor->Next();
  Require(cursor->status());
}

Engine::Batch::Batch(const Engine& engine, size_t expected_bytes) : engine_(engine) {
  const Budget::Scope uncharged(nullptr);
  batch_ = std::make_unique<rocksdb::WriteBatch>(expected_bytes);
}

Engine::Batch::~Batch() {
  const Budget::Scope uncharged(nullptr);
  batch_.reset();
}

void Engine::Batch::Put(Family family, std::string_view key, std::string_view value) {
  const Budget::Scope uncharged(nullptr);
  rocksdb::ColumnFamilyHandle* handle = (*engine_.rocks_)[family];
  Require(value.empty() ? batch_->Delete(handle, key) : batch_->Put(handle, key, value));
}

void Engine::Batch::EraseRange(Family family, std::string_view first, std::string_view end) {
  const Budget::Scope uncharged(nullptr);
  Require(batch_->DeleteRange((*engine_.rocks_)[family], first, end));
}

}  // namespace tarski::storage
