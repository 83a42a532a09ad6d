#pragma once

#include <optional>
#include <vector>

#include "algebra/hash_table.h"
#include "algebra/paths/footprint.h"
#include "algebra/paths/product.h"
#include "algebra/paths/radix_heap.h"

namespace tarski::paths {

/// A summary as a cost that is to be least, and that a further step never lowers.
struct Measure {
  enum class Kind { kLength, kSum, kPeak, kWidth, kProduct };

  /// Nothing for a summary that adds over paths, or that a longer path improves.
  static std::optional<Measure> Of(const Summary& summary);

  /// The cost of zero steps.
  double Origin() const;
  /// False where zero steps have no value.
  bool has_zero_steps() const { return kind != Kind::kPeak && kind != Kind::kWidth; }
  double ValueOf(double cost) const { return kind == Kind::kWidth || kind == Kind::kProduct ? -cost : cost; }
  bool operator==(const Measure&) const = default;

  Kind kind = Kind::kLength;
  Operand weight = 0;
};

/// The cheapest walks from one vertex: breadth-first for lengths, and by Dijkstra's algorithm for weights.
class BestFirst {
 public:
  struct Limits {
    /// Only a search for lengths stops early. With weights, any link further on may be negative or have none.
    Id end = kNoId;
    size_t most = SIZE_MAX;
    Footprint* avoid = nullptr;  ///< Steps that it does not allow are left out.
  };

  BestFirst(Product& product, Measure measure);

  /// False where it meets a weight that is missing, that lowers a cost, or that a double cannot add exactly.
  [[nodiscard]] bool Run(Vertex from, double cost, const Limits& limits);
  /// Call it when the product forgets.
  void Forget() { solved_ = kNone; }
  /// The cost after one more step, or NaN as for Run.
  double Extend(double cost, const Arc& arc);

  const Measure& measure() const { return measure_; }
  /// The nodes where a match ends, cheapest first, and for each the vertex at the end of its best walk.
  /// Zero steps count only if the measure has a value for them.
  IdIndex& ends() { return ends_; }
  Vertex arrival(uint32_t position) const { return arrivals_[position]; }
  double cost(Vertex vertex) const { return labels_[vertex].cost; }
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
  Vertex solved_ = kNone;  ///< The vertex from which the last search ran without limits.
  std::vector<Label> labels_;
  std::vector<Arc> last_arcs_;
  std::vector<Vertex> queue_;
  size_t queue_front_ = 0;
  RadixHeap heap_;
  HashMap<uint64_t, uint64_t> slack_;
  IdIndex ends_;
  std::vector<Vertex> arrivals_;
  std::vector<Vertex> settled_;
};

}  // namespace tarski::paths
