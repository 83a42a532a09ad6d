#include <numeric>

#include "algebra/machine.h"
#include "algebra/tags/groups.h"
#include "algebra/tags/output.h"
#include "algebra/tags/pipeline.h"
#include "algebra/tags/row_index.h"

namespace tarski {
namespace {

struct Choice {
  const Context& context;
  Items branches;
  Tag origin;
  std::vector<Tag> inputs;
  std::vector<Tag> outputs;
};

class ChooseStage final : public Stage {
 public:
  ChooseStage(const Choice& choice, const Demand& after, Stage& next)
      : choice_(choice), output_(after, choice.outputs, next), sink_([this](Batch& batch) { return Take(batch); }) {
    key_tags_.push_back(choice.origin);
    for (const Tag tag : choice.outputs) {
      if (!after.weights && !after.tags.contains(tag)) continue;
      key_tags_.push_back(tag);
      columns_.push_back(output_.Column(tag));
    }
    key_.resize(key_tags_.size());
    seen_ = RowIndex(key_.size());
    for (const Item& branch : choice.branches) {
      branches_.push_back(std::make_unique<Pipeline>(choice.context, std::get<StreamPtr>(branch),
                                                     Demand{{key_tags_.begin(), key_tags_.end()}}, sink_,
                                                     Pipeline::Threads::kOwn));
    }
  }

  bool Push(Batch& batch) override {
    outer_ = &batch;
    more_ = true;
    for (size_t i = 0; more_ && i < branches_.size(); ++i) {
      inputs_.rows = batch.rows;
      inputs_.weights.clear();
      for (const Tag tag : choice_.inputs) inputs_.Column(tag) = batch.columns[tag];
      std::vector<Id>& origins = inputs_.Column(choice_.origin);
      origins.resize(batch.rows);
      std::iota(origins.begin(), origins.end(), 0);
      branches_[i]->Run(inputs_);
    }
    seen_.Clear();
    return more_ && output_.Flush(batch);
  }

 private:
  bool Take(const Batch& batch) {
    for (size_t row = 0; more_ && row < batch.rows; ++row) {
      for (size_t i = 0; i < key_.size(); ++i) key_[i] = batch.At(key_tags_[i], row);
      if (!seen_.Insert(key_.data()).second) continue;
      for (size_t i = 0; i < columns_.size(); ++i) {
        if (columns_[i] != nullptr) columns_[i]->push_back(key_[i + 1]);
      }
      more_ = output_.Add(*outer_, key_[0], 1);
    }
    return more_;
  }

  const Choice& choice_;
  Output output_;
  std::vector<Tag> key_tags_;  ///< The origin, and the outputs that tell rows apart.
  std::vector<std::vector<Id>*> columns_;
  std::vector<Id> key_;
  RowIndex seen_{0};
  const Batch* outer_ = nullptr;
  bool more_ = true;
  Batch inputs_;
  Sink sink_;
  std::vector<std::unique_ptr<Pipeline>> branches_;
};

}  // namespace

ExpressionPtr Choose(Expressions& expressions, const ExpressionPtr& input, const std::vector<ExpressionPtr>& branches,
                     Tag origin, const std::vector<Tag>& inputs, const std::vector<Tag>& outputs, double oids) {
  const auto make = [origin, inputs, outputs](Machine& machine, const Items& operands) {
    const auto choice = std::make_shared<const Choice>(Choice{machine.context(), operands, origin, inputs, outputs});
    return Step{.reads = {inputs.begin(), inputs.end()},
                .writes = {outputs.begin(), outputs.end()},
                .open = [choice](const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<ChooseStage>(*choice, after, next);
                },
                .expands = true};
  };
  return AddStep(expressions, input, {"choose", PrintTags(expressions, outputs), branches, oids, make});
}

}  // namespace tarski
