#pragma once

#include <exception>
#include <string_view>

#include "tarski/v1/error.pb.h"

namespace tarski {

/// What a client is told of any exception out of the Service. `script` is the text that an Error's span is in. The
/// message is valid UTF-8, and short enough for a gRPC trailer.
v1::Error DescribeFailure(const std::exception& failure, std::string_view script = {});

}  // namespace tarski
