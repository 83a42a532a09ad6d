#pragma once

#include <functional>

namespace tarski {

/// While one lives, Ctrl-C calls `action` instead of ending the process. The action runs on an ordinary thread, so it
/// may lock and cancel, and never after the destructor has returned. The newest one is in charge.
class OnInterrupt {
 public:
  explicit OnInterrupt(std::function<void()> action);
  ~OnInterrupt();
  OnInterrupt(const OnInterrupt&) = delete;
  OnInterrupt& operator=(const OnInterrupt&) = delete;

  /// Whether Ctrl-C came during its life.
  bool happened() const;

 private:
  static void Watch(int pipe);

  std::function<void()> action_;
  OnInterrupt* outer_;
  bool happened_ = false;
};

}  // namespace tarski
