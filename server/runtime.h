#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "algebra/context.h"

namespace boost::asio {
class io_context;
}

namespace tarski {

/// The Boost.Asio threads of a process: a pool that kernels borrow, and one thread for timers, signals and sockets,
/// which never runs a query so that it is always on time. Every thread started after it has a stack of 8 MB.
class Runtime final : public Workers {
 public:
  /// How many threads one query may use; 0 takes one for each core.
  explicit Runtime(unsigned threads);
  ~Runtime() override;

  unsigned size() const override;
  void Post(std::function<void()> task) override;
  void KeepWorkersOffSpareCore(bool keep_off);

  /// Its handlers must not block.
  boost::asio::io_context& io();

  /// Repeats a task for as long as the result is held. Dropping it waits for a run that is under way.
  [[nodiscard]] std::shared_ptr<void> Every(std::chrono::milliseconds period, std::function<void()> task);

  /// Calls `action` at the first SIGTERM or SIGINT. A second one ends the process.
  void OnTermination(std::function<void()> action);

 private:
  struct Threads;
  std::unique_ptr<Threads> threads_;
};

}  // namespace tarski
