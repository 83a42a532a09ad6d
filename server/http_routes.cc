#include "server/http_routes.h"

#include "server/failure.h"
#include "server/service.h"

namespace tarski {
namespace {

HttpResponse Failed(const std::exception& failure) {
  const v1::Error error = DescribeFailure(failure);
  HttpResponse response{.status = 500, .body = error.message() + "\n"};
  if (error.code() == v1::ERROR_CODE_UNAUTHENTICATED) {
    response.status = 401;
    response.headers["WWW-Authenticate"] = "Bearer";
  }
  return response;
}

}  // namespace

HttpResponse Route(Service& service, const HttpHandler& rest, const HttpRequest& request) {
  try {
    if (request.path != "/health" && request.path != "/metrics") {
      return rest ? rest(request) : HttpResponse{.status = 404, .body = "not found\n"};
    }
    if (request.method != "GET" && request.method != "HEAD") {
      return {.status = 405, .headers = {{"Allow", "GET, HEAD"}}, .body = "use GET\n"};
    }
    if (request.path == "/metrics") {
      return {.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = service.Metrics(request.call)};
    }
    return service.draining() ? HttpResponse{.status = 503, .body = "draining\n"} : HttpResponse{.body = "ok\n"};
  } catch (const std::exception& failure) {
    return Failed(failure);
  }
}

std::optional<HttpResponse> RefuseStranger(Service& service, const Call& call) {
  try {
    service.Authorize(call, v1::ROLE_READ);
    return std::nullopt;
  } catch (const std::exception& failure) {
    return Failed(failure);
  }
}

}  // namespace tarski
