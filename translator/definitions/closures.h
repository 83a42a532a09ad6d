#pragma once

#include <optional>
#include <vector>

#include "algebra/expressions.h"

namespace tarski {

/// The least solution of unknowns[i] = equations[i] without any unknown, if the recursion is regular. Each unknown is
/// eliminated in turn by Arden's rule: X = C + AX + XB + XDX gives X = Y(DY)*, where Y = A*CB*.
std::optional<std::vector<ExpressionPtr>> SolveByClosures(Expressions& expressions,
                                                          const std::vector<ExpressionPtr>& unknowns,
                                                          std::vector<ExpressionPtr> equations);

}  // namespace tarski
