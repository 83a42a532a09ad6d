#include "translator/binding/anchors.h"

#include <algorithm>
#include <set>
#include <utility>

#include "translator/binding/paths.h"

namespace tarski {
namespace {

const ExpressionPtr& RangeOfLabel(const PathEdge& path, Tag label) {
  return path.ranges[std::ranges::find(path.search.labels, label) - path.search.labels.begin()];
}

using Graphs = std::set<const QueryGraph*>;

void AddWithBranches(const QueryGraph& graph, Graphs& graphs) {
  graphs.insert(&graph);
  for (const Choice& choice : graph.choices) {
    for (const GraphPtr& branch : choice.branches) AddWithBranches(*branch, graphs);
  }
}

class Anchoring {
 public:
  /// `rivals` are the alternatives to this graph, which add nothing to the ranges in it.
  Anchoring(const Vocabulary& vocabulary, QueryGraph& graph, Graphs rivals = {})
      : vocabulary_(vocabulary),
        expressions_(vocabulary.names->expressions()),
        graph_(graph),
        rivals_(std::move(rivals)) {}

  void Run(const TagSet& given, TagSet wanted) {
    wanted.insert(graph_.own.begin(), graph_.own.end());
    for (;;) {
      vocabulary_.names->context().budget.Check();
      bound_ = Reachable(graph_, given);
      missing_.clear();
      std::ranges::set_difference(wanted, bound_, std::inserter(missing_, missing_.end()));
      if (!missing_.empty() && (ByGroups() || FreeLabel() || Range(true) || Range(false))) continue;
      if (InChoices(true) || InChoices(false)) continue;
      if (missing_.empty()) return;
      throw Error(ErrorCode::kInvalid,
                  expressions_.NameOf(*missing_.begin()) + " depends on itself; a count cannot use its own result");
    }
  }

 private:
  /// A group that must have a member bounds the nodes that its edges touch.
  bool ByGroups() {
    for (const Tag tag : missing_) {
      if (ExpressionPtr range = RangeInGroups(graph_, tag)) return Restrict(tag, std::move(range));
    }
    return false;
  }

  ExpressionPtr RangeInGroups(const QueryGraph& graph, Tag tag) const {
    for (const GraphGroup& group : graph.groups) {
      if (!group.is_drawn || group.least == 0) continue;
      if (ExpressionPtr range = RangeIn(*group.body, tag)) return range;
    }
    return nullptr;
  }

  /// Values among which the node must be for the graph to hold; null if it needs none.
  ExpressionPtr RangeIn(const QueryGraph& graph, Tag tag) const {
    std::vector<GraphEdge> edges = graph.edges;
    for (const LinkEdge& link : graph.links) edges.push_back({link.from, link.to, link.pairs});
    for (const PathEdge& path : graph.paths) edges.push_back({path.search.from, path.search.to, path.relaxed});
    for (const GraphEdge& edge : edges) {
      if (edge.negated || !edge.relation->bounded || !edge.touches(tag)) continue;
      return edge.from == tag ? expressions_.LeftId(edge.relation) : expressions_.RightId(edge.relation);
    }
    for (const PathEdge& path : graph.paths) {
      if (std::ranges::count(path.search.labels, tag) > 0 && !path.waits.contains(tag)) return RangeOfLabel(path, tag);
    }
    for (const Choice& choice : graph.choices) {
      std::vector<ExpressionPtr> ranges;
      ranges.reserve(choice.branches.size());
      for (const GraphPtr& branch : choice.branches) ranges.push_back(RangeIn(*branch, tag));
      if (std::ranges::count(ranges, nullptr) == 0) return expressions_.Union(ranges);
    }
    return RangeInGroups(graph, tag);
  }

  std::vector<ExpressionPtr> LabelRanges(Tag tag) const {
    std::vector<ExpressionPtr> ranges;
    const auto found = vocabulary_.ranges.find(tag);
    if (found == vocabulary_.ranges.end()) return ranges;
    for (const auto& [graph, range] : found->second) {
      if (!rivals_.contains(graph)) ranges.push_back(range);
    }
    return ranges;
  }

  /// A label that nothing else binds is left to its searches, if they agree on its range.
  bool FreeLabel() {
    for (const Tag tag : missing_) {
      std::vector<PathEdge*> waiting;
      for (PathEdge& path : graph_.paths) {
        if (path.waits.contains(tag)) waiting.push_back(&path);
      }
      if (waiting.empty() || vocabulary_.drawn.contains(tag)) continue;
      const ExpressionPtr range = expressions_.Union(LabelRanges(tag));
      const auto agrees = [&](const PathEdge* path) { return RangeOfLabel(*path, tag) == range; };
      if (!std::ranges::all_of(waiting, agrees)) continue;
      for (PathEdge* path : waiting) path->waits.erase(tag);
      // A condition may still give it a value before a search does. Negated, the range offers no place to start from.
      graph_.edges.push_back({tag, tag, expressions_.Diff(expressions_.Identity(), range), true});
      return true;
    }
    return false;
  }

  /// Gives one node its whole range. With `independent`, one that no binding or choice could give a value.
  bool Range(bool independent) {
    TagSet later;
    for (const Choice& choice : graph_.choices) later.merge(TagsOf(choice));
    for (const Binding& binding : graph_.bindings) {
      if (independent) later.insert(binding.tag);
    }
    const TagSet results = ResultsOf(graph_);
    for (const Tag tag : missing_) {
      const bool is_node = vocabulary_.drawn.contains(tag);
      if (later.contains(tag) || results.contains(tag) || (!is_node && !vocabulary_.ranges.contains(tag))) continue;
      std::vector<ExpressionPtr> range = LabelRanges(tag);
      for (const PathEdge& path : graph_.paths) {
        if (path.waits.contains(tag)) range.push_back(RangeOfLabel(path, tag));
      }
      return is_node ? RangeOverNodes(tag, std::move(range)) : Restrict(tag, expressions_.Union(range));
    }
    return false;
  }

  bool RangeOverNodes(Tag tag, std::vector<ExpressionPtr> range) {
    range.push_back(vocabulary_.names->Nodes());
    const auto others = vocabulary_.other_nodes.find(tag);
    if (others == vocabulary_.other_nodes.end()) return Restrict(tag, expressions_.Union(range));
    range.insert(range.end(), others->second.begin(), others->second.end());
    // A path that takes a step bounds its ends itself, though they be values of attributes.
    for (GraphEdge& edge : graph_.edges) {
      if (edge.negated || !edge.touches(tag)) continue;
      edge.relation = expressions_.Union({expressions_.Union(range), Moving(expressions_, edge.relation)});
      return true;
    }
    const ExpressionPtr strangers = expressions_.Diff(expressions_.Identity(), expressions_.Union(range));
    for (const PathEdge& path : graph_.paths) {
      if (path.search.from != tag && path.search.to != tag) continue;
      const ExpressionPtr moving = Moving(expressions_, path.relaxed);
      range.push_back(path.search.from == tag ? expressions_.LeftId(moving) : expressions_.RightId(moving));
      // Zero steps do not start from such a value.
      graph_.edges.push_back({path.search.from, path.search.to, expressions_.Diff(strangers, moving), true});
    }
    return Restrict(tag, expressions_.Union(range));
  }

  /// Whether the choice reads something that no range can give it, such as a link that another choice binds.
  bool Waits(const Choice& choice) const {
    const TagSet shared = TagsOf(choice);
    return std::ranges::any_of(choice.branches, [&](const GraphPtr& branch) {
      TagSet given = bound_;
      for (const TagSet* tags : {&shared, &std::as_const(branch->own)}) {
        std::ranges::copy_if(*tags, std::inserter(given, given.end()), [&](Tag tag) {
          return vocabulary_.drawn.contains(tag) || vocabulary_.ranges.contains(tag);
        });
      }
      return !Includes(Reachable(*branch, given), shared);
    });
  }

  /// Gives ranges within one choice. With `independent`, one that waits for no other.
  bool InChoices(bool independent) {
    const TagSet results = ResultsOf(graph_);
    for (const Choice& choice : graph_.choices) {
      const TagSet shared = TagsOf(choice);
      const auto comes_later = [&](Tag tag) { return results.contains(tag) && !bound_.contains(tag); };
      if (std::ranges::any_of(shared, comes_later) || IsReady(choice, bound_)) continue;
      if (independent && Waits(choice)) continue;
      for (const GraphPtr& branch : choice.branches) {
        Graphs rivals = rivals_;
        for (const GraphPtr& other : choice.branches) {
          if (other != branch) AddWithBranches(*other, rivals);
        }
        Anchoring(vocabulary_, *branch, std::move(rivals)).Run(bound_, shared);
      }
      return true;
    }
    return false;
  }

  bool Restrict(Tag tag, ExpressionPtr range) {
    graph_.AddTest(tag, std::move(range));
    return true;
  }

  const Vocabulary& vocabulary_;
  Expressions& expressions_;
  QueryGraph& graph_;
  Graphs rivals_;
  TagSet bound_;
  TagSet missing_;
};

}  // namespace

void Anchor(const Scope& scope) { Anchoring(*scope.vocabulary, *scope.graph).Run(OuterTags(*scope.graph), {}); }

}  // namespace tarski
