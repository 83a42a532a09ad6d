#include "algebra/expressions.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/estimates.h"
#include "algebra/kernels/kernels.h"
#include "algebra/lazy_relation.h"
#include "algebra/machine.h"

namespace tarski {
namespace {

/// Printing, compiling and cursors all recurse on the expression.
constexpr uint32_t kMaxDepth = 2500;

using Texts = std::vector<std::string>;

Operator Variadic(std::string name, RelationPtr (*kernel)(const Context&, std::vector<RelationPtr>)) {
  return {.name = std::move(name), .execute = [kernel](Machine& machine, const Items& operands) -> Item {
            return kernel(machine.context(), RelationsOf(operands));
          }};
}

Operator Unary(std::string name, RelationPtr (*kernel)(const Context&, RelationPtr)) {
  return {.name = std::move(name), .execute = [kernel](Machine& machine, const Items& operands) -> Item {
            return kernel(machine.context(), std::get<RelationPtr>(operands[0]));
          }};
}

auto PrintAs(std::string text) {
  return [text = std::move(text)](const Texts&) { return text; };
}

std::vector<ExpressionPtr> Flatten(const std::vector<ExpressionPtr>& operands, Basic basic) {
  constexpr size_t kMostInlined = 64;  // Keeps a chain of definitions that each double from growing exponentially.
  std::vector<ExpressionPtr> flat;
  for (const ExpressionPtr& operand : operands) {
    if (operand->basic == basic && operand->operands.size() <= kMostInlined) {
      flat.insert(flat.end(), operand->operands.begin(), operand->operands.end());
    } else {
      flat.push_back(operand);
    }
  }
  return flat;
}

void DropRepeats(std::vector<ExpressionPtr>& operands) {
  std::unordered_set<const Expression*> seen;
  std::erase_if(operands, [&](const ExpressionPtr& operand) { return !seen.insert(operand.get()).second; });
}

bool AnyEmpty(const std::vector<ExpressionPtr>& operands) {
  return std::any_of(operands.begin(), operands.end(), [](const ExpressionPtr& e) { return e->is_empty(); });
}

}  // namespace

ExpressionPtr Expressions::Intern(Expression expression, bool shareable) {
  if (const Budget* budget = Budget::Current()) budget->Check();
  std::string key;
  if (shareable) {
    key = fmt::format("{} {}:{}", expression.op.name, expression.operands.size(), expression.op.arguments);
    for (const ExpressionPtr& operand : expression.operands) {
      const auto address = reinterpret_cast<uintptr_t>(operand.get());
      key.append(reinterpret_cast<const char*>(&address), sizeof address);
    }
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
  }
  std::vector<Variable>& free = expression.free;
  for (const ExpressionPtr& operand : expression.operands) {
    free.insert(free.end(), operand->free.begin(), operand->free.end());
    expression.size += operand->size;
    expression.depth = std::max(expression.depth, operand->depth + 1);
  }
  if (expression.depth > kMaxDepth) {
    throw Error(ErrorCode::kExhausted, fmt::format("the plan nests beyond the limit of {} operators", kMaxDepth));
  }
  std::sort(free.begin(), free.end());
  free.erase(std::unique(free.begin(), free.end()), free.end());
  for (const Variable bound : expression.op.binds) std::erase(free, bound);
  auto made = std::make_shared<const Expression>(std::move(expression));
  if (shareable) known_.emplace(std::move(key), made);
  return made;
}

ExpressionPtr Expressions::Make(Operator op, std::vector<ExpressionPtr> operands, const Shape& shape, bool shareable) {
  return Intern({shape, std::move(op), std::move(operands)}, shareable);
}

ExpressionPtr Expressions::MakeBasic(Basic basic, Operator op, std::vector<ExpressionPtr> operands, uint64_t least,
                                     std::optional<uint64_t> most) {
  Expression expression{{}, std::move(op), std::move(operands), basic, least, most};
  static_cast<Shape&>(expression) = ShapeOf(expression, universe_);
  return Intern(std::move(expression));
}

ExpressionPtr Expressions::Stored(const std::string& label, const StoredPairs& stored, bool identity) {
  Operator op{.name = "load",
              .arguments = label,
              .execute = [stored, identity](Machine& machine, const Items&) -> Item {
                return kernels::Stored(machine.context(), stored, identity);
              },
              .print = PrintAs(label)};
  const auto pairs = static_cast<double>(stored.pairs);
  const Estimate estimate{pairs, std::min(pairs, static_cast<double>(stored.lefts)),
                          std::min(pairs, static_cast<double>(stored.rights))};
  return Intern({{estimate, identity}, std::move(op), {}, Basic::kStored});
}

ExpressionPtr Expressions::Constants(std::vector<std::pair<Value, Value>> pairs) {
  if (pairs.empty()) return Empty();
  constexpr size_t kMostShown = 8;
  bool identity = true;
  Texts shown;
  for (const auto& [left, right] : pairs) {
    identity = identity && left == right;
    if (shown.size() < kMostShown) shown.push_back(fmt::format("({},{})", Spell(left), Spell(right)));
  }
  const size_t count = pairs.size();
  const bool whole = count <= kMostShown;
  if (!whole) shown.push_back(fmt::format("{} more", count - kMostShown));
  const std::string text = count == 1 ? shown[0] : fmt::format("{{{}}}", fmt::join(shown, ","));
  Operator op{.name = "push",
              .arguments = text,
              .execute = [pairs = std::move(pairs), identity](Machine& machine, const Items&) -> Item {
                const Context& context = machine.context();
                std::vector<Id> lefts;
                std::vector<Pair> both;
                for (const auto& [left, right] : pairs) {
                  lefts.push_back(context.values.Intern(left));
                  if (!identity) both.push_back({lefts.back(), context.values.Intern(right)});
                }
                return identity ? kernels::FromIds(context, std::move(lefts))
                                : kernels::FromPairs(context, std::move(both));
              },
              .print = PrintAs(text)};
  const auto size = static_cast<double>(count);
  return Intern({{{size, size, size}, identity}, std::move(op), {}, Basic::kConstants}, whole);
}

ExpressionPtr Expressions::ConstantSet(const std::vector<Value>& values) {
  std::vector<std::pair<Value, Value>> pairs;
  pairs.reserve(values.size());
  for (const Value& value : values) pairs.emplace_back(value, value);
  return Constants(std::move(pairs));
}

ExpressionPtr Expressions::Identity() {
  return MakeBasic(
      Basic::kIdentity,
      {.name = "identity",
       .execute = [](Machine& machine, const Items&) -> Item { return kernels::Identity(machine.context()); },
       .print = PrintAs("identity")},
      {});
}

ExpressionPtr Expressions::Read(Variable variable, const std::string& label, const Shape& shape) {
  Operator op{.name = "read",
              .arguments = fmt::format("{} (variable {})", label, static_cast<uint32_t>(variable)),
              .execute = [variable](Machine& machine, const Items&) -> Item { return machine.Lookup(variable); },
              .print = PrintAs(label)};
  return Intern({shape, std::move(op), {}, Basic::kVariable, 0, std::nullopt, {variable}});
}

ExpressionPtr Expressions::Union(const std::vector<ExpressionPtr>& operands) {
  std::vector<ExpressionPtr> flat = Flatten(operands, Basic::kUnion);
  DropRepeats(flat);
  if (flat.size() == 1) return flat[0];
  Operator op = Variadic("union", kernels::Union);
  if (flat.empty()) op.print = PrintAs("{}");
  return MakeBasic(Basic::kUnion, std::move(op), std::move(flat));
}

ExpressionPtr Expressions::Inter(const std::vector<ExpressionPtr>& operands) {
  // inter(diff(r, s), t) = diff(inter(r, t), s), which lets the most selective operand drive.
  std::vector<ExpressionPtr> kept;
  std::vector<ExpressionPtr> removed;
  for (ExpressionPtr operand : operands) {
    for (; operand->basic == Basic::kDiff; operand = operand->operands[0]) removed.push_back(operand->operands[1]);
    kept.push_back(operand);
  }
  kept = Flatten(kept, Basic::kInter);
  if (AnyEmpty(kept)) return Empty();
  DropRepeats(kept);
  JoinOpposedClosures(kept);
  if (std::count_if(kept.begin(), kept.end(), [](const ExpressionPtr& e) { return e->identity; }) > 1) {
    std::erase(kept, Identity());
  }
  std::stable_sort(kept.begin(), kept.end(), [](const ExpressionPtr& a, const ExpressionPtr& b) {
    return std::pair(!a->bounded, a->estimate.pairs) < std::pair(!b->bounded, b->estimate.pairs);
  });
  ExpressionPtr result =
      kept.size() == 1 ? kept[0] : MakeBasic(Basic::kInter, Variadic("inter", kernels::Inter), std::move(kept));
  for (const ExpressionPtr& without : removed) result = Diff(result, without);
  return result;
}

void Expressions::JoinOpposedClosures(std::vector<ExpressionPtr>& operands) {
  const auto is_closure = [](const ExpressionPtr& e) {
    return e->basic == Basic::kRepeat && e->least <= 1 && !e->most && e->free.empty() && e->operands[0]->bounded;
  };
  for (auto one = operands.begin(); one != operands.end(); ++one) {
    if (!is_closure(*one)) continue;
    const ExpressionPtr step = (*one)->operands[0];
    const auto other = std::find_if(one + 1, operands.end(), [&](const ExpressionPtr& e) {
      return is_closure(e) && e->operands[0] == Inverse(step);
    });
    if (other == operands.end()) continue;
    const double members = std::min(step->estimate.lefts, step->estimate.rights);
    const ExpressionPtr hubs =
        Make(Unary("hubs", kernels::Hubs), {step}, {.estimate = {2 * members, members, members}, .searches = true});
    *one = Repeat(hubs, std::max((*one)->least, (*other)->least), std::nullopt);
    operands.erase(other);
  }
}

ExpressionPtr Expressions::Compose(const std::vector<ExpressionPtr>& operands) {
  std::vector<ExpressionPtr> steps;
  for (const ExpressionPtr& step : Flatten(operands, Basic::kCompose)) {
    if (step->is_empty()) return step;
    if (step->basic == Basic::kIdentity) continue;
    const auto is_star_of = [](const ExpressionPtr& star, const ExpressionPtr& one) {
      return star->basic == Basic::kRepeat && star->least == 0 && !star->most && star->operands[0] == one;
    };
    if (!steps.empty() && step->identity && steps.back()->identity) {
      steps.back() = Inter({steps.back(), step});
    } else if (!steps.empty() && is_star_of(step, steps.back())) {
      steps.back() = Closure(steps.back());
    } else if (!steps.empty() && is_star_of(steps.back(), step)) {
      steps.back() = Closure(step);
    } else {
      steps.push_back(step);
    }
  }
  if (steps.empty()) return Identity();
  if (steps.size() == 1) return steps[0];
  return MakeBasic(Basic::kCompose, Variadic("compose", kernels::Compose), std::move(steps));
}

ExpressionPtr Expressions::Diff(const ExpressionPtr& from, const ExpressionPtr& without) {
  if (from->is_empty() || without->is_empty()) return from;
  if (from == without || (from->identity && without->basic == Basic::kIdentity)) return Empty();
  const bool irreflexive = without->basic == Basic::kIdentity;
  Operator op{.name = "diff", .execute = [irreflexive](Machine& machine, const Items& operands) -> Item {
                const std::vector<RelationPtr> both = RelationsOf(operands);
                return irreflexive ? kernels::Irreflexive(machine.context(), both[0])
                                   : kernels::Diff(machine.context(), both[0], both[1]);
              }};
  return MakeBasic(Basic::kDiff, std::move(op), {from, without});
}

ExpressionPtr Expressions::Inverse(const ExpressionPtr& relation) {
  if (relation->identity) return relation;
  if (relation->basic == Basic::kInverse) return relation->operands[0];
  if (const auto known = inverses_.find(relation); known != inverses_.end()) return known->second;
  ExpressionPtr inverse;
  if (relation->basic >= Basic::kUnion) {
    std::vector<ExpressionPtr> operands;
    operands.reserve(relation->operands.size());
    for (const ExpressionPtr& operand : relation->operands) operands.push_back(Inverse(operand));
    if (relation->basic == Basic::kCompose) std::reverse(operands.begin(), operands.end());
    const bool symmetric = relation->basic == Basic::kUnion && operands.size() <= 64 &&
                           std::is_permutation(operands.begin(), operands.end(), relation->operands.begin());
    inverse = symmetric ? relation : Rebuild(relation, operands);
  } else {
    inverse =
        MakeBasic(Basic::kInverse, Unary("inv", [](const Context&, RelationPtr operand) { return operand->Inverse(); }),
                  {relation});
  }
  inverses_.emplace(relation, inverse);
  return inverse;
}

ExpressionPtr Expressions::LeftId(const ExpressionPtr& relation) {
  if (relation->identity) return relation;
  const std::vector<ExpressionPtr>& parts = relation->operands;
  if (relation->basic == Basic::kRepeat && relation->least <= 1) {
    return relation->least == 0 ? Identity() : LeftId(parts[0]);
  }
  if (relation->basic == Basic::kCompose && parts.back()->basic == Basic::kRepeat && parts.back()->least <= 1) {
    // The last repeat only has to start.
    std::vector<ExpressionPtr> steps(parts.begin(), parts.end() - 1);
    if (parts.back()->least == 1) steps.push_back(LeftId(parts.back()->operands[0]));
    return LeftId(Compose(steps));
  }
  Operator op = Unary("lid", kernels::LeftId);
  if (relation->basic == Basic::kInverse) {
    op.print = [](const Texts& operand) {
      return operand[0].starts_with("inv(") ? "rid" + operand[0].substr(3) : "lid(" + operand[0] + ")";
    };
  }
  return MakeBasic(Basic::kLeftId, std::move(op), {relation});
}

ExpressionPtr Expressions::Repeat(const ExpressionPtr& step, uint64_t least, std::optional<uint64_t> most) {
  if (most == 0U) return Identity();
  if (step->identity) return least == 0 ? Identity() : step;
  if (least == 1 && most == 1U) return step;
  if (step->basic == Basic::kRepeat && step->least <= 1 && least <= 1 && (!most || !step->most)) {
    return Repeat(step->operands[0], least * step->least, std::nullopt);
  }
  const bool closure = least == 1 && !most;
  Operator op{.name = closure ? "closure" : "repeat",
              .arguments = closure ? "" : fmt::format("{}..{}", least, most ? std::to_string(*most) : ""),
              .execute = [least, most](Machine& machine, const Items& operands) -> Item {
                return kernels::Repeat(machine.context(), std::get<RelationPtr>(operands[0]), least, most);
              }};
  return MakeBasic(Basic::kRepeat, std::move(op), {step}, least, most);
}

ExpressionPtr Expressions::Table(const ExpressionPtr& relation) {
  Operator op = Unary("table", [](const Context& context, RelationPtr operand) {
    return Lazily({.sorted = true, .identity = operand->traits().identity}, operand->LeftsCost(),
                  [&context, operand] { return kernels::Materialize(context, operand); });
  });
  return Make(std::move(op), {relation}, {relation->estimate, relation->identity});
}

ExpressionPtr Expressions::Extreme(const ExpressionPtr& relation, const ExpressionPtr& keys, bool greatest) {
  Operator op{.name = greatest ? "argmax" : "argmin", .execute = [greatest](Machine& machine, const Items& operands) {
                const std::vector<RelationPtr> both = RelationsOf(operands);
                return Item(kernels::Extreme(machine.context(), both[0], both[1], greatest));
              }};
  const Estimate& whole = relation->estimate;
  return Make(std::move(op), {relation, keys},
              {.estimate = {whole.lefts, whole.lefts, std::min(whole.lefts, whole.rights)},
               .bounded = relation->bounded,
               .searches = relation->searches});
}

ExpressionPtr Expressions::Rebuild(const ExpressionPtr& like, const std::vector<ExpressionPtr>& operands) {
  if (operands == like->operands) return like;
  switch (like->basic) {
    case Basic::kUnion:
      return Union(operands);
    case Basic::kInter:
      return Inter(operands);
    case Basic::kCompose:
      return Compose(operands);
    case Basic::kDiff:
      return Diff(operands[0], operands[1]);
    case Basic::kInverse:
      return Inverse(operands[0]);
    case Basic::kLeftId:
      return LeftId(operands[0]);
    case Basic::kRepeat:
      return Repeat(operands[0], like->least, like->most);
    default:
      return Make(like->op, operands, *like, false);
  }
}

}  // namespace tarski
