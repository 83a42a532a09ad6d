#include "client/tool/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace tarski {
namespace {

constexpr std::chrono::milliseconds kInterval{100};
constexpr int kWidth = 30;

}  // namespace

ProgressBar::ProgressBar(bool wanted)
    : enabled_(wanted && isatty(STDERR_FILENO) != 0), next_(std::chrono::steady_clock::now() + kInterval) {}

void ProgressBar::Show(double fraction, const std::string& activity) {
  const auto now = std::chrono::steady_clock::now();
  if (!enabled_ || (now < next_ && (fraction < 1 || !visible_))) return;
  next_ = now + kInterval;
  visible_ = true;
  fraction = std::clamp(fraction, 0.0, 1.0);
  const std::string done(static_cast<size_t>(fraction * kWidth), '#');
  std::fputs(fmt::format("\r[{:-<{}}] {:3.0f}% {}\x1B[K", done, kWidth, fraction * 100, activity).c_str(), stderr);
}

void ProgressBar::Hide() {
  if (visible_) std::fputs("\r\x1B[K", stderr);
  visible_ = false;
}

}  // namespace tarski
