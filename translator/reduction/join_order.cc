#include "translator/reduction/join_order.h"

#include <algorithm>
#include <cmath>

#include "algebra/estimates.h"
#include "algebra/paths/path_search.h"

namespace tarski {
namespace {

constexpr double kHuge = 1e200;

double Share(const Expression& test, double candidates) {
  return std::min(1.0, test.estimate.pairs / std::max(test.bounded ? candidates : test.estimate.lefts, 1.0));
}

class Planner {
 public:
  explicit Planner(const Shrinking& state)
      : state_(state), graph_(state.graph), pinned_(state.Pinned()), all_(state.Nodes()) {
    const TagSet results = ResultsOf(graph_);
    for (const Tag tag : all_) {
      if (!results.contains(tag) && !state.goal.given.contains(tag)) nodes_[tag].test = state.TestOf(tag);
    }
    for (const GraphEdge& edge : graph_.edges) {
      for (const Tag end : {edge.from, edge.to}) {
        if (!edge.is_loop() && nodes_.contains(end)) {
          nodes_[end].spokes.push_back(
              {edge.Other(end), state.From(edge.Other(end), edge), edge.negated, end == edge.from});
        }
      }
    }
    for (auto& [tag, node] : nodes_) ChooseSource(tag, node);
    for (const Binding& binding : graph_.bindings)
      automatic_.emplace_back(TagsOf(*binding.scalar), TagSet{binding.tag});
    for (const GraphGroup& group : graph_.groups) automatic_.emplace_back(OuterTags(*group.body), ResultsOf(group));
  }

  std::optional<JoinOrder> Run() const {
    const size_t width = nodes_.size() <= 12 ? 24 : 3;
    Plan first{.oids = std::max(OidsOf(state_.goal.input), 1.0)};
    first.done.resize(graph_.paths.size() + graph_.choices.size());
    for (const Tag tag : state_.goal.given) first.values[tag] = 1;
    first.order.matches = OidsOf(state_.goal.input);
    Settle(first, {});
    std::optional<JoinOrder> best;
    for (std::vector<Plan> beam = {first}; !beam.empty();) {
      std::vector<Candidate> candidates;
      for (const Plan& plan : beam) {
        state_.reducer.budget().Check();
        if (!IsComplete(plan)) {
          AddCandidates(plan, candidates);
        } else if (!best || plan.order.cost < best->cost) {
          best = plan.order;
        }
      }
      std::ranges::stable_sort(candidates, {}, &Candidate::rank);
      std::vector<Plan> next;
      for (size_t i = 0; i < candidates.size() && next.size() < width; ++i) {
        Plan plan = Apply(*candidates[i].plan, candidates[i].move);
        const auto same = [&](const Plan& other) {
          return other.done == plan.done && std::ranges::equal(other.values, plan.values, {},
                                                               &Values::value_type::first, &Values::value_type::first);
        };
        if (std::ranges::none_of(next, same)) next.push_back(std::move(plan));
      }
      beam = std::move(next);
    }
    return best;
  }

 private:
  struct Spoke {
    Tag from;
    ExpressionPtr relation;
    bool negated;
    bool backward;
  };
  struct Node {
    ExpressionPtr test;
    std::vector<Spoke> spokes;
    ExpressionPtr source;  ///< The cheapest bounded relation whose left values cover the node's.
  };
  /// For each node of the combined node, how many distinct values it is expected to have.
  using Values = std::map<Tag, double>;
  struct Plan {
    Values values;
    std::vector<bool> done;  ///< The paths, and then the choices.
    double oids = 1;
    JoinOrder order;

    bool Has(Tag tag) const { return values.contains(tag); }
    bool Has(const TagSet& tags) const {
      return std::ranges::all_of(tags, [&](Tag tag) { return Has(tag); });
    }
  };
  struct Candidate {
    const Plan* plan;
    Move move;
    double rank;
  };

  void ChooseSource(Tag tag, Node& node) const {
    double least = kHuge;
    const auto offer = [&](const ExpressionPtr& relation, double bias) {
      if (!relation->bounded || relation->estimate.lefts * bias >= least) return;
      least = relation->estimate.lefts * bias;
      node.source = relation;
    };
    if (node.test != nullptr) offer(node.test, 0.5);  // It then need not be checked.
    for (const GraphEdge& edge : state_.EdgesAt(tag)) {
      if (!edge.negated) offer(state_.From(tag, edge), 1);
    }
    if (const auto factors = state_.factors.find(tag); factors != state_.factors.end()) {
      for (const ExpressionPtr& factor : factors->second) offer(factor, 1);
    }
    for (const PathEdge& path : graph_.paths) {
      if (path.search.from == tag) offer(path.relaxed, 1);
      if (path.search.to == tag) offer(state_.expressions().Inverse(path.relaxed), 1);
    }
  }

  bool IsComplete(const Plan& plan) const { return plan.Has(all_) && std::ranges::count(plan.done, false) == 0; }

  bool IsListed(const Plan& plan, Tag tag, const Node& node) const {
    const auto factors = state_.factors.find(tag);
    return pinned_.contains(tag) || (factors != state_.factors.end() && !factors->second.empty()) ||
           std::ranges::any_of(node.spokes, [&](const Spoke& spoke) { return !plan.Has(spoke.from); });
  }

  Move Scan(const Plan& plan, Tag tag, const Node& node) const {
    const double size = node.source->estimate.lefts;
    const bool exact = node.source == node.test && node.spokes.empty();
    Move move{Move::Kind::kScan, tag, 0, node.source, size, size, size, !exact || IsListed(plan, tag, node)};
    if (node.test != nullptr && node.source != node.test) move.values = move.growth *= Share(*node.test, size);
    for (const Spoke& spoke : node.spokes) {
      if (plan.Has(spoke.from)) Narrow(move, spoke, plan);
    }
    return move;
  }

  static void Narrow(Move& move, const Spoke& spoke, const Plan& plan) {
    const double chance = Chance(*spoke.relation, plan.values.at(spoke.from), move.values);
    move.growth *= spoke.negated ? 1 - chance / 2 : chance;
    const double fanout = Fanout(*spoke.relation, 0);
    if (spoke.relation->searches) {
      move.work += RowCost(*spoke.relation, fanout);
    } else if (spoke.relation->basic != Basic::kIdentity) {
      move.work += 2 * std::log2(2 + fanout);
    }
  }

  std::optional<Move> Extend(const Plan& plan, Tag tag, const Node& node) const {
    Move move{Move::Kind::kExtend, tag};
    const Spoke* driver = nullptr;
    for (const Spoke& spoke : node.spokes) {
      if (spoke.negated || !plan.Has(spoke.from)) continue;
      const double fanout = Fanout(*spoke.relation, plan.values.at(spoke.from));
      const double work = RowCost(*spoke.relation, fanout) * (spoke.backward ? 1.05 : 1);
      if (driver != nullptr && work >= move.work) continue;
      driver = &spoke;
      move.growth = fanout;
      move.work = work;
    }
    if (driver == nullptr) return {};
    move.values = driver->relation->estimate.rights;
    move.listed = IsListed(plan, tag, node);
    bool alone = node.test == nullptr;
    for (const Spoke& spoke : node.spokes) {
      if (&spoke == driver || !plan.Has(spoke.from)) continue;
      Narrow(move, spoke, plan);
      alone = alone && spoke.relation->basic == Basic::kIdentity;
    }
    if (node.test != nullptr) {
      const double share = Share(*node.test, move.values);
      move.growth *= share;
      move.values *= share;
    }
    // The length of a stored row is known without reading it.
    if (!move.listed && alone && !driver->relation->searches && driver->relation->basic != Basic::kCompose)
      move.work = 1;
    return move;
  }

  Move Search(const Plan& plan, size_t index, Tag start) const {
    const PathEdge& path = graph_.paths[index];
    const bool forward = start == path.search.from;
    const Tag end = forward ? path.search.to : path.search.from;
    const ExpressionPtr relaxed = forward ? path.relaxed : state_.expressions().Inverse(path.relaxed);
    const double reach = Fanout(*relaxed, plan.values.at(start));
    Move move{Move::Kind::kSearch,     start, index, nullptr, reach, 4 * (1 + reach) * (forward ? 1 : 1.05),
              relaxed->estimate.rights};
    for (size_t i = 0; i < path.ranges.size(); ++i) {
      if (!plan.Has(path.search.labels[i])) continue;
      const double share = 1 / std::sqrt(std::max(path.ranges[i]->estimate.pairs, 1.0));
      move.growth *= share;
      move.work *= share;
    }
    if (plan.Has(end)) {
      move.growth = std::min(1.0, move.growth / std::max(move.values, 1.0));
      move.work /= 2;
      if (MeetsInTheMiddle(*path.search.query)) move.work = std::min(move.work, 32 * std::sqrt(1 + reach));
      // Searches from one start share their work.
      if (plan.values.at(start) > plan.values.at(end)) move.work *= 1.2;
    } else if (HasWitness(*path.search.query)) {
      move.work *= 8;
    }
    return move;
  }

  Move Choose(const Plan& plan, size_t index) const {
    Move move{Move::Kind::kChoose, 0, index, nullptr, 0, 0, state_.expressions().universe()};
    for (const GraphPtr& branch : graph_.choices[index].branches) {
      // A branch is only reduced once it has its place, so this goes by its best edge.
      double growth = move.values;
      for (const GraphEdge& edge : branch->edges) {
        if (edge.negated || (edge.is_loop() && plan.Has(edge.from))) continue;
        const bool is_near = plan.Has(edge.from) || plan.Has(edge.to);
        const Expression& way = *state_.From(plan.Has(edge.to) ? edge.to : edge.from, edge);
        growth = std::min(growth, is_near ? Fanout(way, 0) : way.estimate.pairs);
      }
      for (const LinkEdge& edge : branch->links) {
        if (plan.Has(edge.from) || plan.Has(edge.to)) growth = std::min(growth, Fanout(*edge.pairs, 0));
      }
      move.growth += growth;
      move.work += 4 * (1 + growth);
    }
    if (plan.Has(TagsOf(graph_.choices[index]))) {
      move.growth = 0.5;
      move.work = 8;
    }
    return move;
  }

  /// A choice that can fail waits until nothing else is left to do.
  bool MustWait(const Choice& choice) const {
    return std::ranges::any_of(choice.branches, [](const GraphPtr& branch) { return MayRaise(*branch); });
  }

  void AddCandidates(const Plan& plan, std::vector<Candidate>& candidates) const {
    const size_t before = candidates.size();
    const auto offer = [&](Move move) {
      const double oids = plan.oids * (move.listed ? move.growth : std::min(move.growth, 1.0));
      candidates.push_back({&plan, std::move(move), 0});
      candidates.back().rank = std::min(kHuge, plan.order.cost + plan.oids * candidates.back().move.work + 2 * oids);
    };
    for (const auto& [tag, node] : nodes_) {
      if (const std::optional<Move> move = plan.Has(tag) ? std::nullopt : Extend(plan, tag, node)) offer(*move);
    }
    for (size_t i = 0; i < graph_.paths.size(); ++i) {
      const PathEdge& path = graph_.paths[i];
      for (const Tag start : TagSet{path.search.from, path.search.to}) {
        if (!plan.done[i] && plan.Has(start) && plan.Has(path.waits)) offer(Search(plan, i, start));
      }
    }
    const bool must_cross = candidates.size() == before;
    for (const auto& [tag, node] : nodes_) {
      if (plan.Has(tag) || node.source == nullptr) continue;
      // The delta of a recursion only looks tiny, so a product with it is never a short cut.
      if (must_cross || (nodes_.size() <= 12 && node.source->free.empty())) offer(Scan(plan, tag, node));
    }
    if (graph_.choices.empty()) return;
    TagSet bound;
    for (const auto& [tag, values] : plan.values) bound.insert(tag);
    for (const bool waiting : {false, true}) {
      if (waiting && candidates.size() > before) break;
      for (size_t i = 0; i < graph_.choices.size(); ++i) {
        const Choice& choice = graph_.choices[i];
        if (!plan.done[graph_.paths.size() + i] && MustWait(choice) == waiting && IsReady(choice, bound))
          offer(Choose(plan, i));
      }
    }
  }

  Plan Apply(const Plan& before, const Move& move) const {
    Plan plan = before;
    plan.order.cost = std::min(kHuge, plan.order.cost + plan.oids * move.work);
    plan.order.matches = std::min(kHuge, plan.order.matches * move.growth);
    plan.oids = std::clamp(plan.oids * (move.listed ? move.growth : std::min(move.growth, 1.0)), 1.0, 1e100);
    TagSet added = {move.tag};
    if (move.kind == Move::Kind::kSearch) {
      const PathEdge& path = graph_.paths[move.index];
      plan.done[move.index] = true;
      added = ArgumentsOf(path);
      added.insert(path.search.summaries.begin(), path.search.summaries.end());
    } else if (move.kind == Move::Kind::kChoose) {
      plan.done[graph_.paths.size() + move.index] = true;
      added = TagsOf(graph_.choices[move.index]);
    }
    std::erase_if(added,
                  [&](Tag tag) { return !plan.values.emplace(tag, std::clamp(move.values, 1.0, plan.oids)).second; });
    plan.order.cost += 2 * plan.oids;
    Settle(plan, move.kind < Move::Kind::kSearch ? TagSet{} : added);
    plan.order.moves.push_back(move);
    plan.order.moves.back().oids = plan.oids;
    return plan;
  }

  /// Adds what bindings and groups give, and counts the effect of the edges at those nodes and at `unchecked`.
  void Settle(Plan& plan, TagSet unchecked) const {
    for (size_t known = SIZE_MAX; std::exchange(known, plan.values.size()) != plan.values.size();) {
      for (const auto& [causes, effects] : automatic_) {
        if (effects.empty() || !plan.Has(causes)) continue;
        for (const Tag tag : effects) {
          if (plan.values.emplace(tag, plan.oids).second) unchecked.insert(tag);
        }
      }
    }
    for (size_t i = 0; !unchecked.empty() && i < graph_.edges.size(); ++i) {
      const GraphEdge& edge = graph_.edges[i];
      if (edge.negated || !plan.Has({edge.from, edge.to}) ||
          !(unchecked.contains(edge.from) || unchecked.contains(edge.to)))
        continue;
      const double chance = edge.is_loop() ? Share(*edge.relation, plan.values[edge.from])
                                           : Chance(*edge.relation, plan.values[edge.from], plan.values[edge.to]);
      plan.oids = std::max(plan.oids * chance, 1.0);
      plan.order.matches *= chance;
    }
  }

  const Shrinking& state_;
  const QueryGraph& graph_;
  TagSet pinned_;
  TagSet all_;
  std::map<Tag, Node> nodes_;  ///< Those that a scan or an extension may bind.
  std::vector<std::pair<TagSet, TagSet>> automatic_;
};

}  // namespace

JoinOrder OrderJoins(Shrinking& state) {
  if (std::optional<JoinOrder> order = Planner(state).Run()) return *std::move(order);
  // A search may wait for a label that only its own far end leads to. The path without labels then lists that end.
  for (const PathEdge& path : state.graph.paths) {
    if (!path.waits.empty()) state.graph.edges.push_back({path.search.from, path.search.to, path.relaxed});
  }
  ReduceEdges(state);
  if (std::optional<JoinOrder> order = Planner(state).Run()) return *std::move(order);
  throw Error(ErrorCode::kInvalid, "a part of the pattern reads a variable that only it could bind");
}

double RowCost(const Expression& relation, double fanout) {
  // Many short searches share out among threads, and stay in the cache, better than a few long ones.
  if (relation.searches) return 4 * std::pow(2 + fanout, 1.25);
  return (2 + fanout) * (relation.basic == Basic::kCompose ? 2 : 1);
}

}  // namespace tarski
