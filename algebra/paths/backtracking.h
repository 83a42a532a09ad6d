#pragma once

#include <span>
#include <vector>

#include "algebra/paths/regex.h"
#include "algebra/paths/semiring.h"

/// Every restricted path of a region that is not empty. Paths are tried one by one only within a strong component of
/// the nodes, and are merged where they leave it: a graph without cycles takes one topological pass.
namespace tarski::paths {

/// As SummariseWalks, over the restricted paths.
Totals SummariseRestricted(const Region& region, std::span<const Number> weights, Semiring semiring, const Regex& regex,
                           Restriction restriction, const Budget& budget);

/// For each arc, whether it lies on a restricted path to an accepting vertex.
std::vector<bool> ArcsOnRestrictedPaths(const Region& region, const Regex& regex, Restriction restriction,
                                        const Budget& budget);

}  // namespace tarski::paths
