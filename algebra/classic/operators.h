#pragma once

#include <string>
#include <vector>

#include "algebra/classic/loop.h"
#include "algebra/classic/oids.h"
#include "algebra/classic/products.h"
#include "algebra/expressions.h"

/// The kernels of this folder as expressions, and so as instructions. All operands are bounded relations.
namespace tarski::classic {

ExpressionPtr Complement(Expressions& expressions, const ExpressionPtr& relation);
ExpressionPtr Complement1(Expressions& expressions, const ExpressionPtr& relation);
ExpressionPtr Cross(Expressions& expressions, const ExpressionPtr& first, const ExpressionPtr& second);
ExpressionPtr ThetaCompose(Expressions& expressions, Theta theta, const ExpressionPtr& first,
                           const ExpressionPtr& second);
ExpressionPtr TagPairs(Expressions& expressions, Tagging tagging, const OidName& name, const ExpressionPtr& relation);
ExpressionPtr SetTag(Expressions& expressions, const ExpressionPtr& relation);

/// `new` over the identity relation `oids`, which is null for `new()`. Each call gives other objects, and so does each
/// choice of values for `turn`, the variables of the loops around it.
ExpressionPtr New(Expressions& expressions, const ExpressionPtr& oids, const std::vector<ExpressionPtr>& turn);

/// Only the branch that is taken runs.
ExpressionPtr If(Expressions& expressions, const ExpressionPtr& condition, const ExpressionPtr& then,
                 const ExpressionPtr& otherwise);

/// Reads a new variable for a loop to bind, whose relation is the one pair (v, v).
ExpressionPtr LoopVariable(Expressions& expressions, const std::string& name);
/// `left` and `right` come from LoopVariable.
ExpressionPtr For(Expressions& expressions, Fold fold, const ExpressionPtr& left, const ExpressionPtr& right,
                  const ExpressionPtr& domain, const ExpressionPtr& body);

}  // namespace tarski::classic
