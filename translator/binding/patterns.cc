#include "translator/binding/patterns.h"

#include <fmt/format.h>

#include <algorithm>

#include "translator/binding/anchors.h"
#include "translator/binding/edges.h"
#include "translator/binding/scalars.h"
#include "translator/binding/terms.h"

namespace tarski {
namespace {

using Kind = syntax::Expression::Kind;

/// The reduction takes time in the cube of this, at worst, and a combined node has a step for each.
constexpr size_t kMostParts = 1000;

void BindNode(Scope& scope, const Sketch::Node& node) {
  const syntax::Node& drawn = *node.syntax;
  if (node.key.empty() && drawn.classes.empty() && drawn.attributes.empty()) {
    OneValueOf(scope.names(), drawn.term);
    return;
  }
  const Tag tag = node.key.empty() ? BindTerm(scope, drawn.term) : *scope.Find(node.key);
  if (!scope.OnlyTests(tag)) scope.vocabulary->drawn.insert(tag);
  if (!node.key.empty() && drawn.term.kind == Kind::kTuple) BindItems(scope, tag, drawn.term);
  for (const syntax::Name& name : drawn.classes) {
    const Named named = scope.names().Find(name, scope.use);
    if (named.kind != RelationKind::kClass) {
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{0} is {1}, not a class; follow it with -[:{0}]->", SpellName(name.text),
                              DescribeKind(named.kind)),
                  name.span);
    }
    scope.graph->AddTest(tag, named.pairs);
  }
  const bool is_link = !node.key.empty() && std::ranges::count(scope.sketch->edges, node.key, &Sketch::Edge::link) > 0;
  for (const syntax::Attribute& attribute : drawn.attributes) {
    ScalarPtr values = AttributeOf(scope.names(), scope.ScalarOf(tag), attribute.name, scope.use);
    // A defined link carries its own labels, which the stored relation of that name lacks.
    if (is_link && values->is_label) values = MakeScalar({Scalar::Kind::kSet, {values}});
    BindAttribute(scope, tag, values, attribute.value);
  }
}

void BindCondition(Scope& scope, const syntax::Expression& condition) {
  if (condition.kind == Kind::kAnd) {
    for (const syntax::Expression& operand : condition.operands) BindCondition(scope, operand);
  } else if (condition.kind == Kind::kExists) {
    BindExists(scope, condition, Use::kPlain).least = 1;
  } else if (condition.kind == Kind::kNot && condition.operands[0].kind == Kind::kExists) {
    BindExists(scope, condition.operands[0], Use::kNegation).most = 0;
  } else {
    ScalarPtr bound = ScalarBinder(scope, ScalarBinder::Sets::kRefused).BindCondition(condition);
    scope.graph->conditions.push_back(std::move(bound));
  }
}

/// The nodes and edges of the scope and of all within it. Conditions may read any of them, so they come after.
void BindDrawing(Scope& scope) {
  const Sketch& sketch = *scope.sketch;
  for (const Sketch::Node& node : sketch.nodes) BindNode(scope, node);
  for (const Sketch::Edge& edge : sketch.edges) BindEdge(scope, edge);
  for (size_t i = 0; i < sketch.groups.size(); ++i) {
    if (const auto& counter = sketch.groups[i].count->counter) {
      scope.graph->groups[i].counter = BindResult(scope, *counter, false);
    }
  }
  for (const auto& inner : scope.inner) BindDrawing(*inner);
}

void BindConditions(Scope& scope) {
  for (const auto& inner : scope.inner) BindConditions(*inner);
  for (const syntax::Expression* condition : scope.sketch->conditions) BindCondition(scope, *condition);
  // A branch is anchored with the graph around it, which decides what is known when it runs.
  if (scope.outer == nullptr || scope.group) Anchor(scope);
}

size_t PartsOf(const Sketch& sketch) {
  size_t parts = 1 + sketch.edges.size();
  for (const Sketch::Node& node : sketch.nodes) parts += 1 + node.syntax->attributes.size();
  for (const Sketch::Group& group : sketch.groups) parts += PartsOf(group.body);
  for (const Sketch::Union& choice : sketch.unions) {
    for (const Sketch& branch : choice.branches) parts += PartsOf(branch);
  }
  return parts;
}

void Bind(Scope& scope, const Sketch& sketch) {
  scope.vocabulary->parts += PartsOf(sketch);
  if (scope.vocabulary->parts > kMostParts + 1) {
    throw Error(ErrorCode::kExhausted,
                fmt::format("the pattern is beyond the limit of {} nodes, edges, attributes and boxes", kMostParts));
  }
  scope.Declare(sketch);
  BindDrawing(scope);
  BindConditions(scope);
}

void RequireDifferent(Scope& scope, const Sketch& sketch) {
  Expressions& expressions = scope.expressions();
  TagSet tags;
  std::vector<Value> constants;
  for (const Sketch::Node& node : sketch.nodes) {
    if (node.in_box) continue;
    if (node.key.empty()) {
      constants.push_back(OneValueOf(scope.names(), node.syntax->term));
    } else {
      tags.insert(*scope.Find(node.key));
    }
  }
  for (const Tag tag : tags) {
    if (!constants.empty()) scope.graph->edges.push_back({tag, tag, expressions.ConstantSet(constants), true});
    for (const Tag other : tags) {
      if (other < tag) scope.graph->edges.push_back({other, tag, expressions.Identity(), true});
    }
  }
}

}  // namespace

std::unique_ptr<Scope> BindMatch(Names& names, const syntax::Match& match) {
  auto scope = std::make_unique<Scope>(names);
  const Sketch sketch = SketchOf(match.patterns);
  Bind(*scope, sketch);
  if (match.different_nodes) RequireDifferent(*scope, sketch);
  return scope;
}

GraphGroup& BindExists(Scope& scope, const syntax::Expression& exists, Use use) {
  Scope body(scope, use);
  body.group = scope.graph->groups.size();
  Bind(body, SketchOfAny(exists.branches, exists.span));
  // A node that is drawn alone leaves no trace in the graph, but a returned EXISTS has a row for each of its values.
  const TagSet read = OuterTags(*body.graph);
  for (const Tag tag : body.redrawn) {
    if (!read.contains(tag)) body.graph->AddTest(tag, scope.expressions().Identity());
  }
  return scope.graph->groups.emplace_back(GraphGroup{body.graph});
}

}  // namespace tarski
