#include "algebra/classic/sharing.h"

#include <algorithm>
#include <unordered_map>

namespace tarski::classic {
namespace {

class Tabulator {
 public:
  Tabulator(Expressions& expressions, const std::unordered_set<ExpressionPtr>& leaves)
      : expressions_(expressions), leaves_(leaves) {}

  void CountUse(const ExpressionPtr& expression) {
    if (++facts_[expression].uses > 1 || leaves_.contains(expression)) return;
    for (size_t i = 0; i < expression->operands.size(); ++i) {
      const ExpressionPtr& operand = expression->operands[i];
      CountUse(operand);
      // What a loop does not change is read in every turn.
      const bool looped =
          !expression->free.empty() || (!expression->op.binds.empty() && i >= expression->op.first_block);
      if (looped && operand->free.empty()) CountUse(operand);
    }
  }

  void MarkWhole(const ExpressionPtr& expression) {
    if (std::exchange(facts_[expression].whole, true) || leaves_.contains(expression)) return;
    if (expression->basic == Basic::kLeftId || expression->op.name == "if") return;
    const bool narrows = expression->basic >= Basic::kInter && expression->basic <= Basic::kDiff;
    double smallest = expression->operands.empty() ? 0 : expression->operands[0]->estimate.pairs;
    bool selects = false;
    for (const ExpressionPtr& operand : expression->operands) {
      if (expression->basic == Basic::kDiff && operand != expression->operands[0]) break;
      smallest = std::min(smallest, operand->estimate.pairs);
      selects = selects || operand->basic == Basic::kConstants || operand->basic == Basic::kVariable;
    }
    constexpr double kMuchSmaller = 16;
    for (const ExpressionPtr& operand : expression->operands) {
      if (!narrows || (!selects && operand->estimate.lefts <= smallest * kMuchSmaller)) MarkWhole(operand);
    }
  }

  ExpressionPtr Rewrite(const ExpressionPtr& expression) {
    Facts& facts = facts_.at(expression);
    if (facts.rewritten != nullptr) return facts.rewritten;
    std::vector<ExpressionPtr> operands = expression->operands;
    if (!leaves_.contains(expression)) {
      for (ExpressionPtr& operand : operands) operand = Rewrite(operand);
    }
    facts.rewritten = expressions_.Rebuild(expression, operands);
    const bool lazy = expression->basic >= Basic::kUnion && expression->basic != Basic::kInverse && !operands.empty();
    if (lazy && expression->bounded && facts.uses > 1 && facts.whole)
      facts.rewritten = expressions_.Table(facts.rewritten);
    return facts.rewritten;
  }

 private:
  struct Facts {
    uint32_t uses = 0;
    bool whole = false;  ///< Some reader asks for most of its rows.
    ExpressionPtr rewritten;
  };

  Expressions& expressions_;
  const std::unordered_set<ExpressionPtr>& leaves_;
  std::unordered_map<ExpressionPtr, Facts> facts_;
};

}  // namespace

std::vector<ExpressionPtr> TabulateCommon(Expressions& expressions, const std::vector<ExpressionPtr>& roots,
                                          const std::unordered_set<ExpressionPtr>& leaves) {
  Tabulator tabulator(expressions, leaves);
  for (const ExpressionPtr& root : roots) {
    tabulator.CountUse(root);
    tabulator.MarkWhole(root);
  }
  std::vector<ExpressionPtr> rewritten;
  rewritten.reserve(roots.size());
  for (const ExpressionPtr& root : roots) rewritten.push_back(tabulator.Rewrite(root));
  return rewritten;
}

}  // namespace tarski::classic
