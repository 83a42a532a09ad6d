#include "storage/disk_guard.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <cerrno>
#include <chrono>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>

namespace tarski::storage {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

constexpr std::chrono::milliseconds kRetryPeriod{10};

/// A quota or a limit on a file's size is a full disk too.
IOStatus Classify(IOStatus status) {
  if (status.ok()) return status;
  for (const int error : {EDQUOT, EFBIG}) {
    if (status.ToString().ends_with(std::generic_category().message(error)))
      return IOStatus::NoSpace(status.ToString());
  }
  return status;
}

/// What the files of one database share.
struct Disk {
  /// Repeats the write while it lacks room.
  IOStatus Patiently(const std::function<IOStatus()>& write) {
    IOStatus status = Classify(write());
    if (!status.IsNoSpace()) return status;
    for (++waiting; status.IsNoSpace() && guard.patient; status = Classify(write())) {
      ++refusals;
      std::this_thread::sleep_for(kRetryPeriod);
    }
    --waiting;
    return status;
  }

  DiskGuard& guard;
  std::atomic<unsigned> waiting{0};
  std::atomic<uint64_t> refusals{0};
  std::mutex mutex;
  rocksdb::FSWritableFile* newest_log = nullptr;
};

class GuardedFile : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  using FSWritableFileOwnerWrapper::Append;
  using FSWritableFileOwnerWrapper::FSWritableFileOwnerWrapper;

  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, const rocksdb::DataVerificationInfo& /*info*/,
                  IODebugContext* context) override {
    return Append(data, options, context);
  }
  /// After this call, closing would cut the file to a length that leaves out the appends that failed halfway.
  void PrepareWrite(size_t /*offset*/, size_t /*length*/, const IOOptions& /*options*/,
                    IODebugContext* /*context*/) override {}
};

/// Any file but a log.
class PatientFile final : public GuardedFile {
 public:
  PatientFile(std::unique_ptr<FSWritableFile> file, std::string path, rocksdb::FileSystem& files, Disk& disk)
      : GuardedFile(std::move(file)), path_(std::move(path)), files_(files), disk_(disk) {}

  using GuardedFile::Append;
  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* context) override {
    const uint64_t end = size_ + data.size();
    return disk_.Patiently([&] {
      const uint64_t left = end - size_;
      IOStatus status = target()->Append({data.data() + data.size() - left, left}, options, context);
      if (status.ok()) {
        size_ = end;
      } else if (!files_.GetFileSize(path_, options, &size_, context).ok() || size_ < end - left || size_ > end) {
        return IOStatus::IOError("cannot tell how much was written", status.ToString());
      }
      return status;
    });
  }
  uint64_t GetFileSize(const IOOptions& /*options*/, IODebugContext* /*context*/) override { return size_; }

 private:
  std::string path_;
  rocksdb::FileSystem& files_;
  Disk& disk_;
  uint64_t size_ = 0;
};

class LogFile final : public GuardedFile {
 public:
  LogFile(std::unique_ptr<FSWritableFile> file, Disk& disk) : GuardedFile(std::move(file)), disk_(disk) {
    const std::lock_guard lock(disk_.mutex);
    // Else a power cut could keep this log and lose the end of the last, a gap that RocksDB would replay across.
    if (disk_.newest_log != nullptr) disk_.newest_log->Sync({}, nullptr).PermitUncheckedError();
    disk_.newest_log = this;
  }
  ~LogFile() override {
    const std::lock_guard lock(disk_.mutex);
    if (disk_.newest_log == this) disk_.newest_log = nullptr;
  }

  using GuardedFile::Append;
  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* context) override {
    if (torn_ || disk_.guard.log_failed || !target()->Append(data, options, context).ok()) Tear();
    return IOStatus::OK();
  }
  IOStatus Sync(const IOOptions& options, IODebugContext* context) override {
    if (!target()->Sync(options, context).ok()) Tear();
    return IOStatus::OK();
  }

 private:
  void Tear() {
    torn_ = true;
    disk_.guard.log_failed = true;
  }

  Disk& disk_;
  std::atomic<bool> torn_{false};
};

class GuardedEnv final : public rocksdb::EnvWrapper {
 public:
  GuardedEnv(rocksdb::Env& base, std::shared_ptr<rocksdb::FileSystem> files) : EnvWrapper(&base) {
    file_system_ = std::move(files);
    system_clock_ = base.GetSystemClock();
  }
};

}  // namespace

class DiskGuard::Files final : public rocksdb::FileSystemWrapper {
 public:
  Files(const std::shared_ptr<FileSystem>& base, DiskGuard& guard) : FileSystemWrapper(base), disk{guard} {}

  const char* Name() const override { return "TarskiDiskGuard"; }

  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file, IODebugContext* context) override {
    const auto create = [&] { return target()->NewWritableFile(path, options, file, context); };
    // A log is made on a client's thread, which must not wait.
    const bool is_log = path.ends_with(".log");
    IOStatus status = is_log ? Classify(create()) : disk.Patiently(create);
    if (!status.ok()) return status;
    if (is_log) {
      *file = std::make_unique<LogFile>(std::move(*file), disk);
    } else {
      *file = std::make_unique<PatientFile>(std::move(*file), path, *target(), disk);
    }
    return status;
  }

  Disk disk;
};

DiskGuard::DiskGuard(rocksdb::Env& base)
    : files_(std::make_shared<Files>(base.GetFileSystem(), *this)), env_(std::make_unique<GuardedEnv>(base, files_)) {}

DiskGuard::~DiskGuard() = default;

bool DiskGuard::IsFull() const {
  const Disk& disk = files_->disk;
  // A flush and a compaction may each be about to count a refusal from before this call.
  const uint64_t fresh = disk.refusals + 3;
  for (; disk.waiting != 0; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    if (disk.refusals >= fresh) return true;
  }
  return false;
}

}  // namespace tarski::storage
