#pragma once

#include "storage/engine.h"
#include "storage/store.h"

// A backup is every key of one view, in frames whose checksums chain; docs/storage.md has the layout.
namespace tarski::storage {

ByteSource StartBackup(const Engine& engine);
/// Writes the keys of a backup to an empty engine, and syncs them.
void RestoreBackup(const ByteSource& backup, Engine& engine);

}  // namespace tarski::storage
