#include "algebra/kernels/automaton.h"

#include <algorithm>
#include <numeric>

#include "algebra/kernels/paged.h"
#include "algebra/kernels/regular.h"
#include "algebra/kernels/sets.h"

namespace tarski::kernels {
namespace {

using Step = Automaton::Step;

Step MakeStep(RelationPtr relation, uint32_t from, uint32_t to) {
  const auto* paged = dynamic_cast<const Paged*>(relation.get());
  return {from, to, std::move(relation), paged};
}

void SortSteps(std::vector<Step>& steps) {
  const auto by_source = [](const Step& a, const Step& b) { return a.from < b.from; };
  if (!std::is_sorted(steps.begin(), steps.end(), by_source)) std::stable_sort(steps.begin(), steps.end(), by_source);
}

}  // namespace

Automaton Automaton::OneStep(RelationPtr relation) {
  return {.states = 2, .start = 0, .final = 1, .steps = {MakeStep(std::move(relation), 0, 1)}};
}

Automaton Automaton::Of(const Regular& expression) {
  AutomatonBuilder builder;
  const uint32_t start = builder.NewState();
  const uint32_t final = builder.NewState();
  builder.Place(start);
  expression.Wire(builder, start, final);
  builder.Place(final);
  Automaton automaton = builder.Finish(start, final);
  automaton.longest = expression.shape().longest;
  return automaton;
}

Automaton Automaton::Reversed() const {
  const uint32_t last = states - 1;
  Automaton reversed{.states = states, .start = last - final, .final = last - start};
  for (const Step& step : steps) {
    reversed.steps.push_back(
        MakeStep(step.relation ? step.relation->Inverse() : nullptr, last - step.to, last - step.from));
  }
  SortSteps(reversed.steps);
  return reversed;
}

std::span<const Step> Automaton::StepsFrom(uint32_t state) const {
  const auto begin = std::partition_point(steps.begin(), steps.end(), [&](const Step& s) { return s.from < state; });
  return {begin, std::partition_point(begin, steps.end(), [&](const Step& s) { return s.from == state; })};
}

std::vector<Id> Automaton::Starts() const {
  std::vector<Id> starts;
  std::vector<bool> seen(states);
  std::vector<uint32_t> open = {start};
  seen[start] = true;
  while (!open.empty()) {
    const uint32_t state = open.back();
    open.pop_back();
    for (const Step& step : StepsFrom(state)) {
      if (step.relation && step.relation->traits().bounded) {
        const std::vector<Id> lefts = step.relation->Lefts();
        starts.insert(starts.end(), lefts.begin(), lefts.end());
      } else if (!seen[step.to]) {
        seen[step.to] = true;
        open.push_back(step.to);
      }
    }
  }
  starts.resize(SortDistinct(starts));
  return starts;
}

void AutomatonBuilder::Add(const RelationPtr& relation, uint32_t from, uint32_t to) {
  if (IsZeroSteps(*relation)) return AddEmpty(from, to);
  if (const Regular* regular = Regular::Inlined(*relation)) return regular->Wire(*this, from, to);
  AddLetter(relation, from, to);
}

void AutomatonBuilder::AddLetter(RelationPtr relation, uint32_t from, uint32_t to) {
  steps_.push_back(MakeStep(std::move(relation), from, to));
}

Automaton AutomatonBuilder::Finish(uint32_t start, uint32_t final) {
  struct State {
    uint32_t same = 0;
    uint32_t entries = 0;
    uint32_t exits = 0;
    uint32_t number = 0;
  };
  std::vector<State> states(states_);
  for (uint32_t state = 0; state < states_; ++state) states[state].same = state;
  ++states[start].entries;
  ++states[final].exits;
  for (const Step& step : steps_) {
    ++states[step.from].exits;
    ++states[step.to].entries;
  }
  const auto find = [&](uint32_t state) -> State& {
    while (states[state].same != state) state = states[state].same = states[states[state].same].same;
    return states[state];
  };
  // An empty step that is the only way out of its source, or the only way into its target, joins the two.
  for (const Step& step : steps_) {
    State& from = find(step.from);
    State& to = find(step.to);
    if (step.relation || &from == &to || (from.exits > 1 && to.entries > 1)) continue;
    from.entries += to.entries - 1;
    from.exits += to.exits - 1;
    to.same = from.same;
  }
  Automaton automaton;
  for (const uint32_t state : order_) {
    if (states[state].same == state) states[state].number = automaton.states++;
  }
  automaton.start = find(start).number;
  automaton.final = find(final).number;
  for (Step& step : steps_) {
    step.from = find(step.from).number;
    step.to = find(step.to).number;
  }
  std::erase_if(steps_, [](const Step& step) { return !step.relation && step.from == step.to; });
  SortSteps(steps_);
  automaton.steps = std::move(steps_);
  return automaton;
}

}  // namespace tarski::kernels
