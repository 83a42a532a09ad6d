#pragma once

#include <set>
#include <string>

#include "translator/names.h"

/// What a script may define, store as a view and drop.
namespace tarski {

/// Throws unless the name is free, or has definitions of the same sort already.
void RequireDefinable(Names& names, const syntax::Definition& definition);

/// Stores the statement, with the values of its parameters. What it reads need not exist yet.
void StoreView(Names& names, Transaction& transaction, const syntax::Definition& definition, std::string_view text);
/// Throws unless the view has a meaning, and keeps it once `defined` is gone.
void CheckView(Names& names, const syntax::Definition& definition, const Rules& defined);

/// Refuses what a view reads, unless that view is one of `leaving`.
void DropName(Names& names, Transaction& transaction, const syntax::Drop& drop, const std::set<std::string>& leaving);

}  // namespace tarski
