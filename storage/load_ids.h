#pragma once

#include <vector>

#include "storage/dictionary.h"
#include "storage/staged_load.h"

namespace tarski::storage {

/// Enters the load's values in the dictionary, and returns the id for each number of its table.
///
/// New nodes come before new attribute values, so that their ids are dense. Objects of one class name stay together.
/// Integers and numeric keys ascend, since a file's own numbering tends to keep neighbours close; the rest keep the
/// order in which they came.
std::vector<Id> AssignIds(const StagedLoad& load, DictionaryWriter& dictionary);

}  // namespace tarski::storage
