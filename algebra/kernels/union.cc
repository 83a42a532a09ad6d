#include <algorithm>

#include "algebra/kernels/id_list.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/paged.h"
#include "algebra/kernels/regular.h"

namespace tarski::kernels {
namespace {

Ids Merge(Ids a, Ids b, IdList& into) {
  into.Clear();
  Id* out = into.Room(a.size() + b.size());
  const Id* x = a.data();
  const Id* y = b.data();
  const Id* const x_end = x + a.size();
  const Id* const y_end = y + b.size();
  while (x != x_end && y != y_end) {
    const Id least = std::min(*x, *y);
    *out++ = least;
    x += *x == least ? 1 : 0;
    y += *y == least ? 1 : 0;
  }
  into.EndAt(std::copy(y, y_end, std::copy(x, x_end, out)));
  return into.ids();
}

class Alternatives final : public Regular {
 public:
  Alternatives(const Context& context, Traits traits, Shape shape, Relations operands, bool may_build)
      : Regular(context, traits, Weight(operands), shape), operands_(std::move(operands)), may_build_(may_build) {}

  const Relations& operands() const { return operands_; }

  std::unique_ptr<Cursor> Open() const override {
    if (traits().sorted) return std::make_unique<MergingCursor>(Share(this));
    return Regular::Open();
  }

  void Wire(AutomatonBuilder& builder, uint32_t from, uint32_t to) const override {
    for (const RelationPtr& operand : operands_) builder.Add(operand, from, to);
  }

  bool exact_lefts() const override {
    return std::all_of(operands_.begin(), operands_.end(), [](const auto& each) { return HasExactLefts(*each); });
  }

 private:
  /// Keeps rows sorted, which joins need. An edge read in either direction is such a union.
  class MergingCursor final : public Cursor {
   public:
    explicit MergingCursor(std::shared_ptr<const Alternatives> relation) : relation_(std::move(relation)) {
      for (const RelationPtr& operand : relation_->operands_) cursors_.push_back(operand->Open());
    }

    Ids Row(Id left) override {
      if (const Relation* built = relation_->built_.get()) return built->adjacency()->Row(left);
      relation_->context().budget.Check();
      Ids row;
      size_t turn = 0;
      for (const std::unique_ptr<Cursor>& cursor : cursors_) {
        const Ids more = cursor->Row(left);
        if (!more.empty()) row = row.empty() ? more : Merge(row, more, merged_[turn++ % 2]);
      }
      work_ += row.size() + 1;
      if (work_ >= Amortized<Relation>::kInstalment) relation_->Pay(std::exchange(work_, 0));
      return row;
    }
    bool Any(Id left) override {
      return std::any_of(cursors_.begin(), cursors_.end(), [&](const auto& cursor) { return cursor->Any(left); });
    }
    bool Contains(Id left, Id right) override {
      return std::any_of(cursors_.begin(), cursors_.end(),
                         [&](const auto& each) { return each->Contains(left, right); });
    }
    void Image(Ids lefts, std::vector<Id>& out) override {
      if (!search_) search_ = relation_->Regular::Open();
      search_->Image(lefts, out);
    }

   private:
    std::shared_ptr<const Alternatives> relation_;
    std::vector<std::unique_ptr<Cursor>> cursors_;
    std::unique_ptr<Cursor> search_;
    std::array<IdList, 2> merged_;
    uint64_t work_ = 0;
  };

  /// Once rows have been merged more than there are, they are coming again, and are better kept.
  void Pay(uint64_t work) const {
    if (!may_build_) return;
    built_.Pay(context().budget, work, 1.5 * weight(), [&](uint64_t) {
      const RelationPtr plain = std::make_shared<Alternatives>(context(), traits(), shape(), operands_, false);
      return MaterializeUpTo(context(), plain, SpareMemory(context()) / (2 * sizeof(Id)));
    });
  }

  std::vector<Id> ListLefts() const override {
    std::vector<Id> lefts;
    for (const RelationPtr& operand : operands_) {
      const std::vector<Id> more = operand->Lefts();
      lefts.insert(lefts.end(), more.begin(), more.end());
    }
    lefts.resize(SortDistinct(lefts));
    return lefts;
  }

  double EstimateLeftsCost() const override {
    double cost = 0;
    for (const RelationPtr& operand : operands_) cost += operand->LeftsCost();
    return cost;
  }

  RelationPtr MakeInverse() const override { return Union(context(), Inverses(operands_)); }

  Relations operands_;
  bool may_build_;
  mutable Amortized<Relation> built_;
};

/// Opens nested unions, and drops repeated and empty operands.
Relations Flatten(const Relations& operands) {
  Relations flat;
  const auto add = [&](const RelationPtr& operand) {
    const auto* paged = dynamic_cast<const Paged*>(operand.get());
    if (paged != nullptr && paged->extent().pairs == 0) return;
    if (std::find(flat.begin(), flat.end(), operand) == flat.end()) flat.push_back(operand);
  };
  for (const RelationPtr& operand : operands) {
    if (const auto* nested = dynamic_cast<const Alternatives*>(Regular::Inlined(*operand))) {
      std::for_each(nested->operands().begin(), nested->operands().end(), add);
    } else {
      add(operand);
    }
  }
  return flat;
}

}  // namespace

RelationPtr Union(const Context& context, std::vector<RelationPtr> operands) {
  constexpr size_t kMostMerged = 8;
  operands = Flatten(operands);
  if (operands.size() <= 1) return operands.empty() ? FromIds(context, {}) : operands[0];
  Relation::Traits traits{.sorted = true, .identity = true, .changing = AnyChanging(operands)};
  Regular::Shape shape{.flat = true};
  for (const RelationPtr& operand : operands) {
    traits.sorted &= operand->traits().sorted;
    traits.identity &= operand->traits().identity;
    traits.bounded &= operand->traits().bounded;
    const Regular::Shape part = Regular::ShapeOf(*operand);
    shape.letters += part.letters;
    shape.cyclic |= part.cyclic;
    shape.flat &= part.flat;
    shape.nullable |= part.nullable;
  }
  traits.sorted &= traits.identity || operands.size() <= kMostMerged;
  const bool may_build = traits.bounded && !traits.changing;
  return std::make_shared<Alternatives>(context, traits, shape, std::move(operands), may_build);
}

}  // namespace tarski::kernels
