#pragma once

#include "translator/datalog/scopes.h"

namespace tarski::datalog {

/// Adds to `body` what a scope says: its nodes, edges, groups and conditions.
void AddScope(const Scope& scope, Body& body);

}  // namespace tarski::datalog
