#include "storage/log_guard.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <cerrno>
#include <mutex>
#include <system_error>

namespace tarski::storage {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

/// A quota or a limit on a file's size is a full disk too, but RocksDB would take it for a fatal error.
IOStatus Classify(IOStatus status) {
  if (status.ok()) return status;
  for (const int error : {EDQUOT, EFBIG}) {
    if (status.ToString().ends_with(std::generic_category().message(error))) return IOStatus::NoSpace(status.ToString());
  }
  return status;
}

/// Any file but a log.
class PlainFile : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  using FSWritableFileOwnerWrapper::FSWritableFileOwnerWrapper;

  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* context) override {
    return Classify(target()->Append(data, options, context));
  }
  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, const rocksdb::DataVerificationInfo& /*info*/,
                  IODebugContext* context) override {
    return Append(data, options, context);
  }
};

/// What the logs of one database share.
struct Logs {
  std::atomic<bool>& failed;
  std::mutex mutex;
  rocksdb::FSWritableFile* newest = nullptr;
};

class LogFile final : public PlainFile {
 public:
  LogFile(std::unique_ptr<FSWritableFile> file, Logs& logs) : PlainFile(std::move(file)), logs_(logs) {
    const std::lock_guard lock(logs_.mutex);
    // Else a power cut could keep this log and lose the end of the last, a gap that RocksDB would replay across.
    if (logs_.newest != nullptr) logs_.newest->Sync({}, nullptr).PermitUncheckedError();
    logs_.newest = this;
  }
  ~LogFile() override {
    const std::lock_guard lock(logs_.mutex);
    if (logs_.newest == this) logs_.newest = nullptr;
  }

  using PlainFile::Append;
  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* context) override {
    if (torn_ || logs_.failed || !target()->Append(data, options, context).ok()) Tear();
    return IOStatus::OK();
  }
  IOStatus Sync(const IOOptions& options, IODebugContext* context) override {
    if (!target()->Sync(options, context).ok()) Tear();
    return IOStatus::OK();
  }

 private:
  void Tear() {
    torn_ = true;
    logs_.failed = true;
  }

  Logs& logs_;
  std::atomic<bool> torn_{false};
};

class GuardedFiles final : public rocksdb::FileSystemWrapper {
 public:
  GuardedFiles(const std::shared_ptr<FileSystem>& base, std::atomic<bool>& failed) : FileSystemWrapper(base), logs_{failed} {}

  const char* Name() const override { return "TarskiLogGuard"; }

  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file, IODebugContext* context) override {
    IOStatus status = Classify(target()->NewWritableFile(path, options, file, context));
    if (!status.ok()) return status;
    *file = path.ends_with(".log") ? std::make_unique<LogFile>(std::move(*file), logs_) : std::make_unique<PlainFile>(std::move(*file));
    return status;
  }

 private:
  Logs logs_;
};

class GuardedEnv final : public rocksdb::EnvWrapper {
 public:
  GuardedEnv(rocksdb::Env& base, std::atomic<bool>& failed) : EnvWrapper(&base) {
    file_system_ = std::make_shared<GuardedFiles>(base.GetFileSystem(), failed);
    system_clock_ = base.GetSystemClock();
  }
};

}  // namespace

LogGuard::LogGuard(rocksdb::Env& base) : env_(std::make_unique<GuardedEnv>(base, failed)) {}

LogGuard::~LogGuard() = default;

}  // namespace tarski::storage
