// Identity relations that are not listed in arrays.

#include "algebra/kernels/sets.h"

#include "algebra/kernels/cursors.h"
#include "algebra/kernels/kernels.h"
#include "algebra/kernels/regular.h"

namespace tarski::kernels {
namespace {

class UnboundedSet : public Kernel {
 public:
  explicit UnboundedSet(const Context& context)
      : Kernel(context, {.sorted = true, .identity = true, .bounded = false}, 0) {}

  std::vector<Id> Lefts() const final { throw Error(ErrorCode::kInternal, "an unbounded relation cannot be listed"); }

 private:
  double EstimateLeftsCost() const final { return 0; }
};

class ZeroSteps final : public UnboundedSet {
 public:
  using UnboundedSet::UnboundedSet;

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Everything>(context().budget); }

 private:
  struct Everything final : SetCursor<Everything> {
    explicit Everything(const Budget& budget) : SetCursor(budget) {}
    static bool Has(Id /*id*/) { return true; }
  };
};

/// A test's answers, remembered once it has been asked often enough for values to be likely to come again.
class Remembered {
 public:
  template <typename Ask>
  bool Get(Id id, Ask ask) {
    if (questions_ < kForgetful) {
      ++questions_;
      return ask();
    }
    if (known_.Test(id)) return passed_.Test(id);
    const bool passed = ask();
    if (passed) passed_.Set(id);
    known_.Set(id);
    return passed;
  }

 private:
  static constexpr size_t kForgetful = 64;

  size_t questions_ = 0;
  Marks known_;
  Marks passed_;
};

class Filtered final : public UnboundedSet {
 public:
  Filtered(const Context& context, std::function<Test()> make_test)
      : UnboundedSet(context), make_test_(std::move(make_test)) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Tester>(Share(this)); }

 private:
  struct Tester final : SetCursor<Tester> {
    explicit Tester(std::shared_ptr<const Filtered> filter)
        : SetCursor(filter->context().budget), owner(std::move(filter)), test(owner->make_test_()) {}
    bool Has(Id id) {
      return answers.Get(id, [&] { return test(id); });
    }

    std::shared_ptr<const Filtered> owner;
    Test test;
    Remembered answers;
  };

  std::function<Test()> make_test_;
};

class LeftValues final : public Kernel {
 public:
  LeftValues(const Context& context, RelationPtr relation)
      : Kernel(context,
               {.sorted = true,
                .identity = true,
                .bounded = relation->traits().bounded,
                .changing = relation->traits().changing},
               Weight(*relation)),
        relation_(std::move(relation)) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Prober>(context().budget, relation_); }

  std::vector<Id> Lefts() const override {
    constexpr size_t kFewProbes = 64;
    std::vector<Id> lefts = relation_->Lefts();
    if (HasExactLefts(*relation_)) return lefts;
    // The probes of a closure that does not change turn into these two searches by themselves, if they prove dear.
    if (traits().changing && lefts.size() > kFewProbes && Regular::ShapeOf(*relation_).cyclic) {
      return LeftsAmong(*relation_, lefts);
    }
    KeepLefts(context().budget, *relation_, lefts);
    return lefts;
  }

 private:
  struct Prober final : SetCursor<Prober> {
    Prober(const Budget& budget, RelationPtr of)
        : SetCursor(budget),
          relation(std::move(of)),
          cursor(relation->Open()),
          remember(!relation->traits().changing && relation->adjacency() == nullptr) {}
    bool Has(Id id) {
      return remember ? answers.Get(id, [&] { return cursor->Any(id); }) : cursor->Any(id);
    }

    RelationPtr relation;
    std::unique_ptr<Cursor> cursor;
    bool remember;
    Remembered answers;
  };

  double EstimateLeftsCost() const override { return relation_->LeftsCost(); }

  RelationPtr relation_;
};

}  // namespace

bool IsZeroSteps(const Relation& relation) { return dynamic_cast<const ZeroSteps*>(&relation) != nullptr; }

std::vector<Id> LeftsAmong(const Relation& relation, Ids candidates) {
  std::vector<Id> rights;
  relation.Open()->Image(candidates, rights);
  std::vector<Id> lefts;
  const RelationPtr inverse = relation.Inverse();
  inverse->Open()->Image(rights, lefts);
  Marks wanted;
  wanted.SetAll(candidates);
  std::erase_if(lefts, [&](Id id) { return !wanted.Test(id); });
  return lefts;
}

RelationPtr Identity(const Context& context) { return std::make_shared<ZeroSteps>(context); }

RelationPtr Filter(const Context& context, std::function<Test()> make_test) {
  return std::make_shared<Filtered>(context, std::move(make_test));
}

RelationPtr LeftId(const Context& context, RelationPtr relation) {
  while (const auto* regular = dynamic_cast<const Regular*>(relation.get())) {
    if (regular->shape().nullable) return Identity(context);
    RelationPtr simpler = regular->WithSameLefts();
    if (!simpler) break;
    relation = std::move(simpler);
  }
  if (relation->traits().identity) return relation;
  return std::make_shared<LeftValues>(context, std::move(relation));
}

}  // namespace tarski::kernels
