#pragma once

#include <functional>

#include "algebra/relation.h"

namespace tarski::classic {

enum class Fold { kUnion, kInter, kDiff };

/// The union or the intersection of `body` over the pairs of `domain`, or its result for the first pair in value order
/// minus all the others. Empty where the domain is. The workers share the pairs, so `body` runs on several threads.
RelationPtr ForEachPair(const Context& context, Fold fold, const Relation& domain,
                        const std::function<RelationPtr(Pair)>& body);

}  // namespace tarski::classic
