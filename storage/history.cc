#include "storage/history.h"

#include <chrono>
#include <utility>

#include "algebra/error.h"

namespace tarski::storage {
namespace {

/// A budget cannot wake a thread, so one that waits for its turn looks this often.
constexpr std::chrono::milliseconds kBudgetPoll{10};

}  // namespace

History::Turn::Turn(History& history, const Budget& budget) : history_(history) {
  const Budget::Scope uncharged(nullptr);
  std::unique_lock lock(history.mutex_);
  const auto place = history.line_.emplace(history.line_.end());
  try {
    for (; place != history.line_.begin(); place->wait_for(lock, kBudgetPoll)) budget.Check();
  } catch (...) {
    history.line_.erase(place);
    throw;
  }
  base_ = history.latest_;
  position_ = history.latest_position_;
}

void History::Turn::Append(const Engine::Batch& batch, std::span<const PageKey> changed, const Counters& counters,
                           Catalog catalog) {
  const Budget::Scope uncharged(nullptr);
  history_.engine_.Write(batch);
  for (const PageKey& page : changed) history_.cache_.Invalidate(page, counters.version);
  auto next = std::make_shared<const Version>(history_.engine_, history_.cache_, counters, std::move(catalog));
  const std::lock_guard lock(history_.mutex_);
  history_.latest_ = std::move(next);
  position_ = ++history_.latest_position_;
}

void History::Turn::PassOn() {
  if (!std::exchange(held_, false)) return;
  const Budget::Scope uncharged(nullptr);
  const std::lock_guard lock(history_.mutex_);
  history_.line_.pop_front();
  if (!history_.line_.empty()) history_.line_.front().notify_one();
}

History::History(Engine& engine, PageCache& cache)
    : engine_(engine), cache_(cache), latest_(std::make_shared<const Version>(engine, cache)), durable_(latest_) {}

std::shared_ptr<const Version> History::durable() const {
  const std::lock_guard lock(mutex_);
  return durable_;
}

uint64_t History::commits() const {
  const std::lock_guard lock(mutex_);
  return durable_position_;
}

uint64_t History::syncs() const {
  const std::lock_guard lock(mutex_);
  return syncs_;
}

void History::AwaitDurable(uint64_t position) {
  const Budget::Scope uncharged(nullptr);
  std::shared_ptr<const Version> version;  // Declared first, so that the one it replaces is freed after unlocking.
  std::unique_lock lock(mutex_);
  sync_ended_.wait(lock, [&] { return durable_position_ >= position || !syncing_; });
  if (durable_position_ >= position) return;

  syncing_ = true;
  version = latest_;
  position = latest_position_;
  lock.unlock();
  std::optional<Error> failure;
  try {
    engine_.Sync();
  } catch (const Error& error) {
    failure.emplace(error.code(), std::string("the write may or may not have been kept: ") + error.what());
  }
  lock.lock();
  syncing_ = false;
  sync_ended_.notify_all();
  if (failure) throw Error(*failure);
  durable_.swap(version);
  durable_position_ = position;
  ++syncs_;
}

}  // namespace tarski::storage
