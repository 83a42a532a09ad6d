// Exactly n steps, for n too large to spell out.

#include <bit>

#include "algebra/kernels/intersect.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/paged.h"
#include "algebra/kernels/regular.h"

namespace tarski::kernels {
namespace {

class PowerRelation final : public Kernel {
 public:
  PowerRelation(const Context& context, RelationPtr step, uint64_t steps)
      : Kernel(context, {.bounded = step->traits().bounded, .changing = step->traits().changing}, Weight(*step)),
        step_(std::move(step)),
        steps_(steps) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Walker>(Share(this)); }
  std::vector<Id> Lefts() const override { return step_->Lefts(); }

 private:
  /// Moves a frontier step by step. Once a frontier comes again (Brent's method), whole periods are skipped.
  class Walker final : public Cursor {
   public:
    explicit Walker(std::shared_ptr<const PowerRelation> power)
        : power_(std::move(power)), step_(power_->step_->Open()) {}

    Ids Row(Id left) override {
      if (const Relation* built = power_->built_.get()) return built->adjacency()->Row(left);
      if (left != left_) {
        Walk({&left, 1}, row_);
        row_.resize(SortDistinct(row_));
        left_ = power_->traits().changing ? kNoId : left;
      }
      return row_;
    }
    bool Contains(Id left, Id right) override {
      const Ids row = Row(left);
      return std::binary_search(row.begin(), row.end(), right);
    }
    void Image(Ids lefts, std::vector<Id>& out) override { Walk(lefts, out); }

   private:
    void Walk(Ids lefts, std::vector<Id>& frontier) {
      const uint64_t steps = power_->steps_;
      step_->Image(lefts, frontier);
      std::vector<Id> saved;
      Marks in_saved;
      uint64_t saved_at = 0;
      for (uint64_t taken = 1; taken < steps && !frontier.empty(); ++taken) {
        power_->context().budget.Check();
        if (frontier.size() == saved.size() && CountMarked(frontier, in_saved) == saved.size()) {
          taken = steps - (steps - taken) % (taken - saved_at);
          saved.clear();
          if (taken == steps) break;
        } else if (std::has_single_bit(taken)) {
          in_saved.Reset();
          in_saved.SetAll(frontier);
          saved = frontier;
          saved_at = taken;
        }
        step_->Image(frontier, next_);
        frontier.swap(next_);
        work_ += frontier.size() + 4;
        if (work_ >= Amortized<Relation>::kInstalment) power_->Pay(std::exchange(work_, 0));
        if (const Relation* built = power_->built_.get()) return built->Open()->Image(lefts, frontier);
      }
    }

    std::shared_ptr<const PowerRelation> power_;
    std::unique_ptr<Cursor> step_;
    Id left_ = kNoId;
    std::vector<Id> row_;
    std::vector<Id> next_;
    uint64_t work_ = 0;
  };

  RelationPtr MakeInverse() const override { return Power(context(), step_->Inverse(), steps_); }
  double EstimateLeftsCost() const override { return step_->LeftsCost(); }

  void Pay(uint64_t work) const {
    if (!traits().bounded || traits().changing) return;
    const double products = 2.0 * std::bit_width(steps_);
    built_.Pay(context().budget, work, 2 * products * weight(), [&](uint64_t paid) {
      return BySquaring(std::min(static_cast<double>(paid) / products, SpareMemory(context()) / (4 * sizeof(Id))));
    });
  }

  /// Null if some power has more than `most` pairs. Powers stay small on the long chains and cycles where walking is
  /// slow, and where they grow, frontiers soon repeat.
  RelationPtr BySquaring(double most) const {
    const RelationPtr step = MaterializeUpTo(context(), step_, most);
    RelationPtr power = step;
    for (int bit = static_cast<int>(std::bit_width(steps_)) - 2; bit >= 0 && power; --bit) {
      Relations factors = {power, power};
      if ((steps_ >> bit & 1) != 0) factors.push_back(step);
      power = MaterializeUpTo(context(), Compose(context(), std::move(factors)), most);
    }
    return power;
  }

  RelationPtr step_;
  uint64_t steps_;
  mutable Amortized<Relation> built_;
};

}  // namespace

RelationPtr Power(const Context& context, RelationPtr step, uint64_t steps) {
  return std::make_shared<PowerRelation>(context, std::move(step), steps);
}

}  // namespace tarski::kernels
