#pragma once

#include "algebra/scalars/evaluator.h"

namespace tarski {

/// For the scalars that read a constant, a tag or a relation: the kinds up to kClasses.
EvaluatorPtr OpenReader(const Scalars& scalars, const Scalar& scalar);
/// For those that compute from their operands.
EvaluatorPtr OpenOperator(const Scalars& scalars, const Scalar& scalar);

}  // namespace tarski
