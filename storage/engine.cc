#include "storage/engine.h"

#include <fmt/core.h>
#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/env.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/listener.h>
#include <rocksdb/table.h>
#include <rocksdb/write_batch.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

#include "algebra/error.h"
#include "storage/bytes.h"
#include "storage/folder.h"
#include "storage/log_guard.h"

namespace tarski::storage {
namespace {

constexpr uint64_t kMiB = uint64_t{1} << 20;
/// A batch of this size is moved to table files at once, which frees its memory and its log.
constexpr uint64_t kLargeBatch = 8 * kMiB;
/// With this many sorted runs in a family, closing waits for the compaction that short-lived processes never finish.
constexpr int kManyRuns = 8;

[[noreturn]] void ThrowDiskFull() {
  throw Error(ErrorCode::kExhausted,
              "the disk is full (no space left); reads go on, and writes will when there is room");
}

void Require(const rocksdb::Status& status) {
  if (status.ok()) return;
  if (status.IsNoSpace()) ThrowDiskFull();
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

/// RocksDB's own recovery polls every five seconds and refuses Resume meanwhile; the next write recovers instead.
class FailureWatch final : public rocksdb::EventListener {
 public:
  void OnBackgroundError(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status* /*error*/) override {
    failed = true;
  }
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* automatic) override {
    *automatic = false;
  }

  std::atomic<bool> failed{false};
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
  return {
      {rocksdb::kDefaultColumnFamilyName, family}, {"dictionary", family}, {"forward", family}, {"inverse", family}};
}

}  // namespace

struct Engine::Rocks {
  std::string folder;
  std::unique_ptr<LogGuard> log;
  rocksdb::Env* env = nullptr;
  uint64_t buffer_bytes = 0;
  std::shared_ptr<rocksdb::Cache> cache;
  std::shared_ptr<FailureWatch> watch = std::make_shared<FailureWatch>();
  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;
  /// Set where the disk was too full to open for writing. RocksDB takes no lock then.
  rocksdb::FileLock* read_only_lock = nullptr;
  std::mutex writing;
  bool written = false;

  rocksdb::ColumnFamilyHandle* operator[](Family family) const { return handles[static_cast<size_t>(family)]; }

  uint64_t Sum(const std::string& property) const {
    uint64_t sum = 0;
    return db->GetAggregatedIntProperty(property, &sum) ? sum : 0;
  }

  rocksdb::Status Flush(bool wait) const {
    rocksdb::FlushOptions options;
    options.wait = wait;
    options.allow_write_stall = true;
    return db->Flush(options, handles);
  }

  bool HasManyRuns() const {
    return std::any_of(handles.begin(), handles.end(), [&](rocksdb::ColumnFamilyHandle* handle) {
      std::string files;
      return db->GetProperty(handle, rocksdb::DB::Properties::kNumFilesAtLevelPrefix + "0", &files) &&
             std::stoi(files) >= kManyRuns;
    });
  }

  /// A batch needs room in the log and then in a table file. Only a refusal beforehand leaves no doubt of its fate.
  void RequireRoom(uint64_t bytes) const {
    uint64_t free = 0;
    if (env->GetFreeSpace(folder, &free).ok() && free < 2 * bytes + kMiB) ThrowDiskFull();
  }

  /// After a failure, tries to make durable what the write buffers hold.
  rocksdb::Status Recover() const {
    if (watch->failed.exchange(false)) {
      rocksdb::Status status = db->Resume();
      if (!status.ok()) {
        watch->failed = true;
        return status;
      }
    }
    if (!log->failed) return rocksdb::Status::OK();
    rocksdb::Status status = Flush(true);
    if (status.ok()) log->failed = false;
    return status;
  }

  /// Recovers if need be, and writes the batch if there is one. Call it with `writing` locked.
  void Proceed(rocksdb::WriteBatch* batch) const {
    const auto attempt = [&] {
      const rocksdb::Status status = Recover();
      return status.ok() && batch != nullptr ? db->Write({}, batch) : status;
    };
    // A background job may report only now that it failed before room was made.
    if (!attempt().ok()) Require(attempt());
  }
};

Engine::Engine(const std::string& folder, const StoreOptions& options) {
  const Budget::Scope uncharged(nullptr);
  rocks_ = std::make_unique<Rocks>();
  Rocks& rocks = *rocks_;
  rocks.folder = folder;
  rocks.log = std::make_unique<LogGuard>(options.env != nullptr ? *options.env : *rocksdb::Env::Default());
  rocks.env = rocks.log->env();
  rocks.buffer_bytes = std::clamp(options.cache_bytes / 8, kMiB / 4, 32 * kMiB);
  rocks.cache = rocksdb::NewLRUCache(std::min(options.cache_bytes / 16, 16 * kMiB), 2);

  rocksdb::DBOptions settings;
  settings.env = rocks.env;
  settings.create_if_missing = true;
  settings.create_missing_column_families = true;
  settings.info_log = std::make_shared<NoLog>();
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
  rocksdb::DB* db = nullptr;
  rocksdb::Status status = rocksdb::DB::Open(settings, folder, families, &rocks.handles, &db);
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
}

Engine::~Engine() {
  const Budget::Scope uncharged(nullptr);
  // All that was acknowledged is in the log, so a failure here loses nothing.
  if (rocks_->written && rocks_->Flush(true).ok()) {
    while (rocks_->HasManyRuns() && !rocks_->watch->failed) std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  for (auto* handle : rocks_->handles) rocks_->db->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
  rocks_->db.reset();
  if (!rocks_->watch->failed && rocks_->read_only_lock == nullptr) SealManifest(rocks_->folder);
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
  rocks_->Proceed(batch.batch_.get());
  rocks_->written = true;
  // The watch hears of a flush that fails.
  if (bytes >= kLargeBatch) rocks_->Flush(false).PermitUncheckedError();
}

void Engine::Sync() {
  const Budget::Scope uncharged(nullptr);
  Require(rocks_->db->SyncWAL());
  if (rocks_->log->failed) {
    const std::lock_guard lock(rocks_->writing);
    rocks_->Proceed(nullptr);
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
