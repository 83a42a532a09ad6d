#include "algebra/kernels/kernels.h"
#include "algebra/kernels/paged.h"
#include "algebra/kernels/regular.h"

namespace tarski::kernels {
namespace {

/// Up to this many steps are spelled out as a composition.
constexpr uint64_t kMostSpelled = 16;

/// From no step or one, to `shape.longest` steps.
class Closure final : public Regular {
 public:
  Closure(const Context& context, Traits traits, Shape shape, RelationPtr step, bool reflexive)
      : Regular(context, traits, Weight(*step), shape), step_(std::move(step)), reflexive_(reflexive) {}

  const RelationPtr& step() const { return step_; }
  bool reflexive() const { return reflexive_; }

  void Wire(AutomatonBuilder& builder, uint32_t from, uint32_t to) const override {
    const bool flat = ShapeOf(*step_).flat;
    const auto add_step = [&](uint32_t source, uint32_t target) {
      // A limit counts the automaton's steps, so under one each of ours must be one of those.
      if (flat || shape().longest == Automaton::kAnyLength) return builder.Add(step_, source, target);
      builder.AddLetter(step_, source, target);
    };
    const uint32_t loop = builder.NewState();
    if (reflexive_ || flat || shape().longest != Automaton::kAnyLength) {
      reflexive_ ? builder.AddEmpty(from, loop) : add_step(from, loop);
      builder.Place(loop);
      add_step(loop, loop);
      return builder.AddEmpty(loop, to);
    }
    // Writing a larger step twice would double the automaton at each level of nesting.
    const uint32_t after = builder.NewState();
    builder.AddEmpty(from, loop);
    builder.Place(loop);
    add_step(loop, after);
    builder.Place(after);
    builder.AddEmpty(after, loop);
    builder.AddEmpty(after, to);
  }

  RelationPtr WithSameLefts() const override { return reflexive_ ? nullptr : step_; }
  bool exact_lefts() const override { return HasExactLefts(*step_); }

 private:
  std::vector<Id> ListLefts() const override { return step_->Lefts(); }
  double EstimateLeftsCost() const override { return step_->LeftsCost(); }

  RelationPtr MakeInverse() const override {
    return std::make_shared<Closure>(context(), traits(), shape(), step_->Inverse(), reflexive_);
  }

  RelationPtr step_;
  bool reflexive_;
};

RelationPtr UpTo(const Context& context, RelationPtr step, bool reflexive, uint64_t longest) {
  if (longest == 1) return reflexive ? Union(context, {Identity(context), std::move(step)}) : step;
  // No shortest path is longer than there are values to end at.
  const auto* paged = dynamic_cast<const Paged*>(step.get());
  if (longest >= (paged != nullptr ? paged->extent().right_end - paged->extent().right_begin : kNoId)) {
    longest = Automaton::kAnyLength;
  }
  if (const auto* inner = dynamic_cast<const Closure*>(step.get())) {
    if (longest == Automaton::kAnyLength || inner->shape().longest == Automaton::kAnyLength) {
      return UpTo(context, inner->step(), reflexive || inner->reflexive(), Automaton::kAnyLength);
    }
  }
  const Regular::Shape part = Regular::ShapeOf(*step);
  const Regular::Shape shape{.letters = part.letters * (part.flat ? 2 : 1) + 1,
                             .cyclic = true,
                             .nullable = reflexive || part.nullable,
                             .longest = longest};
  const Relation::Traits traits{.bounded = !reflexive && step->traits().bounded, .changing = step->traits().changing};
  return std::make_shared<Closure>(context, traits, shape, std::move(step), reflexive);
}

RelationPtr Exactly(const Context& context, const RelationPtr& step, uint64_t steps) {
  return steps <= kMostSpelled ? Compose(context, Relations(steps, step)) : Power(context, step, steps);
}

}  // namespace

RelationPtr Repeat(const Context& context, RelationPtr step, uint64_t least, std::optional<uint64_t> most) {
  if (most && *most < least) return Union(context, {});
  if (most == 0) return Identity(context);
  if (step->traits().identity) return least == 0 ? Identity(context) : step;
  if (least == 0 || Regular::ShapeOf(*step).nullable) {
    return UpTo(context, std::move(step), true, most.value_or(Automaton::kAnyLength));
  }
  if (most == least) return Exactly(context, step, least);
  RelationPtr rest = UpTo(context, step, false, most ? *most - least + 1 : Automaton::kAnyLength);
  return least == 1 ? rest : Compose(context, {Exactly(context, step, least - 1), std::move(rest)});
}

}  // namespace tarski::kernels
