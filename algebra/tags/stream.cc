#include "algebra/tags/stream.h"

#include "algebra/machine.h"

namespace tarski {

ExpressionPtr AddStep(Expressions& expressions, const ExpressionPtr& input, StepOperator step) {
  const int inputs = input == nullptr ? 0 : 1;
  Operator op{.name = std::move(step.name), .arguments = std::move(step.arguments)};
  op.execute = [inputs, make = std::move(step.make)](Machine& machine, const Items& operands) -> Item {
    Step made = make(machine, Items(operands.begin() + inputs, operands.end()));
    made.measure = machine.measure();
    return std::make_shared<const Stream>(inputs == 0 ? nullptr : std::get<StreamPtr>(operands[0]), std::move(made));
  };
  if (step.print) {
    op.print = [inputs, print = std::move(step.print)](const std::vector<std::string>& operands) {
      return print(inputs == 0 ? "" : operands[0], {operands.begin() + inputs, operands.end()});
    };
  }
  if (input != nullptr) step.operands.insert(step.operands.begin(), input);
  const Shape shape{.estimate = {step.oids, step.oids, step.oids}, .combined = true};
  return expressions.Make(std::move(op), std::move(step.operands), shape, false);
}

std::string PrintTags(const Expressions& expressions, const std::vector<Tag>& tags) {
  constexpr size_t kMostShown = 24;
  std::string text;
  for (size_t i = 0; i < tags.size(); ++i) {
    if (i == kMostShown) return text + ",...";
    text += (i == 0 ? "" : ",") + expressions.NameOf(tags[i]);
  }
  return text;
}

}  // namespace tarski
