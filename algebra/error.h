#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tarski {

/// Byte offsets into a script; `end` is one past the last.
struct Span {
  uint32_t begin = 0;
  uint32_t end = 0;
};

enum class ErrorCode {
  kInvalid,      ///< The script or the data is malformed, or an operation on a value is impossible.
  kUnknownName,  ///< A class, edge, attribute, variable or parameter does not exist.
  kSchema,       ///< A write breaks a declaration, or uses a name as another kind.
  kConflict,     ///< The database is not at the version that the script requires.
  kExhausted,    ///< A limit on memory, size, disk or admission.
  kDeadline,
  kCancelled,
  kUnauthenticated,
  kDenied,
  kUnavailable,  ///< The database is locked, closing, or of an unknown format.
  kCorrupt,
  kInternal,
};

/// The one exception of the engine. The message names the cause and does not repeat the position.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message, std::optional<Span> span = std::nullopt)
      : std::runtime_error(message), code_(code), span_(span) {}

  ErrorCode code() const { return code_; }
  const std::optional<Span>& span() const { return span_; }

 private:
  ErrorCode code_;
  std::optional<Span> span_;
};

/// "; did you mean `a` or `b`?" for the candidates nearest to `name`, or "" where none is near.
std::string OfferNearest(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace tarski
