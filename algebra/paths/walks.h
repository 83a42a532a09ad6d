#pragma once

#include <span>

#include "algebra/paths/semiring.h"

namespace tarski::paths {

/// Summarises all walks of a region that is not empty, given a weight for each arc. Products that are compared need
/// positive weights.
///
/// It is one topological pass over the strong components. Inside one it runs Dijkstra's algorithm, or Bellman and
/// Ford's if a step there can improve a walk; a cycle that does so without end is a fault of all that lies behind it.
Totals SummariseWalks(const Region& region, std::span<const Number> weights, Semiring semiring, const Budget& budget);

}  // namespace tarski::paths
