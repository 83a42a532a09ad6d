#include "server/web/workbench.h"

#include "server/service.h"
#include "server/web/api.h"
#include "server/web/origin.h"
#include "server/web/supplies.h"

namespace tarski {
namespace {

constexpr const char* kPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; "
    "worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

constexpr const char* kMissing =
    "The workbench is missing: this program was built without npm. Install npm and run deploy/build again.\n"
    "The JSON API under /api/ works without it.\n";

/// By path.
using Files = std::map<std::string, std::string_view, std::less<>>;

Files Unbundle(std::string_view bundle) {
  Files files;
  while (!bundle.empty()) {
    const size_t space = bundle.find(' ');
    const size_t start = bundle.find('\n') + 1;
    const size_t size = std::stoul(std::string(bundle.substr(space, start - space)));
    files["/" + std::string(bundle.substr(0, space))] = bundle.substr(start, size);
    bundle.remove_prefix(start + size);
  }
  return files;
}

std::string TypeOf(std::string_view path) {
  if (path.ends_with(".html")) return "text/html; charset=utf-8";
  if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  if (path.ends_with(".json")) return "application/json";
  if (path.ends_with(".svg")) return "image/svg+xml";
  if (path.ends_with(".woff2")) return "font/woff2";
  return "text/plain; charset=utf-8";
}

HttpResponse ServeFile(const Files& files, const HttpRequest& request) {
  if (files.empty() && request.path == "/") return {.status = 404, .body = kMissing};
  const auto file = files.find(request.path == "/" ? "/index.html" : request.path);
  if (file == files.end()) return {.status = 404, .body = "not found\n"};
  if (request.method != "GET" && request.method != "HEAD") {
    return {.status = 405, .headers = {{"Allow", "GET, HEAD"}}, .body = "use GET\n"};
  }
  return {.content_type = TypeOf(file->first), .body = std::string(file->second)};
}

HttpResponse Serve(Service& service, const Files& files, const HttpRequest& request) {
  try {
    RequireOwnHost(request, service.has_tokens());
    // The files hold nothing of the database, and a shared link is opened from other sites.
    if (!request.path.starts_with("/api/")) return ServeFile(files, request);
    RequireOwnOrigin(request);
    return ServeApi(service, request);
  } catch (const std::exception& failure) {
    return FailureResponse(failure);
  }
}

}  // namespace

HttpHandler WorkbenchHandler(Service& service) {
  return [&service, files = Unbundle(Supplies().bundle)](const HttpRequest& request) {
    HttpResponse response = Serve(service, files, request);
    response.headers.insert({{"Content-Security-Policy", kPolicy},
                             {"Cache-Control", "no-store"},
                             {"Cross-Origin-Opener-Policy", "same-origin"},
                             {"Cross-Origin-Resource-Policy", "same-origin"},
                             {"Referrer-Policy", "same-origin"},
                             {"X-Content-Type-Options", "nosniff"}});
    return response;
  };
}

}  // namespace tarski
