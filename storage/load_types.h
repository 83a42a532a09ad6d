#pragma once

#include "algebra/catalog.h"
#include "storage/staged_load.h"

namespace tarski::storage {

/// Gives attribute values the type that their batch's class or edge declares, where the one spells the other exactly:
/// 42 and '42', but not '042'. Any other value is left for the schema check to refuse.
void FollowDeclaredTypes(const Catalog& catalog, StagedLoad& load);

}  // namespace tarski::storage
