#pragma once

#include <memory>

#include "translator/binding/scope.h"

namespace tarski {

/// The query graph of a MATCH, with its variables. Throws for an unknown name and for a pattern without a meaning.
std::unique_ptr<Scope> BindMatch(Names& names, const syntax::Match& match);

/// Adds the pattern of an EXISTS to the scope's graph, as a group that any count satisfies.
GraphGroup& BindExists(Scope& scope, const syntax::Expression& exists, Use use);

}  // namespace tarski
