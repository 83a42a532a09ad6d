#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "algebra/scalars/scalar.h"
#include "algebra/tags/groups.h"
#include "algebra/tags/search.h"

namespace tarski {

struct QueryGraph;
using GraphPtr = std::shared_ptr<QueryGraph>;

/// A relation that must hold between two nodes, or must not. A loop with an identity relation is a test on its node.
struct GraphEdge {
  Tag from = 0;
  Tag to = 0;
  ExpressionPtr relation;
  bool negated = false;
  bool is_function = false;  ///< A value of `from` has at most one of `to`.

  bool is_loop() const { return from == to; }
  bool touches(Tag tag) const { return from == tag || to == tag; }
  Tag Other(Tag tag) const { return tag == from ? to : from; }
};

/// An edge whose link is a node of the graph too.
struct LinkEdge {
  Tag link = 0;
  Tag from = 0;
  Tag to = 0;
  ExpressionPtr sources;  ///< From the links.
  ExpressionPtr targets;
  ExpressionPtr pairs;  ///< What the edge is where nothing asks about its link.
  bool undirected = false;
  bool one_each = false;  ///< Each of `pairs` is exactly one link.
};

/// An edge with label variables, a restriction or summaries.
struct PathEdge {
  SearchEdge search;
  ExpressionPtr relaxed;  ///< The same path without those, which holds wherever the edge does.
  /// For each label, the values that it has on the path's links.
  std::vector<ExpressionPtr> ranges;
  /// The labels that some paths never meet, and that something else must therefore bind first.
  TagSet waits;
};

/// The node is one of the values of a scalar over other nodes.
struct Binding {
  Tag tag = 0;
  ScalarPtr scalar;
  bool single = true;  ///< It has at most one value.
};

struct GraphGroup {
  GraphPtr body;
  TagSet counted;  ///< With none, the count is 1 or 0.
  uint64_t least = 0;
  std::optional<uint64_t> most;
  std::optional<Tag> counter;
  std::vector<Collection> collections;
  bool is_drawn = false;  ///< A count rather than an EXISTS.
  bool weighs = false;    ///< Its count multiplies the matches outside.

  bool only_tests() const { return least <= 1 && (!most || most == 0U); }
};

/// Alternatives, one of which must hold.
struct Choice {
  std::vector<GraphPtr> branches;
};

/// A pattern with its names looked up. Its nodes are tags, and a match gives each a value such that all parts hold.
struct QueryGraph {
  TagSet own;        ///< The nodes that nothing outside binds or reads.
  TagSet constants;  ///< Those of them that a test pins to one value.
  std::vector<GraphEdge> edges;
  std::vector<LinkEdge> links;
  std::vector<PathEdge> paths;
  std::vector<Binding> bindings;
  std::vector<ScalarPtr> conditions;
  std::vector<GraphGroup> groups;
  std::vector<Choice> choices;

  void AddTest(Tag tag, ExpressionPtr test) { edges.push_back({tag, tag, std::move(test)}); }
  /// Adds all parts of the other.
  void Absorb(const QueryGraph& other);
};

/// The nodes that it shares with the graph around it.
TagSet OuterTags(const QueryGraph& graph);
TagSet TagsOf(const Choice& choice);
/// The counter and the lists.
TagSet ResultsOf(const GraphGroup& group);
/// The ends and the labels.
TagSet ArgumentsOf(const PathEdge& path);
/// The nodes that each part other than a plain edge touches.
std::vector<TagSet> TiesOf(const QueryGraph& graph);
/// The summaries, counters and lists, which only their own part can bind.
TagSet ResultsOf(const QueryGraph& graph);

bool Includes(const TagSet& all, const TagSet& some);

/// The nodes whose values can be listed once those of `given` are.
TagSet Reachable(const QueryGraph& graph, TagSet given);
bool IsReady(const Choice& choice, const TagSet& given);

/// Whether it can fail for some values, so that it has to wait for the rest of the pattern.
bool MayRaise(const QueryGraph& graph);
bool MayRaise(SummaryKind summary);
/// Whether a part reads a relation of a fixed point in progress.
bool IsChanging(const QueryGraph& graph);
bool IsChanging(const Scalar& scalar);

}  // namespace tarski
