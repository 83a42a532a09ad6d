#pragma once

#include "storage/engine.h"
#include "storage/store.h"
#include "storage/version.h"

namespace tarski::storage {

/// Reads the version from the engine's files, past the cache, and reports what is wrong with it.
CheckReport CheckVersion(const Engine& engine, const Version& version, const Budget& budget);

}  // namespace tarski::storage
