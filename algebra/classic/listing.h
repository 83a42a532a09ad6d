#pragma once

#include <vector>

#include "algebra/relation.h"

/// The operators of the Tarski algebra that only its own language uses; TQL needs none of them.
namespace tarski::classic {

/// Exactly the left values of a bounded relation, ascending by id.
std::vector<Id> ListLefts(const Context& context, const Relation& relation);
bool HasPair(const Context& context, const Relation& relation);

/// Compares by the order of the values, which ids do not follow.
bool PrecedesByValue(const Context& context, Pair a, Pair b);
void SortByValue(const Context& context, std::vector<Pair>& pairs);

}  // namespace tarski::classic
