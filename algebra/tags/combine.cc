#include "algebra/tags/combine.h"

#include <fmt/format.h>

#include "algebra/machine.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

using Texts = std::vector<std::string>;

class ScanStage final : public Stage {
 public:
  ScanStage(const Context& context, RelationPtr relation, Tag tag, const Demand& after, Stage& next)
      : budget_(context.budget),
        relation_(std::move(relation)),
        output_(after, {tag}, next),
        column_(output_.Column(tag)) {}

  bool Push(Batch& batch) override {
    if (!listed_ || relation_->traits().changing) lefts_ = relation_->Lefts();
    listed_ = true;
    for (size_t row = 0; row < batch.rows; ++row) {
      budget_.Check();
      if (column_ != nullptr) column_->insert(column_->end(), lefts_.begin(), lefts_.end());
      if (!output_.Add(batch, row, lefts_.size())) return false;
    }
    return output_.Flush(batch);
  }

 private:
  const Budget& budget_;
  RelationPtr relation_;
  Output output_;
  std::vector<Id>* column_;
  std::vector<Id> lefts_;
  bool listed_ = false;
};

class CheckStage final : public FilterStage {
 public:
  /// `relation` is null for the identity.
  CheckStage(const Context& context, const RelationPtr& relation, const Spoke& spoke, Tag to, const Demand& after,
             Stage& next)
      : FilterStage(after, next),
        budget_(context.budget),
        cursor_(relation == nullptr ? nullptr : relation->Open()),
        from_(spoke.from),
        to_(to),
        negated_(spoke.negated) {}

  bool Push(Batch& batch) override {
    const Id* lefts = batch.columns[from_].data();
    const Id* rights = batch.columns[to_].data();
    if (cursor_ == nullptr) return Pass(batch, [&](size_t row) { return (lefts[row] == rights[row]) != negated_; });
    return Pass(batch, [&](size_t row) {
      budget_.Check();
      return cursor_->Contains(lefts[row], rights[row]) != negated_;
    });
  }

 private:
  const Budget& budget_;
  std::unique_ptr<Cursor> cursor_;
  Tag from_;
  Tag to_;
  bool negated_;
};

class Forward final : public Stage {
 public:
  explicit Forward(Stage& next) : next_(next) {}

  bool Push(Batch& batch) override { return next_.Push(batch); }

 private:
  Stage& next_;
};

}  // namespace

ExpressionPtr Input(Expressions& expressions, const std::vector<Tag>& tags, double oids) {
  const auto make = [](Machine&, const Items&) {
    return Step{.open = [](const Demand&, Stage& next) -> StagePtr { return std::make_unique<Forward>(next); }};
  };
  return AddStep(expressions, nullptr, {"input", PrintTags(expressions, tags), {}, oids, make});
}

ExpressionPtr Scan(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ExpressionPtr& relation,
                   double oids) {
  const auto make = [tag](Machine& machine, const Items& operands) {
    return Step{.writes = {tag},
                .open = [&context = machine.context(), scanned = std::get<RelationPtr>(operands[0]), tag](
                            const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<ScanStage>(context, scanned, tag, after, next);
                },
                .expands = true};
  };
  const auto print = [name = expressions.NameOf(tag), identity = relation->identity](const std::string& node,
                                                                                     const Texts& operands) {
    const std::string values = identity ? operands[0] : "lid(" + operands[0] + ")";
    return fmt::format("{} as {}", node.empty() ? values : fmt::format("tau(cross({},{}))", node, values), name);
  };
  return AddStep(expressions, input, {"scan", expressions.NameOf(tag), {relation}, oids, make, print});
}

ExpressionPtr Check(Expressions& expressions, const ExpressionPtr& input, const Spoke& spoke, Tag to, double oids) {
  const auto make = [spoke, to](Machine& machine, const Items& operands) {
    const RelationPtr relation =
        spoke.relation->basic == Basic::kIdentity ? nullptr : std::get<RelationPtr>(operands[0]);
    return Step{
        .reads = {spoke.from, to},
        .open = [&context = machine.context(), relation, spoke, to](const Demand& after, Stage& next) -> StagePtr {
          return std::make_unique<CheckStage>(context, relation, spoke, to, after, next);
        }};
  };
  const std::string left = expressions.NameOf(spoke.from);
  const std::string right = expressions.NameOf(to);
  const auto print = [left, right, negated = spoke.negated](const std::string& node, const Texts& operands) {
    return fmt::format("lid({0}({1}.{3},compose({1}.{2},{4})))", negated ? "diff" : "inter", node, left, right,
                       operands[0]);
  };
  const std::string arguments = fmt::format("{}{},{}", spoke.negated ? "not " : "", left, right);
  return AddStep(expressions, input, {"check", arguments, {spoke.relation}, oids, make, print});
}

}  // namespace tarski
