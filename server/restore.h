#pragma once

#include <string>

#include "storage/store.h"

namespace tarski {

/// See Store::Restore. It is no call of the service, as no RPC may write a path on the server.
void RestoreFolder(const std::string& folder, const ByteSource& backup);

}  // namespace tarski
