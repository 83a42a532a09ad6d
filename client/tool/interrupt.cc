#include "client/tool/interrupt.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

namespace tarski {
namespace {

std::mutex mutex;
OnInterrupt* newest = nullptr;
struct sigaction usual_handling;
/// The signal handler may do next to nothing, so it wakes a thread through this pipe.
std::atomic<int> wake_pipe = -1;

void Wake(int /*signal*/) {
  const int saved = errno;
  [[maybe_unused]] const ssize_t written = write(wake_pipe, "!", 1);
  errno = saved;
}

}  // namespace

OnInterrupt::OnInterrupt(std::function<void()> action) : action_(std::move(action)) {
  const std::lock_guard lock(mutex);
  if (wake_pipe < 0) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    wake_pipe = ends[1];
    std::thread(Watch, ends[0]).detach();
  }
  outer_ = std::exchange(newest, this);
  if (outer_ != nullptr) return;
  struct sigaction handling{};
  handling.sa_handler = Wake;
  handling.sa_flags = SA_RESTART;
  sigaction(SIGINT, &handling, &usual_handling);
}

OnInterrupt::~OnInterrupt() {
  const std::lock_guard lock(mutex);
  newest = outer_;
  if (outer_ == nullptr) sigaction(SIGINT, &usual_handling, nullptr);
}

bool OnInterrupt::happened() const {
  const std::lock_guard lock(mutex);
  return happened_;
}

void OnInterrupt::Watch(int pipe) {
  for (char byte = 0; read(pipe, &byte, 1) == 1 || errno == EINTR;) {
    const std::lock_guard lock(mutex);
    if (newest == nullptr) continue;
    newest->happened_ = true;
    newest->action_();
  }
}

}  // namespace tarski
