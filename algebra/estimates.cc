#include "algebra/estimates.h"

#include <algorithm>
#include <cmath>

namespace tarski {
namespace {

double Ratio(double a, double b) { return a / std::max(b, 1e-9); }

Estimate Flip(const Estimate& e) { return {e.pairs, e.rights, e.lefts}; }

Estimate Consistent(Estimate e) {
  e.pairs = std::min(e.pairs, std::max(e.lefts, 1.0) * std::max(e.rights, 1.0));
  e.lefts = std::min(e.lefts, e.pairs);
  e.rights = std::min(e.rights, e.pairs);
  return e;
}

/// A bounded relation followed by one that gives each value `fanout` others.
Estimate Spread(const Estimate& e, double fanout, double universe) {
  return Consistent({e.pairs * fanout, e.lefts * std::min(1.0, Ratio(e.pairs, e.lefts) * fanout),
                     std::min(e.rights * fanout, std::max(universe, e.rights))});
}

Estimate Composed(const Shape& first, const Shape& second, double universe) {
  const Estimate& a = first.estimate;
  const Estimate& b = second.estimate;
  if (!first.bounded && !second.bounded) {
    return {std::min(a.pairs * b.pairs / universe, universe * universe), universe, universe};
  }
  if (!second.bounded) return Spread(a, b.pairs / universe, universe);
  if (!first.bounded) return Flip(Spread(Flip(b), a.pairs / universe, universe));
  const double middle = std::max({a.rights, b.lefts, 1.0});
  return Consistent({a.pairs * b.pairs / middle, a.lefts * std::min(1.0, Ratio(a.pairs, a.lefts) * b.lefts / middle),
                     b.rights * std::min(1.0, Ratio(b.pairs, b.rights) * a.rights / middle)});
}

Estimate Repeated(const Expression& repeat, double universe) {
  const Shape& step = *repeat.operands[0];
  const Estimate& e = step.estimate;
  const double nodes = std::max({e.lefts, e.rights, 1.0});
  const double degree = e.pairs / nodes;
  // Hierarchies are about as deep as their logarithm; anything denser has a giant component.
  double pairs = degree < 1.5 ? e.pairs * (1 + std::log2(nodes) / 2) : std::max(e.pairs, e.lefts * e.rights / 4);
  if (repeat.most) {
    const double steps = std::min(static_cast<double>(*repeat.most), 64.0);
    pairs = std::min(pairs, e.pairs * std::max(steps - static_cast<double>(repeat.least) + 1, 1.0) *
                                std::pow(std::max(degree, 1.0), steps - 1));
  }
  if (repeat.least > 0 && step.bounded) return Consistent({pairs, e.lefts, e.rights});
  return {universe * (1 + pairs / nodes), universe, universe};
}

Shape United(const std::vector<ExpressionPtr>& operands, double universe) {
  Shape shape{.identity = true};
  for (const ExpressionPtr& operand : operands) {
    shape.identity = shape.identity && operand->identity;
    shape.bounded = shape.bounded && operand->bounded;
    const Estimate& e = operand->estimate;
    const auto overlapping = [](double a, double b) { return std::max(a, b) + std::min(a, b) / 2; };
    shape.estimate = {shape.estimate.pairs + e.pairs, overlapping(shape.estimate.lefts, e.lefts),
                      overlapping(shape.estimate.rights, e.rights)};
  }
  if (!shape.bounded) shape.estimate.lefts = shape.estimate.rights = universe;
  if (shape.identity) shape.estimate.pairs = std::min(shape.estimate.pairs, shape.estimate.lefts);
  return shape;
}

Shape Intersected(const std::vector<ExpressionPtr>& operands) {
  Shape shape = *operands[0];
  for (size_t i = 1; i < operands.size(); ++i) {
    const Shape& mask = *operands[i];
    Estimate& e = shape.estimate;
    if (shape.identity && mask.identity) {
      e.pairs *= mask.bounded ? 0.5 : std::min(1.0, Ratio(mask.estimate.pairs, mask.estimate.lefts));
    } else {
      // People intersect relations that they expect to agree more often than by chance.
      e.pairs *= std::sqrt(Chance(mask, e.lefts, e.rights));
    }
    shape.identity = shape.identity || mask.identity;
    if (shape.identity) e.pairs = std::min(e.pairs, e.lefts);
    if (shape.bounded) e = Consistent(e);
  }
  return shape;
}

}  // namespace

double Fanout(const Shape& relation, double candidates) {
  const Estimate& e = relation.estimate;
  return e.pairs / std::max({e.lefts, relation.bounded ? candidates : 0.0, 1.0});
}

double Chance(const Shape& relation, double lefts, double rights) {
  const double targets = relation.bounded ? std::max(relation.estimate.rights, rights) : rights;
  return std::min(1.0, Fanout(relation, lefts) / std::max(targets, 1.0));
}

Shape ShapeOf(const Expression& expression, double universe) {
  const std::vector<ExpressionPtr>& operands = expression.operands;
  Shape shape = operands.empty() ? Shape{} : static_cast<const Shape&>(*operands[0]);
  switch (expression.basic) {
    case Basic::kIdentity:
      return {{universe, universe, universe}, true, false};
    case Basic::kUnion:
      shape = United(operands, universe);
      break;
    case Basic::kInter:
      shape = Intersected(operands);
      break;
    case Basic::kCompose:
      for (size_t i = 1; i < operands.size(); ++i) {
        shape = {Composed(shape, *operands[i], universe), shape.identity && operands[i]->identity,
                 shape.bounded || operands[i]->bounded};
      }
      break;
    case Basic::kDiff:
      shape.estimate.pairs *= 0.9;
      if (shape.bounded) shape.estimate = Consistent(shape.estimate);
      break;
    case Basic::kInverse:
      shape.estimate = Flip(shape.estimate);
      break;
    case Basic::kLeftId: {
      const double lefts = shape.estimate.lefts;
      shape.estimate = {std::min(lefts, shape.estimate.pairs), lefts, lefts};
      shape.identity = true;
      break;
    }
    case Basic::kRepeat:
      shape.estimate = Repeated(expression, universe);
      shape.bounded = shape.bounded && expression.least > 0;
      shape.searches = shape.searches || expression.most.value_or(UINT64_MAX) > 2;
      break;
    default:
      break;
  }
  for (const ExpressionPtr& operand : operands) shape.searches = shape.searches || operand->searches;
  return shape;
}

}  // namespace tarski
