#include "algebra/tags/output.h"

#include <algorithm>

namespace tarski {

Output::Output(const Demand& after, const std::vector<Tag>& own, Stage& next) : weights_(after.weights), next_(next) {
  const TagSet owned(own.begin(), own.end());
  for (const Tag tag : after.tags) (owned.contains(tag) ? filled_ : carried_).push_back(tag);
  if (!after.tags.empty()) batch_.Column(*after.tags.rbegin());
  cells_.resize(filled_.size());
}

std::vector<Id>* Output::Column(Tag tag) {
  const auto found = std::find(filled_.begin(), filled_.end(), tag);
  return found == filled_.end() ? nullptr : &cells_[found - filled_.begin()];
}

bool Output::AddEach(const Batch& input, size_t begin, std::span<const uint32_t> parents) {
  const size_t before = parents_.size();
  parents_.resize(before + parents.size());
  for (size_t i = 0; i < parents.size(); ++i) parents_[before + i] = begin + parents[i];
  batch_.rows += parents.size();
  return batch_.rows < kFull || Flush(input);
}

bool Output::Flush(const Batch& input) {
  const size_t rows = batch_.rows;
  if (rows == 0) return true;
  for (const Tag tag : carried_) {
    batch_.columns[tag].resize(rows);
    Id* to = batch_.columns[tag].data();
    const Id* from = input.columns[tag].data();
    for (size_t i = 0; i < rows; ++i) to[i] = from[parents_[i]];
  }
  if (lists() && weights_ && !input.weights.empty()) {
    batch_.weights.resize(rows);
    for (size_t i = 0; i < rows; ++i) batch_.weights[i] = input.weights[parents_[i]];
  }
  for (size_t i = 0; i < filled_.size(); ++i) batch_.columns[filled_[i]].swap(cells_[i]);
  const bool more = next_.Push(batch_);
  for (size_t i = 0; i < filled_.size(); ++i) {
    batch_.columns[filled_[i]].swap(cells_[i]);
    cells_[i].clear();
  }
  batch_.weights.clear();
  batch_.rows = 0;
  parents_.clear();
  return more;
}

bool FilterStage::PassKept(Batch& batch, size_t count) {
  if (count == 0) return true;
  if (count < batch.rows) {
    const auto compact = [&](auto* cells) {
      for (size_t i = 0; i < count; ++i) cells[i] = cells[kept_[i]];
    };
    for (const Tag tag : tags_) compact(batch.columns[tag].data());
    if (!batch.weights.empty()) compact(batch.weights.data());
    batch.rows = count;
  }
  return next_.Push(batch);
}

}  // namespace tarski
