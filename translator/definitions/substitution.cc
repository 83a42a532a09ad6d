#include "translator/definitions/substitution.h"

#include <algorithm>

namespace tarski {
namespace {

ExpressionPtr Replace(Expressions& expressions, const ExpressionPtr& expression, Substitution& known) {
  if (expression->free.empty()) return expression;
  if (const auto found = known.find(expression); found != known.end()) return found->second;
  std::vector<ExpressionPtr> operands = expression->operands;
  for (ExpressionPtr& operand : operands) operand = Replace(expressions, operand, known);
  const bool vanishes = (IsEndOfLinks(*expression) || (expression->basic == Basic::kRepeat && expression->least > 0)) &&
                        operands[0]->is_empty();
  return known[expression] = vanishes ? operands[0] : expressions.Rebuild(expression, operands);
}

}  // namespace

ExpressionPtr Substitute(Expressions& expressions, const ExpressionPtr& expression, Substitution substitution) {
  return Replace(expressions, expression, substitution);
}

bool Reads(const Expression& expression, const Expression& unknown) {
  return std::ranges::binary_search(expression.free, unknown.free[0]);
}

bool IsEndOfLinks(const Expression& expression) {
  return expression.op.name == "sources" || expression.op.name == "targets";
}

std::vector<ExpressionPtr> Derivatives(Expressions& expressions, const ExpressionPtr& expression,
                                       const Substitution& deltas) {
  if (expression->free.empty()) return {};
  if (expression->basic == Basic::kVariable) return {deltas.at(expression)};
  const bool is_closure = expression->basic == Basic::kRepeat && expression->least <= 1 && !expression->most;
  const bool distributes =
      IsEndOfLinks(*expression) || (expression->basic >= Basic::kUnion && expression->basic != Basic::kRepeat);
  if (!is_closure && !distributes) return {expression};

  std::vector<ExpressionPtr> derivatives;
  for (size_t i = 0; i < expression->operands.size(); ++i) {
    const ExpressionPtr& operand = expression->operands[i];
    for (const ExpressionPtr& part : Derivatives(expressions, operand, deltas)) {
      std::vector<ExpressionPtr> operands = expression->operands;
      operands[i] = part;
      if (is_closure) {
        const ExpressionPtr any = expressions.Repeat(operand, 0, std::nullopt);
        derivatives.push_back(expressions.Compose({any, part, any}));
      } else if (expression->basic == Basic::kUnion) {
        derivatives.push_back(part);
      } else if (IsEndOfLinks(*expression)) {
        const Estimate& links = part->estimate;
        derivatives.push_back(expressions.Make(expression->op, {part}, {{links.pairs, links.pairs, links.lefts}}));
      } else {
        derivatives.push_back(expressions.Rebuild(expression, operands));
      }
    }
  }
  constexpr size_t kMost = 64;  // So many cost more than evaluating the whole again.
  return derivatives.size() > kMost ? std::vector{expression} : derivatives;
}

}  // namespace tarski
