#include "server/call.h"

#include <strings.h>

namespace tarski {

std::string BearerToken(std::string_view authorization) {
  constexpr std::string_view kScheme = "Bearer ";
  if (authorization.size() < kScheme.size() || strncasecmp(authorization.data(), kScheme.data(), kScheme.size()) != 0) {
    return "";
  }
  return std::string(authorization.substr(kScheme.size()));
}

}  // namespace tarski
