#include <algorithm>

#include "translator/definitions/recursion.h"

namespace tarski {

/// Derives the requests that following the relation from `seeds` makes. False if they cannot be told.
bool Recursion::Ask(const ExpressionPtr& relation, const ExpressionPtr& seeds, Demand& demand) const {
  // A link that is at hand knows its own ends.
  if (relation->free.empty() || IsEndOfLinks(*relation)) return true;
  if (const auto found = questions_.find(relation); found != questions_.end()) {
    const auto [member, end] = found->second;
    if (std::ranges::find(demand.questions, found->second) == demand.questions.end())
      demand.questions.push_back(found->second);
    const size_t asked = members_[member].asked[end == Direction::kForward ? 0 : 1];
    if (seeds != unknowns_[asked].whole) DeriveRelation(asked, seeds, demand.derivations);
    return true;
  }
  if (relation->basic < Basic::kUnion || relation->basic == Basic::kInverse) return false;
  const auto beyond = [&](const ExpressionPtr& from, const ExpressionPtr& step) {
    return expressions_.RightId(expressions_.Compose({from, step}));
  };
  ExpressionPtr from = seeds;
  if (relation->basic == Basic::kRepeat)
    from = beyond(seeds, expressions_.Repeat(relation->operands[0], 0, std::nullopt));
  for (const ExpressionPtr& operand : relation->operands) {
    if (!Ask(operand, from, demand)) return false;
    if (relation->basic == Basic::kCompose) from = beyond(from, operand);
  }
  return true;
}

/// Passes the known values of one node on through the edges of a rule.
bool Recursion::Pass(const QueryGraph& graph, Tag start, const ExpressionPtr& seeds, Demand& demand) const {
  QueryGraph rest = graph;
  std::map<Tag, ExpressionPtr> known = {{start, seeds}};
  for (std::vector<Tag> reached = {start}; !reached.empty(); reached.erase(reached.begin())) {
    const Tag tag = reached.front();
    for (const GraphEdge& edge : std::exchange(rest.edges, {})) {
      if (!edge.touches(tag) || edge.negated) {
        rest.edges.push_back(edge);
        continue;
      }
      const ExpressionPtr way = edge.from == tag ? edge.relation : expressions_.Inverse(edge.relation);
      if (!Ask(way, known[tag], demand)) return false;
      const ExpressionPtr values = expressions_.RightId(expressions_.Compose({known[tag], way}));
      if (known.emplace(edge.Other(tag), values).second) reached.push_back(edge.Other(tag));
    }
  }
  return !IsChanging(rest);
}

ExpressionPtr Recursion::OnRequest(Question question) const {
  const Reducer silent = reducer_.Silent();
  Demand demand{{question}};
  std::set<size_t> derived;
  for (size_t i = 0; i < demand.questions.size(); ++i) {
    const auto [number, end] = demand.questions[i];
    const Member& member = members_[number];
    const ExpressionPtr& seeds = unknowns_[member.asked[end == Direction::kForward ? 0 : 1]].whole;
    for (const BoundRule& rule : member.rules) {
      QueryGraph graph = rule.graph();
      const std::optional<Tag> start = rule.NodeAt(end);
      if (IsChanging(graph) && (!start || !Pass(silent.Simplify(graph, rule.Reads()), *start, seeds, demand)))
        return nullptr;
      if (start && !rule.aggregates()) graph.AddTest(*start, seeds);
      DeriveRule(silent, member, rule, graph, demand.derivations);
    }
    if (derived.insert(number).second) DeriveFromLinks(member, demand.derivations);
  }
  if (const Member& member = members_[question.first]; question.second == Direction::kInverse) {
    DeriveRelation(member.inverse, expressions_.Inverse(member.named.pairs), demand.derivations);
  }
  return Fixpoint(expressions_, unknowns_, demand.derivations);
}

}  // namespace tarski
