// Diff, and Irreflexive, which is the difference with zero steps.

#include <algorithm>
#include <numeric>

#include "algebra/adjacency.h"
#include "algebra/kernels/cursors.h"
#include "algebra/kernels/intersect.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/mask.h"
#include "algebra/kernels/regular.h"
#include "algebra/kernels/sets.h"

namespace tarski::kernels {
namespace {

/// Whether a relation counts a row, and then answers Contains on it, without listing it again.
bool CountsCheaply(const Relation& relation) {
  return !relation.traits().changing && Regular::ShapeOf(relation).cyclic;
}

class DiffCursor final : public RowCursor {
 public:
  DiffCursor(const Budget& budget, RelationPtr from, RelationPtr without)
      : RowCursor(budget),
        from_(std::move(from)),
        source_(from_->Open()),
        from_rows_(FixedRows(*from_)),
        without_rows_(FixedRows(*without)),
        counts_cheaply_(CountsCheaply(*from_)),
        mask_(budget, std::move(without), from_->traits().sorted) {}

  Ids Row(Id left) override { return mask_.Keep(left, source_->Row(left), false); }
  Ids RowUpTo(Id left, size_t most) override {
    return KeepUpTo(*source_, left, most, [&](Ids row) { return mask_.Keep(left, row, false); });
  }
  bool Contains(Id left, Id right) override { return source_->Contains(left, right) && !mask_.Contains(left, right); }

  uint64_t Count(Id left) override {
    if (from_rows_ != nullptr && without_rows_ != nullptr) {
      const Ids row = from_rows_->Row(left);
      return row.size() - IntersectCount(row, without_rows_->Row(left));
    }
    if (counts_cheaply_ && without_rows_ != nullptr) {
      uint64_t count = source_->Count(left);
      for (const Id right : without_rows_->Row(left)) count -= source_->Contains(left, right) ? 1 : 0;
      return count;
    }
    const Ids row = source_->Row(left);
    return row.size() - mask_.CountInside(left, row);
  }

 private:
  RelationPtr from_;
  std::unique_ptr<Cursor> source_;
  const Adjacency* from_rows_;
  const Adjacency* without_rows_;
  bool counts_cheaply_;
  Mask mask_;
};

class DiffSetCursor final : public SetCursor<DiffSetCursor> {
 public:
  DiffSetCursor(const Budget& budget, RelationPtr from, RelationPtr without)
      : SetCursor(budget), from_(budget, std::move(from), false), without_(budget, std::move(without), false) {}

  bool Has(Id id) { return from_.Contains(id, id) && !without_.Contains(id, id); }

 private:
  Mask from_;
  Mask without_;
};

class IrreflexiveCursor final : public RowCursor {
 public:
  IrreflexiveCursor(const Budget& budget, RelationPtr relation)
      : RowCursor(budget), relation_(std::move(relation)), source_(relation_->Open()) {}

  Ids Row(Id left) override { return Without(left, source_->Row(left)); }
  Ids RowUpTo(Id left, size_t most) override {
    return most >= kNoId ? Row(left) : Without(left, source_->RowUpTo(left, most + 1));
  }
  bool Contains(Id left, Id right) override { return left != right && source_->Contains(left, right); }

  uint64_t Count(Id left) override {
    if (relation_->traits().changing) return Row(left).size();
    const uint64_t count = source_->Count(left);
    return count > 0 && source_->Contains(left, left) ? count - 1 : count;
  }

  void Image(Ids lefts, std::vector<Id>& out) override {
    constexpr size_t kFewRows = 32;
    if (lefts.size() <= kFewRows || !Regular::ShapeOf(*relation_).cyclic) return RowCursor::Image(lefts, out);
    // Two values differ in some bit, so a value has a source other than itself just if, for some bit, the sources that
    // differ from it there reach it. That takes two searches for each bit, not one for each source.
    const Id varying =
        std::accumulate(lefts.begin(), lefts.end(), Id{0}, [&](Id bits, Id id) { return bits | (id ^ lefts[0]); });
    Marks sources;
    sources.SetAll(lefts);
    Marks seen;
    out.clear();
    std::vector<Id> half;
    std::vector<Id> image;
    for (Id bits = varying == 0 ? 1 : varying; bits != 0; bits &= bits - 1) {
      const Id bit = bits & -bits;
      for (const Id side : {Id{0}, bit}) {
        half.clear();
        std::copy_if(lefts.begin(), lefts.end(), std::back_inserter(half), [&](Id id) { return (id & bit) == side; });
        source_->Image(half, image);
        for (const Id id : image) {
          if (((id & bit) != side || !sources.Test(id)) && seen.Set(id)) out.push_back(id);
        }
      }
    }
  }

 private:
  Ids Without(Id left, Ids row) {
    const auto self = std::find(row.begin(), row.end(), left);
    if (self == row.end()) return row;
    if (self == row.begin()) return row.subspan(1);
    kept_.Clear();
    kept_.Append({row.begin(), self});
    kept_.Append({self + 1, row.end()});
    return kept_.ids();
  }

  RelationPtr relation_;
  std::unique_ptr<Cursor> source_;
  IdList kept_;
};

class Difference final : public Kernel {
 public:
  Difference(const Context& context, Traits traits, RelationPtr from, RelationPtr without)
      : Kernel(context, traits, Weight(*from) + Weight(*without)),
        from_(std::move(from)),
        without_(std::move(without)) {}

  std::unique_ptr<Cursor> Open() const override {
    const Budget& budget = context().budget;
    if (traits().identity) return std::make_unique<DiffSetCursor>(budget, from_, without_);
    if (IsZeroSteps(*without_)) return std::make_unique<IrreflexiveCursor>(budget, from_);
    return std::make_unique<DiffCursor>(budget, from_, without_);
  }

  std::vector<Id> FewExcluded() const {
    constexpr double kFew = 16;
    const bool listed = without_->traits().identity && FixedRows(*without_) != nullptr;
    return IsZeroSteps(*from_) && listed && without_->LeftsCost() <= kFew ? without_->Lefts() : std::vector<Id>();
  }

  std::vector<Id> Lefts() const override {
    std::vector<Id> lefts = from_->Lefts();
    if (!traits().identity) return lefts;
    if (without_->traits().identity && FixedRows(*without_) != nullptr && without_->LeftsCost() <= 4) {
      for (const Id excluded : without_->Lefts()) std::erase(lefts, excluded);
      return lefts;
    }
    const std::unique_ptr<Cursor> without = without_->Open();
    std::erase_if(lefts, [&](Id id) {
      context().budget.Check();
      return without->Contains(id, id);
    });
    return lefts;
  }

 private:
  RelationPtr MakeInverse() const override { return Diff(context(), from_->Inverse(), without_->Inverse()); }
  double EstimateLeftsCost() const override { return from_->LeftsCost(); }

  RelationPtr from_;
  RelationPtr without_;
};

}  // namespace

std::vector<Id> FewExcluded(const Relation& set) {
  const auto* difference = dynamic_cast<const Difference*>(&set);
  return difference != nullptr ? difference->FewExcluded() : std::vector<Id>();
}

RelationPtr Diff(const Context& context, RelationPtr from, RelationPtr without) {
  Relation::Traits traits = from->traits();
  traits.changing |= without->traits().changing;
  return std::make_shared<Difference>(context, traits, std::move(from), std::move(without));
}

RelationPtr Irreflexive(const Context& context, RelationPtr relation) {
  return Diff(context, std::move(relation), Identity(context));
}

}  // namespace tarski::kernels
