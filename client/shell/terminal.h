#pragma once

#include <termios.h>

#include <array>
#include <cstddef>
#include <optional>

#include "client/tool/interrupt.h"

namespace tarski::shell {

/// The width of the terminal at this descriptor, or 0 if it is none.
size_t TerminalWidth(int descriptor);

/// The keys of standard input, and the signals that concern a prompt, as one sequence of events. A signal may come to
/// any thread of an embedded database, so it cannot be counted on to interrupt a read. Only one may exist at a time.
class Keyboard {
 public:
  struct Event {
    enum class Kind : char { kKey, kEnd, kInterrupt, kResize, kResume };

    Kind kind = Kind::kKey;
    wchar_t key = 0;
  };

  Keyboard();
  ~Keyboard();
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;

  Event Next();
  /// Drops the signals that came while no prompt was shown.
  void ForgetSignals();

 private:
  std::array<int, 2> pipe_{};
  std::optional<OnInterrupt> interrupt_;
  std::optional<termios> modes_;  ///< As the editor set them, for after a suspension.
};

}  // namespace tarski::shell
