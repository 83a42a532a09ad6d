#include <fmt/format.h>

#include <algorithm>

#include "algebra/estimates.h"
#include "algebra/explain.h"
#include "algebra/paths/path_search.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/compute.h"
#include "algebra/tags/reshape.h"
#include "translator/reduction/inner_patterns.h"
#include "translator/reduction/join_order.h"
#include "translator/reduction/report.h"

namespace tarski {
namespace {

/// Whether a relation that is computed row by row is about as small as the stored ones that it is made of.
bool IsFlat(const Expression& relation) {
  if (!relation.bounded || relation.searches || !relation.free.empty() || relation.estimate.pairs > 5e7) return false;
  const auto moves = [](const ExpressionPtr& step) { return !step->identity && Fanout(*step, 0) > 1.5; };
  if (relation.basic == Basic::kCompose) return std::ranges::count_if(relation.operands, moves) <= 1;
  if (relation.basic == Basic::kUnion)
    return std::ranges::all_of(relation.operands, [](const ExpressionPtr& e) { return IsFlat(*e); });
  return relation.basic != Basic::kRepeat && relation.basic != Basic::kOther;
}

class Combiner {
 public:
  explicit Combiner(Shrinking& state)
      : state_(state),
        goal_(state.goal),
        expressions_(state.expressions()),
        order_(OrderJoins(state)),
        determined_(state.Determined(goal_.needed)),
        left_(state),
        node_(goal_.input),
        bound_(goal_.given),
        cluster_(goal_.origin) {}

  Reduced Run() {
    Settle();
    for (const Move& move : order_.moves) {
      state_.reducer.budget().Check();
      DropDeadNodes(move);
      ++position_;
      Apply(move);
      Settle();
    }
    // A failed summary is an error only in a match that all else admits.
    finishing_ = true;
    Settle();
    for (const Tag tag : TagSet(unraised_)) RaiseAt(tag);
    Settle();
    ProjectNeeded();
    return {node_, order_.cost, order_.matches * narrowing_, cluster_};
  }

 private:
  double oids() const { return std::max(OidsOf(node_), 1.0); }
  bool Has(const TagSet& tags) const { return Includes(bound_, tags); }
  bool AnyUnraised(const TagSet& tags) const {
    return std::ranges::any_of(tags, [&](Tag tag) { return unraised_.contains(tag); });
  }

  void Apply(const Move& move) {
    const bool first = bound_.empty();
    const TagSet before = bound_;
    if (move.kind == Move::Kind::kScan) {
      ScanNode(move);
    } else if (move.kind == Move::Kind::kExtend) {
      ExtendTo(move);
    } else if (move.kind == Move::Kind::kSearch) {
      SearchPath(move);
    } else {
      ChooseBranch(move);
    }
    std::vector<Tag> added;
    std::ranges::set_difference(bound_, before, std::back_inserter(added));
    if (move.listed) listed_.insert(added.begin(), added.end());
    const bool crosses = move.kind == Move::Kind::kScan && !first;
    state_.Note(
        crosses                      ? "disconnected nodes"
        : first && added.size() == 1 ? "start"
                                     : "node combination",
        [&] {
          const std::string names = PrintTags(expressions_, added);
          if (move.kind == Move::Kind::kScan)
            return fmt::format("{} ranges over {}", names, Print(*expressions_.LeftId(move.source)));
          return fmt::format("{} joins {} by {}", names.empty() ? "a test" : names,
                             PrintTags(expressions_, {before.begin(), before.end()}), node_->op.name);
        },
        bound_);
  }

  void Warn(const std::string& warning) const {
    if (state_.reducer.report() == nullptr) return;
    std::vector<std::string>& warnings = state_.reducer.report()->plan.warnings;
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }

  void ScanNode(const Move& move) {
    constexpr double kLargeProduct = 1e6;
    const double size = move.source->estimate.lefts;
    if (oids() > 2 && size > 2 && oids() * size >= kLargeProduct && move.listed) {
      Warn(fmt::format("{} is not joined to the rest of the pattern, so they form a very large product",
                       state_.NameOf(move.tag)));
    }
    if (node_ == nullptr) cluster_ = move.tag;
    node_ = Scan(expressions_, node_, move.tag, move.source, oids() * (move.listed ? size : 1));
    bound_.insert(move.tag);
    std::erase_if(left_.graph.edges, [&](const GraphEdge& edge) {
      return edge.is_loop() && edge.from == move.tag && edge.relation == move.source;
    });
  }

  void WarnOfSearches(Tag start, const Expression& relation) const {
    constexpr double kLargeClosure = 1e7;
    const double most = std::min(oids(), relation.estimate.lefts) * relation.estimate.rights;
    if (!relation.searches || oids() < 1000 || most < kLargeClosure) return;
    Warn(fmt::format(
        "the closure from {} is open, and may be very large: up to {} pairs; a condition on either end narrows it",
        state_.NameOf(start), SpellEstimate(most)));
  }

  /// The relation, built as a table if its rows would otherwise be computed many times each.
  ExpressionPtr Prepared(const ExpressionPtr& relation) const {
    const bool is_stored = relation->basic == Basic::kStored || relation->basic == Basic::kInverse;
    return !is_stored && IsReadOften(*relation) ? expressions_.Table(relation) : relation;
  }
  bool IsReadOften(const Expression& relation) const {
    return !relation.identity && oids() > 1000 && oids() > 3 * relation.estimate.lefts && IsFlat(relation);
  }

  void ExtendTo(const Move& move) {
    const Tag tag = move.tag;
    ExpressionPtr test = left_.TestOf(tag);
    std::vector<Spoke> spokes;
    std::erase_if(left_.graph.edges, [&](const GraphEdge& edge) {
      if (!edge.touches(tag) || edge.is_loop()) return edge.touches(tag);
      const Tag from = edge.Other(tag);
      if (bound_.contains(from)) spokes.push_back({from, state_.From(from, edge), edge.negated});
      return bound_.contains(from);
    });
    std::ranges::stable_sort(spokes, {}, [](const Spoke& spoke) {
      return std::pair(spoke.negated, RowCost(*spoke.relation, Fanout(*spoke.relation, 0)));
    });
    if (spokes.size() == 1) WarnOfSearches(spokes[0].from, *spokes[0].relation);
    // A search counts through a test that is part of it, and a table holds only what passes.
    const bool absorbs = test != nullptr && test->free.empty() && !test->searches &&
                         (IsReadOften(*spokes[0].relation) ||
                          (spokes.size() == 1 && !move.listed && (spokes[0].relation->searches || !test->bounded)));
    for (Spoke& spoke : spokes) {
      if (absorbs && !spoke.negated && (&spoke == spokes.data() || IsReadOften(*spoke.relation))) {
        const bool tabled = IsReadOften(*spoke.relation);
        spoke.relation = expressions_.Compose({spoke.relation, test});
        if (tabled) spoke.relation = expressions_.Table(spoke.relation);
      } else {
        spoke.relation = Prepared(spoke.relation);
      }
    }
    node_ = Extend(expressions_, node_, tag, spokes, absorbs ? nullptr : test, move.oids);
    bound_.insert(tag);
  }

  void SearchPath(const Move& move) {
    const PathEdge& path = state_.graph.paths[move.index];
    const SearchEdge& search = path.search;
    TagSet known = ArgumentsOf(path);
    std::erase_if(known, [&](Tag tag) { return !bound_.contains(tag); });
    // A label that is also the far end gets its value twice; the two must agree.
    SearchEdge distinct = search;
    const bool forward = move.tag == search.from;
    const Tag end = forward ? search.to : search.from;
    for (Tag& label : distinct.labels) {
      if (label != end || known.contains(end)) continue;
      label = expressions_.NewTag(state_.NameOf(end) + "'");
      left_.graph.edges.push_back({end, label, expressions_.Identity()});
      bound_.insert(label);
    }
    if (const ExpressionPtr test = left_.TestOf(end);
        test != nullptr && test->free.empty() && HasWitness(*search.query)) {
      const auto query = std::make_shared<PathQuery>(*search.query);
      query->kept_ends = distinct.operands.size();
      distinct.operands.push_back(test);
      distinct.query = query;
    }
    if (!known.contains(end)) WarnOfSearches(move.tag, forward ? *path.relaxed : *expressions_.Inverse(path.relaxed));
    node_ =
        Search(expressions_, node_, distinct, forward ? Direction::kForward : Direction::kInverse, known, move.oids);
    bound_.merge(ArgumentsOf(path));
    for (size_t i = 0; i < search.summaries.size(); ++i) {
      bound_.insert(search.summaries[i]);
      if (MayRaise(search.query->summaries[i].kind)) unraised_.insert(search.summaries[i]);
    }
    std::erase_if(left_.graph.paths, [&](const PathEdge& other) { return other.search.query == search.query; });
  }

  void ChooseBranch(const Move& move) {
    const Choice& choice = state_.graph.choices[move.index];
    node_ = ChooseAmong(state_.reducer, node_, choice, bound_, move.oids);
    bound_.merge(TagsOf(choice));
    cluster_.reset();  // The branches run one after another.
    std::erase_if(left_.graph.choices, [&](const Choice& other) { return other.branches == choice.branches; });
  }

  void RaiseAt(Tag tag) {
    if (unraised_.erase(tag) > 0) node_ = Raise(expressions_, node_, tag);
  }

  /// Applies all that has its nodes: the cheap things first, and what can fail only at the end.
  void Settle() {
    for (size_t known = SIZE_MAX; std::exchange(known, bound_.size()) != bound_.size();) {
      std::erase_if(left_.graph.edges, [&](const GraphEdge& edge) { return TryEdge(edge); });
      std::erase_if(left_.graph.conditions,
                    [&](const ScalarPtr& test) { return !MayRaise(*test) && TryCondition(test); });
      std::erase_if(left_.factors, [&](const auto& factors) { return TryFactors(factors.first, factors.second); });
      std::erase_if(left_.graph.bindings, [&](const Binding& binding) { return TryBinding(binding); });
      if (known != bound_.size()) continue;
      for (const bool raising : {false, true}) {
        std::erase_if(left_.graph.groups, [&](const GraphGroup& group) {
          return known == bound_.size() && MayRaise(*group.body) == raising && TryGroup(group);
        });
      }
    }
    if (finishing_) std::erase_if(left_.graph.conditions, [&](const ScalarPtr& test) { return TryCondition(test); });
  }

  bool TryEdge(const GraphEdge& edge) {
    if (!Has({edge.from, edge.to})) return false;
    // A cursor is fastest where its left value stays the same, as that of the first node does.
    const Tag from = edge.to == cluster_ ? edge.to : edge.from;
    node_ = Check(expressions_, node_, {from, Prepared(state_.From(from, edge)), edge.negated}, edge.Other(from),
                  Planned());
    return true;
  }

  double Planned() const { return position_ == 0 ? oids() : std::min(oids(), order_.moves[position_ - 1].oids); }

  bool TryCondition(const ScalarPtr& condition) {
    if (const TagSet read = TagsOf(*condition); !Has(read) || AnyUnraised(read)) return false;
    narrowing_ /= 2;
    node_ = Select(expressions_, node_, condition, oids() / 2);
    return true;
  }

  bool TryFactors(Tag tag, const std::vector<ExpressionPtr>& factors) {
    if (!bound_.contains(tag)) return false;
    for (const ExpressionPtr& factor : factors) node_ = Weigh(expressions_, node_, tag, factor, oids());
    return true;
  }

  bool TryBinding(const Binding& binding) {
    const TagSet read = TagsOf(*binding.scalar);
    if (!Has(read)) return false;
    for (const Tag tag : read) RaiseAt(tag);
    if (bound_.insert(binding.tag).second) {
      listed_.insert(binding.tag);
      node_ = Bind(expressions_, node_, binding.tag, binding.scalar);
    } else {
      node_ = Select(expressions_, node_,
                     EqualScalar(TagScalar(binding.tag, state_.NameOf(binding.tag)), binding.scalar), oids());
    }
    return true;
  }

  /// Whether some node can only be bound, or some move be made, once the group has run.
  bool IsAwaited(const GraphGroup& group) const {
    QueryGraph others = left_.graph;
    others.conditions.clear();
    std::erase_if(others.groups, [&](const GraphGroup& other) { return other.body == group.body; });
    const TagSet read = Shrinking{state_.reducer, std::move(others)}.Nodes();
    return group.counter && read.contains(*group.counter);
  }

  bool TryGroup(const GraphGroup& group) {
    const TagSet inputs = OuterTags(*group.body);
    if (!Has(inputs)) return false;
    const auto fewer = [&](const Move& move) { return 2 * move.oids < oids(); };
    const bool can_wait =
        MayRaise(*group.body) || std::any_of(order_.moves.begin() + position_, order_.moves.end(), fewer);
    if (((!finishing_ && can_wait) || AnyUnraised(inputs)) && !IsAwaited(group)) return false;
    for (const Tag tag : inputs) RaiseAt(tag);
    const bool repeats = inputs.empty() || !Includes(inputs, listed_) || goal_.input != nullptr;
    const bool clustered = cluster_ && inputs == TagSet{*cluster_};
    const double kept = group.least == 0 && !group.most ? 1 : 0.5;
    node_ = GroupOver(state_.reducer, node_, group, repeats && !clustered, oids() * kept);
    if (!inputs.empty()) narrowing_ *= kept;
    bound_.merge(ResultsOf(group));
    state_.Note("counting", [&] { return "group " + node_->op.arguments; }, bound_);
    return true;
  }

  /// Before a move that multiplies the oids, merges those that differ only in nodes that nothing reads any more.
  void DropDeadNodes(const Move& next) {
    if (goal_.rows == Goal::Rows::kCounted || (next.growth < 2 && next.work < 16) || oids() < 64) return;
    TagSet live = left_.Nodes();
    live.insert(goal_.needed.begin(), goal_.needed.end());
    live.insert(unraised_.begin(), unraised_.end());
    std::erase_if(live, [&](Tag tag) { return !bound_.contains(tag); });
    if (Includes(state_.Determined(live), listed_)) return;
    if (live.size() == 1 || (cluster_ && live.contains(*cluster_))) ProjectOn(live);
  }

  void ProjectOn(const TagSet& tags) {
    if (cluster_ && !tags.contains(*cluster_)) cluster_.reset();
    node_ = tags.empty() ? Slice(expressions_, Project(expressions_, node_, tags, {}, 1), 0, 1)
                         : Project(expressions_, node_, tags, cluster_, oids());
    listed_ = tags;
    state_.Note(
        "projection",
        [&] { return "each binding of " + PrintTags(expressions_, {tags.begin(), tags.end()}) + " is kept once"; },
        bound_);
  }

  void ProjectNeeded() {
    if (goal_.rows != Goal::Rows::kOnce) return;
    // Where weights were asked for and could not be had, the projection is also what keeps them at one.
    const bool unnumbered_input = goal_.input != nullptr && !goal_.origin;
    if (goal_.drops_weights || unnumbered_input || !Includes(determined_, listed_)) ProjectOn(goal_.needed);
  }

  const Shrinking& state_;
  const Goal& goal_;
  Expressions& expressions_;
  const JoinOrder order_;
  const TagSet determined_;
  Shrinking left_;  ///< What is yet to be applied.
  ExpressionPtr node_;
  TagSet bound_;
  TagSet listed_;  ///< The oids differ in these nodes.
  TagSet unraised_;
  std::optional<Tag> cluster_;
  ptrdiff_t position_ = 0;
  double narrowing_ = 1;
  bool finishing_ = false;
};

}  // namespace

Reduced CombineNodes(Shrinking& state) { return Combiner(state).Run(); }

}  // namespace tarski
