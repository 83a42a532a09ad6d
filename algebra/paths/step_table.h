#pragma once

#include <bit>
#include <span>
#include <vector>

#include "algebra/paths/arc.h"
#include "algebra/paths/id_index.h"
#include "algebra/paths/measure.h"
#include "algebra/paths/steps.h"

namespace tarski::paths {

/// Every step that some letter allows, with its weight beside its far end. In the operands, a weighted step lies in
/// four relations, which a search reads at random; this reads them once, in order, on all threads.
class StepTable {
 public:
  /// Twelve bytes.
  class Step {
   public:
    Step(Vertex far_end, double weight) : to(far_end), weight_(std::bit_cast<Bits>(weight)) {}
    double weight() const { return std::bit_cast<double>(weight_); }

    Vertex to;

   private:
    using Bits = std::array<uint32_t, 2>;
    Bits weight_;
  };

  /// The letters must have no class test and no variable.
  StepTable(const Steps& steps, Measure measure);

  /// The nodes with a step at either end. A vertex is a position here.
  const IdIndex& nodes() const { return nodes_; }
  std::span<const Step> From(Vertex vertex) const {
    if (vertex >= sources_) return {};
    const Block& block = blocks_[vertex / kBlockNodes];
    const size_t* const offset = &block.offsets[vertex % kBlockNodes];
    return {shares_[block.share].steps.data() + offset[0], offset[1] - offset[0]};
  }
  /// Whether no weight is Measure::kUnfit.
  bool all_fit() const { return all_fit_; }

 private:
  static constexpr size_t kBlockNodes = 1024;

  /// What one thread has read. A few large arrays get huge pages, which many small ones would not.
  struct Share {
    std::vector<Step> steps;
    std::vector<size_t> to_sinks;  ///< Those whose `to` is still an id, since no step leaves that node.
    bool all_fit = true;
  };
  /// Where the steps from consecutive vertices are.
  struct Block {
    unsigned share = 0;
    std::array<size_t, kBlockNodes + 1> offsets{};
  };

  void Fill(size_t index, Steps& steps, Measure measure, Share& share);

  IdIndex nodes_;
  size_t sources_ = 0;  ///< The vertices that steps leave come first.
  std::vector<Share> shares_;
  std::vector<Block> blocks_;
  bool all_fit_ = true;
};

}  // namespace tarski::paths
