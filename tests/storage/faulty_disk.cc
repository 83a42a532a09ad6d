#include "tests/storage/faulty_disk.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <filesystem>
#include <functional>
#include <map>
#include <mutex>

namespace tarski {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

/// A sync is only noted, not passed on: the power that fails here is not the machine's.
class FaultyDisk::Files final : public rocksdb::FileSystemWrapper {
 public:
  struct State {
    uint64_t written = 0;
    uint64_t synced = 0;
    bool listed = false;
  };

  Files() : FileSystemWrapper(FileSystem::Default()) {}
  const char* Name() const override { return "FaultyDisk"; }

  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file, IODebugContext* context) override {
    return Change([&] {
      IOStatus status = target()->NewWritableFile(path, options, file, context);
      if (status.ok())
        *file = std::make_unique<File>(*this, states[path] = std::make_shared<State>(), std::move(*file));
      return status;
    });
  }
  IOStatus NewDirectory(const std::string& /*path*/, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* folder, IODebugContext* /*context*/) override {
    *folder = std::make_unique<Folder>(*this);
    return IOStatus::OK();
  }
  IOStatus DeleteFile(const std::string& path, const IOOptions& options, IODebugContext* context) override {
    return Change([&] {
      states.erase(path);
      return target()->DeleteFile(path, options, context);
    });
  }
  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* context) override {
    return Change([&] {
      states.erase(to);
      if (auto state = states.extract(from)) states[to] = state.mapped();
      return target()->RenameFile(from, to, options, context);
    });
  }
  IOStatus GetFreeSpace(const std::string& /*path*/, const IOOptions& /*options*/, uint64_t* free,
                        IODebugContext* /*context*/) override {
    const std::lock_guard lock(mutex);
    *free = admits ? room : INT64_MAX;
    return IOStatus::OK();
  }

  std::mutex mutex;
  std::map<std::string, std::shared_ptr<State>> states;
  int64_t operations_left = INT64_MAX;
  int64_t room = INT64_MAX;
  bool admits = false;

 private:
  class File final : public rocksdb::FSWritableFileOwnerWrapper {
   public:
    File(Files& files, std::shared_ptr<State> state, std::unique_ptr<FSWritableFile> file)
        : FSWritableFileOwnerWrapper(std::move(file)), files_(files), state_(std::move(state)) {}

    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* context) override {
      return files_.Change([&] {
        const size_t fits = std::min<int64_t>(data.size(), files_.room);
        files_.room -= fits;
        state_->written += fits;
        IOStatus status = target()->Append({data.data(), fits}, options, context);
        if (fits == data.size()) return status;
        // As RocksDB reports ENOSPC.
        status = IOStatus::NoSpace("the test's disk");
        status.SetRetryable(true);
        return status;
      });
    }
    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, const rocksdb::DataVerificationInfo& /*info*/,
                    IODebugContext* context) override {
      return Append(data, options, context);
    }
    IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*context*/) override {
      return files_.Change([&] {
        state_->synced = state_->written;
        return IOStatus::OK();
      });
    }
    IOStatus Fsync(const IOOptions& options, IODebugContext* context) override { return Sync(options, context); }

   private:
    Files& files_;
    std::shared_ptr<State> state_;
  };

  class Folder final : public rocksdb::FSDirectory {
   public:
    explicit Folder(Files& files) : files_(files) {}
    IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*context*/) override {
      return files_.Change([&] {
        for (auto& [path, state] : files_.states) state->listed = true;
        return IOStatus::OK();
      });
    }

   private:
    Files& files_;
  };

  IOStatus Change(const std::function<IOStatus()>& change) {
    const std::lock_guard lock(mutex);
    if (operations_left == 0) return IOStatus::IOError("the power is off");
    --operations_left;
    return change();
  }
};

namespace {

/// RocksDB sleeps for a second after each failure in the background.
class HurriedEnv final : public rocksdb::EnvWrapper {
 public:
  explicit HurriedEnv(const std::shared_ptr<rocksdb::FileSystem>& files) : EnvWrapper(rocksdb::NewCompositeEnv(files)) {
    file_system_ = files;
  }
  void SleepForMicroseconds(int microseconds) override { EnvWrapper::SleepForMicroseconds(microseconds / 1000); }
};

}  // namespace

FaultyDisk::FaultyDisk() : files_(std::make_shared<Files>()), env_(std::make_unique<HurriedEnv>(files_)) {}

FaultyDisk::~FaultyDisk() = default;

void FaultyDisk::LosePowerAfter(int64_t operations) {
  const std::lock_guard lock(files_->mutex);
  files_->operations_left = operations;
}

uint64_t FaultyDisk::RestorePower(std::mt19937& random) {
  const std::lock_guard lock(files_->mutex);
  uint64_t lost = 0;
  for (const auto& [path, state] : files_->states) {
    if (!state->listed && (path.ends_with(".log") || path.ends_with(".sst"))) {
      std::filesystem::remove(path);
      lost += state->written;
    } else if (state->synced < state->written) {
      const uint64_t kept = state->synced + (random() % 2 == 0 ? 0 : random() % (state->written - state->synced));
      std::filesystem::resize_file(path, kept);
      lost += state->written - kept;
    }
  }
  files_->states.clear();
  files_->operations_left = INT64_MAX;
  return lost;
}

void FaultyDisk::SetRoom(int64_t bytes, bool admits) {
  const std::lock_guard lock(files_->mutex);
  files_->room = bytes;
  files_->admits = admits;
}

}  // namespace tarski
