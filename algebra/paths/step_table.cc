#include "algebra/paths/step_table.h"

#include <atomic>

namespace tarski::paths {
namespace {

constexpr size_t kBlockNodes = 1024;

}  // namespace

StepTable::StepTable(const Steps& steps, Measure measure) {
  const Context& context = steps.context();
  for (uint32_t letter = 0; letter < steps.regex().letters().size(); ++letter) {
    for (const Id node : steps.Pairs(letter)->Lefts()) nodes_.Insert(node);
  }
  rows_.resize(nodes_.size());
  blocks_.resize((nodes_.size() + kBlockNodes - 1) / kBlockNodes);
  std::atomic<size_t> next = 0;
  const auto work = [&](unsigned /*worker*/) {
    Steps own(context, steps.regex(), steps.operands(), /*by_link=*/measure.is_weighted());
    for (size_t index = next++; index < blocks_.size(); index = next++) Fill(index, own, measure);
  };
  blocks_.size() > 2 ? context.InParallel(work) : work(0);

  for (Block& block : blocks_) {
    all_fit_ &= block.all_fit;
    for (const size_t index : std::exchange(block.to_sinks, {})) {
      block.steps[index].to = nodes_.Insert(block.steps[index].to).first;
    }
  }
  rows_.resize(nodes_.size());
}

void StepTable::Fill(size_t index, Steps& steps, Measure measure) {
  const Context& context = steps.context();
  const size_t first = index * kBlockNodes;
  const Ids nodes = nodes_.ids().subspan(first, std::min(kBlockNodes, nodes_.size() - first));
  const size_t letters = steps.regex().letters().size();
  const Binding no_labels = steps.bindings().Intern({});
  RowReader* const weights = measure.is_weighted() ? &steps.reader(measure.weight) : nullptr;

  Block block;
  size_t pairs = 0;
  for (uint32_t letter = 0; letter < letters; ++letter) {
    for (const Id node : nodes) pairs += steps.Neighbours(letter, node).size();
  }
  block.steps.reserve(pairs);
  std::array<size_t, kBlockNodes + 1> offsets{};
  for (size_t row = 0; row < nodes.size(); ++row) {
    context.budget.Check();
    for (uint32_t letter = 0; letter < letters; ++letter) {
      for (const Hop& hop : steps.Follow(letter, nodes[row], no_labels)) {
        double weight = 1;
        if (weights != nullptr) {
          weight = hop.link == kNoId ? Measure::kUnfit : measure.Weigh(weights->Row(hop.link), context.values);
        }
        block.all_fit &= !std::isnan(weight);
        const Vertex to = nodes_.Find(hop.to);
        if (to == kNone) block.to_sinks.push_back(block.steps.size());
        block.steps.emplace_back(to == kNone ? hop.to : to, weight);
      }
    }
    offsets[row + 1] = block.steps.size();
  }
  blocks_[index] = std::move(block);
  const Step* const all = blocks_[index].steps.data();
  for (size_t row = 0; row < nodes.size(); ++row) rows_[first + row] = {all + offsets[row], all + offsets[row + 1]};
}

}  // namespace tarski::paths
