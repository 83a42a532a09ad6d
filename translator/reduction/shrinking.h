#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "translator/reduction/reduction.h"

namespace tarski {

/// A query graph while it is reduced. Each technique below is a function on this.
struct Shrinking {
  const Reducer& reducer;
  QueryGraph graph;
  Goal goal;
  /// The multiplicities that folded trees left on a node: it counts as often as the product of their counts for it.
  std::map<Tag, std::vector<ExpressionPtr>> factors;

  Expressions& expressions() const { return reducer.expressions(); }
  const std::string& NameOf(Tag tag) const { return expressions().NameOf(tag); }

  /// The nodes that must stay: those that are given or needed, or that a part other than a plain edge touches.
  TagSet Pinned() const;
  /// All nodes that some part touches.
  TagSet Nodes() const;
  /// Adds the nodes that can have only one value once those of `tags` have theirs.
  TagSet Determined(TagSet tags) const;

  /// After edge reduction: the node's own identity relation, or null.
  ExpressionPtr TestOf(Tag tag) const;
  /// The edges to other nodes.
  std::vector<GraphEdge> EdgesAt(Tag tag) const;
  /// The edge's relation as it leads away from one of its ends.
  ExpressionPtr From(Tag tag, const GraphEdge& edge) const;
  /// The way along the edge to the values of the node that pass its test.
  ExpressionPtr Into(Tag tag, const GraphEdge& edge) const;
  /// Removes the node with its edges.
  void Remove(Tag tag);

  /// Reports a step, and the graph that it leaves once the nodes of `combined` are one.
  void Note(const std::string& technique, const std::function<std::string()>& detail,
            const TagSet& combined = {}) const;
};

/// A link that nothing asks about leaves the graph; any other becomes a node, joined to its ends by ltag and rtag.
void PlaceLinks(Shrinking& state);
/// Conditions, groups and choices become tests and edges where they can. True if one did.
bool Select(Shrinking& state);
/// Edges between the same two nodes become one, and so do the loops and tests of a node.
void ReduceEdges(Shrinking& state);
/// Removes the nodes that nothing needs or counts, and that have one edge or two. True if there was one.
bool Chain(Shrinking& state);
/// An equality, or a group that must have a member, joins the nodes that it touches. Where nothing else does, that
/// becomes an edge.
void ImplyEdges(Shrinking& state);
/// Removes the goal's extremum if it is a leaf behind a closure. Returns the edge that gives it its one value.
std::optional<GraphEdge> DetachExtremum(Shrinking& state);
/// Removes the counted trees that nothing needs, leaving their multiplicities.
void Fold(Shrinking& state);
/// Turns the disconnected parts that nothing needs into groups, which are evaluated once. A counted part is left
/// alone unless `counted` is set.
void Isolate(Shrinking& state, bool counted);
/// Joins the nodes that are left, in order of cost.
Reduced CombineNodes(Shrinking& state);

}  // namespace tarski
