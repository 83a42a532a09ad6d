#pragma once

#include <string>

// The folder's FORMAT file, which is read before RocksDB may touch anything.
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

}  // namespace tarski::storage
