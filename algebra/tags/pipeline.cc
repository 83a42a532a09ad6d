#include "algebra/tags/pipeline.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "algebra/machine.h"

namespace tarski {
namespace {

using Clock = std::chrono::steady_clock;

double NanosecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::nano>(Clock::now() - start).count();
}

Demand DemandBefore(const Step& step, Demand after) {
  if (step.closes) after.tags.clear();
  for (const Tag tag : step.writes) after.tags.erase(tag);
  after.tags.insert(step.reads.begin(), step.reads.end());
  after.weights = step.weights.value_or(after.weights);
  return after;
}

/// Stands between two steps under EXPLAIN ANALYZE: what passes is the earlier one's size, and not its time.
class Meter final : public Stage {
 public:
  Meter(Measure* before, Measure* after, Stage& next) : before_(before), after_(after), next_(next) {
    if (before_ != nullptr) before_->sized = true;
  }

  bool Push(Batch& batch) override {
    if (before_ != nullptr) before_->size += batch.rows;
    const auto start = Clock::now();
    const bool more = next_.Push(batch);
    const auto spent = static_cast<int64_t>(NanosecondsSince(start));
    if (before_ != nullptr) before_->nanoseconds -= spent;
    if (after_ != nullptr) after_->nanoseconds += spent;
    return more;
  }

 private:
  Measure* before_;
  Measure* after_;
  Stage& next_;
};

/// Cuts a batch into morsels that each take a few dozen microseconds.
class Morsels {
 public:
  size_t size() const { return size_; }
  double nanoseconds_per_row() const { return per_row_; }

  bool Push(Batch& batch, size_t begin, size_t rows, const TagSet& tags, Stage& next) {
    constexpr double kTarget = 60'000;
    constexpr size_t kLargest = 2048;
    const auto start = Clock::now();
    const bool more = next.Push(rows == batch.rows ? batch : Cut(batch, begin, rows, tags));
    per_row_ = NanosecondsSince(start) / static_cast<double>(rows);
    size_ = std::clamp<size_t>(static_cast<size_t>(kTarget / (per_row_ + 1)), 1, std::min(kLargest, size_ * 8));
    return more;
  }

 private:
  Batch& Cut(const Batch& batch, size_t begin, size_t rows, const TagSet& tags) {
    morsel_.rows = rows;
    for (const Tag tag : tags) {
      const Id* first = batch.columns[tag].data() + begin;
      morsel_.Column(tag).assign(first, first + rows);
    }
    morsel_.weights.clear();
    if (!batch.weights.empty()) morsel_.weights.assign(&batch.weights[begin], &batch.weights[begin] + rows);
    return morsel_;
  }

  Batch morsel_;
  size_t size_ = 1;
  double per_row_ = 0;
};

}  // namespace

class Pipeline::Funnel final : public Stage {
 public:
  explicit Funnel(Stage& next) : next_(next) {}

  bool Push(Batch& batch) override {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(open_, false)) return false;  // Stays shut if the next stage throws.
    return open_ = next_.Push(batch);
  }
  void Finish() override { open_ = true; }

 private:
  Stage& next_;
  std::mutex mutex_;
  bool open_ = true;
};

/// Stands after each step that expands, on the calling thread's lane only.
class Pipeline::Exchange final : public Stage {
 public:
  Exchange(Pipeline& pipeline, size_t position, Stage& next)
      : pipeline_(pipeline), position_(position), may_fork_(pipeline.MayFork(position)), next_(next) {}

  bool Push(Batch& batch) override {
    constexpr double kWarmUp = 300'000;
    constexpr double kWorthForking = 150'000;
    const size_t rows = batch.rows;
    if (pipeline_.forked_ || rows == 1) return next_.Push(batch);
    for (size_t done = 0; done < rows;) {
      pipeline_.context_.budget.Check();
      const size_t left = rows - done;
      if (may_fork_ && left > 1 && morsels_.nanoseconds_per_row() * static_cast<double>(left) > kWorthForking &&
          NanosecondsSince(pipeline_.started_) > kWarmUp) {
        return Fork(batch, done);
      }
      const size_t size = std::min(left, morsels_.size());
      if (!morsels_.Push(batch, done, size, tags(), next_)) return false;
      done += size;
    }
    return true;
  }

 private:
  const TagSet& tags() const { return pipeline_.demands_[position_].tags; }

  bool Fork(Batch& batch, size_t done) {
    const size_t rows = batch.rows;
    const size_t shares = size_t{4} * pipeline_.context_.threads();
    std::atomic<size_t> next_row = done;
    std::atomic<bool> more = true;
    pipeline_.forked_ = true;
    pipeline_.context_.InParallel([&](unsigned worker) {
      Morsels own;
      Morsels& morsels = worker == 0 ? morsels_ : own;
      try {
        Stage& next = *pipeline_.LaneOf(worker).entries[position_];
        while (more) {
          pipeline_.context_.budget.Check();
          const size_t size = std::min(morsels.size(), (rows - std::min<size_t>(rows, next_row)) / shares + 1);
          const size_t begin = next_row.fetch_add(size);
          if (begin >= rows) break;
          if (!morsels.Push(batch, begin, std::min(size, rows - begin), tags(), next)) more = false;
        }
      } catch (...) {
        more = false;
        throw;
      }
    });
    pipeline_.forked_ = false;
    return more;
  }

  Pipeline& pipeline_;
  size_t position_;
  bool may_fork_;
  Stage& next_;
  Morsels morsels_;
};

Pipeline::Pipeline(const Context& context, StreamPtr stream, Demand demand, Stage& end, Threads threads)
    : context_(context), stream_(std::move(stream)), parallel_(threads == Threads::kAll && context.threads() > 1) {
  demands_.push_back(std::move(demand));
  for (const Stream* part = stream_.get(); part != nullptr; part = part->input().get()) {
    steps_.push_back(&part->step());
    demands_.push_back(DemandBefore(part->step(), demands_.back()));
  }
  std::reverse(steps_.begin(), steps_.end());
  std::reverse(demands_.begin(), demands_.end());

  while (shared_ < steps_.size() && steps_[shared_]->sharing < Sharing::kMerged) ++shared_;
  const bool merged = shared_ < steps_.size() && steps_[shared_]->sharing == Sharing::kMerged;
  if (merged) {
    ++shared_;
  } else if (std::any_of(steps_.begin(), steps_.end(), [](const Step* s) { return s->sharing == Sharing::kLimit; })) {
    parallel_ = false;
  }
  after_lanes_ = &end;
  if (Measure* last = steps_.back()->measure; last != nullptr) {
    parallel_ = false;
    after_lanes_ = tail_.owned.emplace_back(std::make_unique<Meter>(last, nullptr, end)).get();
  }
  OpenLane(tail_, shared_, steps_.size(), *after_lanes_, false);
  if (shared_ < steps_.size()) after_lanes_ = tail_.entries[shared_];
  if (parallel_ && !merged) after_lanes_ = (funnel_ = std::make_unique<Funnel>(*after_lanes_)).get();
  lanes_.resize(parallel_ ? context.threads() : 1);
  OpenLane(lanes_[0], 0, shared_, *after_lanes_, threads == Threads::kAll);
  first_ = shared_ == 0 ? after_lanes_ : lanes_[0].entries[0];
}

Pipeline::~Pipeline() = default;

void Pipeline::OpenLane(Lane& lane, size_t begin, size_t end, Stage& last, bool with_exchanges) {
  lane.stages.resize(end);
  lane.entries.resize(end);
  Stage* next = &last;
  const auto own = [&](StagePtr stage) { return next = lane.owned.emplace_back(std::move(stage)).get(); };
  for (size_t i = end; i-- > begin;) {
    lane.stages[i] = own(steps_[i]->open(demands_[i + 1], *next));
    if (steps_[i]->measure != nullptr) {
      own(std::make_unique<Meter>(i == 0 ? nullptr : steps_[i - 1]->measure, steps_[i]->measure, *next));
    }
    lane.entries[i] = next;
    if (with_exchanges && i > 0 && steps_[i - 1]->expands) own(std::make_unique<Exchange>(*this, i, *next));
  }
}

Pipeline::Lane& Pipeline::LaneOf(unsigned worker) {
  Lane& lane = lanes_[worker];
  if (lane.stages.empty()) OpenLane(lane, 0, shared_, *after_lanes_, false);
  return lane;
}

bool Pipeline::MayFork(size_t position) const {
  for (size_t i = position; i < shared_; ++i) {
    if (steps_[i]->sharing == Sharing::kClusters && position > 1) return false;
  }
  return parallel_;
}

void Pipeline::Run() {
  Batch one{.rows = 1};
  Run(one);
}

void Pipeline::Run(Batch& input) {
  if (parallel_) started_ = Clock::now();
  first_->Push(input);
  for (size_t i = 0; i < steps_.size(); ++i) {
    Stage& stage = *(i < shared_ ? lanes_[0] : tail_).stages[i];
    for (size_t worker = 1; i < shared_ && worker < lanes_.size(); ++worker) {
      if (lanes_[worker].stages.empty()) continue;
      Stage& other = *lanes_[worker].stages[i];
      if (steps_[i]->sharing == Sharing::kMerged) {
        stage.Absorb(other);
      } else {
        other.Finish();
      }
    }
    Measure* const measure = steps_[i]->measure;
    const auto start = measure == nullptr ? Clock::time_point() : Clock::now();
    stage.Finish();
    if (measure != nullptr) measure->nanoseconds += static_cast<int64_t>(NanosecondsSince(start));
  }
  if (funnel_ != nullptr) funnel_->Finish();
}

void RunStream(const Context& context, const StreamPtr& stream, Demand demand, std::function<bool(Batch&)> take) {
  Sink sink(std::move(take));
  Pipeline(context, stream, std::move(demand), sink, Pipeline::Threads::kAll).Run();
}

}  // namespace tarski
