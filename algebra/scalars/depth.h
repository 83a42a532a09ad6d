#pragma once

#include <vector>

#include "algebra/scalars/scalar.h"

namespace tarski {

/// An unshared operator that evaluates `scalars`, with a depth that counts their levels above each relation that they
/// read. A lazy relation runs on top of those levels, so the limit on a plan's depth must cover them too.
ExpressionPtr WithDepthOf(const std::vector<ScalarPtr>& scalars, ExpressionPtr evaluating);

}  // namespace tarski
