#pragma once

#include "translator/datalog/scopes.h"

namespace tarski::datalog {

/// Whether the path matches zero steps without a test, and so says nothing of its ends.
bool IsNullable(const syntax::Path& path);

/// Adds one of the scope's edges to `body`, with the chain rules that its path needs.
///
/// The rules follow the path from one end, and each carries that end's variables. From a variable this is GraphLog's
/// translation. From a constant there is nothing to carry, which is GRE's factored program.
void AddRoute(const Route& route, const Scope& scope, Body& body);

}  // namespace tarski::datalog
