#include "server/runtime.h"

#include <pthread.h>
#include <sched.h>

#include <utility>
// Boost 1.74 needs <utility> first.
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <mutex>
#include <thread>

namespace tarski {
namespace {

namespace asio = boost::asio;

/// Covers gRPC's threads too, whatever `ulimit -s` says.
void EnlargeDefaultStack() {
  constexpr size_t kStackBytes = 8 << 20;
  pthread_attr_t attributes;
  if (pthread_getattr_default_np(&attributes) != 0) return;
  size_t size = 0;
  pthread_attr_getstacksize(&attributes, &size);
  pthread_attr_setstacksize(&attributes, std::max(size, kStackBytes));
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

unsigned Cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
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
  explicit Threads(unsigned threads) : size(threads), pool(std::max(1U, threads - 1)) {}

  const unsigned size;
  asio::thread_pool pool;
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
}

unsigned Runtime::size() const { return threads_->size; }

void Runtime::Post(std::function<void()> task) { asio::post(threads_->pool, std::move(task)); }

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
