#include <algorithm>

#include "algebra/kernels/cursors.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/mask.h"
#include "algebra/kernels/regular.h"
#include "algebra/kernels/sets.h"

namespace tarski::kernels {
namespace {

bool IsSet(const RelationPtr& relation) { return relation->traits().identity; }

/// The one operand that is not a set, or null.
const Relation* OnlyMove(const Relations& operands) {
  const auto move = std::find_if_not(operands.begin(), operands.end(), IsSet);
  return std::all_of(move + 1, operands.end(), IsSet) ? move->get() : nullptr;
}

/// One relation with a set on one side or both. Its rows keep their order, and need no marks.
class RestrictedCursor : public Cursor {
 public:
  RestrictedCursor(const Budget& budget, const Relations& operands)
      : budget_(budget), relation_(operands[IsSet(operands[0]) ? 1 : 0]), source_(relation_->Open()) {
    if (IsSet(operands.front())) lefts_.emplace(budget, operands.front(), false);
    if (IsSet(operands.back())) rights_.emplace(budget, operands.back(), false);
  }

  Ids Row(Id left) override { return Admits(lefts_, left) ? Keep(source_->Row(left)) : Ids(); }
  Ids RowUpTo(Id left, size_t most) override {
    if (!Admits(lefts_, left)) return {};
    return rights_ ? KeepUpTo(*source_, left, most, [&](Ids row) { return Keep(row); }) : source_->RowUpTo(left, most);
  }
  uint64_t Count(Id left) override {
    if (rights_) return Row(left).size();
    return Admits(lefts_, left) ? source_->Count(left) : 0;
  }
  bool Any(Id left) override { return rights_ ? Cursor::Any(left) : Admits(lefts_, left) && source_->Any(left); }
  bool Contains(Id left, Id right) override {
    return Admits(lefts_, left) && source_->Contains(left, right) && Admits(rights_, right);
  }
  void Image(Ids lefts, std::vector<Id>& out) override {
    source_->Image(lefts_ ? lefts_->KeepMembers(lefts) : lefts, out);
    if (!rights_) return;
    const Ids kept = Keep(out);
    out.assign(kept.begin(), kept.end());
  }
  size_t Rows(Ids lefts, FlatRows& out) override {
    if (lefts_ || !rights_) return Cursor::Rows(lefts, out);
    const size_t taken = source_->Rows(lefts, out);
    rights_->KeepMembers(out);
    return taken;
  }
  void Counts(Ids lefts, uint64_t* out) override {
    if (lefts_ || relation_->adjacency() == nullptr) return Cursor::Counts(lefts, out);
    std::fill_n(out, lefts.size(), 0);
    for (size_t done = 0; done < lefts.size();) {
      budget_.Check();
      const size_t taken = Rows(lefts.subspan(done), flat_);
      for (const uint32_t parent : flat_.parents()) ++out[done + parent];
      done += taken;
    }
  }

 protected:
  Cursor& source() { return *source_; }

 private:
  static bool Admits(std::optional<Mask>& set, Id id) { return !set || set->Contains(id, id); }
  Ids Keep(Ids row) { return rights_ ? rights_->KeepMembers(row) : row; }

  const Budget& budget_;
  RelationPtr relation_;
  std::unique_ptr<Cursor> source_;
  std::optional<Mask> lefts_;
  std::optional<Mask> rights_;
  FlatRows flat_;
};

/// A relation without a few right values. A count takes those off, and does not look at the others.
class ExcludingCursor final : public RestrictedCursor {
 public:
  ExcludingCursor(const Budget& budget, const Relations& operands, std::vector<Id> excluded)
      : RestrictedCursor(budget, operands), excluded_(std::move(excluded)) {}

  uint64_t Count(Id left) override {
    uint64_t count = source().Count(left);
    for (const Id id : excluded_) count -= count > 0 && source().Contains(left, id) ? 1 : 0;
    return count;
  }
  void Counts(Ids lefts, uint64_t* out) override {
    for (const Id left : lefts) *out++ = Count(left);
  }

 private:
  std::vector<Id> excluded_;
};

/// At least two operands, of which no two neighbours are sets.
class Composition final : public Regular {
 public:
  Composition(const Context& context, Traits traits, Shape shape, Relations operands)
      : Regular(context, traits, Weight(operands), shape), operands_(std::move(operands)) {
    if (!traits.changing) excluded_ = FewExcluded(*operands_.back());
    if (!excluded_.empty()) unexcluded_ = Compose(context, {operands_.begin(), operands_.end() - 1});
  }

  const Relations& operands() const { return operands_; }

  std::unique_ptr<Cursor> Open() const override {
    if (unexcluded_) {
      return std::make_unique<ExcludingCursor>(context().budget, Relations{unexcluded_, operands_.back()}, excluded_);
    }
    // The sets around a closure join its automaton, so that its shared counts take account of them.
    if (shape().cyclic || OnlyMove(operands_) == nullptr) return Regular::Open();
    return std::make_unique<RestrictedCursor>(context().budget, operands_);
  }

  void Wire(AutomatonBuilder& builder, uint32_t from, uint32_t to) const override {
    for (size_t index = 0; index + 1 < operands_.size(); ++index) {
      const uint32_t middle = builder.NewState();
      builder.Add(operands_[index], std::exchange(from, middle), middle);
      builder.Place(middle);
    }
    builder.Add(operands_.back(), from, to);
  }

  RelationPtr WithSameLefts() const override {
    const auto* last = dynamic_cast<const Regular*>(operands_.back().get());
    if (last == nullptr) return nullptr;
    Relations simpler = operands_;
    simpler.back() = last->shape().nullable ? Identity(context()) : last->WithSameLefts();
    return simpler.back() ? Compose(context(), std::move(simpler)) : nullptr;
  }

  bool exact_lefts() const override {
    return Anchor().index + 1 == operands_.size() && !BeginsWithCondition() && HasExactLefts(*operands_.back());
  }

 private:
  struct Choice {
    size_t index = 0;
    double cost = 0;
  };

  /// The operand whose left values are cheapest to list and walk back from.
  Choice Anchor() const {
    std::optional<Choice> best;
    double walk = 1;
    for (size_t index = 0; index < operands_.size(); ++index) {
      const Relation& operand = *operands_[index];
      if (operand.traits().bounded) {
        const double cost = operand.LeftsCost() * walk;
        if (!best || cost < best->cost) best = {index, cost};
      }
      if (!operand.traits().identity) walk += 3;
    }
    return best.value_or(Choice{});
  }

  /// Lefts() leaves such a condition to the cursors, which test it on all threads.
  bool BeginsWithCondition() const { return IsSet(operands_[0]) && !operands_[0]->traits().bounded; }

  std::vector<Id> ListLefts() const override {
    if (unexcluded_) return unexcluded_->Lefts();
    const size_t anchor = Anchor().index;
    const size_t first = BeginsWithCondition() ? 1 : 0;
    std::vector<Id> seeds = operands_[anchor]->Lefts();
    if (anchor <= first || seeds.empty()) return seeds;
    Relations back;
    for (size_t index = anchor; index > first; --index) back.push_back(operands_[index - 1]->Inverse());
    std::vector<Id> lefts;
    const RelationPtr way = Compose(context(), std::move(back));
    way->Open()->Image(seeds, lefts);
    lefts.resize(SortDistinct(lefts));
    return lefts;
  }

  double EstimateLeftsCost() const override { return Anchor().cost; }

  RelationPtr MakeInverse() const override {
    Relations inverses = Inverses(operands_);
    std::reverse(inverses.begin(), inverses.end());
    return Compose(context(), std::move(inverses));
  }

  Relations operands_;
  std::vector<Id> excluded_;  ///< By the last operand, if that is all it does.
  RelationPtr unexcluded_;    ///< Then the composition of the others.
};

/// Opens nested compositions, drops zero steps and intersects neighbouring sets.
Relations Flatten(const Context& context, const Relations& operands) {
  Relations flat;
  Relations sets;
  const auto close_sets = [&] {
    if (!sets.empty()) flat.push_back(Inter(context, std::exchange(sets, {})));
  };
  const auto add = [&](const RelationPtr& operand) {
    if (IsZeroSteps(*operand)) return;
    if (IsSet(operand)) return sets.push_back(operand);
    close_sets();
    flat.push_back(operand);
  };
  for (const RelationPtr& operand : operands) {
    if (const auto* nested = dynamic_cast<const Composition*>(Regular::Inlined(*operand))) {
      std::for_each(nested->operands().begin(), nested->operands().end(), add);
    } else {
      add(operand);
    }
  }
  close_sets();
  return flat;
}

}  // namespace

RelationPtr Compose(const Context& context, std::vector<RelationPtr> operands) {
  if (operands.size() == 1) return operands[0];
  operands = Flatten(context, operands);
  if (operands.size() <= 1) return operands.empty() ? Identity(context) : operands[0];
  Regular::Shape shape{.nullable = true};
  for (const RelationPtr& operand : operands) {
    const Regular::Shape part = Regular::ShapeOf(*operand);
    shape.letters += part.letters;
    shape.cyclic |= part.cyclic;
    shape.nullable &= part.nullable;
  }
  const Relation* only = OnlyMove(operands);
  const Relation::Traits traits{.sorted = !shape.cyclic && only != nullptr && only->traits().sorted,
                                .bounded = AnyBounded(operands),
                                .changing = AnyChanging(operands)};
  return std::make_shared<Composition>(context, traits, shape, std::move(operands));
}

}  // namespace tarski::kernels
