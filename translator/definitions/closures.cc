#include "translator/definitions/closures.h"

#include <algorithm>

#include "translator/definitions/substitution.h"

namespace tarski {
namespace {

using Relations = std::vector<ExpressionPtr>;

class Eliminator {
 public:
  Eliminator(Expressions& expressions, const ExpressionPtr& unknown) : expressions_(expressions), unknown_(unknown) {}

  /// Null if the equation is not regular in the unknown.
  ExpressionPtr Solve(const ExpressionPtr& equation) const {
    if (!Has(equation)) return equation;
    if (!unknown_->identity) return SolveEdge(equation);
    const std::optional<Linear> form = LinearForm(equation);
    return form ? expressions_.LeftId(expressions_.Compose({Star(form->step), form->base})) : nullptr;
  }

 private:
  /// For a class X: the left values of an expression are those of compose(step, X) and those of `base`.
  struct Linear {
    ExpressionPtr step;
    ExpressionPtr base;
  };

  bool Has(const ExpressionPtr& expression) const { return Reads(*expression, *unknown_); }
  ExpressionPtr Star(const ExpressionPtr& step) const { return expressions_.Repeat(step, 0, std::nullopt); }

  std::optional<Linear> LinearForm(const ExpressionPtr& expression) const {
    if (expression == unknown_) return Linear{expressions_.Identity(), expressions_.Empty()};
    if (!Has(expression)) return Linear{expressions_.Empty(), expression};
    Relations others = expression->operands;
    if (expression->basic == Basic::kUnion) {
      Relations steps;
      Relations bases;
      for (const ExpressionPtr& operand : others) {
        const std::optional<Linear> part = LinearForm(operand);
        if (!part) return {};
        steps.push_back(part->step);
        bases.push_back(part->base);
      }
      return Linear{expressions_.Union(steps), expressions_.Union(bases)};
    }
    const auto place = std::ranges::find_if(others, [&](const ExpressionPtr& operand) { return Has(operand); });
    const ExpressionPtr inner = std::move(*place);
    const bool is_last = place + 1 == others.end();
    others.erase(place);
    const bool are_sets =
        inner->identity && std::ranges::all_of(others, [](const ExpressionPtr& e) { return e->identity; });
    if (std::ranges::any_of(others, [&](const ExpressionPtr& other) { return Has(other); })) return {};
    if (expression->basic == Basic::kDiff && inner->identity) {
      others = {expressions_.Diff(expressions_.Identity(), others[0])};
    } else if (expression->basic != Basic::kLeftId && !(expression->basic == Basic::kCompose && is_last) &&
               !(expression->basic == Basic::kInter && are_sets)) {
      return {};
    }
    const std::optional<Linear> form = LinearForm(inner);
    if (!form) return {};
    const ExpressionPtr before = expressions_.Compose(others);
    return Linear{expressions_.Compose({before, form->step}), expressions_.Compose({before, form->base})};
  }

  /// The expression as a union of sequences, in which the unknown and its inverse only stand by themselves.
  std::optional<std::vector<Relations>> Terms(const ExpressionPtr& expression) const {
    constexpr size_t kMostTerms = 64;
    if (!Has(expression) || expression == unknown_ || expression == expressions_.Inverse(unknown_))
      return std::vector<Relations>(1, {expression});
    const bool is_union = expression->basic == Basic::kUnion;
    if (!is_union && expression->basic != Basic::kCompose) return {};
    std::vector<Relations> terms(is_union ? 0 : 1);
    for (const ExpressionPtr& operand : expression->operands) {
      const auto parts = Terms(operand);
      if (!parts || terms.size() * parts->size() > kMostTerms) return {};
      if (is_union) {
        terms.insert(terms.end(), parts->begin(), parts->end());
        continue;
      }
      for (const Relations& head : std::exchange(terms, {})) {
        for (const Relations& tail : *parts) {
          Relations& term = terms.emplace_back(head);
          term.insert(term.end(), tail.begin(), tail.end());
        }
      }
    }
    return terms;
  }

  ExpressionPtr SolveEdge(const ExpressionPtr& equation) const {
    const std::optional<std::vector<Relations>> terms = Terms(equation);
    if (!terms) return nullptr;
    Relations base;
    Relations before;
    Relations after;
    Relations between;
    bool symmetric = false;
    for (Relations term : *terms) {
      if (term == Relations{expressions_.Inverse(unknown_)}) {
        symmetric = true;
        continue;
      }
      const bool starts = term.front() == unknown_;
      if (starts) term.erase(term.begin());
      const bool ends = !term.empty() && term.back() == unknown_;
      if (ends) term.pop_back();
      const ExpressionPtr rest = expressions_.Compose(term);
      if (Has(rest)) return nullptr;
      (starts ? (ends ? between : after) : (ends ? before : base)).push_back(rest);
    }
    ExpressionPtr once = expressions_.Union(base);
    const ExpressionPtr joint = expressions_.Union(between);
    if (symmetric) {
      if (!before.empty() || !after.empty() || joint != expressions_.Inverse(joint)) return nullptr;
      once = expressions_.Union({once, expressions_.Inverse(once)});
    }
    once = expressions_.Compose({Star(expressions_.Union(before)), once, Star(expressions_.Union(after))});
    return expressions_.Compose({once, Star(expressions_.Compose({joint, once}))});
  }

  Expressions& expressions_;
  const ExpressionPtr& unknown_;
};

}  // namespace

std::optional<Relations> SolveByClosures(Expressions& expressions, const Relations& unknowns, Relations equations) {
  constexpr double kLargest = 2000;
  for (size_t i = 0; i < unknowns.size(); ++i) {
    const ExpressionPtr solved = Eliminator(expressions, unknowns[i]).Solve(equations[i]);
    if (solved == nullptr || (unknowns.size() > 1 && solved->size > kLargest)) return std::nullopt;
    equations[i] = solved;
    for (ExpressionPtr& other : equations) other = Substitute(expressions, other, {{unknowns[i], solved}});
  }
  if (!std::ranges::all_of(equations, [](const ExpressionPtr& solved) { return solved->bounded; })) return std::nullopt;
  return equations;
}

}  // namespace tarski
