#pragma once

#include <vector>

#include "algebra/paths/best_first.h"

namespace tarski::paths {

/// The best restricted path to each end, under a measure.
///
/// It runs the plain search first. Where the best walk to an end keeps to the restriction, that is the answer; this
/// settles every end of an acyclic graph or of `r+`. For the other ends it fixes one step after another, and the plain
/// search from each prefix, around what the prefix has used, either completes it or shows that it leads nowhere better.
class BranchAndBound {
 public:
  enum class Goal { kAnyPath, kLeastCost, kWitness };
  struct Best {
    double cost = 0;
    std::vector<Id> nodes;  ///< For Goal::kWitness.
  };

  BranchAndBound(Product& product, Restriction restriction)
      : product_(product), footprint_(product.steps().regex(), restriction) {}

  /// False as for BestFirst::Run. `end` is kNoId or the only end wanted. Only Goal::kAnyPath stops at `most` ends.
  [[nodiscard]] bool Run(BestFirst& search, Vertex root, Id end, size_t most, Goal goal);

  Ids ends() const { return ends_.ids(); }
  const Best& best(size_t position) const { return best_[position]; }

 private:
  /// An end that a prefix might still improve, but not to below `bound`.
  struct Prospect {
    Id end = 0;
    double bound = 0;
  };
  struct Frame {
    Vertex vertex = 0;
    double cost = 0;
    Arcs arcs;  ///< Those still to try.
    std::vector<Prospect> prospects;
    bool forced = false;  ///< It has one way on, which is taken without a look ahead.
  };

  bool Visit(Vertex vertex, double cost);
  bool LookAhead(Frame& frame);
  void CheckWalks();
  bool Promising(Frame& frame);
  bool Improves(Id end, double cost);
  /// Returns where the witness goes, filled with the nodes of the first `prefix` frames, or null if none is wanted.
  std::vector<Id>* Record(Id end, double cost, size_t prefix);

  Product& product_;
  Footprint footprint_;
  BestFirst* search_ = nullptr;
  Id end_ = kNoId;
  size_t most_ = SIZE_MAX;
  Goal goal_ = Goal::kAnyPath;

  std::vector<Frame> path_;
  IdIndex ends_;
  std::vector<Best> best_;
  /// The tree of the last look ahead, by vertex.
  struct Branch {
    Vertex first_child = kNone;
    Vertex next_sibling = kNone;
    bool keeps_restriction = false;
  };
  std::vector<Branch> tree_;
};

}  // namespace tarski::paths
