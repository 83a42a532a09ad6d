#include <fmt/format.h>

#include <algorithm>

#include "algebra/explain.h"
#include "algebra/scalars/evaluator.h"
#include "algebra/tags/compute.h"
#include "translator/reduction/shrinking.h"

namespace tarski {
namespace {

using Kind = Scalar::Kind;

class Selector {
 public:
  explicit Selector(Shrinking& state)
      : state_(state), graph_(state.graph), expressions_(state.expressions()), results_(ResultsOf(state.graph)) {}

  bool Run() {
    size_t taken = Take(graph_.conditions, [&](const ScalarPtr& condition) { return OfCondition(condition); });
    const TagSet read = ReadResults();
    taken += std::erase_if(graph_.groups, [&](GraphGroup& group) {
      if (group.counter && !read.contains(*group.counter)) group.counter.reset();
      std::erase_if(group.collections, [&](const Collection& set) { return !read.contains(set.list); });
      return group.least == 0 && !group.most && ResultsOf(group).empty() && !group.weighs;
    });
    taken += Take(graph_.groups, [&](const GraphGroup& group) { return OfGroup(group); });
    for (Choice& choice : graph_.choices) Hide(choice);
    taken += Take(graph_.choices, [&](const Choice& choice) { return OfChoice(choice); });
    return taken > 0;
  }

 private:
  using Edge = std::optional<GraphEdge>;

  template <typename Part, typename Convert>
  size_t Take(std::vector<Part>& parts, Convert convert) {
    size_t taken = 0;
    for (size_t i = 0; i < parts.size();) {
      state_.reducer.budget().Check();
      const Edge edge = convert(parts[i]);
      if (!edge) {
        ++i;
        continue;
      }
      parts.erase(parts.begin() + static_cast<ptrdiff_t>(i));
      graph_.edges.push_back(*edge);
      ++taken;
      state_.Note("selection", [&] {
        return fmt::format(
            "{} must {}be in {}",
            edge->is_loop() ? state_.NameOf(edge->from) : PrintTags(expressions_, {edge->from, edge->to}),
            edge->negated ? "not " : "", Print(*edge->relation));
      });
    }
    return taken;
  }

  /// The tags that something other than their own group reads.
  TagSet ReadResults() const {
    QueryGraph readers = graph_;
    for (GraphGroup& group : readers.groups) {
      group.counter.reset();
      group.collections.clear();
    }
    TagSet read = Shrinking{state_.reducer, std::move(readers)}.Nodes();
    read.insert(state_.goal.needed.begin(), state_.goal.needed.end());
    read.insert(state_.goal.counted.begin(), state_.goal.counted.end());
    return read;
  }

  bool AreNodes(const TagSet& tags) const {
    return std::ranges::none_of(tags, [&](Tag tag) { return results_.contains(tag); });
  }

  /// For `x`, `x.a`, `x.a.b` and so on: the relation from x to the values. Otherwise null.
  ExpressionPtr WayFromTag(const Scalar& scalar) const {
    if (scalar.kind == Kind::kTag) return expressions_.Identity();
    if (scalar.kind != Kind::kAttribute || scalar.is_label) return nullptr;
    const ExpressionPtr subject = WayFromTag(*scalar.operands[0]);
    return subject == nullptr ? nullptr : expressions_.Compose({subject, scalar.relations[0]});
  }

  Edge OfEquality(const Scalar& a, const Scalar& b) const {
    const ExpressionPtr from_a = WayFromTag(a);
    if (from_a == nullptr) return a.kind == Kind::kConstant && b.kind != Kind::kConstant ? OfEquality(b, a) : Edge();
    const Tag tag = *TagsOf(a).begin();
    if (b.kind == Kind::kConstant) {
      const ExpressionPtr values = expressions_.ConstantSet({Each(b.value).begin(), Each(b.value).end()});
      return GraphEdge{tag, tag, expressions_.LeftId(expressions_.Compose({from_a, values}))};
    }
    const ExpressionPtr from_b = WayFromTag(b);
    if (from_b == nullptr) return {};
    return GraphEdge{tag, *TagsOf(b).begin(), expressions_.Compose({from_a, expressions_.Inverse(from_b)})};
  }

  Edge OfAlternatives(const Scalar& any) const {
    constexpr size_t kMostUnited = 64;
    if (any.operands.size() > kMostUnited) return {};
    std::vector<ExpressionPtr> relations;
    Edge first;
    for (const ScalarPtr& operand : any.operands) {
      const Edge edge = OfRelations(*operand);
      if (!edge || edge->negated) return {};
      if (!first) first = edge;
      if (TagSet{edge->from, edge->to} != TagSet{first->from, first->to}) return {};
      relations.push_back(state_.From(first->from, *edge));
    }
    first->relation = expressions_.Union(relations);
    return first;
  }

  /// A condition that the stored relations answer by themselves.
  Edge OfRelations(const Scalar& condition) const {
    Edge edge;
    if (condition.kind == Kind::kEqual) return OfEquality(*condition.operands[0], *condition.operands[1]);
    if (condition.kind == Kind::kOr) return OfAlternatives(condition);
    if (condition.kind == Kind::kNot) edge = OfRelations(*condition.operands[0]);
    if (condition.kind == Kind::kIsEmpty) {
      const Scalar& values = *condition.operands[0];
      if (const ExpressionPtr way = WayFromTag(values); way != nullptr && values.kind != Kind::kTag) {
        const Tag tag = *TagsOf(values).begin();
        edge = GraphEdge{tag, tag, expressions_.LeftId(way)};
      }
    }
    if (edge) edge->negated = !edge->negated;
    return edge;
  }

  Edge OfCondition(const ScalarPtr& condition) const {
    const TagSet tags = TagsOf(*condition);
    if (tags.empty() || tags.size() > 2 || MayRaise(*condition) || !AreNodes(tags)) return {};
    if (Edge edge = OfRelations(*condition)) return edge;
    // The answers of a `where` are remembered.
    if (tags.size() > 1 || IsChanging(*condition)) return {};
    return GraphEdge{*tags.begin(), *tags.begin(), Where(expressions_, *tags.begin(), condition)};
  }

  Edge OfGroup(const GraphGroup& group) const {
    if (!group.only_tests() || !ResultsOf(group).empty() || group.weighs ||
        (group.least == 1) == group.most.has_value())
      return {};
    const TagSet outer = OuterTags(*group.body);
    if (outer.empty() || outer.size() > 2 || !AreNodes(outer)) return {};
    const ExpressionPtr relation = state_.reducer.Silent().AsRelation(*group.body, *outer.begin(), *outer.rbegin());
    return relation == nullptr ? Edge() : GraphEdge{*outer.begin(), *outer.rbegin(), relation, group.least == 0};
  }

  /// A variable that only the branches use belongs to each of them.
  void Hide(Choice& choice) {
    TagSet hidden = TagsOf(choice);
    const Choice taken = std::exchange(choice, {});
    TagSet seen = state_.Pinned();
    seen.merge(state_.Nodes());
    std::erase_if(hidden, [&](Tag tag) { return seen.contains(tag) || state_.goal.counted.contains(tag); });
    choice = taken;
    if (hidden.empty()) return;
    for (GraphPtr& branch : choice.branches) {
      branch = std::make_shared<QueryGraph>(*branch);
      branch->own.insert(hidden.begin(), hidden.end());
    }
  }

  Edge OfChoice(const Choice& choice) const {
    const TagSet tags = TagsOf(choice);
    if (tags.empty() || tags.size() > 2 || !AreNodes(tags)) return {};
    std::vector<ExpressionPtr> relations;
    for (const GraphPtr& branch : choice.branches) {
      relations.push_back(state_.reducer.Silent().AsRelation(*branch, *tags.begin(), *tags.rbegin()));
      if (relations.back() == nullptr) return {};
    }
    return GraphEdge{*tags.begin(), *tags.rbegin(), expressions_.Union(relations)};
  }

  Shrinking& state_;
  QueryGraph& graph_;
  Expressions& expressions_;
  TagSet results_;
};

}  // namespace

bool Select(Shrinking& state) { return Selector(state).Run(); }

}  // namespace tarski
