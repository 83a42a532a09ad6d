#pragma once

#include <functional>
#include <span>

#include "algebra/paths/semiring.h"

namespace tarski::paths {

using Summarise = std::function<Totals(const Region& region, std::span<const Number> weights, Semiring semiring)>;

/// The greatest product to each end where weights may be zero or negative, so that the best path need not begin with a
/// best path. It follows the paths of each sign apart, and leaves their magnitudes to `summarise`.
Totals GreatestSignedProducts(const Region& region, std::span<const Number> weights, const Summarise& summarise,
                              const Budget& budget);

}  // namespace tarski::paths
