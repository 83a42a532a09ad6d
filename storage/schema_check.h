#pragma once

#include <string>

#include "storage/dictionary.h"
#include "storage/relations.h"

namespace tarski::storage {

bool HasType(Value::Kind kind, ValueType type);

/// Checks what changed since the last call against the declarations. Throws Error(kSchema), with the rule and the
/// value.
void CheckDeclarations(Relations& relations, const Dictionary& dictionary);

/// Throws if a pair of some edge needs this class for its declared ends.
void RequireUnneededClass(const std::string& name, const Relations& relations, const Dictionary& dictionary);

}  // namespace tarski::storage
