#include "translator/binding/paths.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/defined_links.h"
#include "algebra/explain.h"
#include "algebra/kernels/kernels.h"
#include "algebra/machine.h"
#include "algebra/paths/repeated_step.h"
#include "algebra/tags/compute.h"
#include "translator/binding/terms.h"
#include "translator/definitions/definitions.h"

namespace tarski {
namespace {

using Path = syntax::Path;
using Pattern = PathPattern::Kind;

/// The label variables that every path meets.
std::set<uint32_t> AlwaysMet(const PathPattern& pattern) {
  std::set<uint32_t> met;
  if (pattern.kind == Pattern::kRepeat && pattern.least == 0) return met;
  for (const LabelTest& test : pattern.step.labels) {
    if (test.variable) met.insert(*test.variable);
  }
  for (size_t i = 0; i < pattern.parts.size(); ++i) {
    std::set<uint32_t> part = AlwaysMet(pattern.parts[i]);
    if (i == 0 || pattern.kind != Pattern::kAlternative) {
      met.merge(part);
    } else {
      std::erase_if(met, [&](uint32_t label) { return !part.contains(label); });
    }
  }
  return met;
}

/// A group adds nothing to the range of a variable around it, and nor does a branch to that of a node.
bool WidensRange(const Scope& scope, Tag tag) {
  return scope.graph->own.contains(tag) || !(scope.OnlyTests(tag) || scope.vocabulary->drawn.contains(tag));
}

bool HasAny(const syntax::Expression& term) {
  return term.kind == syntax::Expression::Kind::kAny || std::ranges::any_of(term.operands, HasAny);
}

}  // namespace

BoundPath::BoundPath(Scope& scope, const syntax::Edge& edge, Tag from, Tag to)
    : scope_(scope),
      use_(scope.use == Use::kPlain && !edge.yields.empty() ? Use::kSummary : scope.use),
      undirected_(edge.arrow == syntax::Edge::Arrow::kNone),
      search_{.from = from, .to = to} {
  PathQuery query{Bind(edge.path, false), edge.restriction};
  query.label_count = search_.labels.size();
  for (const syntax::Yield& yield : edge.yields) query.summaries.push_back(BindSummary(yield));
  search_.query = std::make_shared<const PathQuery>(std::move(query));

  static constexpr std::array kRestrictions = {"", "ACYCLIC ", "SIMPLE ", "TRAIL "};
  search_.text = kRestrictions[static_cast<size_t>(edge.restriction)] + Print(*Relation());
  if (!search_.labels.empty()) search_.text += " with " + PrintTags(scope.expressions(), search_.labels);
}

PathPattern BoundPath::Bind(const Path& path, bool inverse) {
  switch (path.kind) {
    case Path::Kind::kName:
      return BindStep({scope_.names().Find(path.name, use_), path.name.text, inverse, &path.attributes});
    case Path::Kind::kAny:
    case Path::Kind::kOther:
      return BindOthers(path, inverse);
    case Path::Kind::kInverse:
      return Bind(path.parts[0], !inverse);
    case Path::Kind::kRepeat:
      return {Pattern::kRepeat, {}, {Bind(path.parts[0], inverse)}, path.least, path.most};
    default:
      break;
  }
  PathPattern pattern{path.kind == Path::Kind::kSequence ? Pattern::kSequence : Pattern::kAlternative};
  for (const Path& part : path.parts) pattern.parts.push_back(Bind(part, inverse));
  if (inverse && pattern.kind == Pattern::kSequence) std::ranges::reverse(pattern.parts);
  return pattern;
}

PathPattern BoundPath::BindOthers(const Path& path, bool inverse) {
  Names& names = scope_.names();
  std::map<bool, std::set<std::string>> excluded;  // By whether the step is inverse.
  if (path.parts.empty()) excluded[false];
  for (const Path& part : path.parts) {
    const bool backward = part.kind == Path::Kind::kInverse;
    const syntax::Name& name = (backward ? part.parts[0] : part).name;
    if (!names.definitions().Has(name.text)) names.Find(name, use_);
    excluded[backward].insert(name.text);
  }
  for (const syntax::Attribute& attribute : path.attributes) names.Find(attribute.name, use_);
  PathPattern pattern{Pattern::kAlternative};
  for (const auto& [backward, left_out] : excluded) {
    for (const std::string& name : names.StoredEdges()) {
      if (left_out.contains(name)) continue;
      pattern.parts.push_back(BindStep({names.Stored(name), name, inverse != backward, &path.attributes}));
    }
  }
  // With no edge at all, a label variable is still one of the search's, with nothing to range over.
  for (size_t i = 0; pattern.parts.empty() && i < path.attributes.size(); ++i) {
    const ExpressionPtr none = scope_.expressions().Empty();
    BindLabel({{.pairs = none, .link_sources = none}}, path.attributes[i]);
  }
  return pattern;
}

PathPattern BoundPath::BindStep(Step step) {
  const Named& named = step.named;
  PathPattern pattern{.step = {step.name, step.inverse, named.kind == RelationKind::kClass,
                               named.kind == RelationKind::kEdge, OperandOf(named.pairs), OperandOf(named.link_sources),
                               OperandOf(named.link_targets)}};
  for (const syntax::Attribute& attribute : *step.attributes) {
    if (named.kind != RelationKind::kEdge) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{} is {}, and only the links of an edge have attributes", SpellName(step.name),
                              DescribeKind(named.kind)),
                  attribute.name.span);
    }
    pattern.step.labels.push_back(BindLabel(step, attribute));
  }
  steps_.push_back(std::move(step));
  if (!undirected_ || pattern.step.is_class) return pattern;
  PathPattern back = pattern;
  back.step.inverse = !back.step.inverse;
  return {Pattern::kAlternative, {}, {std::move(pattern), std::move(back)}};
}

LabelTest BoundPath::BindLabel(const Step& step, const syntax::Attribute& attribute) {
  Expressions& expressions = scope_.expressions();
  const std::string& name = attribute.name.text;
  const Named& edge = step.named;
  if (!edge.stored && !edge.labels.contains(name)) {
    throw Error(ErrorCode::kUnknownName,
                fmt::format("no definition of {} has the label {}{}", SpellName(step.name), SpellName(name),
                            OfferNearest(name, {edge.labels.begin(), edge.labels.end()})),
                attribute.name.span);
  }
  const ExpressionPtr values = edge.stored ? scope_.names().Find(attribute.name, use_).pairs
                                           : DefinedLabel(expressions, name, edge.link_sources);
  LabelTest test{OperandOf(values)};
  if (!edge.stored) defined_labels_[test.attribute] = name;

  const syntax::Expression& term = attribute.value;
  RequireTerm(term);
  if (IsConstant(term)) {
    test.constant = OneValueOf(scope_.names(), term);
  } else if (term.kind != syntax::Expression::Kind::kAny) {
    if (HasAny(term)) {
      throw Error(ErrorCode::kInvalid, "a tuple on a step cannot hold _; give that item a variable", term.span);
    }
    const Tag tag = BindTerm(scope_, term);
    test.variable = std::ranges::find(search_.labels, tag) - search_.labels.begin();
    if (*test.variable == search_.labels.size()) {
      search_.labels.push_back(tag);
      ranges_.emplace_back();
    }
    const ExpressionPtr range =
        expressions.RightId(expressions.Compose({expressions.LeftId(edge.link_sources), values}));
    ranges_[*test.variable].push_back(range);
    if (WidensRange(scope_, tag)) scope_.vocabulary->ranges[tag].emplace_back(scope_.graph.get(), range);
  }
  return test;
}

Summary BoundPath::BindSummary(const syntax::Yield& yield) {
  if (!yield.weight) return {yield.kind};
  const std::string& name = yield.weight->text;
  std::vector<ExpressionPtr> weights;
  for (const Step& step : steps_) {
    if (weights.empty() && step.named.labels.contains(name)) {
      weights.push_back(DefinedLabel(scope_.expressions(), name, step.named.link_sources));
    }
  }
  if (weights.empty() || scope_.names().Has(name)) weights.push_back(scope_.names().Find(*yield.weight, use_).pairs);
  return {yield.kind, name, OperandOf(scope_.expressions().Union(weights))};
}

Operand BoundPath::OperandOf(const ExpressionPtr& relation) {
  std::vector<ExpressionPtr>& operands = search_.operands;
  const auto position = static_cast<Operand>(std::ranges::find(operands, relation) - operands.begin());
  if (position == operands.size()) operands.push_back(relation);
  return position;
}

ExpressionPtr BoundPath::Exactly() const {
  const PathQuery& query = *search_.query;
  if (!search_.labels.empty() || !query.summaries.empty()) return nullptr;
  if (query.restriction == Restriction::kWalk) return Relation();
  const std::optional<paths::RepeatedStep> step = paths::RepeatedStep::Of(query.pattern);
  if (!step || !step->SettlesPairs(query.restriction)) return nullptr;
  Expressions& expressions = scope_.expressions();
  return step->DropsLoops(query.restriction) ? expressions.Diff(Relation(), expressions.Identity()) : Relation();
}

ExpressionPtr BoundPath::RelationOf(const PathPattern& pattern) const {
  Expressions& expressions = scope_.expressions();
  std::vector<ExpressionPtr> parts;
  parts.reserve(pattern.parts.size());
  for (const PathPattern& part : pattern.parts) parts.push_back(RelationOf(part));
  if (pattern.kind == Pattern::kSequence) return expressions.Compose(parts);
  if (pattern.kind == Pattern::kAlternative) return expressions.Union(parts);
  if (pattern.kind == Pattern::kRepeat) return expressions.Repeat(parts[0], pattern.least, pattern.most);

  const PathStep& step = pattern.step;
  const std::vector<ExpressionPtr>& operands = search_.operands;
  for (const LabelTest& test : step.labels) {
    if (test.variable) continue;
    if (const auto label = defined_labels_.find(test.attribute); label != defined_labels_.end()) {
      const Tag link = expressions.NewTag("link");
      const ScalarPtr values = LabelOf(TagScalar(link, "link"), label->second);
      parts.push_back(Where(expressions, link,
                            test.constant ? EqualScalar(values, ConstantScalar(*test.constant))
                                          : NotScalar(MakeScalar({Scalar::Kind::kIsEmpty, {values}}))));
    } else {
      const ExpressionPtr wanted = test.constant ? expressions.ConstantSet({*test.constant}) : expressions.Identity();
      parts.push_back(expressions.LeftId(expressions.Compose({operands[test.attribute], wanted})));
    }
  }
  const ExpressionPtr pairs = parts.empty()
                                  ? operands[step.pairs]
                                  : expressions.Compose({expressions.Inverse(operands[step.link_sources]),
                                                         expressions.Inter(parts), operands[step.link_targets]});
  return step.inverse ? expressions.Inverse(pairs) : pairs;
}

PathEdge BoundPath::ToSearch() const {
  PathEdge edge{search_, Relation()};
  const std::set<uint32_t> met = AlwaysMet(search_.query->pattern);
  for (uint32_t label = 0; label < ranges_.size(); ++label) {
    edge.ranges.push_back(scope_.expressions().Union(ranges_[label]));
    if (!met.contains(label)) edge.waits.insert(search_.labels[label]);
  }
  return edge;
}

ExpressionPtr EndsOfLinks(Expressions& expressions, const std::string& name, const Named& edge, Direction end) {
  const bool source = end == Direction::kForward;
  if (edge.all_linked || !edge.labels.empty()) return source ? edge.link_sources : edge.link_targets;
  const std::string tag = source ? "ltag" : "rtag";
  Operator op{.name = tag,
              .arguments = SpellName(name),
              .execute = [name, end](Machine& machine, const Items& operands) -> Item {
                const std::vector<RelationPtr> parts = RelationsOf(operands);
                return kernels::LinkEnds(machine.context(), name, parts[0], parts[1], parts[2], end);
              },
              .print = [tag](const std::vector<std::string>& operands) { return tag + "(" + operands[0] + ")"; }};
  const Estimate& pairs = edge.pairs->estimate;
  const double links = std::max(pairs.pairs, edge.link_sources->estimate.pairs);
  return expressions.Make(
      std::move(op), {edge.pairs, edge.link_sources, edge.link_targets},
      {.estimate = {links, links, source ? pairs.lefts : pairs.rights}, .searches = edge.pairs->searches});
}

ExpressionPtr Moving(Expressions& expressions, const ExpressionPtr& path) {
  if (path->bounded) return path;
  if (path->basic == Basic::kRepeat) return expressions.Repeat(Moving(expressions, path->operands[0]), 1, path->most);
  std::vector<ExpressionPtr> ways;
  for (size_t i = 0; i < path->operands.size(); ++i) {
    std::vector<ExpressionPtr> steps = path->operands;
    steps[i] = Moving(expressions, steps[i]);
    ways.push_back(path->basic == Basic::kCompose ? expressions.Compose(steps) : steps[i]);
  }
  return expressions.Union(ways);
}

}  // namespace tarski
