#pragma once

#include <atomic>
#include <memory>

#include "algebra/kernels/automaton.h"
#include "algebra/kernels/components.h"

namespace tarski::kernels {

/// The product of the graph and an automaton, with each strong component drawn into one node. All values of a
/// component have the same row, and that row holds the rows of its successors.
///
/// Each component has its heaviest successor as its parent. Walking this forest from the roots with one set of marks
/// counts all rows, each for the price of what it adds to its parent's: linear time for chains, trees, and graphs with
/// one giant component. Reach does that walk.
class Condensation {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;

  /// Null if the product has more than `most` nodes and edges, or does not fit in memory.
  static std::shared_ptr<const Condensation> Build(const Context& context, const Automaton& automaton, double most);

 private:
  friend class Reach;

  /// The product's nodes in one state, by value.
  class Numbers {
   public:
    uint32_t operator[](Id id) const {
      const size_t page = id >> kBits;
      return page < pages_.size() && !pages_[page].empty() ? pages_[page][id % (1U << kBits)] : kNone;
    }
    uint32_t& Slot(Id id) {
      const size_t page = id >> kBits;
      if (page >= pages_.size() || pages_[page].empty()) AddPage(page);
      return pages_[page][id % (1U << kBits)];
    }

   private:
    static constexpr int kBits = 10;
    void AddPage(size_t page);

    std::vector<std::vector<uint32_t>> pages_;
  };

  struct Product;
  /// A component's place in the forest: it and its descendants are `order_[first]` up to `order_[last]`.
  struct Place {
    uint32_t parent = kNone;
    uint32_t first = 0;
    uint32_t last = 0;
  };

  void Condense(const Budget& budget, const Product& product);
  void PlantForest(const Budget& budget);

  size_t size() const { return successors_.size(); }
  bool IsAncestor(uint32_t above, uint32_t below) const {
    return places_[above].first <= places_[below].first && places_[below].first < places_[above].last;
  }
  /// Whether a component's own ends are in its row.
  bool ReachesItself(uint32_t component) const { return !strict_ || cyclic_[component]; }

  std::vector<Numbers> numbers_;  ///< By state.
  uint32_t start_ = 0;
  uint32_t final_ = 0;
  bool strict_ = false;  ///< `start_` stands in for the true start, so a path takes at least one step from it.

  std::vector<uint32_t> component_;  ///< By node.
  Lists successors_;                 ///< These are by component.
  Lists ends_;                       ///< The values in the final state.
  Lists starts_;                     ///< The values in the start state, unless that is the final one.
  std::vector<bool> cyclic_;
  std::vector<Place> places_;
  std::vector<uint32_t> order_;

  /// What the walk has found, which cursors take in shares. A count is of the ends that a component reaches, its own
  /// included, plus one; 0 is unknown. Once it is known, so is `looped_` of the component's nodes.
  mutable std::vector<std::atomic<uint32_t>> counts_;
  mutable std::vector<uint8_t> looped_;
  mutable std::atomic<size_t> next_share_{0};
};

}  // namespace tarski::kernels
