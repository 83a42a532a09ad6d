#pragma once

#include "translator/binding/scope.h"

namespace tarski {

/// Gives each node that nothing bounds its range: the nodes of the database, or for a label its values on links.
/// Afterwards all nodes of the graph are Reachable from those outside it.
void Anchor(const Scope& scope);

}  // namespace tarski
