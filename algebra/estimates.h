#pragma once

#include "algebra/expression.h"

namespace tarski {

/// The shape of a basic operator's result, from those of its operands. Values are taken to be spread evenly, and the
/// smaller of two sets that meet to lie within the larger.
Shape ShapeOf(const Expression& expression, double universe);

/// Right values to expect for a value that is one of `candidates`.
double Fanout(const Shape& relation, double candidates);

/// The chance that the relation holds for a left value out of `lefts` and a right value out of `rights`.
double Chance(const Shape& relation, double lefts, double rights);

}  // namespace tarski
