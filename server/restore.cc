#include "server/restore.h"

namespace tarski {

void RestoreFolder(const std::string& folder, const ByteSource& backup) { Store::Restore(folder, backup); }

}  // namespace tarski
