#include "server/failure.h"

#include <algorithm>
#include <new>

#include "algebra/error.h"
#include "server/excerpt.h"

namespace tarski {
namespace {

/// The status text may be three times as long on the wire, and with the trailer it must stay under 8 KB.
constexpr size_t kMaxErrorBytes = 1500;

v1::ErrorCode ToWire(ErrorCode code) {
  switch (code) {
    case ErrorCode::kInvalid:
      return v1::ERROR_CODE_INVALID;
    case ErrorCode::kUnknownName:
      return v1::ERROR_CODE_UNKNOWN_NAME;
    case ErrorCode::kSchema:
      return v1::ERROR_CODE_SCHEMA;
    case ErrorCode::kConflict:
      return v1::ERROR_CODE_CONFLICT;
    case ErrorCode::kExhausted:
      return v1::ERROR_CODE_EXHAUSTED;
    case ErrorCode::kDeadline:
      return v1::ERROR_CODE_DEADLINE;
    case ErrorCode::kCancelled:
      return v1::ERROR_CODE_CANCELLED;
    case ErrorCode::kUnauthenticated:
      return v1::ERROR_CODE_UNAUTHENTICATED;
    case ErrorCode::kDenied:
      return v1::ERROR_CODE_DENIED;
    case ErrorCode::kUnavailable:
      return v1::ERROR_CODE_UNAVAILABLE;
    case ErrorCode::kCorrupt:
      return v1::ERROR_CODE_CORRUPT;
    case ErrorCode::kInternal:
      break;
  }
  return v1::ERROR_CODE_INTERNAL;
}

void Locate(Span span, std::string_view script, v1::Position& position) {
  const std::string_view before = script.substr(0, span.begin);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  position.set_line(1 + std::count(before.begin(), before.end(), '\n'));
  position.set_column(1 + std::count_if(line.begin(), line.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
  position.set_begin(span.begin);
  position.set_end(std::clamp<size_t>(span.end, span.begin, script.size()));
}

}  // namespace

v1::Error DescribeFailure(const std::exception& failure, std::string_view script) {
  v1::Error described;
  if (const auto* error = dynamic_cast<const Error*>(&failure)) {
    described.set_code(ToWire(error->code()));
    described.set_message(Excerpt(error->what(), kMaxErrorBytes));
    if (error->span() && !script.empty() && error->span()->begin <= script.size()) {
      Locate(*error->span(), script, *described.mutable_position());
    }
  } else if (dynamic_cast<const std::bad_alloc*>(&failure) != nullptr ||
             dynamic_cast<const std::length_error*>(&failure) != nullptr) {
    described.set_code(v1::ERROR_CODE_EXHAUSTED);
    described.set_message("the request needs more memory than the machine has");
  } else {
    described.set_code(v1::ERROR_CODE_INTERNAL);
    described.set_message("internal error: " + Excerpt(failure.what(), kMaxErrorBytes));
  }
  return described;
}

}  // namespace tarski
