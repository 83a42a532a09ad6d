#pragma once

#include <variant>

#include "algebra/scalars/scalar.h"
#include "translator/syntax.h"

namespace tarski {

/// What a call does. The kind is kSize or kClasses.
using Callee = std::variant<Function, Aggregation, Scalar::Kind>;

/// Throws for an unknown function, and for a wrong number of operands.
Callee CalleeOf(const syntax::Expression& call);
bool IsAggregate(const syntax::Expression& expression);
/// For a comparison or an arithmetic operator.
Function FunctionOf(syntax::Expression::Kind kind);

}  // namespace tarski
