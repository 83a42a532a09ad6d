#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <span>

#include "storage/version.h"

namespace tarski::storage {

/// The sequence of versions. Writers take turns to append to it, and each passes the turn on before it waits for the
/// disk, so that all who wait share one sync. Readers see a version only once it is durable.
class History {
 public:
  /// The right to append.
  class Turn {
   public:
    /// Waits in line, and throws if the budget is stopped meanwhile.
    Turn(History& history, const Budget& budget);
    ~Turn() { PassOn(); }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

    /// The latest version, which may not be durable yet.
    const Version& base() const { return *base_; }
    /// Writes the next version. Call it at most once.
    void Append(const Engine::Batch& batch, std::span<const PageKey> changed, const Counters& counters,
                Catalog catalog);
    void PassOn();
    /// Waits until the base, and what was appended, is on disk.
    void AwaitDurable() const { history_.AwaitDurable(position_); }

   private:
    History& history_;
    std::shared_ptr<const Version> base_;
    uint64_t position_ = 0;
    bool held_ = true;
  };

  History(Engine& engine, PageCache& cache);

  const Engine& engine() const { return engine_; }
  std::shared_ptr<const Version> durable() const;
  uint64_t commits() const;
  uint64_t syncs() const;

 private:
  void AwaitDurable(uint64_t position);

  Engine& engine_;
  PageCache& cache_;

  /// Never held during input or output.
  mutable std::mutex mutex_;
  /// The first has the turn. Each waits on its own condition, so that passing the turn wakes one thread.
  std::list<std::condition_variable> line_;
  std::condition_variable sync_ended_;
  std::shared_ptr<const Version> latest_;
  std::shared_ptr<const Version> durable_;
  /// Positions count the appends since opening.
  uint64_t latest_position_ = 0;
  uint64_t durable_position_ = 0;
  uint64_t syncs_ = 0;
  bool syncing_ = false;
};

}  // namespace tarski::storage
