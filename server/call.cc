#include "server/call.h"

#include <strings.h>

#include <cstring>

namespace tarski {

std::string BearerToken(std::string_view authorization) {
  constexpr char kScheme[] = "Bearer ";
  const std::string scheme(authorization.substr(0, std::strlen(kScheme)));
  if (strcasecmp(scheme.c_str(), kScheme) != 0) return "";
  return std::string(authorization.substr(scheme.size()));
}

}  // namespace tarski
