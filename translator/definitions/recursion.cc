#include "translator/definitions/recursion.h"

#include <algorithm>
#include <numeric>

#include "algebra/defined_links.h"
#include "algebra/fixpoint/on_demand.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/compute.h"
#include "translator/definitions/closures.h"

namespace tarski {

size_t Recursion::AddUnknown(const std::string& name, bool identity) {
  const double all = expressions_.universe();
  const Unknown& unknown =
      unknowns_.emplace_back(NewUnknown(expressions_, name, {identity ? all : 8 * all, all, all}, identity));
  deltas_[unknown.whole] = unknown.delta;
  nothing_[unknown.whole] = expressions_.Empty();
  return unknowns_.size() - 1;
}

Named Recursion::Declare(const std::string& name, Named outline) {
  const size_t number = members_.size();
  const std::string text = SpellName(name);
  Member& member = members_.emplace_back(Member{name, std::move(outline)});
  member.pairs = AddUnknown(text, member.named.kind == RelationKind::kClass);
  member.inverse = AddUnknown("inverse(" + text + ")", false);
  member.asked = {AddUnknown("asked(" + text + ")", true), AddUnknown("asked(inv(" + text + "))", true)};
  member.named.pairs = unknowns_[member.pairs].whole;
  questions_[expressions_.Inverse(member.named.pairs)] = {number, Direction::kInverse};
  questions_[member.named.pairs] = {number, Direction::kForward};
  if (!member.labelled()) return member.named;

  member.from_sources = AddUnknown("links(" + text + ")", false);
  member.from_targets = AddUnknown("links(inv(" + text + "))", false);
  member.named.link_sources = DefinedEnd(expressions_, name, Direction::kForward, unknowns_[member.from_sources].whole);
  member.named.link_targets = DefinedEnd(expressions_, name, Direction::kInverse, unknowns_[member.from_targets].whole);
  questions_[expressions_.Inverse(member.named.link_sources)] = {number, Direction::kForward};
  questions_[expressions_.Inverse(member.named.link_targets)] = {number, Direction::kInverse};
  return member.named;
}

std::vector<size_t> Recursion::UnknownsIn(const Expression& expression) const {
  std::vector<size_t> found;
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    if (Reads(expression, *unknowns_[i].delta)) found.push_back(i);
  }
  // What reads no delta is evaluated whole whenever anything that it reads has grown.
  for (size_t i = 0, deltas = found.size(); deltas == 0 && i < unknowns_.size(); ++i) {
    if (Reads(expression, *unknowns_[i].whole)) found.push_back(i);
  }
  return found;
}

std::optional<std::vector<Named>> Recursion::AsClosures() const {
  std::vector<ExpressionPtr> unknowns;
  std::vector<ExpressionPtr> equations;
  for (const Member& member : members_) {
    std::vector<ExpressionPtr> relations;
    for (const BoundRule& rule : member.rules) {
      relations.push_back(member.labelled() ? nullptr : rule.AsRelation(reducer_.Silent(), rule.graph()));
      if (relations.back() == nullptr) return std::nullopt;
    }
    unknowns.push_back(member.named.pairs);
    equations.push_back(expressions_.Union(relations));
  }
  const auto solved = SolveByClosures(expressions_, unknowns, equations);
  if (!solved) return std::nullopt;
  std::vector<Named> all;
  for (size_t i = 0; i < members_.size(); ++i) all.emplace_back(members_[i].named).pairs = (*solved)[i];
  return all;
}

void Recursion::DeriveRelation(size_t unknown, const ExpressionPtr& relation, Derivations& out) const {
  const ExpressionPtr base = Substitute(expressions_, relation, nothing_);
  if (!base->is_empty()) out.push_back({unknown, base});
  for (const ExpressionPtr& step : Derivatives(expressions_, relation, deltas_)) {
    if (!step->is_empty()) out.push_back({.unknown = unknown, .pairs = step, .triggers = UnknownsIn(*step)});
  }
}

void Recursion::DeriveRule(const Reducer& reducer, const Member& member, const BoundRule& rule, const QueryGraph& graph,
                           Derivations& out) const {
  if (const ExpressionPtr relation = member.labelled() ? nullptr : rule.AsRelation(reducer, graph)) {
    return DeriveRelation(member.pairs, relation, out);
  }
  const auto derive = [&](const QueryGraph& variant, std::vector<size_t> triggers) {
    const BoundRule::Rows rows = rule.Plan(reducer, variant, member.labelled());
    out.push_back({member.labelled() ? member.from_sources : member.pairs, rows.node, rows.source,
                   member.labelled() ? rows.link : rows.target, std::move(triggers)});
  };
  const QueryGraph simple = rule.aggregates() ? graph : reducer.Simplify(graph, rule.Reads());
  const auto needs_pairs = [&](const GraphEdge& edge) {
    return !edge.negated && Substitute(expressions_, edge.relation, nothing_)->is_empty();
  };
  if (std::ranges::none_of(simple.edges, needs_pairs)) derive(simple, {});

  QueryGraph variant = simple;
  variant.edges.clear();
  if (IsChanging(variant)) {
    std::vector<size_t> all(unknowns_.size());
    std::iota(all.begin(), all.end(), 0);
    return derive(simple, all);
  }
  for (size_t i = 0; i < simple.edges.size(); ++i) {
    for (const ExpressionPtr& step : Derivatives(expressions_, simple.edges[i].relation, deltas_)) {
      variant.edges = simple.edges;
      variant.edges[i].relation = step;
      if (!step->is_empty()) derive(variant, UnknownsIn(*step));
    }
  }
}

/// The rules of a name with labels derive its links from their sources. The rest follows from each new link.
void Recursion::DeriveFromLinks(const Member& member, Derivations& out) const {
  if (!member.labelled()) return;
  const Tag source = expressions_.NewTag("source");
  const Tag link = expressions_.NewTag("link");
  const Tag target = expressions_.NewTag("target");
  const ExpressionPtr& fresh = unknowns_[member.from_sources].delta;
  ExpressionPtr rows =
      Extend(expressions_, Scan(expressions_, nullptr, source, fresh, 1), link, {{source, fresh}}, nullptr, 1);
  rows = Bind(expressions_, rows, target, FunctionScalar(Function::kTarget, {TagScalar(link, "link")}));
  out.push_back({member.from_targets, rows, target, link, {member.from_sources}});
  out.push_back({member.pairs, rows, source, target, {member.from_sources}});
}

std::vector<Named> Recursion::Solve() {
  if (std::optional<std::vector<Named>> closures = AsClosures()) return *closures;
  Derivations derivations;
  for (const Member& member : members_) {
    for (const BoundRule& rule : member.rules) DeriveRule(reducer_, member, rule, rule.graph(), derivations);
    DeriveFromLinks(member, derivations);
  }
  const ExpressionPtr everything = Fixpoint(expressions_, unknowns_, derivations);

  // Each request carries one fixed point on, so many requests cost little more than computing all.
  constexpr double kRequests = 1024;
  constexpr size_t kMostRestricted = 8;
  std::vector<Named> all;
  for (size_t i = 0; i < members_.size(); ++i) {
    const Member& member = members_[i];
    const bool restricts = members_.size() <= kMostRestricted;
    const ExpressionPtr forward = restricts ? OnRequest({i, Direction::kForward}) : nullptr;
    const ExpressionPtr backward =
        restricts && member.named.kind == RelationKind::kEdge ? OnRequest({i, Direction::kInverse}) : nullptr;
    const auto rows = [&](const ExpressionPtr& fixpoint, size_t unknown) {
      return fixpoint == nullptr ? nullptr
                                 : Demanded(expressions_, fixpoint, unknown, member.asked[fixpoint == forward ? 0 : 1]);
    };
    const auto solution = [&](size_t unknown, const ExpressionPtr& fixpoint, const ExpressionPtr& inverse) {
      const ExpressionPtr whole = Solution(expressions_, everything, unknown, *unknowns_[unknown].whole);
      return OnDemand(expressions_, whole, rows(fixpoint, unknown), inverse, kRequests);
    };
    Named& named = all.emplace_back(member.named);
    named.pairs = solution(member.pairs, forward, rows(backward, member.inverse));
    if (!member.labelled()) continue;
    named.link_sources =
        DefinedEnd(expressions_, member.name, Direction::kForward, solution(member.from_sources, forward, nullptr));
    named.link_targets =
        DefinedEnd(expressions_, member.name, Direction::kInverse, solution(member.from_targets, backward, nullptr));
  }
  return all;
}

}  // namespace tarski
