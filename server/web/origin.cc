#include "server/web/origin.h"

#include <arpa/inet.h>

#include <algorithm>
#include <cctype>

#include "algebra/error.h"

namespace tarski {
namespace {

/// In lower case; empty if it is absent.
std::string Header(const HttpRequest& request, std::string_view name) {
  const auto found = request.headers.find(name);
  std::string value = found == request.headers.end() ? "" : found->second;
  std::transform(value.begin(), value.end(), value.begin(), [](unsigned char c) { return std::tolower(c); });
  return value;
}

enum class HostKind { kLoopback, kAddress, kName };

HostKind KindOf(std::string host) {
  const size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string::npos && host[colon] == ':') host.resize(colon);
  if (host == "localhost") return HostKind::kLoopback;
  if (in_addr address{}; inet_pton(AF_INET, host.c_str(), &address) == 1) {
    return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET ? HostKind::kLoopback : HostKind::kAddress;
  }
  if (in6_addr address{}; host.starts_with('[') && host.ends_with(']') &&
                          inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address) == 1) {
    return IN6_IS_ADDR_LOOPBACK(&address) ? HostKind::kLoopback : HostKind::kAddress;
  }
  return HostKind::kName;
}

}  // namespace

void RequireOwnHost(const HttpRequest& request, bool has_tokens) {
  const HostKind kind = KindOf(Header(request, "host"));
  if (request.loopback && kind != HostKind::kLoopback) {
    throw Error(ErrorCode::kDenied,
                "this server listens on loopback, so the Host must be localhost or a loopback address");
  }
  if (kind == HostKind::kName && !has_tokens) {
    throw Error(ErrorCode::kDenied, "this database has no tokens, so the Host must be an address and not a name");
  }
}

void RequireOwnOrigin(const HttpRequest& request) {
  const std::string origin = Header(request, "origin");
  const std::string host = Header(request, "host");
  const std::string site = Header(request, "sec-fetch-site");
  // A proxy may have taken the TLS off, so an https page can arrive in the clear.
  const bool own = origin.empty() || origin == "https://" + host || (!request.secure && origin == "http://" + host);
  if (!own || site == "cross-site" || site == "same-site") {
    throw Error(ErrorCode::kDenied, "the Origin is another site, whose pages may not use this API");
  }
}

}  // namespace tarski
