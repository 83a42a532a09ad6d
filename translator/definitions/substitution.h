#pragma once

#include <map>

#include "algebra/expressions.h"

namespace tarski {

/// From expressions that read a variable to what takes their place.
using Substitution = std::map<ExpressionPtr, ExpressionPtr>;

ExpressionPtr Substitute(Expressions& expressions, const ExpressionPtr& expression, Substitution substitution);

/// Whether the expression reads the variable that `unknown` is.
bool Reads(const Expression& expression, const Expression& unknown);

/// Expressions whose union has every pair that the last round added to the expression, and no pair that it lacks.
/// `deltas` leads from each unknown to its delta.
std::vector<ExpressionPtr> Derivatives(Expressions& expressions, const ExpressionPtr& expression,
                                       const Substitution& deltas);

/// Whether it is the DefinedEnd of its operand.
bool IsEndOfLinks(const Expression& expression);

}  // namespace tarski
