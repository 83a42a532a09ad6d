#pragma once

#include <optional>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/footprint.h"
#include "algebra/paths/measure.h"
#include "algebra/paths/product.h"
#include "algebra/paths/radix_heap.h"

namespace tarski::paths {

/// The cheapest walks from one vertex: breadth-first for lengths, and by Dijkstra's algorithm for weights.
class BestFirst {
 public:
  struct Limits {
    /// Only a search for lengths stops early. With weights, any link further on may be negative or have none.
    Id end = kNoId;
    size_t most = SIZE_MAX;
    Footprint* avoid = nullptr;         ///< Steps that it does not allow are left out.
    uint64_t most_visits = UINT64_MAX;  ///< It gives up when visits() is more.
  };

  BestFirst(Product& product, Measure measure);

  /// False where it meets an unfit weight, or gives up.
  [[nodiscard]] bool Run(Vertex from, double cost, const Limits& limits);
  /// Call it when the product forgets.
  void Forget() { solved_ = last_start_ = kNone; }
  /// The cost after one more step, or Measure::kUnfit.
  double Extend(double cost, const Arc& arc);

  const Measure& measure() const { return measure_; }
  /// How many vertices all searches so far have taken from the queue.
  uint64_t visits() const { return visits_; }
  /// One for each node where a match ends, cheapest first. Zero steps count only if the measure has a value for them.
  const std::vector<Arrival>& arrivals() const { return arrivals_; }
  std::optional<Arrival> ArrivalAt(Id end) const;
  /// Appends the nodes of the best walk to `vertex`, first to last.
  void AppendWalk(Vertex vertex, std::vector<Id>& nodes) const;

  /// The tree of best walks, after a search that had something to avoid. Each vertex comes after its parent.
  const std::vector<Vertex>& settled() const { return settled_; }
  Vertex parent(Vertex vertex) const { return labels_[vertex].parent; }
  const Arc& last_arc(Vertex vertex) const { return last_arcs_[vertex]; }

 private:
  struct Label {
    double cost = 0;
    Vertex parent = kNone;
    uint32_t run = 0;
  };

  void Begin(Vertex from, double cost);
  Vertex Next();
  bool Dominated(const Product::Place& place);
  bool Relax(Vertex vertex, Arcs arcs, Footprint* avoid);

  Product& product_;
  Measure measure_;
  RowReader* weights_ = nullptr;
  const Values& values_;

  uint32_t run_ = 0;
  uint64_t visits_ = 0;
  Vertex last_start_ = kNone;
  Vertex solved_ = kNone;  ///< The vertex from which the last search ran without limits.
  std::vector<Label> labels_;
  std::vector<Arc> last_arcs_;
  std::vector<Vertex> queue_;
  size_t queue_front_ = 0;
  RadixHeap heap_;
  HashMap<uint64_t, uint64_t> slack_;
  IdIndex ends_;
  std::vector<Arrival> arrivals_;
  std::vector<Vertex> settled_;
};

}  // namespace tarski::paths
