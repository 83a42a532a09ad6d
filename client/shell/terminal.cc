#include "client/shell/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cwchar>
#include <system_error>

namespace tarski::shell {
namespace {

using Kind = Keyboard::Event::Kind;

std::atomic<int> signal_pipe = -1;

void Post(Kind kind) {
  const int saved = errno;
  [[maybe_unused]] const ssize_t written = write(signal_pipe, &kind, 1);
  errno = saved;
}

void Handle(void (*handler)(int)) {
  struct sigaction handling{};
  handling.sa_handler = handler;
  handling.sa_flags = SA_RESTART;
  for (const int signal : {SIGWINCH, SIGCONT}) sigaction(signal, &handling, nullptr);
}

}  // namespace

size_t TerminalWidth(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

Keyboard::Keyboard() {
  if (pipe2(pipe_.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  signal_pipe = pipe_[1];
  interrupt_.emplace([] { Post(Kind::kInterrupt); });
  Handle([](int signal) { Post(signal == SIGWINCH ? Kind::kResize : Kind::kResume); });
}

Keyboard::~Keyboard() {
  Handle(SIG_DFL);
  interrupt_.reset();
  signal_pipe = -1;
  for (const int end : pipe_) close(end);
}

void Keyboard::ForgetSignals() {
  for (Kind kind{}; read(pipe_[0], &kind, 1) == 1;) {
  }
  modes_.reset();
}

Keyboard::Event Keyboard::Next() {
  if (termios modes{}; !modes_ && tcgetattr(STDIN_FILENO, &modes) == 0) modes_ = modes;
  for (std::mbstate_t state{};;) {
    std::array<pollfd, 2> sources{{{pipe_[0], POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}}};
    if (poll(sources.data(), sources.size(), -1) < 0) {
      if (errno == EINTR) continue;
      return {Kind::kEnd};
    }
    if (Kind kind{}; read(pipe_[0], &kind, 1) == 1) {
      if (kind == Kind::kResume && modes_) tcsetattr(STDIN_FILENO, TCSADRAIN, &*modes_);
      return {kind};
    }
    char byte = 0;
    if (read(STDIN_FILENO, &byte, 1) != 1) return {Kind::kEnd};
    wchar_t key = 0;
    const size_t outcome = std::mbrtowc(&key, &byte, 1, &state);
    if (outcome <= 1) return {Kind::kKey, key};
    // Dropping a malformed character would change the text unseen.
    if (outcome == static_cast<size_t>(-1)) return {Kind::kKey, L'\uFFFD'};
  }
}

}  // namespace tarski::shell
