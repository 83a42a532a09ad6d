#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <utility>

#include "algebra/kernels/amortized.h"
#include "algebra/kernels/components.h"
#include "algebra/kernels/cursors.h"
#include "algebra/kernels/kernel.h"
#include "algebra/kernels/kernels.h"

namespace tarski::kernels {
namespace {

/// The bytes for each unit of a relation's weight, at the peak of finding all its components.
constexpr double kBytesPerWeight = 24;

/// The pairs of Hubs, for all components at once.
RelationPtr AllHubs(const Context& context, const Relation& step) {
  const std::vector<Id> ids = step.Lefts();
  absl::flat_hash_map<Id, uint32_t> numbers(ids.size());
  for (uint32_t number = 0; number < ids.size(); ++number) numbers[ids[number]] = number;
  Lists successors;
  const std::unique_ptr<Cursor> cursor = step.Open();
  for (const Id id : ids) {
    context.budget.Check();
    for (const Id right : cursor->Row(id)) {
      if (const auto found = numbers.find(right); found != numbers.end()) successors.items.push_back(found->second);
    }
    if (successors.items.size() > INT32_MAX) return nullptr;
    successors.Close();
  }
  const Lists components = FindComponents(context.budget, successors).members;
  std::vector<Pair> pairs;
  for (size_t component = 0; component < components.size(); ++component) {
    context.budget.Check();
    const auto members = components[component];
    if (members.size() == 1 && std::ranges::count(successors[members[0]], members[0]) == 0) continue;
    const Id hub = ids[std::ranges::min(members, {}, [&](uint32_t member) { return ids[member]; })];
    for (const uint32_t member : members) pairs.insert(pairs.end(), {{hub, ids[member]}, {ids[member], hub}});
  }
  return FromPairs(context, std::move(pairs));
}

class HubRelation final : public Kernel {
 public:
  HubRelation(const Context& context, RelationPtr step)
      : Kernel(context, {}, Weight(*step)), step_(std::move(step)), closure_(Repeat(context, step_, 1, std::nullopt)) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Reader>(Share(this)); }
  std::vector<Id> Lefts() const override { return step_->Lefts(); }

 private:
  /// Finds one component at a time by a search each way, until that has cost as much as finding them all.
  class Reader final : public RowCursor {
   public:
    explicit Reader(std::shared_ptr<const HubRelation> relation)
        : RowCursor(relation->context().budget), relation_(std::move(relation)) {}

    Ids Row(Id left) override {
      if (!all_ && !marks_.Test(left)) Find(left);
      if (all_) return all_->Row(left);
      if (!marks_.Test(left)) return {};
      return left == hub_ ? Ids(members_) : Ids(&hub_, 1);
    }
    bool Contains(Id left, Id right) override {
      const Ids row = Row(std::max(left, right));
      return std::ranges::find(row, std::min(left, right)) != row.end();
    }

   private:
    void Find(Id left) {
      relation_->Pay(std::exchange(work_, 0));
      if (const Relation* all = relation_->all_.get()) {
        all_ = all->Open();
        return;
      }
      if (!forward_) forward_ = relation_->closure_->Open();
      const Ids ahead = forward_->Row(left);
      work_ = ahead.size() + 1;
      if (std::ranges::find(ahead, left) == ahead.end()) return;
      if (!backward_) backward_ = relation_->closure_->Inverse()->Open();
      const Ids behind = backward_->Row(left);
      work_ += behind.size();
      marks_.Reset(members_);
      marks_.SetAll(ahead);
      members_.clear();
      std::ranges::copy_if(behind, std::back_inserter(members_), [&](Id id) { return marks_.Test(id); });
      marks_.Reset(ahead);
      marks_.SetAll(members_);
      hub_ = std::ranges::min(members_);
    }

    std::shared_ptr<const HubRelation> relation_;
    std::unique_ptr<Cursor> forward_;
    std::unique_ptr<Cursor> backward_;
    std::unique_ptr<Cursor> all_;
    std::vector<Id> members_;  ///< Of the component that was found last.
    Marks marks_;
    Id hub_ = kNoId;
    uint64_t work_ = 0;  ///< The values reached since the last payment.
  };

  double EstimateLeftsCost() const override { return step_->LeftsCost(); }

  void Pay(uint64_t work) const {
    all_.Pay(context().budget, work, weight(), [&](uint64_t) -> RelationPtr {
      return weight() * kBytesPerWeight > SpareMemory(context()) ? nullptr : AllHubs(context(), *step_);
    });
  }

  RelationPtr step_;
  RelationPtr closure_;
  mutable Amortized<Relation> all_;
};

}  // namespace

RelationPtr Hubs(const Context& context, RelationPtr step) {
  return std::make_shared<HubRelation>(context, std::move(step));
}

}  // namespace tarski::kernels
