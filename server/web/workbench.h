#pragma once

#include "server/http.h"

namespace tarski {

class Service;

/// Serves the JSON API under /api/, and the workbench's files. docs/workbench.md is its reference.
HttpHandler WorkbenchHandler(Service& service);

}  // namespace tarski
