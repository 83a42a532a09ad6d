#include "translator/definitions/rule.h"

#include <algorithm>

#include "algebra/defined_links.h"
#include "algebra/fixpoint/on_demand.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/compute.h"
#include "translator/binding/patterns.h"
#include "translator/binding/terms.h"

namespace tarski {
namespace {

using Rows = BoundRule::Rows;

bool HasArithmetic(const ScalarPtr& scalar) {
  const bool is_arithmetic = scalar->kind == Scalar::Kind::kFunction && scalar->function >= Function::kAdd &&
                             scalar->function <= Function::kAbs;
  return is_arithmetic || std::ranges::any_of(scalar->operands, HasArithmetic);
}

/// The pairs of two tags of a rule's rows. `left` is an end; a row is computed alone for as long as that is cheaper.
ExpressionPtr PairsOfRule(const Reducer& reducer, const BoundRule& rule, Tag Rows::* left, Tag Rows::* right) {
  Expressions& expressions = reducer.expressions();
  const bool with_links = right == &Rows::link;
  const Rows all = rule.Plan(left == &Rows::target ? reducer.Silent() : reducer, rule.graph(), with_links);
  const double size = OidsOf(all.node);
  const double values = std::min(size, expressions.universe());
  const ExpressionPtr whole =
      Gather(expressions, all.node, all.*left, all.*right, {{size, values, with_links ? size : values}});

  double dearest = 1;
  const auto seeded = [&](Tag Rows::* from, Tag Rows::* to) -> ExpressionPtr {
    const std::optional<Rows> rows = rule.PlanSeeded(
        reducer.Silent(), from == &Rows::source ? Direction::kForward : Direction::kInverse, with_links);
    if (!rows || 2 * rows->cost > all.cost) return nullptr;
    dearest = std::max(dearest, rows->cost);
    return Seeded(expressions, rows->node, rows->seed, (*rows).*to);
  };
  const ExpressionPtr forward = seeded(left, right);
  const ExpressionPtr backward = with_links || whole->identity ? nullptr : seeded(right, left);
  return OnDemand(expressions, whole, forward, backward, all.cost / dearest);
}

}  // namespace

BoundRule::BoundRule(Names& names, const syntax::Definition& definition, bool labelled)
    : definition_(&definition), scope_(BindMatch(names, definition.match)) {
  std::vector<const syntax::Expression*> items = {&definition.from};
  if (definition.to) items.push_back(&*definition.to);
  const ScalarBinder binder(*scope_, ScalarBinder::Sets::kWhole);
  if (labelled &&
      std::ranges::none_of(items, [&](const syntax::Expression* item) { return binder.GoesAcross(*item); })) {
    ends_ = std::make_unique<Projection>(*scope_, items, false, Use::kAggregate);
  }
  // In one order, so that heads that list the same labels differently define the same links.
  std::multimap<std::string, const syntax::Expression*> labels;
  for (const syntax::Attribute& label : definition.labels) labels.emplace(label.name.text, &label.value);
  for (const auto& [name, value] : labels) {
    labels_.push_back(name);
    items.push_back(value);
  }
  all_ = std::make_unique<Projection>(*scope_, items, false, Use::kAggregate);
}

bool BoundRule::has_arithmetic() const { return std::ranges::any_of(all_->items(), HasArithmetic); }

const ScalarPtr& BoundRule::End(const Projection& projection, Direction end) const {
  return projection.items()[end == Direction::kInverse && definition_->to ? 1 : 0];
}

std::optional<Tag> BoundRule::NodeOf(const Scalar& item) const {
  return item.kind == Scalar::Kind::kTag && scope_->matched.contains(item.tag) ? std::optional(item.tag) : std::nullopt;
}

std::optional<Tag> BoundRule::NodeAt(Direction end) const { return NodeOf(*End(*all_, end)); }

ExpressionPtr BoundRule::AsRelation(const Reducer& reducer, const QueryGraph& graph) const {
  const std::optional<Tag> from = NodeAt(Direction::kForward);
  const std::optional<Tag> to = NodeAt(Direction::kInverse);
  if (!from || !to || reducer.Silent().AsRelation(graph, *from, *to) == nullptr) return nullptr;
  ExpressionPtr relation = reducer.AsRelation(graph, *from, *to);
  return relation->bounded ? relation : nullptr;
}

Rows BoundRule::Plan(const Reducer& reducer, QueryGraph graph, bool with_links) const {
  return PlanFrom(reducer, std::move(graph), {}, with_links);
}

Rows BoundRule::PlanFrom(const Reducer& reducer, QueryGraph graph, Goal goal, bool with_links) const {
  Expressions& expressions = reducer.expressions();
  const Projection& projection = ProjectionFor(with_links);
  const Reduced reduced = projection.Plan(reducer, std::move(graph), std::move(goal));
  Rows rows{reduced.node, reduced.cost};
  const auto tag_of = [&](const ScalarPtr& item) {
    if (const std::optional<Tag> node = NodeOf(*item)) return *node;
    const Tag tag = expressions.NewTag(Print(*item));
    rows.node = tarski::Bind(expressions, rows.node, tag, item);
    return tag;
  };
  rows.source = tag_of(End(projection, Direction::kForward));
  rows.target = definition_->to ? tag_of(End(projection, Direction::kInverse)) : rows.source;
  if (!with_links) return rows;
  Scalar link{
      .kind = Scalar::Kind::kLink, .operands = projection.items(), .name = definition_->name.text, .names = labels_};
  link.operands[0] = scope_->ScalarOf(rows.source);
  link.operands[1] = scope_->ScalarOf(rows.target);
  rows.link = tag_of(MakeScalar(std::move(link)));
  return rows;
}

/// Gives the nodes in a tuple of the head the items of a known value.
void BoundRule::Unpack(const Scalar& item, const ScalarPtr& value, Goal& goal) const {
  if (const std::optional<Tag> node = NodeOf(item)) {
    if (goal.given.insert(*node).second) goal.input = tarski::Bind(scope_->expressions(), goal.input, *node, value);
  } else if (item.kind == Scalar::Kind::kFunction && item.function == Function::kTuple) {
    for (size_t i = 0; i < item.operands.size(); ++i)
      Unpack(*item.operands[i], ItemOf(value, i, item.operands.size()), goal);
  }
}

std::optional<Rows> BoundRule::PlanSeeded(const Reducer& reducer, Direction end, bool with_links) const {
  Expressions& expressions = reducer.expressions();
  const Scalar& item = *End(ProjectionFor(with_links), end);
  const std::optional<Tag> node = NodeOf(item);
  const Tag seed = node ? *node : expressions.NewTag("seed");
  Goal goal{.input = Input(expressions, {seed}, 1), .given = {seed}};
  if (!node) {
    Unpack(item, scope_->ScalarOf(seed), goal);
    if (goal.given.size() == 1 || aggregates()) return std::nullopt;
  }
  Rows rows = PlanFrom(reducer, graph(), std::move(goal), with_links);
  rows.seed = seed;
  if (!node) {
    const Tag made = end == Direction::kForward ? rows.source : rows.target;
    rows.node = Check(expressions, rows.node, {seed, expressions.Identity()}, made, OidsOf(rows.node));
  }
  return rows;
}

Named Define(const Reducer& reducer, const std::string& name, Named outline, const std::vector<BoundRule>& rules) {
  Expressions& expressions = reducer.expressions();
  std::vector<ExpressionPtr> pairs;
  std::vector<ExpressionPtr> from_sources;
  std::vector<ExpressionPtr> from_targets;
  for (const BoundRule& rule : rules) {
    const ExpressionPtr relation = rule.AsRelation(reducer, rule.graph());
    pairs.push_back(relation != nullptr ? relation : PairsOfRule(reducer, rule, &Rows::source, &Rows::target));
    if (outline.labels.empty()) continue;
    from_sources.push_back(PairsOfRule(reducer, rule, &Rows::source, &Rows::link));
    from_targets.push_back(PairsOfRule(reducer, rule, &Rows::target, &Rows::link));
  }
  outline.pairs = expressions.Union(pairs);
  if (outline.labels.empty()) return outline;
  outline.link_sources = DefinedEnd(expressions, name, Direction::kForward, expressions.Union(from_sources));
  outline.link_targets = DefinedEnd(expressions, name, Direction::kInverse, expressions.Union(from_targets));
  return outline;
}

}  // namespace tarski
