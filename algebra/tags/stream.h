#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "algebra/expressions.h"
#include "algebra/tags/batch.h"

namespace tarski {

struct Measure;

/// What later steps read. A tag that nobody reads is never listed: its values are counted, or only shown to exist.
struct Demand {
  TagSet tags;
  bool weights = false;  ///< Whether it matters how many matches there are.
};

/// One thread's instance of a step. It hands on all that it makes of a batch before Push returns, unless its step is
/// one that has to see every batch first.
class Stage {
 public:
  virtual ~Stage() = default;

  /// May change the batch, which has at least one row. False if no more are wanted.
  virtual bool Push(Batch& batch) = 0;
  /// After the last batch: hands on what it held back, and is then as new.
  virtual void Finish() {}
  /// For Sharing::kMerged: takes over what another thread's stage of the same step holds.
  virtual void Absorb(Stage& /*other*/) {}
};
using StagePtr = std::unique_ptr<Stage>;

/// How threads can share a step's input.
enum class Sharing {
  kRows,      ///< In any way.
  kClusters,  ///< In any way that keeps together the oids that stem from one oid of the stream's first step.
  kMerged,    ///< In any way, if the stages are merged before they finish. Later steps run on one thread.
  kOne,       ///< One stage sees all.
  kLimit,     ///< The same, and it may want few: nothing before it is worth sharing.
};

struct Step {
  TagSet reads;
  TagSet writes;
  std::function<StagePtr(const Demand& after, Stage& next)> open;
  Sharing sharing = Sharing::kRows;
  bool expands = false;         ///< It may make many oids of one.
  bool closes = false;          ///< No tag passes through it.
  std::optional<bool> weights;  ///< Whether it needs them; by default as the later steps do.
  Measure* measure = nullptr;
};

/// A combined node, as the steps that list its oids. Nothing runs until a Pipeline does.
class Stream {
 public:
  Stream(StreamPtr input, Step step) : input_(std::move(input)), step_(std::move(step)) {}

  const StreamPtr& input() const { return input_; }
  const Step& step() const { return step_; }

 private:
  StreamPtr input_;  ///< Null: whatever batch the pipeline is run on.
  Step step_;
};

/// A stage that ends a pipeline in a function.
class Sink final : public Stage {
 public:
  explicit Sink(std::function<bool(Batch&)> take) : take_(std::move(take)) {}

  bool Push(Batch& batch) override { return take_(batch); }

 private:
  std::function<bool(Batch&)> take_;
};

/// Describes an operator that adds one step to a combined node.
struct StepOperator {
  std::string name;
  std::string arguments;
  /// After the combined node, if there is one.
  std::vector<ExpressionPtr> operands;
  double oids = 0;
  /// Gets the values of `operands`.
  std::function<Step(Machine&, const Items&)> make;
  /// Gets the text of the combined node, empty if there is none, and of `operands`.
  std::function<std::string(const std::string&, const std::vector<std::string>&)> print;
};

/// `input` may be null, for the single oid without tags.
ExpressionPtr AddStep(Expressions& expressions, const ExpressionPtr& input, StepOperator step);

/// The expected oids of a combined node, which may be null.
inline double OidsOf(const ExpressionPtr& combined) { return combined == nullptr ? 1 : combined->estimate.pairs; }

/// The names of tags, with commas between them.
std::string PrintTags(const Expressions& expressions, const std::vector<Tag>& tags);

}  // namespace tarski
