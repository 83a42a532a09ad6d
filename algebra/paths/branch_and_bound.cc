#include "algebra/paths/branch_and_bound.h"

#include <algorithm>
#include <cmath>

namespace tarski::paths {

bool BranchAndBound::Run(BestFirst& search, Vertex root, Id end, size_t most, Goal goal) {
  search_ = &search;
  end_ = end;
  most_ = goal == Goal::kAnyPath ? most : SIZE_MAX;
  goal_ = goal;
  ends_.Clear();
  best_.clear();
  path_.clear();
  footprint_.Reset(product_[root].node, product_[root].node);
  if (!Visit(root, search.measure().Origin())) return false;
  while (!path_.empty() && ends_.size() < most_) {
    product_.budget().Check();
    Frame& frame = path_.back();
    if (frame.arcs.empty() || !Promising(frame)) {
      path_.pop_back();
      if (!path_.empty()) footprint_.Leave();
      continue;
    }
    const Arc arc = frame.arcs.front();
    frame.arcs = frame.arcs.subspan(1);
    const Id from = product_[frame.vertex].node;
    const Id to = product_[arc.to].node;
    if (!footprint_.Allows(from, arc, to)) continue;
    const double cost = search.Extend(frame.cost, arc);
    if (std::isnan(cost)) return false;
    if (product_.Expand(arc.to).accepting && Improves(to, cost)) {
      if (std::vector<Id>* nodes = Record(to, cost, path_.size())) nodes->push_back(to);
    }
    if (footprint_.Closes(to)) continue;
    footprint_.Enter(from, arc, to);
    if (!Visit(arc.to, cost)) return false;
  }
  return true;
}

bool BranchAndBound::Visit(Vertex vertex, double cost) {
  Frame& frame = path_.emplace_back(Frame{vertex, cost, product_.Expand(vertex).arcs});
  const Id node = product_[vertex].node;
  const auto ways = std::count_if(frame.arcs.begin(), frame.arcs.end(),
                                  [&](const Arc& arc) { return footprint_.Allows(node, arc, product_[arc.to].node); });
  frame.forced = path_.size() > 1 && ways <= 1;
  return frame.forced || LookAhead(frame);
}

bool BranchAndBound::LookAhead(Frame& frame) {
  // Under a limit, the first few walks are tried alone, since they usually keep to the restriction.
  for (size_t most = path_.size() == 1 ? most_ : SIZE_MAX;; most = SIZE_MAX) {
    if (!search_->Run(frame.vertex, frame.cost, {.end = end_, .most = most, .avoid = &footprint_})) return false;
    CheckWalks();
    frame.prospects.clear();
    const std::vector<Arrival>& reached = search_->arrivals();
    for (const auto& [arrival, end, cost] : reached) {
      if (!Improves(end, cost)) continue;
      if (!tree_[arrival].keeps_restriction) {
        frame.prospects.push_back({end, cost});
      } else if (std::vector<Id>* nodes = Record(end, cost, path_.size() - 1)) {
        search_->AppendWalk(arrival, *nodes);
      }
    }
    if (reached.size() < most || ends_.size() >= most_) return true;
  }
}

/// Judges all best walks at once, by one pass down and up their tree.
void BranchAndBound::CheckWalks() {
  const std::vector<Vertex>& settled = search_->settled();
  if (tree_.size() < product_.size()) tree_.resize(product_.size());
  for (const Vertex vertex : settled) {
    const Vertex parent = search_->parent(vertex);
    tree_[vertex] = {.next_sibling = parent == kNone ? kNone : std::exchange(tree_[parent].first_child, vertex)};
  }
  const Vertex top = settled.front();
  tree_[top].keeps_restriction = true;
  for (Vertex at = top;;) {
    const Vertex child = tree_[at].first_child;
    if (child == kNone) {
      if (at == top) return;
      footprint_.Leave();
      at = search_->parent(at);
      continue;
    }
    tree_[at].first_child = tree_[child].next_sibling;
    const Id from = product_[at].node;
    const Id to = product_[child].node;
    if (!footprint_.Allows(from, search_->last_arc(child), to)) continue;
    tree_[child].keeps_restriction = true;
    if (tree_[child].first_child == kNone) continue;
    footprint_.Enter(from, search_->last_arc(child), to);
    at = child;
  }
}

bool BranchAndBound::Promising(Frame& frame) {
  std::vector<Prospect>& prospects = frame.prospects;
  while (!prospects.empty() && !Improves(prospects.back().end, prospects.back().bound)) prospects.pop_back();
  return frame.forced || !prospects.empty();
}

bool BranchAndBound::Improves(Id end, double cost) {
  if (end_ != kNoId && end != end_) return false;
  const uint32_t position = ends_.Find(end);
  return position == kNone || (goal_ != Goal::kAnyPath && cost < best_[position].cost);
}

std::vector<Id>* BranchAndBound::Record(Id end, double cost, size_t prefix) {
  const auto [position, is_new] = ends_.Insert(end);
  if (is_new) best_.emplace_back();
  Best& best = best_[position];
  best.cost = cost;
  if (goal_ != Goal::kWitness) return nullptr;
  product_.budget().Check();
  best.nodes.clear();
  for (size_t i = 0; i < prefix; ++i) best.nodes.push_back(product_[path_[i].vertex].node);
  return &best.nodes;
}

}  // namespace tarski::paths
