#include "algebra/context.h"

#include <condition_variable>
#include <exception>
#include <mutex>

namespace tarski {

void Context::InParallel(const std::function<void(unsigned)>& work) const {
  struct Team {
    std::mutex mutex;
    std::condition_variable idle;
    unsigned running = 0;
    bool closed = false;
    std::exception_ptr failure;

    void Run(const std::function<void(unsigned)>& job, unsigned worker) {
      try {
        job(worker);
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (!failure) failure = std::current_exception();
      }
    }
  };
  const auto team = std::make_shared<Team>();
  for (unsigned worker = 1; worker < threads(); ++worker) {
    const Budget::Scope uncharged(nullptr);
    workers->Post([team, worker, &work, payer = &budget] {
      std::unique_lock lock(team->mutex);
      if (team->closed) return;
      ++team->running;
      lock.unlock();
      {
        const Budget::Scope scope(payer);
        team->Run(work, worker);
      }
      lock.lock();
      if (--team->running == 0) team->idle.notify_one();
    });
  }
  team->Run(work, 0);
  std::unique_lock lock(team->mutex);
  team->closed = true;
  team->idle.wait(lock, [&] { return team->running == 0; });
  if (team->failure) std::rethrow_exception(std::exchange(team->failure, nullptr));
}

}  // namespace tarski
