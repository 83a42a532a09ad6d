#include <algorithm>

#include "algebra/kernels/cursors.h"
#include "algebra/kernels/kernel.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/mask.h"

namespace tarski::kernels {
namespace {

/// Takes each row from the first operand and tests it against the others.
class InterCursor final : public RowCursor {
 public:
  InterCursor(const Budget& budget, const Relations& operands)
      : RowCursor(budget), first_(operands[0]), source_(first_->Open()) {
    masks_.reserve(operands.size() - 1);
    for (size_t index = 1; index < operands.size(); ++index) {
      masks_.emplace_back(budget, operands[index], first_->traits().sorted);
    }
  }

  Ids Row(Id left) override { return Keep(left, source_->Row(left), masks_.size()); }
  Ids RowUpTo(Id left, size_t most) override {
    return KeepUpTo(*source_, left, most, [&](Ids row) { return Keep(left, row, masks_.size()); });
  }
  uint64_t Count(Id left) override {
    return masks_.back().CountInside(left, Keep(left, source_->Row(left), masks_.size() - 1));
  }
  bool Contains(Id left, Id right) override {
    return source_->Contains(left, right) &&
           std::all_of(masks_.begin(), masks_.end(), [&](Mask& mask) { return mask.Contains(left, right); });
  }

 private:
  Ids Keep(Id left, Ids row, size_t masks) {
    budget().Check();
    for (size_t index = 0; index < masks; ++index) row = masks_[index].Keep(left, row, true);
    return row;
  }

  RelationPtr first_;
  std::unique_ptr<Cursor> source_;
  std::vector<Mask> masks_;
};

/// Where an operand is a set, only (x, x) is in question.
class InterSetCursor final : public SetCursor<InterSetCursor> {
 public:
  InterSetCursor(const Budget& budget, Relations operands) : SetCursor(budget), operands_(std::move(operands)) {
    for (const RelationPtr& operand : operands_) cursors_.push_back(operand->Open());
  }

  bool Has(Id id) {
    return std::all_of(cursors_.begin(), cursors_.end(), [&](const auto& cursor) { return cursor->Contains(id, id); });
  }

 private:
  Relations operands_;
  std::vector<std::unique_ptr<Cursor>> cursors_;
};

class Intersection final : public Kernel {
 public:
  Intersection(const Context& context, Traits traits, Relations operands)
      : Kernel(context, traits, Weight(operands)), operands_(std::move(operands)) {}

  std::unique_ptr<Cursor> Open() const override {
    if (traits().identity) return std::make_unique<InterSetCursor>(context().budget, operands_);
    return std::make_unique<InterCursor>(context().budget, operands_);
  }

  std::vector<Id> Lefts() const override {
    const RelationPtr& cheapest = Cheapest();
    std::vector<Id> lefts = cheapest->Lefts();
    if (!traits().identity) return lefts;
    for (const RelationPtr& operand : operands_) {
      if (operand == cheapest && operand->traits().identity) continue;
      Mask mask(context().budget, operand, false);
      const Ids members = mask.KeepMembers(lefts);
      lefts.assign(members.begin(), members.end());
    }
    return lefts;
  }

 private:
  RelationPtr MakeInverse() const override { return Inter(context(), Inverses(operands_)); }
  double EstimateLeftsCost() const override { return Cheapest()->LeftsCost(); }

  const RelationPtr& Cheapest() const {
    const RelationPtr* cheapest = operands_.data();
    double least = std::numeric_limits<double>::infinity();
    for (const RelationPtr& operand : operands_) {
      if (!operand->traits().bounded) continue;
      const double cost = operand->LeftsCost();
      if (cost < least || !(*cheapest)->traits().bounded) std::tie(cheapest, least) = std::pair(&operand, cost);
    }
    return *cheapest;
  }

  Relations operands_;
};

}  // namespace

RelationPtr Inter(const Context& context, std::vector<RelationPtr> operands) {
  if (operands.empty()) throw Error(ErrorCode::kInternal, "an intersection needs an operand");
  if (operands.size() == 1) return operands[0];
  const bool identity =
      std::any_of(operands.begin(), operands.end(), [](const auto& operand) { return operand->traits().identity; });
  // The first bounded operand gives the rows. Arrays are the cheapest masks, and sets are cheaper than searches.
  auto masks = operands.begin();
  if (!identity) {
    const auto first = std::find_if(masks, operands.end(), [](const auto& each) { return each->traits().bounded; });
    if (first != operands.end()) std::rotate(masks, first, first + 1);
    ++masks;
  }
  masks = std::stable_partition(masks, operands.end(), [](const auto& each) { return FixedRows(*each) != nullptr; });
  std::stable_partition(masks, operands.end(), [](const auto& each) { return each->traits().identity; });
  const Relation::Traits traits{.sorted = identity || operands[0]->traits().sorted,
                                .identity = identity,
                                .bounded = AnyBounded(operands),
                                .changing = AnyChanging(operands)};
  return std::make_shared<Intersection>(context, traits, std::move(operands));
}

}  // namespace tarski::kernels
