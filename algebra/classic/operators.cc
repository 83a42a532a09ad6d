#include "algebra/classic/operators.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algebra/classic/listing.h"
#include "algebra/explain.h"
#include "algebra/kernels/kernels.h"
#include "algebra/machine.h"

namespace tarski::classic {
namespace {

using Relations = std::vector<RelationPtr>;
using Texts = std::vector<std::string>;

Operator Instruction(std::string name, std::function<RelationPtr(const Context&, const Relations&)> kernel) {
  return {.name = std::move(name), .execute = [kernel = std::move(kernel)](Machine& machine, const Items& operands) {
            return Item(kernel(machine.context(), RelationsOf(operands)));
          }};
}

Shape Rectangle(double lefts, double rights, double without = 0) {
  return {.estimate = {std::max(lefts * rights - without, 0.0), lefts, rights}};
}

}  // namespace

ExpressionPtr Complement(Expressions& expressions, const ExpressionPtr& relation) {
  const Estimate& size = relation->estimate;
  const double values = std::max(size.lefts, size.rights);
  const auto kernel = [](const Context& context, const Relations& r) { return Complement(context, r[0]); };
  return expressions.Make(Instruction("compl", kernel), {relation}, Rectangle(values, values, size.pairs));
}

ExpressionPtr Complement1(Expressions& expressions, const ExpressionPtr& relation) {
  const Estimate& size = relation->estimate;
  const auto kernel = [](const Context& context, const Relations& r) { return Complement1(context, r[0]); };
  return expressions.Make(Instruction("compl1", kernel), {relation}, Rectangle(size.lefts, size.rights, size.pairs));
}

ExpressionPtr Cross(Expressions& expressions, const ExpressionPtr& first, const ExpressionPtr& second) {
  const auto kernel = [](const Context& context, const Relations& r) { return Cross(context, r[0], r[1]); };
  return expressions.Make(Instruction("cross", kernel), {first, second},
                          Rectangle(first->estimate.lefts, second->estimate.rights));
}

ExpressionPtr ThetaCompose(Expressions& expressions, Theta theta, const ExpressionPtr& first,
                           const ExpressionPtr& second) {
  const auto kernel = [theta](const Context& context, const Relations& r) {
    return ThetaCompose(context, theta, r[0], r[1]);
  };
  Shape shape = Rectangle(first->estimate.lefts, second->estimate.rights);
  if (theta != Theta::kNotEqual) shape.estimate.pairs /= 2;
  return expressions.Make(Instruction(std::string(NameOf(theta)), kernel), {first, second}, shape);
}

ExpressionPtr TagPairs(Expressions& expressions, Tagging tagging, const OidName& name, const ExpressionPtr& relation) {
  static constexpr std::array kNames = {"ltag", "rtag", "tau", "sstag"};
  const auto index = static_cast<size_t>(tagging);
  Operator op = Instruction(kNames[index], [tagging, name](const Context& context, const Relations& r) {
    return TagPairs(context, tagging, name, *r[0]);
  });
  if (name) op.arguments = Spell(*name);
  const Estimate& size = relation->estimate;
  const std::array rights = {size.lefts, size.rights, size.pairs, 1.0};
  return expressions.Make(std::move(op), {relation},
                          {.estimate = {size.pairs, size.pairs, rights[index]}, .identity = tagging == Tagging::kTau});
}

ExpressionPtr SetTag(Expressions& expressions, const ExpressionPtr& relation) {
  const double lefts = relation->estimate.lefts;
  const auto kernel = [](const Context& context, const Relations& r) { return SetTag(context, *r[0]); };
  return expressions.Make(Instruction("stag", kernel), {relation}, {.estimate = {lefts, lefts, lefts}});
}

ExpressionPtr New(Expressions& expressions, const ExpressionPtr& oids, const std::vector<ExpressionPtr>& turn) {
  // The keys follow from the operands, so that blocks that run this instruction again within one turn agree.
  const size_t variables = turn.size();
  Operator op = Instruction("new", [fresh = FreshKey(), variables](const Context& context, const Relations& r) {
    std::string key = fresh;
    for (size_t i = 0; i < variables; ++i) key += fmt::format("_{}", r[i]->Lefts().front());
    return NewObjects(context, key, r.size() > variables ? r.back().get() : nullptr);
  });
  op.print = [variables](const Texts& operands) {
    return "new(" + (operands.size() > variables ? operands.back() : "") + ")";
  };
  std::vector<ExpressionPtr> operands = turn;
  if (oids != nullptr) operands.push_back(oids);
  const double size = oids == nullptr ? 1 : oids->estimate.pairs;
  return expressions.Make(std::move(op), std::move(operands), {.estimate = {size, size, size}}, /*shareable=*/false);
}

ExpressionPtr If(Expressions& expressions, const ExpressionPtr& condition, const ExpressionPtr& then,
                 const ExpressionPtr& otherwise) {
  if (then == otherwise) return then;
  Operator op{.name = "if",
              .execute =
                  [](Machine& machine, const Items& operands) {
                    return machine.RunBlock(HasPair(machine.context(), *std::get<RelationPtr>(operands[0])) ? 1 : 2);
                  },
              .print = [](const Texts& t) { return fmt::format("if ({}) then ({}) else ({})", t[0], t[1], t[2]); },
              .first_block = 1};
  const ExpressionPtr& larger = then->estimate.pairs > otherwise->estimate.pairs ? then : otherwise;
  return expressions.Make(std::move(op), {condition, then, otherwise}, {.estimate = larger->estimate});
}

ExpressionPtr LoopVariable(Expressions& expressions, const std::string& name) {
  return expressions.Read(expressions.NewVariable(), name, {.estimate = {1, 1, 1}, .identity = true});
}

ExpressionPtr For(Expressions& expressions, Fold fold, const ExpressionPtr& left, const ExpressionPtr& right,
                  const ExpressionPtr& domain, const ExpressionPtr& body) {
  static constexpr std::array kNames = {"eunion", "einter", "ediff"};
  const std::string name = kNames[static_cast<size_t>(fold)];
  const std::string variables = fmt::format("[{}, {}]", Print(*left), Print(*right));
  const Variable x = left->free.front();
  const Variable y = right->free.front();
  Operator op{.name = "for", .arguments = variables + " " + name, .first_block = 1, .binds = {x, y}};
  op.execute = [fold, x, y](Machine& machine, const Items& operands) -> Item {
    const Context& context = machine.context();
    return ForEachPair(context, fold, *std::get<RelationPtr>(operands[0]), [&](Pair pair) {
      return std::get<RelationPtr>(machine.RunBlock(
          1, {{x, kernels::FromIds(context, {pair.left})}, {y, kernels::FromIds(context, {pair.right})}}));
    });
  };
  op.print = [name, variables](const Texts& t) {
    return fmt::format("for {} in ({}) {} ({})", variables, t[0], name, t[1]);
  };
  Estimate size = body->estimate;
  if (fold == Fold::kUnion && !body->free.empty()) {
    const double turns = domain->estimate.pairs;
    size.lefts = std::min(size.lefts * turns, std::max(size.lefts, expressions.universe()));
    size.rights = std::min(size.rights * turns, std::max(size.rights, expressions.universe()));
    size.pairs = std::min(size.pairs * turns, size.lefts * size.rights);
  }
  return expressions.Make(std::move(op), {domain, body}, {.estimate = size});
}

}  // namespace tarski::classic
