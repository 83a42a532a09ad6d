#pragma once

#include "translator/binding/scope.h"

namespace tarski {

/// Adds a drawn edge to the scope's graph: as a relation where one says all of it, else with its link as a node, else
/// as a search.
void BindEdge(Scope& scope, const Sketch::Edge& edge);

/// The tag that a summary or a counter writes, which is tied to its variable.
Tag BindResult(Scope& scope, const syntax::Name& variable, bool deferred);

/// The part of a graph that says that `link` is a link of the edge from one node to another.
LinkEdge LinkOf(Expressions& expressions, const std::string& name, const Named& edge, Tag link, Tag from, Tag to);

}  // namespace tarski
