#pragma once

#include <functional>
#include <map>
#include <string>

#include "server/call.h"

namespace tarski {

struct HttpRequest {
  std::string method;
  /// The target up to, and after, its question mark. Neither is decoded.
  std::string path;
  std::string query;
  /// Names are in lower case.
  std::map<std::string, std::string, std::less<>> headers;
  /// At most 64 MiB.
  std::string body;
  /// It came over TLS.
  bool secure = false;
  /// The listener's address is a loopback one.
  bool loopback = true;
  /// For the Service: the bearer token, and whether the connection has closed.
  Call call;
};

struct HttpResponse {
  unsigned status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::map<std::string, std::string> headers;
  std::string body;
};

/// Runs on a thread of its own, with a stack of 8 MB, and may block. An exception gives status 500.
using HttpHandler = std::function<HttpResponse(const HttpRequest& request)>;

}  // namespace tarski
