#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace tarski {

/// What a transport knows of one call. The two functions may be empty. They are called from another thread, only while
/// the call is in the Service, and must not block.
struct Call {
  /// The secret of the caller's token, or empty.
  std::string token;
  /// The caller's address, for logs and status.
  std::string peer;
  /// The caller is this process, and is admin without a token.
  bool embedded = false;
  std::optional<std::chrono::steady_clock::time_point> deadline;
  /// Whether the caller has left or cancelled. Asked every few milliseconds.
  std::function<bool()> abandoned;
  /// Makes a read or write that waits for the caller fail.
  std::function<void()> disconnect;
};

/// The secret in an `authorization` header, whose scheme may be in any letter case; empty if it has none.
std::string BearerToken(std::string_view authorization);

}  // namespace tarski
