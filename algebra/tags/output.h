#pragma once

#include <vector>

#include "algebra/tags/stream.h"

namespace tarski {

/// For a stage that makes any number of oids of each: gathers them, carries the older tags along, and hands them on.
class Output {
 public:
  /// `own` are the tags whose columns the stage fills itself.
  Output(const Demand& after, const std::vector<Tag>& own, Stage& next);

  /// Null if the tag is not in demand. The stage appends one cell to each such column for each oid that it adds.
  std::vector<Id>* Column(Tag tag);
  /// Whether any own tag is in demand. If none is, Add makes one oid that stands for all.
  bool lists() const { return !filled_.empty(); }
  /// Whether Add needs the true number, rather than just whether it is 0.
  bool counts() const { return weights_ || lists(); }

  /// Adds `count` oids that stem from a row of `input`. False if no more are wanted.
  bool Add(const Batch& input, size_t row, uint64_t count) {
    if (count == 0) return true;
    if (!lists()) {
      if (weights_) batch_.weights.push_back(Times(input.Weight(row), count));
      count = 1;
    }
    if (count == 1) {
      parents_.push_back(row);
    } else if (!carried_.empty() || !input.weights.empty()) {
      parents_.insert(parents_.end(), count, row);
    }
    batch_.rows += count;
    return batch_.rows < kFull || Flush(input);
  }
  /// Adds one oid for each of `parents`, which count rows of `input` from `begin`. Requires lists().
  bool AddEach(const Batch& input, size_t begin, std::span<const uint32_t> parents);
  /// Must come before `input` changes.
  bool Flush(const Batch& input);

 private:
  static constexpr size_t kFull = 1024;

  bool weights_;
  Stage& next_;
  std::vector<Tag> carried_;
  std::vector<Tag> filled_;
  /// The cells of those, apart from the batch, whose columns move when a later stage adds one.
  std::vector<std::vector<Id>> cells_;
  std::vector<uint32_t> parents_;
  Batch batch_;
};

/// A stage that keeps some of its oids, in place.
class FilterStage : public Stage {
 public:
  FilterStage(const Demand& after, Stage& next) : tags_(after.tags), next_(next) {}

 protected:
  /// Hands on the rows for which `keep(row)` holds. It may write to the batch's cells.
  template <typename Keep>
  bool Pass(Batch& batch, Keep keep) {
    kept_.resize(batch.rows);
    size_t count = 0;
    for (size_t row = 0; row < batch.rows; ++row) {
      kept_[count] = row;
      count += keep(row) ? 1 : 0;
    }
    return PassKept(batch, count);
  }

 private:
  bool PassKept(Batch& batch, size_t count);

  const TagSet& tags_;
  Stage& next_;
  std::vector<uint32_t> kept_;
};

}  // namespace tarski
