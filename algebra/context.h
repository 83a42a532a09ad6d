#pragma once

#include <functional>

#include "algebra/budget.h"
#include "algebra/database.h"
#include "algebra/values.h"

namespace tarski {

/// Threads that a kernel may borrow.
class Workers {
 public:
  virtual ~Workers() = default;
  /// How many threads may run at once, the caller's included.
  virtual unsigned size() const = 0;
  /// The task may start late, when the threads are busy.
  virtual void Post(std::function<void()> task) = 0;
};

/// What the kernels of one statement run in. It outlives their relations and cursors.
struct Context {
  const Snapshot& snapshot;
  Values& values;
  Budget& budget;
  Workers* workers = nullptr;  ///< Null: the calling thread only.

  unsigned threads() const { return workers == nullptr ? 1 : workers->size(); }

  /// Runs work(0) here and offers work(1) to work(threads() - 1) to the workers, under this budget. An offer that has
  /// not started when work(0) returns is withdrawn, so the calls must take their shares from a common counter.
  /// Returns when all that started have ended, and rethrows the first exception. Calls may nest.
  void InParallel(const std::function<void(unsigned worker)>& work) const;
};

}  // namespace tarski
