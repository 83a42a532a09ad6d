#include "server/runtime.h"

#include <pthread.h>
#include <sys/resource.h>

#include <utility>
// Boost 1.74 needs <utility> first.
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <mutex>
#include <thread>
#include <vector>

#include "server/cores.h"

namespace tarski {
namespace {

namespace asio = boost::asio;

/// Covers gRPC's threads and the main one too, whatever `ulimit -s` says.
void EnlargeDefaultStack() {
#ifdef __SANITIZE_ADDRESS__
  constexpr size_t kStackBytes = 64 << 20;  // Red zones make some frames fifty times as large.
#else
  constexpr size_t kStackBytes = 8 << 20;  // The deepest scripts that the limits admit take about 1 MB.
#endif
  if (rlimit stack{}; getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur < kStackBytes) {
    stack.rlim_cur = std::min<rlim_t>(kStackBytes, stack.rlim_max);
    setrlimit(RLIMIT_STACK, &stack);
  }
  pthread_attr_t attributes;
  if (pthread_getattr_default_np(&attributes) != 0) return;
  size_t size = 0;
  pthread_attr_getstacksize(&attributes, &size);
  pthread_attr_setstacksize(&attributes, std::max(size, kStackBytes));
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

struct Repetition {
  asio::steady_timer timer;
  std::chrono::milliseconds period;
  std::function<void()> task;
  std::mutex mutex;
};

void Repeat(const std::shared_ptr<Repetition>& repetition) {
  repetition->timer.expires_after(repetition->period);
  repetition->timer.async_wait([repetition](boost::system::error_code) {
    const std::lock_guard lock(repetition->mutex);
    if (!repetition->task) return;
    repetition->task();
    Repeat(repetition);
  });
}

}  // namespace

struct Runtime::Threads {
  // The thread that a query arrived on is one of its `size`.
  explicit Threads(unsigned threads) : size(threads) {
    while (workers.size() < std::max(1U, threads - 1)) workers.emplace_back([this] { pool.run(); });
  }

  const unsigned size;
  asio::io_context pool;
  asio::executor_work_guard<asio::io_context::executor_type> keep_working{pool.get_executor()};
  std::vector<std::thread> workers;
  asio::io_context io{1};
  asio::executor_work_guard<asio::io_context::executor_type> keep_running{io.get_executor()};
  asio::signal_set signals{io};
  std::thread io_thread{[this] { io.run(); }};
};

Runtime::Runtime(unsigned threads) {
  EnlargeDefaultStack();
  threads_ = std::make_unique<Threads>(threads == 0 ? Cores() : threads);
}

Runtime::~Runtime() {
  threads_->io.stop();
  threads_->io_thread.join();
  threads_->pool.stop();
  for (std::thread& worker : threads_->workers) worker.join();
}

unsigned Runtime::size() const { return threads_->size; }

void Runtime::Post(std::function<void()> task) { asio::post(threads_->pool, std::move(task)); }

void Runtime::KeepWorkersOffSpareCore(bool keep_off) {
  for (std::thread& worker : threads_->workers) KeepOffSpareCore(worker.native_handle(), keep_off);
}

asio::io_context& Runtime::io() { return threads_->io; }

std::shared_ptr<void> Runtime::Every(std::chrono::milliseconds period, std::function<void()> task) {
  const std::shared_ptr<Repetition> repetition(new Repetition{asio::steady_timer(io()), period, std::move(task)});
  Repeat(repetition);
  return {nullptr, [repetition](void*) {
            const std::lock_guard lock(repetition->mutex);
            repetition->task = nullptr;
          }};
}

void Runtime::OnTermination(std::function<void()> action) {
  asio::signal_set& signals = threads_->signals;
  signals.add(SIGTERM);
  signals.add(SIGINT);
  signals.async_wait([&signals, action = std::move(action)](boost::system::error_code failed, int) {
    if (failed) return;
    signals.clear();
    action();
  });
}

}  // namespace tarski
