#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "algebra/id_lists.h"
#include "algebra/machine.h"
#include "algebra/scalars/accumulator.h"
#include "algebra/scalars/evaluator.h"
#include "algebra/tags/groups.h"
#include "algebra/tags/output.h"
#include "algebra/tags/pipeline.h"
#include "algebra/tags/row_index.h"

namespace tarski {
namespace {

using Counts = Grouping::Counts;

/// Gathers the rows of one collection for each origin of a batch.
class Collector {
 public:
  Collector(const Collection& collection, IdLists& lists) : collection_(collection), lists_(lists) {}

  Tag list() const { return collection_.list; }

  void Start(size_t origins) { cells_.assign(origins, {}); }

  void Take(const Batch& batch, Tag origin) {
    for (size_t row = 0; row < batch.rows; ++row) {
      std::vector<Id>& cells = cells_[batch.At(origin, row)];
      const auto add = [&](Ids nested) {
        for (const Tag member : collection_.members) cells.push_back(batch.At(member, row));
        cells.insert(cells.end(), nested.begin(), nested.end());
      };
      if (!collection_.nested) {
        add({});
        continue;
      }
      const Ids nested = lists_[batch.At(*collection_.nested, row)];
      const size_t width = collection_.nested_width;
      for (size_t at = 0; at < nested.size(); at += width) add(nested.subspan(at, width));
    }
  }

  Id Finish(size_t origin) {
    std::vector<Id>& cells = cells_[origin];
    const size_t width = collection_.members.size() + collection_.nested_width;
    if (width == 1) {
      std::erase(cells, kNoId);  // A summary without a value.
      std::sort(cells.begin(), cells.end());
      cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
      return lists_.Intern(cells);
    }
    std::vector<std::vector<Id>> rows;
    for (size_t at = 0; at < cells.size(); at += width) rows.emplace_back(&cells[at], &cells[at] + width);
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    cells.clear();
    for (const std::vector<Id>& row : rows) cells.insert(cells.end(), row.begin(), row.end());
    return lists_.Intern(cells);
  }

 private:
  const Collection& collection_;
  IdLists& lists_;
  std::vector<std::vector<Id>> cells_;
};

struct GroupStep {
  const Context& context;
  std::shared_ptr<IdLists> lists;
  StreamPtr body;
  Grouping grouping;
};

class GroupStage final : public FilterStage {
 public:
  GroupStage(const GroupStep& step, const Demand& after, Stage& next)
      : FilterStage(after, next),
        grouping_(step.grouping),
        writes_counter_(grouping_.counter && after.tags.contains(*grouping_.counter)),
        intern_(step.context.values),
        known_(grouping_.inputs.size()),
        distinct_(grouping_.counted.size() + 1),
        sink_([this](Batch& batch) { return Take(batch); }) {
    Demand demand{{grouping_.origin}, grouping_.counts == Counts::kMatches};
    demand.tags.insert(grouping_.counted.begin(), grouping_.counted.end());
    for (const Collection& collection : grouping_.collections) {
      if (!after.tags.contains(collection.list)) continue;
      collectors_.emplace_back(collection, *step.lists);
      demand.tags.insert(collection.members.begin(), collection.members.end());
      if (collection.nested) demand.tags.insert(*collection.nested);
    }
    body_.emplace(step.context, step.body, std::move(demand), sink_, Pipeline::Threads::kOwn);
  }

  bool Push(Batch& batch) override {
    FindKeys(batch);
    if (keys_.rows > 0) Evaluate();
    if (writes_counter_) batch.Column(*grouping_.counter).resize(batch.rows);
    for (const Collector& collector : collectors_) batch.Column(collector.list()).resize(batch.rows);
    if (grouping_.weighs && batch.weights.empty()) batch.weights.assign(batch.rows, 1);
    return Pass(batch, [&](size_t row) {
      const size_t slot = slots_[row];
      const uint64_t count = counts_[slot];
      if (!InRange(count)) return false;
      if (writes_counter_) batch.columns[*grouping_.counter][row] = intern_(CountValue(count));
      for (size_t i = 0; i < collectors_.size(); ++i) {
        batch.columns[collectors_[i].list()][row] = lists_[slot * collectors_.size() + i];
      }
      if (grouping_.weighs) batch.weights[row] = Times(batch.weights[row], count);
      return true;
    });
  }

 private:
  bool InRange(uint64_t count) const { return count >= grouping_.least && count <= grouping_.most.value_or(kTooMany); }

  /// Gives each row a slot for its result, and puts the inputs of the slots that are new in `keys_`.
  void FindKeys(const Batch& batch) {
    constexpr size_t kMostRemembered = size_t{1} << 22;
    if (!grouping_.remembers || counts_.size() > kMostRemembered) {
      known_.Clear();
      counts_.clear();
      lists_.clear();
    }
    const std::vector<Tag>& inputs = grouping_.inputs;
    for (const Tag tag : inputs) keys_.Column(tag).clear();
    keys_.rows = 0;
    slots_.resize(batch.rows);
    key_.resize(inputs.size());
    for (size_t row = 0; row < batch.rows; ++row) {
      bool is_new = row == 0;
      for (size_t i = 0; i < inputs.size(); ++i) is_new |= std::exchange(key_[i], batch.At(inputs[i], row)) != key_[i];
      slots_[row] = is_new ? keys_.rows : slots_[row - 1];
      if (is_new && grouping_.remembers) std::tie(slots_[row], is_new) = known_.Insert(key_.data());
      if (!is_new) continue;
      for (size_t i = 0; i < inputs.size(); ++i) keys_.columns[inputs[i]].push_back(key_[i]);
      ++keys_.rows;
    }
  }

  void Evaluate() {
    const size_t origins = unanswered_ = keys_.rows;
    std::vector<Id>& numbers = keys_.Column(grouping_.origin);
    numbers.resize(origins);
    std::iota(numbers.begin(), numbers.end(), 0);
    keys_.weights.clear();
    first_slot_ = counts_.size();
    counts_.resize(first_slot_ + origins);
    for (Collector& collector : collectors_) collector.Start(origins);
    body_->Run(keys_);
    distinct_.Clear();
    for (size_t origin = 0; origin < origins; ++origin) {
      const bool kept = InRange(counts_[first_slot_ + origin]);
      for (Collector& collector : collectors_) lists_.push_back(kept ? collector.Finish(origin) : kNoId);
    }
  }

  bool Take(const Batch& batch) {
    const Id* origins = batch.columns[grouping_.origin].data();
    uint64_t* counts = counts_.data() + first_slot_;
    for (size_t row = 0; row < batch.rows; ++row) {
      uint64_t& count = counts[origins[row]];
      if (grouping_.counts == Counts::kMatches) {
        count = Plus(count, batch.Weight(row));
      } else if (grouping_.counts == Counts::kAny) {
        unanswered_ -= 1 - std::exchange(count, 1);
      } else {
        counted_.assign(1, origins[row]);
        for (const Tag tag : grouping_.counted) counted_.push_back(batch.At(tag, row));
        count += distinct_.Insert(counted_.data()).second ? 1 : 0;
      }
    }
    for (Collector& collector : collectors_) collector.Take(batch, grouping_.origin);
    return unanswered_ > 0 || !collectors_.empty();
  }

  const Grouping& grouping_;
  bool writes_counter_;
  Interner intern_;
  std::vector<Collector> collectors_;

  RowIndex known_;                ///< From inputs to slots.
  std::vector<uint64_t> counts_;  ///< By slot.
  std::vector<Id> lists_;         ///< By slot, and then by collector.
  std::vector<uint32_t> slots_;   ///< By row.
  std::vector<Id> key_;

  Batch keys_;
  size_t first_slot_ = 0;
  size_t unanswered_ = 0;
  RowIndex distinct_;
  std::vector<Id> counted_;
  Sink sink_;
  std::optional<Pipeline> body_;
};

std::string Describe(const Expressions& expressions, const Grouping& grouping) {
  std::string text = fmt::format("[{}", grouping.least);
  if (grouping.most != grouping.least) text += ".." + (grouping.most ? std::to_string(*grouping.most) : "");
  text += grouping.counter ? fmt::format(" AS {}]", expressions.NameOf(*grouping.counter)) : "]";
  if (!grouping.inputs.empty()) text += " by " + PrintTags(expressions, grouping.inputs);
  for (const Collection& collection : grouping.collections) text += " " + expressions.NameOf(collection.list);
  return grouping.weighs ? text + " as weight" : text;
}

}  // namespace

ExpressionPtr Group(Expressions& expressions, const ExpressionPtr& input, const ExpressionPtr& body, Grouping grouping,
                    double oids) {
  std::string arguments = Describe(expressions, grouping);
  auto make = [grouping = std::move(grouping)](Machine& machine, const Items& operands) {
    const auto step = std::make_shared<const GroupStep>(
        GroupStep{machine.context(), machine.lists(), std::get<StreamPtr>(operands[0]), grouping});
    Step made{.reads = {grouping.inputs.begin(), grouping.inputs.end()},
              .open = [step](const Demand& after, Stage& next) -> StagePtr {
                return std::make_unique<GroupStage>(*step, after, next);
              }};
    if (grouping.counter) made.writes.insert(*grouping.counter);
    for (const Collection& collection : grouping.collections) made.writes.insert(collection.list);
    return made;
  };
  return AddStep(expressions, input, {"group", std::move(arguments), {body}, oids, std::move(make)});
}

}  // namespace tarski
