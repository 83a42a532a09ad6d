#pragma once

#include <optional>

#include "server/http.h"

namespace tarski {

class Service;

/// Answers /health and /metrics, and passes other paths to `rest`. Never throws.
HttpResponse Route(Service& service, const HttpHandler& rest, const HttpRequest& request);

/// The refusal for a caller who may not even read, if this is one.
std::optional<HttpResponse> RefuseStranger(Service& service, const Call& call);

}  // namespace tarski
