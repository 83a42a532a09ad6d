#include "storage/bytes.h"

#include "algebra/error.h"

namespace tarski::storage {

void ThrowDamaged(std::string_view what) {
  throw Error(ErrorCode::kCorrupt, "the database is damaged: " + std::string(what) + "; restore it from a backup");
}

}  // namespace tarski::storage
