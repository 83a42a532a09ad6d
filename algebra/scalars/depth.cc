#include "algebra/scalars/depth.h"

#include <algorithm>

namespace tarski {
namespace {

/// 0 if it reads no relation.
uint32_t DepthOfReads(const Scalar& scalar) {
  uint32_t depth = 0;
  for (const ExpressionPtr& relation : scalar.relations) depth = std::max(depth, relation->depth);
  for (const ScalarPtr& operand : scalar.operands) depth = std::max(depth, DepthOfReads(*operand));
  return depth == 0 ? 0 : depth + 1;
}

}  // namespace

ExpressionPtr WithDepthOf(const std::vector<ScalarPtr>& scalars, ExpressionPtr evaluating) {
  uint32_t depth = 0;
  for (const ScalarPtr& scalar : scalars) depth = std::max(depth, DepthOfReads(*scalar));
  if (depth <= evaluating->depth) return evaluating;
  const auto deeper = std::make_shared<Expression>(*evaluating);
  deeper->depth = depth;
  return deeper;
}

}  // namespace tarski
