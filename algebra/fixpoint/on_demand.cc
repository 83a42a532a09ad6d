#include "algebra/fixpoint/on_demand.h"

#include <algorithm>
#include <atomic>

#include "algebra/kernels/kernels.h"
#include "algebra/lazy_relation.h"
#include "algebra/machine.h"
#include "algebra/tags/pipeline.h"

namespace tarski {
namespace {

class SeededCursor final : public RowCursor {
 public:
  SeededCursor(const Context& context, const StreamPtr& stream, Tag left, Tag right)
      : left_(left),
        sink_([this, right](Batch& batch) {
          for (size_t row = 0; row < batch.rows; ++row) {
            if (seen_.Set(batch.At(right, row))) row_.push_back(batch.At(right, row));
          }
          return true;
        }),
        pipeline_(context, stream, {{right}}, sink_, Pipeline::Threads::kOwn) {}

  Ids Row(Id left) override {
    seen_.Reset(row_);
    row_.clear();
    input_.rows = 1;
    input_.weights.clear();
    input_.Column(left_).assign(1, left);
    pipeline_.Run(input_);
    return row_;
  }

 private:
  Tag left_;
  Batch input_;
  std::vector<Id> row_;
  kernels::Marks seen_;
  Sink sink_;
  Pipeline pipeline_;
};

class SeededRows final : public RowsOnly {
 public:
  SeededRows(const Context& context, StreamPtr stream, Tag left, Tag right)
      : context_(context), stream_(std::move(stream)), left_(left), right_(right) {}

  std::unique_ptr<Cursor> Open() const override {
    return std::make_unique<SeededCursor>(context_, stream_, left_, right_);
  }

 private:
  const Context& context_;
  StreamPtr stream_;
  Tag left_;
  Tag right_;
};

/// How many more rows may be computed singly, in either direction.
using Allowance = std::shared_ptr<std::atomic<int64_t>>;

class SwitchingCursor final : public Cursor {
 public:
  SwitchingCursor(RelationPtr whole, RelationPtr rows, Allowance allowance)
      : whole_(std::move(whole)), rows_(std::move(rows)), allowance_(std::move(allowance)) {}

  Ids Row(Id left) override { return Pick(1).Row(left); }
  bool Contains(Id left, Id right) override {
    return Pick(std::exchange(last_, left) == left ? 0 : 1).Contains(left, right);
  }
  void Image(Ids lefts, std::vector<Id>& out) override { Pick(std::ssize(lefts)).Image(lefts, out); }

 private:
  Cursor& Pick(int64_t rows) {
    if (!switched_ && (rows_ == nullptr || allowance_->fetch_sub(rows) < rows)) {
      switched_ = true;
      cursor_ = whole_->Open();
    }
    if (cursor_ == nullptr) cursor_ = rows_->Open();
    return *cursor_;
  }

  RelationPtr whole_;
  RelationPtr rows_;
  Allowance allowance_;
  std::unique_ptr<Cursor> cursor_;
  bool switched_ = false;
  Id last_ = kNoId;
};

class Factored final : public Relation {
 public:
  Factored(RelationPtr whole, RelationPtr forward, RelationPtr backward, Allowance allowance)
      : Relation({.identity = whole->traits().identity}),
        whole_(std::move(whole)),
        forward_(std::move(forward)),
        backward_(std::move(backward)),
        allowance_(std::move(allowance)) {}

  std::unique_ptr<Cursor> Open() const override {
    return std::make_unique<SwitchingCursor>(whole_, forward_, allowance_);
  }
  RelationPtr Inverse() const override {
    if (traits().identity) return shared_from_this();
    return std::make_shared<Factored>(whole_->Inverse(), backward_, forward_, allowance_);
  }
  std::vector<Id> Lefts() const override {
    *allowance_ = -1;
    return whole_->Lefts();
  }
  double LeftsCost() const override { return whole_->LeftsCost(); }

 private:
  RelationPtr whole_;
  RelationPtr forward_;
  RelationPtr backward_;
  Allowance allowance_;
};

RelationPtr ListPairs(const Context& context, const StreamPtr& stream, Tag left, Tag right) {
  std::vector<Id> values;
  std::vector<Pair> pairs;
  RunStream(context, stream, {{left, right}}, [&](Batch& batch) {
    for (size_t row = 0; row < batch.rows; ++row) {
      left == right ? values.push_back(batch.At(left, row))
                    : pairs.push_back({batch.At(left, row), batch.At(right, row)});
    }
    return true;
  });
  return left == right ? kernels::FromIds(context, std::move(values)) : kernels::FromPairs(context, std::move(pairs));
}

}  // namespace

ExpressionPtr Gather(Expressions& expressions, const ExpressionPtr& combined, Tag left, Tag right, const Shape& shape) {
  Operator op{.name = "gather",
              .arguments = PrintTags(expressions, {left, right}),
              .execute = [left, right, cost = shape.estimate.pairs](Machine& machine, const Items& operands) -> Item {
                return Lazily({.identity = left == right}, cost,
                              [&context = machine.context(), stream = std::get<StreamPtr>(operands[0]), left, right] {
                                return ListPairs(context, stream, left, right);
                              });
              }};
  return expressions.Make(std::move(op), {combined}, {shape.estimate, left == right}, false);
}

ExpressionPtr Seeded(Expressions& expressions, const ExpressionPtr& combined, Tag left, Tag right) {
  Operator op{.name = "seed",
              .arguments = PrintTags(expressions, {left, right}),
              .execute = [left, right](Machine& machine, const Items& operands) -> Item {
                return std::make_shared<const SeededRows>(machine.context(), std::get<StreamPtr>(operands[0]), left,
                                                          right);
              }};
  return expressions.Make(std::move(op), {combined}, {.bounded = false}, false);
}

ExpressionPtr OnDemand(Expressions& expressions, const ExpressionPtr& whole, const ExpressionPtr& forward,
                       const ExpressionPtr& backward, double probes) {
  std::vector<ExpressionPtr> operands = {whole, forward, backward};
  std::erase(operands, nullptr);
  if (operands.size() == 1) return whole;
  const auto allowed = static_cast<int64_t>(std::min(probes, 1e15));
  Operator op{.name = "factor"};
  op.execute = [has_forward = forward != nullptr, has_backward = backward != nullptr, allowed](
                   Machine&, const Items& values) -> Item {
    const std::vector<RelationPtr> relations = RelationsOf(values);
    return std::make_shared<const Factored>(relations[0], has_forward ? relations[1] : nullptr,
                                            has_backward ? relations.back() : nullptr,
                                            std::make_shared<std::atomic<int64_t>>(allowed));
  };
  Shape shape = *whole;
  shape.searches = true;
  return expressions.Make(std::move(op), std::move(operands), shape, false);
}

}  // namespace tarski
