#include "translator/binding/edges.h"

#include <fmt/format.h>

#include <algorithm>

#include "translator/binding/paths.h"
#include "translator/binding/terms.h"

namespace tarski {
namespace {

Tag BindEnd(Scope& scope, const Sketch::Node& node) {
  return node.key.empty() ? BindTerm(scope, node.syntax->term) : *scope.Find(node.key);
}

void Undirect(Expressions& expressions, LinkEdge& edge) {
  edge.pairs = expressions.Union({edge.pairs, expressions.Inverse(edge.pairs)});
  edge.undirected = true;
  edge.one_each = false;
}

void BindLinkOfStep(Scope& scope, const BoundPath::Step& step, Tag link, Tag from, Tag to, bool undirected) {
  if (step.inverse) std::swap(from, to);
  LinkEdge edge = LinkOf(scope.expressions(), step.name, step.named, link, from, to);
  for (const syntax::Attribute& attribute : *step.attributes) {
    // Only links with an identity of their own have attributes.
    edge.sources = step.named.link_sources;
    edge.targets = step.named.link_targets;
    const ScalarPtr subject = scope.ScalarOf(link);
    BindAttribute(scope, link,
                  step.named.stored ? AttributeOf(scope.names(), subject, attribute.name, scope.use)
                                    : LabelOf(subject, attribute.name.text),
                  attribute.value);
  }
  if (undirected) Undirect(scope.expressions(), edge);
  scope.graph->links.push_back(std::move(edge));
}

/// The link is one of any of the steps.
void BindLink(Scope& scope, const BoundPath& path, Tag link, bool undirected) {
  Expressions& expressions = scope.expressions();
  const std::vector<BoundPath::Step>& steps = path.steps();
  const Tag from = path.search().from;
  const Tag to = path.search().to;
  if (steps.size() == 1) return BindLinkOfStep(scope, steps[0], link, from, to, undirected);
  if (std::ranges::all_of(steps,
                          [](const BoundPath::Step& step) { return !step.inverse && step.attributes->empty(); })) {
    std::vector<ExpressionPtr> sources;
    std::vector<ExpressionPtr> targets;
    for (const BoundPath::Step& step : steps) {
      sources.push_back(EndsOfLinks(expressions, step.name, step.named, Direction::kForward));
      targets.push_back(EndsOfLinks(expressions, step.name, step.named, Direction::kInverse));
    }
    scope.graph->links.push_back(
        {link, from, to, expressions.Union(sources), expressions.Union(targets), path.Relation(), undirected});
    return;
  }
  Choice choice;
  for (const BoundPath::Step& step : steps) {
    Scope branch(scope, Use::kPlain);
    BindLinkOfStep(branch, step, link, from, to, undirected);
    choice.branches.push_back(branch.graph);
  }
  scope.graph->choices.push_back(std::move(choice));
}

/// Zero steps join each node to itself, and the ends of defined edges are nodes too.
void NoteOtherNodes(Scope& scope, const BoundPath& path) {
  Expressions& expressions = scope.expressions();
  for (const BoundPath::Step& step : path.steps()) {
    if (step.named.stored && step.named.kind != RelationKind::kAttribute) continue;
    const bool are_nodes = step.named.kind != RelationKind::kAttribute;
    for (const Tag end : {path.search().from, path.search().to}) {
      // An empty entry only says that the path can lead away from the nodes.
      std::vector<ExpressionPtr>& others = scope.vocabulary->other_nodes[end];
      if (!are_nodes) continue;
      others.insert(others.end(), {expressions.LeftId(step.named.pairs), expressions.RightId(step.named.pairs)});
    }
  }
}

}  // namespace

LinkEdge LinkOf(Expressions& expressions, const std::string& name, const Named& edge, Tag link, Tag from, Tag to) {
  return {.link = link,
          .from = from,
          .to = to,
          .sources = EndsOfLinks(expressions, name, edge, Direction::kForward),
          .targets = EndsOfLinks(expressions, name, edge, Direction::kInverse),
          .pairs = edge.pairs,
          .one_each = edge.link_sources->is_empty() || !edge.may_be_parallel};
}

Tag BindResult(Scope& scope, const syntax::Name& variable, bool deferred) {
  Tag tag = *scope.Find(variable.text);
  const Tag named = tag;
  if (!scope.computed.contains(tag)) tag = scope.NewTag(SpellName(variable.text) + "'");
  if (deferred) scope.vocabulary->deferred.insert(tag);
  if (tag != named) scope.graph->bindings.push_back({named, scope.ScalarOf(tag)});
  return tag;
}

void BindEdge(Scope& scope, const Sketch::Edge& edge) {
  const syntax::Edge& drawn = *edge.syntax;
  const Tag from = BindEnd(scope, edge.from);
  const Tag to = BindEnd(scope, edge.to);
  const BoundPath path(scope, drawn, from, to);
  const bool undirected = drawn.arrow == syntax::Edge::Arrow::kNone;
  const bool plain_walk = drawn.yields.empty() && drawn.restriction == Restriction::kWalk;

  std::optional<Tag> link;
  if (!edge.link.empty()) {
    for (const BoundPath::Step& step : path.steps()) {
      if (step.named.kind == RelationKind::kEdge) continue;
      throw Error(ErrorCode::kInvalid,
                  fmt::format("{} is {}, so it has no links to name or count; put the count on a node",
                              SpellName(step.name), DescribeKind(step.named.kind)),
                  drawn.span);
    }
    link = scope.Find(edge.link);
    BindLink(scope, path, *link, undirected);
  }
  scope.edges.push_back({path.search(), link});
  if (link && plain_walk) return;

  if (!path.Relation()->bounded) NoteOtherNodes(scope, path);
  if (const ExpressionPtr relation = path.Exactly()) {
    scope.graph->edges.push_back({from, to, relation});
  } else if (plain_walk && drawn.path.kind == syntax::Path::Kind::kName) {
    // As a node, the link can also be reached from its label.
    BindLink(scope, path, scope.NewTag(), undirected);
  } else {
    PathEdge search = path.ToSearch();
    for (const syntax::Yield& yield : drawn.yields) {
      search.search.summaries.push_back(BindResult(scope, yield.variable, MayRaise(yield.kind)));
    }
    if (!drawn.yields.empty())
      search.search.text += " yield " + PrintTags(scope.expressions(), search.search.summaries);
    scope.graph->paths.push_back(std::move(search));
  }
}

}  // namespace tarski
