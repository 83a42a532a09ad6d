#include "algebra/paths/step_table.h"

#include <atomic>

#include "algebra/kernels/kernel.h"

namespace tarski::paths {

StepTable::StepTable(const Steps& steps, Measure measure) {
  const Context& context = steps.context();
  double size = 0;
  for (uint32_t letter = 0; letter < steps.regex().letters().size(); ++letter) {
    const RelationPtr pairs = steps.Pairs(letter);
    for (const Id node : pairs->Lefts()) nodes_.Insert(node);
    if (steps.letter(letter).step->labels.empty()) size += kernels::Weight(*pairs);
  }
  sources_ = nodes_.size();
  blocks_.resize((sources_ + kBlockNodes - 1) / kBlockNodes);
  shares_.resize(blocks_.size() > 2 ? context.threads() : 1);
  std::atomic<size_t> next = 0;
  const auto work = [&](unsigned worker) {
    Steps own(context, steps.regex(), steps.operands(), /*by_link=*/measure.is_weighted());
    Share share;
    share.steps.reserve(static_cast<size_t>(size) / shares_.size());
    for (size_t index = next++; index < blocks_.size(); index = next++) {
      blocks_[index].share = worker;
      Fill(index, own, measure, share);
    }
    shares_[worker] = std::move(share);
  };
  shares_.size() > 1 ? context.InParallel(work) : work(0);

  for (Share& share : shares_) {
    all_fit_ &= share.all_fit;
    for (const size_t index : std::exchange(share.to_sinks, {})) {
      share.steps[index].to = nodes_.Insert(share.steps[index].to).first;
    }
  }
}

void StepTable::Fill(size_t index, Steps& steps, Measure measure, Share& share) {
  const Context& context = steps.context();
  const size_t first = index * kBlockNodes;
  const Ids nodes = nodes_.ids().subspan(first, std::min(kBlockNodes, sources_ - first));
  const size_t letters = steps.regex().letters().size();
  const Binding no_labels = steps.bindings().Intern({});
  RowReader* const weights = measure.is_weighted() ? &steps.reader(measure.weight) : nullptr;

  auto& offsets = blocks_[index].offsets;
  offsets[0] = share.steps.size();
  for (size_t row = 0; row < nodes.size(); ++row) {
    context.budget.Check();
    for (uint32_t letter = 0; letter < letters; ++letter) {
      for (const Hop& hop : steps.Follow(letter, nodes[row], no_labels)) {
        double weight = 1;
        if (weights != nullptr) {
          weight = hop.link == kNoId ? Measure::kUnfit : measure.Weigh(weights->Row(hop.link), context.values);
        }
        share.all_fit &= !std::isnan(weight);
        const Vertex to = nodes_.Find(hop.to);
        if (to == kNone) share.to_sinks.push_back(share.steps.size());
        share.steps.emplace_back(to == kNone ? hop.to : to, weight);
      }
    }
    offsets[row + 1] = share.steps.size();
  }
}

}  // namespace tarski::paths
