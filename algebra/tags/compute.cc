#include "algebra/tags/compute.h"

#include "algebra/kernels/kernels.h"
#include "algebra/machine.h"
#include "algebra/scalars/depth.h"
#include "algebra/tags/output.h"

namespace tarski {
namespace {

/// Keeps the oids for which `keep(batch, row)` holds, after `prepare(batch)`.
template <typename Prepare, typename Keep>
StagePtr Filtering(const Budget& budget, const Demand& after, Stage& next, Prepare prepare, Keep keep) {
  class Filter final : public FilterStage {
   public:
    Filter(const Budget& budget, const Demand& after, Stage& next, Prepare prepare, Keep keep)
        : FilterStage(after, next), budget_(budget), prepare_(std::move(prepare)), keep_(std::move(keep)) {}

    bool Push(Batch& batch) override {
      prepare_(batch);
      return Pass(batch, [&](size_t row) {
        budget_.Check();
        return keep_(batch, row);
      });
    }

   private:
    const Budget& budget_;
    Prepare prepare_;
    Keep keep_;
  };
  return std::make_unique<Filter>(budget, after, next, std::move(prepare), std::move(keep));
}

void AsItIs(Batch& /*batch*/) {}

class BindStage final : public Stage {
 public:
  BindStage(const Scalars& scalars, Tag tag, const Demand& after, Stage& next)
      : budget_(scalars.context().budget),
        evaluator_(scalars.Open(scalars[0])),
        output_(after, {tag}, next),
        column_(output_.Column(tag)) {}

  bool Push(Batch& batch) override {
    for (size_t row = 0; row < batch.rows; ++row) {
      budget_.Check();
      const Ids values = evaluator_->GetIds(batch, row);
      if (column_ != nullptr) column_->insert(column_->end(), values.begin(), values.end());
      if (!output_.Add(batch, row, values.size())) return false;
    }
    return output_.Flush(batch);
  }

 private:
  const Budget& budget_;
  EvaluatorPtr evaluator_;
  Output output_;
  std::vector<Id>* column_;
};

}  // namespace

std::string PrintScalars(const std::vector<ScalarPtr>& scalars) {
  constexpr size_t kMostShown = 400;
  std::string text;
  for (const ScalarPtr& scalar : scalars) {
    if (text.size() > kMostShown) return text + ",...";
    text += (text.empty() ? "" : ",") + Print(*scalar);
  }
  return text;
}

ExpressionPtr AddScalarStep(Expressions& expressions, const ExpressionPtr& input, StepOperator step,
                            std::vector<ScalarPtr> scalars, std::function<Step(std::shared_ptr<const Scalars>)> make) {
  step.operands = RelationsRead(scalars);
  step.make = [scalars, make = std::move(make)](Machine& machine, const Items& operands) {
    Step made = make(std::make_shared<const Scalars>(machine, scalars, RelationsOf(operands)));
    for (const ScalarPtr& scalar : scalars) AddTags(*scalar, made.reads);
    return made;
  };
  step.print = [name = step.name, arguments = step.arguments](const std::string& node, const auto&) {
    return name + "(" + arguments + (node.empty() ? "" : "," + node) + ")";
  };
  return WithDepthOf(scalars, AddStep(expressions, input, std::move(step)));
}

ExpressionPtr Select(Expressions& expressions, const ExpressionPtr& input, const ScalarPtr& condition, double oids) {
  return AddScalarStep(expressions, input, {"select", Print(*condition), {}, oids}, {condition}, [](auto scalars) {
    return Step{.open = [scalars](const Demand& after, Stage& next) {
      return Filtering(
          scalars->context().budget, after, next, AsItIs,
          [test = scalars->Open((*scalars)[0])](Batch& batch, size_t row) { return test->Test(batch, row); });
    }};
  });
}

ExpressionPtr Bind(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ScalarPtr& scalar) {
  const std::string arguments = expressions.NameOf(tag) + " in " + Print(*scalar);
  return AddScalarStep(expressions, input, {"bind", arguments, {}, OidsOf(input)}, {scalar}, [tag](auto scalars) {
    return Step{.writes = {tag},
                .open = [scalars, tag](const Demand& after, Stage& next) -> StagePtr {
                  return std::make_unique<BindStage>(*scalars, tag, after, next);
                },
                .expands = true};
  });
}

ExpressionPtr Compute(Expressions& expressions, const ExpressionPtr& input, Tag tag, const ScalarPtr& scalar) {
  const std::string arguments = expressions.NameOf(tag) + " = " + Print(*scalar);
  return AddScalarStep(expressions, input, {"compute", arguments, {}, OidsOf(input)}, {scalar}, [tag](auto scalars) {
    return Step{.writes = {tag}, .open = [scalars, tag](const Demand& after, Stage& next) {
                  return Filtering(
                      scalars->context().budget, after, next,
                      [tag](Batch& batch) { batch.Column(tag).resize(batch.rows); },
                      [tag, value = scalars->Open((*scalars)[0])](Batch& batch, size_t row) {
                        batch.columns[tag][row] = value->GetId(batch, row);
                        return true;
                      });
                }};
  });
}

ExpressionPtr Raise(Expressions& expressions, const ExpressionPtr& input, Tag tag) {
  const auto make = [tag](Machine& machine, const Items&) {
    return Step{.reads = {tag}, .open = [&context = machine.context(), tag](const Demand& after, Stage& next) {
                  return Filtering(context.budget, after, next, AsItIs, [&context, tag](Batch& batch, size_t row) {
                    context.values.RaiseIfDeferred(batch.At(tag, row));
                    return true;
                  });
                }};
  };
  return AddStep(expressions, input, {"raise", expressions.NameOf(tag), {}, OidsOf(input), make});
}

ExpressionPtr Where(Expressions& expressions, Tag tag, const ScalarPtr& condition) {
  const std::string text = Print(*condition);
  Operator op{.name = "where",
              .arguments = text,
              .execute = [tag, condition](Machine& machine, const Items& operands) -> Item {
                const auto scalars =
                    std::make_shared<const Scalars>(machine, std::vector{condition}, RelationsOf(operands));
                return kernels::Filter(machine.context(), [scalars, tag] {
                  const std::shared_ptr<Evaluator> test = scalars->Open((*scalars)[0]);
                  Batch one{.rows = 1};
                  one.Column(tag).resize(1);
                  return kernels::Test([scalars, test, tag, one = std::move(one)](Id id) mutable {
                    one.columns[tag][0] = id;
                    return test->Test(one, 0);
                  });
                });
              },
              .print = [text](const auto&) { return text.starts_with('(') ? "where" + text : "where(" + text + ")"; }};
  const double all = expressions.universe();
  const Shape shape{{all / 4, all, all}, true, false};
  return WithDepthOf({condition}, expressions.Make(std::move(op), RelationsRead({condition}), shape, false));
}

}  // namespace tarski
