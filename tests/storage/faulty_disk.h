#pragma once

#include <cstdint>
#include <memory>
#include <random>

namespace rocksdb {
class Env;
}

namespace tarski {

/// Real files behind a disk that can lose power or fill up.
class FaultyDisk {
 public:
  FaultyDisk();
  ~FaultyDisk();

  rocksdb::Env* env() const { return env_.get(); }

  /// After so many more operations that change the disk, all of them fail.
  void LosePowerAfter(int64_t operations);
  /// Once the store is closed: each file loses all or some of what was not synced, and a log or table file whose
  /// folder was never synced is gone. Returns how many bytes were lost.
  uint64_t RestorePower(std::mt19937& random);

  /// Writes beyond so many more bytes fail, after writing what fits. With `admits`, the disk says so beforehand.
  void SetRoom(int64_t bytes, bool admits);

 private:
  class Files;
  std::shared_ptr<Files> files_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace tarski
