#include "storage/store.h"

#include "storage/backup.h"
#include "storage/check.h"
#include "storage/folder.h"
#include "storage/history.h"
#include "storage/writer.h"

namespace tarski {
namespace storage {
namespace {

class RocksStore final : public Store {
 public:
  RocksStore(const std::string& folder, const StoreOptions& options)
      : cache_limit_(options.cache_bytes),
        engine_(folder, options),
        cache_(cache_limit_ - std::min(cache_limit_, engine_.memory_limit())),
        history_(engine_, cache_) {}

  VersionedSnapshot Read() const override {
    std::shared_ptr<const Version> version = history_.durable();
    const uint64_t number = version->counters().version;
    return {std::move(version), number};
  }

  std::unique_ptr<WriteTransaction> BeginWrite(const Budget& budget) override {
    return std::make_unique<Writer>(history_, budget);
  }

  std::map<std::string, std::string> Settings() const override { return ReadSettings(Engine::View(engine_)); }

  void PutSetting(const std::string& key, const std::optional<std::string>& value) override {
    Engine::Batch batch(engine_);
    WriteSetting(key, value, batch);
    engine_.Write(batch);
    engine_.Sync();
  }

  ByteSource Backup() const override { return StartBackup(engine_); }
  CheckReport Check(const Budget& budget) const override { return CheckVersion(engine_, *history_.durable(), budget); }
  void Compact() override { engine_.Compact(); }

  StoreUsage Usage() const override {
    return {.cache_bytes = CacheBytes(),
            .cache_limit = cache_limit_,
            .disk_bytes = engine_.disk_bytes(),
            .commits = history_.commits(),
            .syncs = history_.syncs()};
  }

  uint64_t CacheBytes() const override { return cache_.bytes() + engine_.memory_bytes(); }

  void ShrinkCache(uint64_t bytes) override {
    const Budget::Scope uncharged(nullptr);
    cache_.Shrink(bytes - std::min(bytes, engine_.memory_bytes()));
  }

 private:
  uint64_t cache_limit_;
  Engine engine_;
  PageCache cache_;
  History history_;
};

}  // namespace
}  // namespace storage

std::unique_ptr<Store> Store::Open(const std::string& folder, const StoreOptions& options) {
  const Budget::Scope uncharged(nullptr);
  storage::RequireDatabaseFolder(folder, options.create_if_missing);
  return std::make_unique<storage::RocksStore>(folder, options);
}

uint64_t Store::Restore(const std::string& folder, const ByteSource& backup) {
  storage::RequireEmptyFolder(folder);
  auto engine = std::make_unique<storage::Engine>(folder, StoreOptions());
  try {
    storage::RestoreBackup(backup, *engine);
    const uint64_t version = storage::ReadCounters(storage::Engine::View(*engine)).version;
    // Last, so that a restore that was killed never passes for a database.
    storage::MarkAsDatabase(folder);
    return version;
  } catch (...) {
    engine.reset();
    storage::EmptyFolder(folder);
    throw;
  }
}

}  // namespace tarski
