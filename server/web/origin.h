#pragma once

#include "server/http.h"

namespace tarski {

/// Throws Error(kDenied) unless the Host header is one that another site cannot have pointed at this server. A loopback
/// listener answers to loopback names. Any other answers to addresses, and to names too where tokens guard it.
void RequireOwnHost(const HttpRequest& request, bool has_tokens);

/// Throws Error(kDenied) if a browser says that the request comes from another site's page.
void RequireOwnOrigin(const HttpRequest& request);

}  // namespace tarski
