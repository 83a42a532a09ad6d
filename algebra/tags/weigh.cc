#include <array>
#include <atomic>
#include <mutex>

#include "algebra/adjacency.h"
#include "algebra/machine.h"
#include "algebra/tags/combine.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

/// Numbers by id, which threads share. It costs the pages that are touched.
class Memo {
 public:
  explicit Memo(Id size) : pages_(size / kSize + 1) {}

  template <typename Compute>
  uint64_t Get(Id id, Compute compute) {
    if (id / kSize >= pages_.size()) return compute();
    Cells* page = pages_[id / kSize].load(std::memory_order_acquire);
    std::atomic<uint64_t>& cell = (page != nullptr ? *page : Allocate(id / kSize))[id % kSize];
    if (const uint64_t known = cell.load(std::memory_order_relaxed); known != 0)
      return known == kTooMany ? known : known - 1;
    const uint64_t number = compute();
    cell.store(Plus(number, 1), std::memory_order_relaxed);
    return number;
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
  Counter(const Relation& relation, Memo* memo)
      : adjacency_(relation.adjacency()), cursor_(relation.Open()), memo_(memo) {}

  uint64_t operator()(Id left) {
    if (adjacency_ != nullptr) return adjacency_->Row(left).size();
    return memo_ == nullptr ? cursor_->Count(left) : memo_->Get(left, [&] { return cursor_->Count(left); });
  }
  bool Any(Id left) { return cursor_->Any(left); }

 private:
  const Adjacency* adjacency_;
  std::unique_ptr<Cursor> cursor_;
  Memo* memo_;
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
        factors_.emplace_back(*owner.relations_[i + 1], owner.memos_[i].get());
    }

    Ids Row(Id left) override { return rows_->Row(left); }
    bool Contains(Id left, Id right) override { return rows_->Contains(left, right); }
    void Image(Ids lefts, std::vector<Id>& out) override { rows_->Image(lefts, out); }
    bool Any(Id left) override { return Count(left) > 0; }
    uint64_t Count(Id left) override {
      budget_.Check();
      uint64_t sum = 0;
      for (const Id right : rows_->Row(left)) {
        uint64_t product = 1;
        for (size_t i = 0; i < factors_.size() && product != 0; ++i) product = Times(product, factors_[i](right));
        sum = Plus(sum, product);
      }
      return sum;
    }

   private:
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
    if (counts_ && batch.weights.empty()) batch.weights.assign(batch.rows, 1);
    return Pass(batch, [&](size_t row) {
      budget_.Check();
      if (!counts_) return counter_.Any(values[row]);
      batch.weights[row] = Times(batch.weights[row], counter_(values[row]));
      return batch.weights[row] != 0;
    });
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
  const bool repeats = input->op.name != "scan" || input->operands.size() > 1;
  const auto make = [tag, repeats](Machine& machine, const Items& operands) {
    const Context& context = machine.context();
    const auto memo = repeats ? std::make_shared<Memo>(context.values.size()) : nullptr;
    return Step{.reads = {tag},
                .open = [&context, counted = std::get<RelationPtr>(operands[0]), memo, tag](const Demand& after,
                                                                                            Stage& next) -> StagePtr {
                  return std::make_unique<WeighStage>(context.budget, Counter(*counted, memo.get()), tag, after, next);
                }};
  };
  return AddStep(expressions, input, {"weigh", expressions.NameOf(tag), {relation}, oids, make});
}

}  // namespace tarski
