#include "server/cores.h"

#include <sched.h>

#include <algorithm>
#include <optional>
#include <thread>

namespace tarski {
namespace {

/// As they were before any thread was confined. None if the machine has more than a set can hold.
const std::optional<cpu_set_t>& AllowedCores() {
  static const std::optional<cpu_set_t> allowed = [] {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::optional(cores) : std::nullopt;
  }();
  return allowed;
}

}  // namespace

unsigned Cores() {
  const std::optional<cpu_set_t>& allowed = AllowedCores();
  return allowed ? CPU_COUNT(&*allowed) : std::max(1U, std::thread::hardware_concurrency());
}

void KeepOffSpareCore(pthread_t thread, bool keep_off) {
  std::optional<cpu_set_t> cores = AllowedCores();
  if (!cores) return;
  if (keep_off) {
    int spare = 0;
    while (!CPU_ISSET(spare, &*cores)) ++spare;
    CPU_CLR(spare, &*cores);
  }
  // A refusal costs only speed.
  pthread_setaffinity_np(thread, sizeof *cores, &*cores);
}

}  // namespace tarski
