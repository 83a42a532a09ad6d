#include "algebra/fixpoint/fixpoint.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "algebra/fixpoint/growing_table.h"
#include "algebra/fixpoint/on_demand.h"
#include "algebra/lazy_relation.h"
#include "algebra/machine.h"
#include "algebra/tags/pipeline.h"

namespace tarski {
namespace {

using Part = GrowingTable::Part;

/// New pairs that one thread found: each left value, the number of its right values, and those.
struct Findings {
  std::unique_ptr<Cursor> cursor;
  kernels::Marks marks;
  std::vector<Id> cells;

  void Sift(GrowingTable& table, Id left, Ids rights) {
    if (rights.empty()) return;
    const size_t start = cells.size();
    cells.insert(cells.end(), {left, 0});
    table.Sift(left, rights, marks, cells);
    cells[start + 1] = cells.size() - start - 2;
    if (cells[start + 1] == 0) cells.resize(start);
  }

  void MoveTo(GrowingTable& table) {
    for (size_t at = 0; at < cells.size(); at += 2 + cells[at + 1])
      table.Add(cells[at], {&cells[at + 2], cells[at + 1]});
    cells.clear();
  }
};

/// Runs one derivation, round after round.
class Deriver {
 public:
  Deriver(const Context& context, const Derivation& derivation, const Item& pairs, GrowingTable& table)
      : context_(context),
        triggers_(derivation.triggers),
        table_(table),
        findings_(context.threads()),
        sink_([this, left = derivation.left, right = derivation.right](Batch& batch) {
          for (size_t row = 0; row < batch.rows; ++row) pairs_.push_back({batch.At(left, row), batch.At(right, row)});
          if (pairs_.size() > 2 * distinct_ + (1U << 20)) DropRepeats();
          return true;
        }) {
    if (const auto* stream = std::get_if<StreamPtr>(&pairs)) {
      pipeline_.emplace(context, *stream, Demand{{derivation.left, derivation.right}}, sink_, Pipeline::Threads::kAll);
    } else {
      relation_ = std::get<RelationPtr>(pairs);
    }
  }

  const std::vector<size_t>& triggers() const { return triggers_; }

  void Run() {
    pipeline_ ? RunPipeline() : RunRelation();
    for (Findings& findings : findings_) findings.MoveTo(table_);
  }

 private:
  void RunRelation() {
    constexpr size_t kShare = 64;
    const std::vector<Id> lefts = relation_->Lefts();
    std::atomic<size_t> next = 0;
    const auto work = [&](unsigned worker) {
      Findings& findings = findings_[worker];
      if (findings.cursor == nullptr) findings.cursor = relation_->Open();
      for (size_t begin = 0; (begin = next.fetch_add(kShare)) < lefts.size();) {
        for (size_t i = begin; i < std::min(begin + kShare, lefts.size()); ++i) {
          context_.budget.Check();
          findings.Sift(table_, lefts[i], findings.cursor->Row(lefts[i]));
        }
      }
    };
    lefts.size() < 8 * kShare ? work(0) : context_.InParallel(work);
  }

  void RunPipeline() {
    pipeline_->Run();
    DropRepeats();
    std::vector<Id> rights;
    for (size_t i = 0; i < pairs_.size(); ++i) {
      rights.push_back(pairs_[i].right);
      if (i + 1 < pairs_.size() && pairs_[i + 1].left == pairs_[i].left) continue;
      findings_[0].Sift(table_, pairs_[i].left, rights);
      rights.clear();
    }
    pairs_.clear();
    distinct_ = 0;
  }

  void DropRepeats() {
    std::sort(pairs_.begin(), pairs_.end(), [this](const Pair& a, const Pair& b) {
      context_.budget.Check();
      return a < b;
    });
    pairs_.erase(std::unique(pairs_.begin(), pairs_.end()), pairs_.end());
    distinct_ = pairs_.size();
  }

  const Context& context_;
  std::vector<size_t> triggers_;
  GrowingTable& table_;
  std::vector<Findings> findings_;  ///< By worker.
  RelationPtr relation_;
  std::vector<Pair> pairs_;
  size_t distinct_ = 0;
  Sink sink_;
  std::optional<Pipeline> pipeline_;
};

/// The state of a fixed point. It travels on the machine's stack as a relation that only its own operators read.
class Solver final : public RowsOnly {
 public:
  Solver(Machine& machine, const std::vector<Unknown>& unknowns, const std::vector<Derivation>& derivations)
      : context_(machine.context()) {
    Machine::Bindings bindings;
    for (const Unknown& unknown : unknowns) {
      tables_.push_back(std::make_shared<GrowingTable>(unknown.whole->identity));
      bindings.emplace_back(unknown.whole->free[0], tables_.back()->View(Part::kWhole, true));
      bindings.emplace_back(unknown.delta->free[0], tables_.back()->View(Part::kDelta, true));
    }
    for (size_t i = 0; i < derivations.size(); ++i) {
      derivers_.push_back(std::make_unique<Deriver>(context_, derivations[i], machine.RunBlock(i, bindings),
                                                    *tables_[derivations[i].unknown]));
    }
  }

  std::unique_ptr<Cursor> Open() const override { Refuse(); }

  RelationPtr Solve(size_t unknown) const {
    const std::lock_guard lock(mutex_);
    Settle();
    return tables_[unknown]->View(Part::kWhole, false);
  }

  /// Calls `take` with the row of each of `lefts`.
  template <typename Take>
  void Ask(size_t unknown, size_t asked, Ids lefts, Take take) const {
    const std::lock_guard lock(mutex_);
    for (const Id left : lefts) {
      if (tables_[asked]->Row(left, Part::kWhole).empty()) tables_[asked]->Add(left, {&left, 1});
    }
    Settle();
    for (const Id left : lefts) take(tables_[unknown]->Row(left, Part::kWhole));
  }

 private:
  void Settle() const {
    if (failure_) std::rethrow_exception(failure_);
    try {
      if (!std::exchange(started_, true)) {
        for (const auto& deriver : derivers_) {
          if (deriver->triggers().empty()) deriver->Run();
        }
      }
      while (Advance()) {
        for (const auto& deriver : derivers_) {
          const std::vector<size_t>& triggers = deriver->triggers();
          if (std::any_of(triggers.begin(), triggers.end(), [&](size_t i) { return tables_[i]->has_delta(); })) {
            deriver->Run();
          }
        }
      }
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
  }

  bool Advance() const {
    context_.budget.Check();
    bool changed = false;
    for (const auto& table : tables_) changed = table->Advance() || changed;
    return changed;
  }

  const Context& context_;
  std::vector<std::shared_ptr<GrowingTable>> tables_;
  std::vector<std::unique_ptr<Deriver>> derivers_;
  mutable std::mutex mutex_;
  mutable bool started_ = false;
  mutable std::exception_ptr failure_;
};

class DemandedRows final : public RowsOnly {
 public:
  DemandedRows(std::shared_ptr<const Solver> solver, size_t unknown, size_t asked)
      : solver_(std::move(solver)), unknown_(unknown), asked_(asked) {}

  std::unique_ptr<Cursor> Open() const override { return std::make_unique<Reader>(*this); }

 private:
  class Reader final : public RowCursor {
   public:
    explicit Reader(const DemandedRows& rows) : solver_(rows.solver_), unknown_(rows.unknown_), asked_(rows.asked_) {}

    Ids Row(Id left) override {
      solver_->Ask(unknown_, asked_, {&left, 1}, [&](Ids row) { row_.assign(row.begin(), row.end()); });
      return row_;
    }
    void Image(Ids lefts, std::vector<Id>& out) override {
      std::vector<Id> distinct(lefts.begin(), lefts.end());
      std::sort(distinct.begin(), distinct.end());
      distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
      solver_->Ask(unknown_, asked_, distinct, [](Ids) {});
      RowCursor::Image(distinct, out);
    }

   private:
    std::shared_ptr<const Solver> solver_;
    size_t unknown_;
    size_t asked_;
    std::vector<Id> row_;
  };

  std::shared_ptr<const Solver> solver_;
  size_t unknown_;
  size_t asked_;
};

std::shared_ptr<const Solver> SolverOf(const Item& item) {
  return std::static_pointer_cast<const Solver>(std::get<RelationPtr>(item));
}

}  // namespace

Unknown NewUnknown(Expressions& expressions, const std::string& name, const Estimate& estimate, bool identity) {
  // The delta looks tiny, so that the reduction starts from it.
  return {name, expressions.Read(expressions.NewVariable(), name, {estimate, identity}),
          expressions.Read(expressions.NewVariable(), "delta(" + name + ")", {{0.01, 0.01, 0.01}, identity})};
}

ExpressionPtr Fixpoint(Expressions& expressions, const std::vector<Unknown>& unknowns,
                       const std::vector<Derivation>& derivations) {
  Operator op{.name = "fixpoint", .first_block = 0};
  for (const Unknown& unknown : unknowns) {
    op.arguments += (op.arguments.empty() ? "" : ",") + unknown.name;
    op.binds.insert(op.binds.end(), {unknown.whole->free[0], unknown.delta->free[0]});
  }
  std::vector<ExpressionPtr> operands;
  std::vector<std::string> heads;
  for (const Derivation& derivation : derivations) {
    operands.push_back(derivation.pairs);
    heads.push_back(unknowns[derivation.unknown].name);
  }
  op.execute = [unknowns, derivations](Machine& machine, const Items&) -> Item {
    return std::make_shared<const Solver>(machine, unknowns, derivations);
  };
  op.print = [heads](std::vector<std::string> texts) {
    for (size_t i = 0; i < texts.size(); ++i) texts[i] = heads[i] + " += " + texts[i];
    return fmt::format("fixpoint({})", fmt::join(texts, "; "));
  };
  return expressions.Make(std::move(op), std::move(operands), {.bounded = false}, false);
}

ExpressionPtr Solution(Expressions& expressions, const ExpressionPtr& fixpoint, size_t unknown, const Shape& shape) {
  Operator op{.name = "solution",
              .arguments = std::to_string(unknown),
              .execute = [unknown, shape](Machine&, const Items& operands) -> Item {
                return Lazily({.identity = shape.identity}, shape.estimate.pairs,
                              [solver = SolverOf(operands[0]), unknown] { return solver->Solve(unknown); });
              }};
  return expressions.Make(std::move(op), {fixpoint}, {shape.estimate, shape.identity});
}

ExpressionPtr Demanded(Expressions& expressions, const ExpressionPtr& fixpoint, size_t unknown, size_t asked) {
  Operator op{.name = "demand",
              .arguments = std::to_string(unknown),
              .execute = [unknown, asked](Machine&, const Items& operands) -> Item {
                return std::make_shared<const DemandedRows>(SolverOf(operands[0]), unknown, asked);
              }};
  return expressions.Make(std::move(op), {fixpoint}, {.bounded = false});
}

}  // namespace tarski
