#include <algorithm>

#include "algebra/kernels/cursors.h"
#include "algebra/kernels/kernel.h"
#include "algebra/kernels/kernels.h"

namespace tarski::kernels {
namespace {

/// Prefers the value with the better key, then one with a key to one without, then the lower id.
class KeyOrder final : public Preference {
 public:
  KeyOrder(const Values& values, const Relation& keys, bool greatest)
      : values_(values), keys_(keys.Open()), greatest_(greatest) {}

  Id Pick(Id a, Id b) override {
    if (a == b || a == kNoId || b == kNoId) return std::min(a, b);
    // Along a row, one of the two is nearly always the winner of the last call.
    const Id key_a = a == winner_ ? winning_key_ : KeyOf(a);
    const Id key_b = b == winner_ ? winning_key_ : KeyOf(b);
    const bool first = Beats(key_a, key_b) || (a < b && !Beats(key_b, key_a));
    winning_key_ = first ? key_a : key_b;
    return winner_ = first ? a : b;
  }

 private:
  bool Beats(Id key, Id other) const {
    if (key == other || key == kNoId) return false;
    return other == kNoId || (greatest_ ? values_[other] < values_[key] : values_[key] < values_[other]);
  }

  Id KeyOf(Id id) {
    Id best = kNoId;
    for (const Id key : keys_->Row(id)) best = Beats(key, best) ? key : best;
    return best;
  }

  const Values& values_;
  std::unique_ptr<Cursor> keys_;
  bool greatest_;
  Id winner_ = kNoId;
  Id winning_key_ = kNoId;
};

class ExtremeCursor final : public RowCursor {
 public:
  ExtremeCursor(const Context& context, const Relation& relation, const Relation& keys, bool greatest)
      : RowCursor(context.budget), source_(relation.Open()), order_(context.values, keys, greatest) {}

  Ids Row(Id left) override {
    budget().Check();
    if (std::exchange(left_, left) != left) best_ = source_->Best(left, order_);
    return {&best_, best_ == kNoId ? 0U : 1U};
  }
  uint64_t Count(Id left) override { return Any(left) ? 1 : 0; }
  bool Any(Id left) override { return source_->Any(left); }
  bool Contains(Id left, Id right) override { return !Row(left).empty() && best_ == right; }

 private:
  std::unique_ptr<Cursor> source_;
  KeyOrder order_;
  Id left_ = kNoId;
  Id best_ = kNoId;
};

/// Tries each value that the relation leads back to.
class InverseCursor final : public RowCursor {
 public:
  InverseCursor(const Budget& budget, std::unique_ptr<Cursor> candidates, std::unique_ptr<Cursor> extremes)
      : RowCursor(budget), candidates_(std::move(candidates)), extremes_(std::move(extremes)) {}

  Ids Row(Id best) override {
    row_.clear();
    std::ranges::copy_if(candidates_->Row(best), std::back_inserter(row_), [&](Id id) { return Contains(best, id); });
    return row_;
  }
  bool Contains(Id best, Id id) override { return extremes_->Contains(id, best); }

 private:
  std::unique_ptr<Cursor> candidates_;
  std::unique_ptr<Cursor> extremes_;
  std::vector<Id> row_;
};

class ExtremeRelation final : public Kernel {
 public:
  ExtremeRelation(const Context& context, RelationPtr relation, RelationPtr keys, bool greatest, bool inverse)
      : Kernel(context, {.bounded = relation->traits().bounded}, Weight(*relation)),
        relation_(std::move(relation)),
        keys_(std::move(keys)),
        greatest_(greatest),
        is_inverse_(inverse) {}

  std::unique_ptr<Cursor> Open() const override {
    auto extremes = std::make_unique<ExtremeCursor>(context(), *relation_, *keys_, greatest_);
    if (!is_inverse_) return extremes;
    return std::make_unique<InverseCursor>(context().budget, Whole()->Open(), std::move(extremes));
  }
  std::vector<Id> Lefts() const override { return Whole()->Lefts(); }

 private:
  RelationPtr Whole() const { return is_inverse_ ? relation_->Inverse() : relation_; }
  double EstimateLeftsCost() const override { return Whole()->LeftsCost(); }
  RelationPtr MakeInverse() const override {
    return std::make_shared<ExtremeRelation>(context(), relation_, keys_, greatest_, !is_inverse_);
  }

  RelationPtr relation_;
  RelationPtr keys_;
  bool greatest_;
  bool is_inverse_;
};

}  // namespace

RelationPtr Extreme(const Context& context, RelationPtr relation, RelationPtr keys, bool greatest) {
  return std::make_shared<ExtremeRelation>(context, std::move(relation), std::move(keys), greatest, false);
}

}  // namespace tarski::kernels
