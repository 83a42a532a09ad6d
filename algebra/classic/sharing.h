#pragma once

#include <unordered_set>
#include <vector>

#include "algebra/expressions.h"

namespace tarski::classic {

/// Relations are lazy, so a common subexpression is one relation whose rows each reader computes again. This rewrite
/// puts one in a table where some reader needs all of it anyway:
///
///     diff(closure(r), compose(r, closure(r)))  →  diff(E, compose(r, E)), with E = table(closure(r))
///
/// One that is only read from a few known values stays a search from those. It does not look into `leaves`.
std::vector<ExpressionPtr> TabulateCommon(Expressions& expressions, const std::vector<ExpressionPtr>& roots,
                                          const std::unordered_set<ExpressionPtr>& leaves);

}  // namespace tarski::classic
