#pragma once

#include <string>

// The folder's FORMAT and SEAL files, which are read before RocksDB may touch anything.
namespace tarski::storage {

/// Throws unless the folder holds a database of this build's format. With `create`, one that is missing or empty is
/// marked as a new database.
void RequireDatabaseFolder(const std::string& folder, bool create);

/// Creates the folder if it is missing, and throws if it holds anything.
void RequireEmptyFolder(const std::string& folder);
/// Undoes what was written since RequireEmptyFolder, as far as it can.
void EmptyFolder(const std::string& folder);
/// Durably writes the FORMAT file.
void MarkAsDatabase(const std::string& folder);

/// Notes the length and checksum of RocksDB's manifest, which only ever grows, for RequireDatabaseFolder to compare.
/// RocksDB itself takes a manifest that was cut off for one that a crash interrupted: it would open an earlier state,
/// and delete the newer table files. Without a seal the database still opens, so a failure is ignored.
void SealManifest(const std::string& folder);

}  // namespace tarski::storage
