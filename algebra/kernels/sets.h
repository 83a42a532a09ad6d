#pragma once

#include "algebra/relation.h"

namespace tarski::kernels {

/// Whether the relation is what Identity() makes.
bool IsZeroSteps(const Relation& relation);

/// The values that a set leaves out, if it is Diff(Identity, some few ids). Otherwise none.
std::vector<Id> FewExcluded(const Relation& set);

/// The left values among `candidates`, by one search forward and one back, however many there are.
std::vector<Id> LeftsAmong(const Relation& relation, Ids candidates);

}  // namespace tarski::kernels
