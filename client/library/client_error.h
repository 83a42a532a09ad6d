#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "tarski/v1/error.pb.h"

namespace tarski {

/// A call failed, in the server or on the way to it. what() is the message, without the position.
class ClientError : public std::runtime_error {
 public:
  explicit ClientError(v1::Error error) : std::runtime_error(error.message()), error_(std::move(error)) {}
  ClientError(v1::ErrorCode code, const std::string& message) : std::runtime_error(message) {
    error_.set_code(code);
    error_.set_message(message);
  }

  /// ERROR_CODE_UNAVAILABLE where there is no server or database to be had.
  v1::ErrorCode code() const { return error_.code(); }
  /// The place in the script, or null.
  const v1::Position* position() const { return error_.has_position() ? &error_.position() : nullptr; }

 private:
  v1::Error error_;
};

}  // namespace tarski
