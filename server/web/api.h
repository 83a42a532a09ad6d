#pragma once

#include <exception>
#include <string_view>

#include "server/http.h"

namespace tarski {

class Service;

/// Answers a request whose path begins with /api/. Throws what it has no script to blame for.
HttpResponse ServeApi(Service& service, const HttpRequest& request);

/// `{"error": ...}` with the status that suits it. `script` is the text that an Error's span is in.
HttpResponse FailureResponse(const std::exception& failure, std::string_view script = {});

}  // namespace tarski
