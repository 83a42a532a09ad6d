#include <algorithm>
#include <array>

#include "algebra/scalars/accumulator.h"
#include "algebra/tags/compute.h"
#include "algebra/tags/reshape.h"
#include "algebra/tags/row_index.h"

namespace tarski {
namespace {

/// One total, for all groups.
class Column {
 public:
  Column(const Total& total, const Scalars& scalars)
      : total_(total),
        values_(scalars.context().values),
        argument_(total.argument == nullptr ? nullptr : scalars.Open(*total.argument)),
        keeps_values_(total.distinct || total.aggregation == Aggregation::kCollect) {}

  /// `groups` has the group of each row, or is null where all are in group 0.
  void Take(const Batch& batch, const uint32_t* groups, size_t group_count) {
    Resize(group_count);
    if (argument_ == nullptr && groups == nullptr && batch.weights.empty()) {
      counts_[0] = Plus(counts_[0], batch.rows);
      return;
    }
    for (size_t row = 0; row < batch.rows; ++row) {
      const uint32_t group = groups == nullptr ? 0 : groups[row];
      if (argument_ == nullptr) {
        counts_[group] = Plus(counts_[group], batch.Weight(row));
      } else if (keeps_values_) {
        for (const Id id : argument_->GetIds(batch, row)) kept_.Insert(std::array{group, id}.data());
      } else {
        const Value value = argument_->Get(batch, row);
        for (const Value& one : Each(value))
          states_[group].Add(total_.aggregation, one, batch.Weight(row), total_.span);
      }
    }
  }

  /// `groups` has this column's number for each group of the other.
  void Absorb(const Column& other, const std::vector<uint32_t>& groups, size_t group_count) {
    Resize(group_count);
    for (size_t i = 0; i < other.counts_.size(); ++i) counts_[groups[i]] = Plus(counts_[groups[i]], other.counts_[i]);
    for (size_t i = 0; i < other.states_.size(); ++i) states_[groups[i]].Merge(total_.aggregation, other.states_[i]);
    for (uint32_t i = 0; i < other.kept_.size(); ++i) {
      kept_.Insert(std::array{groups[other.kept_[i][0]], other.kept_[i][1]}.data());
    }
  }

  /// Comes between the last Take or Absorb and the first Result.
  void Close(size_t group_count) {
    Resize(group_count);
    if (total_.aggregation == Aggregation::kCollect) members_.resize(group_count);
    for (uint32_t i = 0; i < kept_.size(); ++i) {
      const uint32_t group = kept_[i][0];
      if (total_.aggregation == Aggregation::kCount) {
        states_[group].Count(1);
      } else if (total_.aggregation == Aggregation::kCollect) {
        members_[group].push_back(values_[kept_[i][1]]);
      } else {
        states_[group].Add(total_.aggregation, values_[kept_[i][1]], 1, total_.span);
      }
    }
  }

  Value Result(size_t group) {
    if (argument_ == nullptr) return CountValue(counts_[group], total_.span);
    if (total_.aggregation == Aggregation::kCollect) return Value::Set(std::move(members_[group]));
    return states_[group].Result(total_.aggregation, total_.span);
  }

  void Clear() {
    counts_.clear();
    states_.clear();
    members_.clear();
    kept_.Clear();
  }

  Tag tag() const { return total_.tag; }

 private:
  void Resize(size_t group_count) { argument_ == nullptr ? counts_.resize(group_count) : states_.resize(group_count); }

  const Total& total_;
  const Values& values_;
  EvaluatorPtr argument_;
  bool keeps_values_;
  std::vector<uint64_t> counts_;
  std::vector<Accumulator> states_;
  RowIndex kept_{2};  ///< Group and value.
  std::vector<std::vector<Value>> members_;
};

class AggregateStage final : public Stage {
 public:
  AggregateStage(const Scalars& scalars, const std::vector<Tag>& keys, const std::vector<Total>& totals,
                 std::optional<Tag> cluster, Stage& next)
      : budget_(scalars.context().budget),
        intern_(scalars.context().values),
        keys_(keys),
        cluster_(cluster),
        next_(next),
        index_(keys.size()),
        key_(keys.size()) {
    for (const Total& total : totals) columns_.emplace_back(total, scalars);
  }

  bool Push(Batch& batch) override {
    budget_.Check();
    if (cluster_) {
      const Id previous = std::exchange(last_, batch.At(*cluster_, batch.rows - 1));
      if (previous != batch.At(*cluster_, 0) && !HandOn()) return false;
    }
    groups_.resize(keys_.empty() ? 0 : batch.rows);
    cluster_&& keys_.size() == 1 && keys_[0] == *cluster_ ? NumberRuns(batch) : NumberKeys(batch);
    for (Column& column : columns_) column.Take(batch, keys_.empty() ? nullptr : groups_.data(), group_count());
    return true;
  }

  void Absorb(Stage& other) override {
    auto& from = static_cast<AggregateStage&>(other);
    groups_.assign(from.group_count(), 0);
    for (uint32_t group = 0; group < from.index_.size(); ++group) {
      budget_.Check();
      groups_[group] = index_.Insert(from.index_[group]).first;
    }
    for (size_t i = 0; i < columns_.size(); ++i) columns_[i].Absorb(from.columns_[i], groups_, group_count());
    from.Clear();
  }

  void Finish() override { HandOn(); }

 private:
  void NumberKeys(const Batch& batch) {
    for (size_t row = 0; row < groups_.size(); ++row) {
      bool changed = row == 0;
      for (size_t i = 0; i < keys_.size(); ++i) changed |= std::exchange(key_[i], batch.At(keys_[i], row)) != key_[i];
      groups_[row] = changed ? index_.Insert(key_.data()).first : groups_[row - 1];
    }
  }

  /// The oids of each key come one after another.
  void NumberRuns(const Batch& batch) {
    const Id* keys = batch.columns[keys_[0]].data();
    for (size_t row = 0; row < groups_.size(); ++row) {
      const bool continues = index_.size() > 0 && *index_[index_.size() - 1] == keys[row];
      groups_[row] = continues ? index_.size() - 1 : index_.Append(&keys[row]);
    }
  }

  bool HandOn() {
    constexpr size_t kBatchRows = 2048;
    for (Column& column : columns_) column.Close(group_count());
    Batch& batch = totals_;
    bool more = true;
    for (size_t begin = 0; more && begin < group_count(); begin += kBatchRows) {
      budget_.Check();
      batch.rows = std::min(kBatchRows, group_count() - begin);
      batch.weights.clear();
      const auto fill = [&](Tag tag, auto cell) {
        std::vector<Id>& cells = batch.Column(tag);
        cells.resize(batch.rows);
        for (size_t row = 0; row < batch.rows; ++row) cells[row] = cell(begin + row);
      };
      for (size_t i = 0; i < keys_.size(); ++i) fill(keys_[i], [&](size_t group) { return index_[group][i]; });
      for (Column& column : columns_) fill(column.tag(), [&](size_t group) { return intern_(column.Result(group)); });
      more = next_.Push(batch);
    }
    Clear();
    return more;
  }

  size_t group_count() const { return keys_.empty() ? 1 : index_.size(); }

  void Clear() {
    index_.Clear();
    for (Column& column : columns_) column.Clear();
  }

  const Budget& budget_;
  Interner intern_;
  const std::vector<Tag>& keys_;
  std::optional<Tag> cluster_;
  Id last_ = kNoId;
  Stage& next_;
  Batch totals_;
  RowIndex index_;
  std::vector<Id> key_;
  std::vector<uint32_t> groups_;
  std::vector<Column> columns_;
};

}  // namespace

ExpressionPtr Aggregate(Expressions& expressions, const ExpressionPtr& input, const std::vector<Tag>& keys,
                        const std::vector<Total>& totals, std::optional<Tag> cluster) {
  std::vector<ScalarPtr> arguments;
  std::vector<Tag> results;
  bool weights = false;
  for (const Total& total : totals) {
    if (total.argument != nullptr) arguments.push_back(total.argument);
    results.push_back(total.tag);
    weights = weights || (!total.distinct && total.aggregation <= Aggregation::kAverage);
  }
  const std::string text =
      PrintTags(expressions, results) + (keys.empty() ? "" : " by " + PrintTags(expressions, keys));
  const double oids = keys.empty() ? 1 : std::min(OidsOf(input), expressions.universe());
  return AddScalarStep(expressions, input, {"aggregate", text, {}, oids}, std::move(arguments), [=](auto scalars) {
    return Step{.reads = {keys.begin(), keys.end()},
                .open = [=](const Demand&, Stage& next) -> StagePtr {
                  return std::make_unique<AggregateStage>(*scalars, keys, totals, cluster, next);
                },
                .sharing = cluster ? Sharing::kClusters : Sharing::kMerged,
                .closes = true,
                .weights = weights};
  });
}

}  // namespace tarski
