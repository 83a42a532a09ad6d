#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace tarski {

/// The largest gRPC message, and the largest HTTP body, that a client may send.
inline constexpr size_t kMaxMessageBytes = 64 << 20;

/// How a Service runs. docs/operating.md explains each under its flag. A duration of 0 is no limit.
struct Settings {
  std::string directory;
  uint64_t memory_limit = 0;
  /// For one request. 0 leaves only the server's limit.
  uint64_t query_memory_limit = 0;
  std::chrono::milliseconds query_timeout{60'000};
  std::chrono::milliseconds stall_timeout{60'000};
  std::chrono::milliseconds drain_timeout{5'000};
  std::chrono::milliseconds slow_query{1'000};
  /// How many readers run at once, and how many more may wait. Writers have as many places of their own.
  unsigned max_running = 16;
  unsigned max_queued = 128;
};

}  // namespace tarski
