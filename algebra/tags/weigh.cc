#include <array>
#include <atomic>
#include <mutex>
#include <optional>

#include "algebra/flat_rows.h"
#include "algebra/kernels/marks.h"
#include "algebra/machine.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

/// Numbers by id, which threads share. It costs the pages that are touched.
class Memo {
 public:
  explicit Memo(Id size) : pages_(size / kSize + 1) {}

  bool Covers(Id id) const { return id / kSize < pages_.size(); }

  std::optional<uint64_t> Find(Id id) const {
    const Cells* page = Covers(id) ? pages_[id / kSize].load(std::memory_order_acquire) : nullptr;
    const uint64_t known = page == nullptr ? 0 : (*page)[id % kSize].load(std::memory_order_relaxed);
    if (known == 0) return {};
    return known == kTooMany ? known : known - 1;
  }

  /// Requires Covers(id).
  void Store(Id id, uint64_t number) {
    Cells* page = pages_[id / kSize].load(std::memory_order_acquire);
    (page != nullptr ? *page : Allocate(id / kSize))[id % kSize].store(Plus(number, 1), std::memory_order_relaxed);
  }

 private:
  static constexpr size_t kSize = 1024;
  using Cells = std::array<std::atomic<uint64_t>, kSize>;

  Cells& Allocate(size_t index) {
    const std::lock_guard lock(mutex_);
    if (pages_[index] == nullptr) pages_[index] = owned_.emplace_back(std::make_unique<Cells>()).get();
    return *pages_[index];
  }

  std::vector<std::atomic<Cells*>> pages_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Cells>> owned_;
};

/// One thread's counts of a relation's rows.
class Counter {
 public:
  /// Counts that take work go through `memo`, if there is one.
  Counter(const Budget& budget, const Relation& relation, Memo* memo)
      : budget_(budget), cursor_(relation.Open()), memo_(relation.adjacency() == nullptr ? memo : nullptr) {}

  /// The count of each of `lefts`. They last until the next call.
  std::span<const uint64_t> operator()(Ids lefts) {
    // Few enough that threads seldom work out the same number at once.
    constexpr size_t kAtOnce = 512;
    counts_.resize(lefts.size());
    for (size_t done = 0; done < lefts.size(); done += kAtOnce) {
      budget_.Check();
      const Ids some = lefts.subspan(done, std::min(kAtOnce, lefts.size() - done));
      memo_ == nullptr ? cursor_->Counts(some, &counts_[done]) : Recall(some, &counts_[done]);
    }
    return counts_;
  }
  bool Any(Id left) { return cursor_->Any(left); }

 private:
  void Recall(Ids lefts, uint64_t* out) {
    places_.clear();
    for (uint32_t place = 0; place < lefts.size(); ++place) {
      const std::optional<uint64_t> known = memo_->Find(lefts[place]);
      out[place] = known.value_or(0);
      if (!known) places_.push_back(place);
    }
    if (places_.empty()) return;
    unknown_.clear();
    for (const uint32_t place : places_) {
      if (memo_->Covers(lefts[place]) && asked_.Set(lefts[place])) unknown_.push_back(lefts[place]);
    }
    found_.resize(unknown_.size());
    cursor_->Counts(unknown_, found_.data());
    for (size_t i = 0; i < unknown_.size(); ++i) memo_->Store(unknown_[i], found_[i]);
    for (const uint32_t place : places_) {
      const std::optional<uint64_t> known = memo_->Find(lefts[place]);
      out[place] = known ? *known : cursor_->Count(lefts[place]);
    }
    asked_.Reset(unknown_);
  }

  const Budget& budget_;
  std::unique_ptr<Cursor> cursor_;
  Memo* memo_;
  std::vector<uint64_t> counts_;
  std::vector<uint32_t> places_;  ///< Of the left values that the memo lacks.
  std::vector<Id> unknown_;       ///< Those values, each once.
  std::vector<uint64_t> found_;
  kernels::Marks asked_;
};

class Weighted final : public Relation {
 public:
  /// The relation, and then its factors. `repeats` says that a right value is expected in several rows.
  Weighted(const Context& context, std::vector<RelationPtr> relations, bool repeats)
      : Relation(relations[0]->traits()), context_(context), relations_(std::move(relations)) {
    for (size_t i = 1; i < relations_.size(); ++i)
      memos_.push_back(repeats ? std::make_unique<Memo>(context.values.size()) : nullptr);
  }

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Reader>(*this); }
  RelationPtr Inverse() const override { return relations_[0]->Inverse(); }
  std::vector<Id> Lefts() const override { return relations_[0]->Lefts(); }
  double LeftsCost() const override { return relations_[0]->LeftsCost(); }

 private:
  class Reader final : public Cursor {
   public:
    explicit Reader(const Weighted& owner)
        : alive_(owner.shared_from_this()), budget_(owner.context_.budget), rows_(owner.relations_[0]->Open()) {
      for (size_t i = 0; i < owner.memos_.size(); ++i)
        factors_.emplace_back(budget_, *owner.relations_[i + 1], owner.memos_[i].get());
    }

    Ids Row(Id left) override { return rows_->Row(left); }
    bool Contains(Id left, Id right) override { return rows_->Contains(left, right); }
    void Image(Ids lefts, std::vector<Id>& out) override { rows_->Image(lefts, out); }
    bool Any(Id left) override { return Count(left) > 0; }
    uint64_t Count(Id left) override {
      uint64_t count = 0;
      Counts({&left, 1}, &count);
      return count;
    }
    void Counts(Ids lefts, uint64_t* out) override {
      std::fill_n(out, lefts.size(), 0);
      for (size_t done = 0; done < lefts.size();) {
        budget_.Check();
        const size_t taken = rows_->Rows(lefts.subspan(done), flat_);
        const std::span<const uint64_t> products = Multiply();
        const std::span<const uint32_t> parents = flat_.parents();
        uint64_t* const sums = out + done;
        for (size_t i = 0; i < parents.size(); ++i) sums[parents[i]] = Plus(sums[parents[i]], products[i]);
        done += taken;
      }
    }

   private:
    /// The product of the factors for each value of `flat_`. One that comes to 0 leaves before the next factor.
    std::span<const uint64_t> Multiply() {
      std::span<const uint64_t> products = factors_[0](flat_.values());
      for (size_t factor = 1; factor < factors_.size(); ++factor) {
        products_.resize(products.size());
        size_t kept = 0;
        flat_.KeepIf([&, read = size_t{0}](uint32_t, Id) mutable {
          const bool keeps = (products_[kept] = products[read++]) != 0;
          kept += keeps ? 1 : 0;
          return keeps;
        });
        const std::span<const uint64_t> counts = factors_[factor](flat_.values());
        for (size_t i = 0; i < kept; ++i) products_[i] = Times(products_[i], counts[i]);
        products = {products_.data(), kept};
      }
      return products;
    }

    FlatRows flat_;
    std::vector<uint64_t> products_;
    RelationPtr alive_;
    const Budget& budget_;
    std::unique_ptr<Cursor> rows_;
    std::vector<Counter> factors_;
  };

  const Context& context_;
  std::vector<RelationPtr> relations_;
  std::vector<std::unique_ptr<Memo>> memos_;
};

class WeighStage final : public FilterStage {
 public:
  WeighStage(const Budget& budget, Counter counter, Tag tag, const Demand& after, Stage& next)
      : FilterStage(after, next), budget_(budget), counter_(std::move(counter)), tag_(tag), counts_(after.weights) {}

  bool Push(Batch& batch) override {
    const Id* values = batch.columns[tag_].data();
    if (!counts_) {
      return Pass(batch, [&](size_t row) {
        budget_.Check();
        return counter_.Any(values[row]);
      });
    }
    if (batch.weights.empty()) batch.weights.assign(batch.rows, 1);
    const std::span<const uint64_t> counts = counter_({values, batch.rows});
    return Pass(batch, [&](size_t row) { return (batch.weights[row] = Times(batch.weights[row], counts[row])) != 0; });
  }

 private:
  const Budget& budget_;
  Counter counter_;
  Tag tag_;
  bool counts_;
};

}  // namespace

ExpressionPtr Multiplicity(Expressions& expressions, const ExpressionPtr& relation,
                           const std::vector<ExpressionPtr>& factors) {
  if (factors.empty()) return relation;
  std::vector<ExpressionPtr> operands = {relation};
  Shape shape{.estimate = relation->estimate, .bounded = relation->bounded, .searches = relation->searches};
  for (const ExpressionPtr& factor : factors) {
    operands.push_back(factor);
    const double candidates = factor->bounded ? relation->estimate.rights : 0;
    shape.estimate.pairs *= factor->estimate.pairs / std::max({factor->estimate.lefts, candidates, 1.0});
  }
  const bool repeats = relation->estimate.pairs > 1.2 * relation->estimate.rights || relation->searches;
  Operator op{.name = "fanout", .execute = [repeats](Machine& machine, const Items& values) -> Item {
                return std::make_shared<Weighted>(machine.context(), RelationsOf(values), repeats);
              }};
  return expressions.Make(std::move(op), std::move(operands), shape);
}

ExpressionPtr Weigh(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ExpressionPtr& relation,
                    double oids) {
  // Only the first tag of a combined node is sure to meet each value once.
  const Expression* start = input.get();
  while (start->op.name == "weigh") start = start->operands[0].get();
  const bool repeats = start->op.name != "scan" || start->operands.size() > 1;
  const auto make = [tag, repeats](Machine& machine, const Items& operands) {
    const Context& context = machine.context();
    const auto memo = repeats ? std::make_shared<Memo>(context.values.size()) : nullptr;
    return Step{.reads = {tag},
                .open = [&context, counted = std::get<RelationPtr>(operands[0]), memo, tag](const Demand& after,
                                                                                            Stage& next) -> StagePtr {
                  return std::make_unique<WeighStage>(context.budget, Counter(context.budget, *counted, memo.get()),
                                                      tag, after, next);
                }};
  };
  return AddStep(expressions, input, {"weigh", expressions.NameOf(tag), {relation}, oids, make});
}

}  // namespace tarski
