#include "algebra/tags/reshape.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/kernels/marks.h"
#include "algebra/machine.h"
#include "algebra/tags/output.h"
#include "algebra/tags/pipeline.h"
#include "algebra/tags/row_index.h"

namespace tarski {
namespace {

class ProjectStage final : public FilterStage {
 public:
  ProjectStage(const TagSet& tags, std::optional<Tag> cluster, const Demand& after, Stage& next)
      : FilterStage(after, next), cluster_(cluster), seen_(tags.size() - (cluster ? 1 : 0)) {
    std::copy_if(tags.begin(), tags.end(), std::back_inserter(tags_), [&](Tag tag) { return tag != cluster; });
    key_.resize(tags_.size());
  }

  bool Push(Batch& batch) override {
    batch.weights.clear();
    return Pass(batch, [&](size_t row) {
      if (cluster_ && batch.At(*cluster_, row) != current_) {
        Finish();
        current_ = batch.At(*cluster_, row);
      }
      for (size_t i = 0; i < tags_.size(); ++i) key_[i] = batch.At(tags_[i], row);
      if (key_.size() != 1 || key_[0] == kNoId) return seen_.Insert(key_.data()).second;
      if (!marks_.Set(key_[0])) return false;
      marked_.push_back(key_[0]);
      return true;
    });
  }

  void Finish() override {
    seen_.Clear();
    marks_.Reset(marked_);
    marked_.clear();
  }

 private:
  std::optional<Tag> cluster_;
  Id current_ = kNoId;
  std::vector<Tag> tags_;
  std::vector<Id> key_;
  RowIndex seen_;
  kernels::Marks marks_;  ///< In place of `seen_` for rows of one value.
  std::vector<Id> marked_;
};

class SliceStage final : public FilterStage {
 public:
  SliceStage(uint64_t begin, uint64_t end, const Demand& after, Stage& next)
      : FilterStage(after, next), begin_(begin), end_(end) {}

  bool Push(Batch& batch) override {
    const uint64_t first = std::exchange(seen_, seen_ + batch.rows);
    return Pass(batch, [&](size_t row) { return first + row >= begin_ && first + row < end_; }) && seen_ < end_;
  }
  void Finish() override { seen_ = 0; }

 private:
  uint64_t begin_;
  uint64_t end_;
  uint64_t seen_ = 0;
};

}  // namespace

ExpressionPtr Project(Expressions& expressions, const ExpressionPtr& input, const TagSet& tags,
                      std::optional<Tag> cluster, double oids) {
  const auto make = [tags, cluster](Machine&, const Items&) {
    return Step{.reads = tags,
                .open = [tags, cluster](const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<ProjectStage>(tags, cluster, after, next);
                },
                .sharing = cluster ? Sharing::kClusters : Sharing::kOne,
                .weights = false};
  };
  return AddStep(expressions, input, {"project", PrintTags(expressions, {tags.begin(), tags.end()}), {}, oids, make});
}

ExpressionPtr Slice(Expressions& expressions, const ExpressionPtr& input, uint64_t skip,
                    std::optional<uint64_t> limit) {
  const uint64_t end = Plus(skip, limit.value_or(kTooMany));
  const auto make = [skip, end](Machine&, const Items&) {
    return Step{.open = [skip, end](const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<SliceStage>(skip, end, after, next);
                },
                .sharing = Sharing::kLimit};
  };
  const std::string arguments = fmt::format("{}..{}", skip, limit ? std::to_string(end) : "");
  return AddStep(expressions, input,
                 {"slice", arguments, {}, std::min(OidsOf(input), static_cast<double>(end - skip)), make});
}

ExpressionPtr Concat(Expressions& expressions, const std::vector<ExpressionPtr>& parts) {
  double oids = 0;
  for (const ExpressionPtr& part : parts) oids += OidsOf(part);
  const auto make = [](Machine& machine, const Items& streams) {
    const auto open = [&context = machine.context(), streams](const Demand& after, Stage& next) -> StagePtr {
      return std::make_unique<Sink>([&context, streams, &after, &next](Batch&) {
        bool more = true;
        for (size_t i = 0; more && i < streams.size(); ++i) {
          RunStream(context, std::get<StreamPtr>(streams[i]), after,
                    [&](Batch& batch) { return more = more && next.Push(batch); });
        }
        return more;
      });
    };
    return Step{.open = open, .sharing = Sharing::kOne, .closes = true};
  };
  return AddStep(expressions, nullptr, {"concat", "", parts, oids, make});
}

}  // namespace tarski
