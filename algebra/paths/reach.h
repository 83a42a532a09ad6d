#pragma once

#include <functional>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/components.h"
#include "algebra/paths/product.h"

namespace tarski::paths {

/// Which ends a walk reaches, and with which labels. This is GRE's factoring: a label is part of the search's state,
/// and takes its value from the first link that meets it.
class Reach {
 public:
  /// Receives ends that share a complete binding.
  using Report = std::function<void(Binding binding, Ids ends)>;

  explicit Reach(Product& product) : product_(product), steps_(product.steps()) {}

  /// Reports each answer once. `end` is kNoId or the only end wanted. It may stop after `most` answers.
  void Run(Id start, Binding binding, Id end, size_t most, const Report& report);
  /// Call it when the product forgets.
  void Forget();

 private:
  /// A strong component of the product. Its ranges in `ends_` and `successors_` end where the next one's begin.
  struct Component {
    size_t first_end = 0;
    size_t first_successor = 0;
    Binding binding = 0;
  };

  void BreadthFirst(Vertex root, Id end, size_t most, const Report& report);
  void ThroughComponents(Vertex root, Id end, const Report& report);
  void Condense(std::span<const Vertex> members);
  void ReportNew(Binding binding, Ids ends, const Report& report);

  Product& product_;
  Steps& steps_;
  IdIndex seen_;
  HashSet<uint64_t> reported_;
  std::vector<Id> fresh_;

  /// Searches from many starts share the components, and each walks only the graph of those.
  Components numbers_;
  std::vector<Component> components_{1};
  std::vector<Id> ends_;
  std::vector<uint32_t> successors_;
  /// While all accepting vertices have one state and complete bindings, no two of them are the same answer.
  Automaton::State accepting_state_ = kNone;
  bool may_repeat_ = false;
};

}  // namespace tarski::paths
