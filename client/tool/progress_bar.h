#pragma once

#include <chrono>
#include <string>

namespace tarski {

/// A bar on standard error, if that is a terminal. It appears only once the work has taken a moment.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted);
  ~ProgressBar() { Hide(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `fraction` is from 0 to 1.
  void Show(double fraction, const std::string& activity);
  /// Clears its line, so that other text can be written.
  void Hide();

 private:
  bool enabled_;
  bool visible_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace tarski
