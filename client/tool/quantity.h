#pragma once

#include <cstdint>
#include <string>

namespace tarski {

/// Each reads the value of an option, and throws a CommandError that names `option` if it cannot. Empty gives 0.

/// "5s", "200ms", "1.5m" or "2h"; a bare number is seconds.
uint64_t MillisecondsOf(const std::string& option, const std::string& text);
/// "512MB" or "4GB", in powers of 1024; a bare number is bytes.
uint64_t BytesOf(const std::string& option, const std::string& text);
uint64_t CountOf(const std::string& option, const std::string& text);

}  // namespace tarski
