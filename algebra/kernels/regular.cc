#include "algebra/kernels/regular.h"

#include <optional>

#include "algebra/kernels/paged.h"
#include "algebra/kernels/reach.h"
#include "algebra/kernels/search.h"
#include "algebra/kernels/sets.h"

namespace tarski::kernels {
namespace {

/// Condensing costs about as much as this many searches of everything under the relation.
constexpr double kCondensingCost = 8;
/// Rows that take less work than this are found as fast as a condensation would give them.
constexpr double kCheapRow = 64;

/// How much work a cursor does forward before it also searches backward, or nothing if it never should.
std::optional<int64_t> PriceOfReversing(const Automaton& automaton) {
  if (automaton.longest != Automaton::kAnyLength) return std::nullopt;
  int64_t price = 512;
  for (const Automaton::Step& step : automaton.steps) {
    if (step.paged != nullptr) {
      price += step.paged->has_inverse() ? 0 : 4 * step.paged->extent().pairs;
    } else if (step.relation && (step.relation->traits().changing || !step.relation->traits().identity)) {
      return std::nullopt;
    }
  }
  return price;
}

}  // namespace

/// Which of the automaton's starts are left values.
struct Regular::Domain {
  Marks starts;
  Marks lefts;
};

class Regular::SearchCursor final : public Cursor {
 public:
  explicit SearchCursor(std::shared_ptr<const Regular> relation)
      : relation_(std::move(relation)),
        changing_(relation_->traits().changing),
        forward_(relation_->context(), relation_->automaton()) {
    const std::optional<int64_t> price = PriceOfReversing(relation_->automaton());
    reversible_ = price.has_value();
    forward_lead_ = -price.value_or(0);
  }

  Ids Row(Id left) override { return RowUpTo(left, SIZE_MAX); }

  Ids RowUpTo(Id left, size_t most) override {
    if (Condensed(left)) return reach_->Row(left, most);
    return Find(left, most);
  }

  uint64_t Count(Id left) override { return Condensed(left) ? reach_->Count(left) : Find(left, SIZE_MAX).size(); }

  Id Best(Id left, Preference& order) override {
    return Condensed(left) ? reach_->Best(left, order) : Cursor::Best(left, order);
  }

  bool Any(Id left) override {
    const Domain* domain = relation_->domain_.get();
    if (domain != nullptr && domain->starts.Test(left)) return domain->lefts.Test(left);
    Aim(left);
    forward_.Run(1);
    any_work_ += forward_.TakeWork();
    if (any_work_ >= Amortized<Domain>::kInstalment) relation_->PayForAny(std::exchange(any_work_, 0));
    return !forward_.ends().empty();
  }

  bool Contains(Id left, Id right) override {
    if (left == left_ && forward_.finished()) return forward_.Reached(right);
    if (Condensed(left)) {
      if (const std::optional<bool> known = reach_->Contains(left, right)) return *known;
    }
    const bool same_left = left == left_;
    Aim(left);
    const bool found = Connect(left, right, same_left);
    Account();
    return found;
  }

  void Image(Ids lefts, std::vector<Id>& out) override {
    left_ = kNoId;
    forward_.Image(lefts, out);
    forward_.TakeWork();
  }

 private:
  bool Condensed(Id left) {
    if (!reach_) {
      const Condensation* condensation = relation_->condensation_.get();
      if (condensation == nullptr) return false;
      reach_ = std::make_unique<Reach>(relation_->context().budget, *condensation, relation_->listed_.load());
    }
    return reach_->Covers(left);
  }

  /// Makes the forward search the one from `left`, keeping what it has found if it already is.
  void Aim(Id left) {
    if (left == left_) return;
    forward_.Start({&left, 1});
    left_ = changing_ ? kNoId : left;
    ++rows_;
  }

  Ids Find(Id left, size_t most) {
    Aim(left);
    forward_.Run(most);
    row_work_ += forward_.TakeWork();
    Account();
    return forward_.ends();
  }

  void Account() {
    if (row_work_ < Amortized<Condensation>::kInstalment) return;
    relation_->PayForRows(std::exchange(row_work_, 0), std::exchange(rows_, 0));
  }

  /// Searches from both ends, sharing the work between them over the life of the cursor. Each search is kept while its
  /// end stays the same, so a run of questions about one end costs little more than one search from it.
  bool Connect(Id left, Id right, bool same_left) {
    if (forward_.Reached(right)) return true;
    bool both = right == right_;
    if (both && backward_->finished()) return backward_->Reached(left);
    if (both && forward_.FirstMeets(*backward_)) return true;
    for (size_t quota = 8;; quota = std::min<size_t>(quota + quota / 2, kNoId)) {
      const bool ahead = !reversible_ || forward_lead_ <= 0;
      if (!ahead && !both) {
        if (!backward_) backward_ = std::make_unique<Search>(relation_->context(), relation_->reversed());
        backward_->Start({&right, 1});
        right_ = right;
        both = true;
        if (forward_.FirstMeets(*backward_)) return true;
      }
      Search& search = ahead ? forward_ : *backward_;
      if (!search.Advance(quota)) return false;
      const auto work = static_cast<int64_t>(search.TakeWork());
      row_work_ += work;
      forward_lead_ += ahead ? work : -work * (same_left ? 4 : 1);
      if (both ? search.Meets(ahead ? *backward_ : forward_) : forward_.Reached(right)) return true;
    }
  }

  std::shared_ptr<const Regular> relation_;
  bool changing_;
  bool reversible_ = false;
  Search forward_;
  std::unique_ptr<Search> backward_;
  std::unique_ptr<Reach> reach_;
  Id left_ = kNoId;  ///< Where the two searches began.
  Id right_ = kNoId;
  int64_t forward_lead_ = 0;
  uint64_t rows_ = 0;  ///< These three are not yet reported.
  uint64_t row_work_ = 0;
  uint64_t any_work_ = 0;
};

const Regular* Regular::Inlined(const Relation& relation) {
  const auto* regular = dynamic_cast<const Regular*>(&relation);
  if (regular == nullptr || regular->shape_.longest != Automaton::kAnyLength) return nullptr;
  return regular->shape_.letters <= AutomatonBuilder::kMostInlined ? regular : nullptr;
}

Regular::Shape Regular::ShapeOf(const Relation& relation) {
  if (const Regular* regular = Inlined(relation)) return regular->shape_;
  if (IsZeroSteps(relation)) return {.letters = 1, .nullable = true};
  const auto* regular = dynamic_cast<const Regular*>(&relation);
  return {.letters = 1, .flat = true, .nullable = regular != nullptr && regular->shape_.nullable};
}

std::unique_ptr<Cursor> Regular::Open() const { return std::make_unique<SearchCursor>(Share(this)); }

std::vector<Id> Regular::Lefts() const {
  std::vector<Id> lefts = ListLefts();
  listed_.store(lefts.size());
  return lefts;
}

const Automaton& Regular::automaton() const {
  const std::lock_guard lock(mutex_);
  if (!automaton_) automaton_ = std::make_unique<Automaton>(Automaton::Of(*this));
  return *automaton_;
}

const Automaton& Regular::reversed() const {
  const Automaton& forward = automaton();
  const std::lock_guard lock(mutex_);
  if (!reversed_) reversed_ = std::make_unique<Automaton>(forward.Reversed());
  return *reversed_;
}

void Regular::PayForRows(uint64_t work, uint64_t rows) const {
  if (!shape_.cyclic || traits().changing || shape_.longest != Automaton::kAnyLength) return;
  const double per_row = static_cast<double>(work) / static_cast<double>(std::max<uint64_t>(rows, 1));
  if (per_row < kCheapRow) return;
  const double cost = kCondensingCost * weight();
  // Where all the lefts were listed, a sample of their rows shows what the rest will cost.
  const bool foreseen = per_row * static_cast<double>(listed_.load()) > 2 * cost;
  condensation_.Pay(context().budget, work, foreseen ? cost / 32 : cost, [&](uint64_t paid) {
    return Condensation::Build(context(), automaton(), 4 * (weight() + static_cast<double>(paid)));
  });
}

void Regular::PayForAny(uint64_t work) const {
  if (traits().changing || shape_.flat) return;
  domain_.Pay(context().budget, work, weight(), [&](uint64_t) {
    auto domain = std::make_shared<Domain>();
    const std::vector<Id> starts = automaton().Starts();
    domain->starts.SetAll(starts);
    domain->lefts.SetAll(LeftsAmong(*this, starts));
    return domain;
  });
}

}  // namespace tarski::kernels
