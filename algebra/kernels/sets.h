#pragma once

#include "algebra/relation.h"

namespace tarski::kernels {

/// Whether the relation is what Identity() makes.
bool IsZeroSteps(const Relation& relation);

/// The left values among `candidates`, by one search forward and one back, however many there are.
std::vector<Id> LeftsAmong(const Relation& relation, Ids candidates);

}  // namespace tarski::kernels
