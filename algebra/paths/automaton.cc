#include "algebra/paths/automaton.h"

#include <algorithm>

namespace tarski::paths {
namespace {

using Kind = PathPattern::Kind;

/// The state in which nothing is left to match.
constexpr Automaton::State kDone = 0;

}  // namespace

Automaton::Automaton(const Regex& regex) : regex_(regex) {
  terms_.push_back({.accepting = true});
  terms_.push_back(Describe(regex.root(), 0, kDone));
  terms_[kStart].allowance = {};
}

std::span<const Automaton::Move> Automaton::Moves(State state) {
  if (terms_[state].first_move == kNone) {
    DeriveAll(state);
    Keep(state);
  }
  return {moves_.data() + terms_[state].first_move, terms_[state].move_count};
}

Automaton::State Automaton::Unite(const std::vector<State>& states) {
  if (states.size() == 1) return states.front();
  if (const auto known = unions_.find(states); known != unions_.end()) return known->second;
  Term term{.fewest_steps = Regex::kUnlimited};
  for (const State member : states) {
    term.accepting |= accepting(member);
    term.fewest_steps = std::min(term.fewest_steps, fewest_steps(member));
    DeriveAll(member);
  }
  const auto state = static_cast<State>(terms_.size());
  terms_.push_back(term);
  Keep(state);
  unions_.emplace(states, state);
  return state;
}

Automaton::State Automaton::Continue(uint32_t part, uint64_t done, State tail) {
  const Key key{part, done, tail};
  if (const auto known = states_.find(key); known != states_.end()) return known->second;
  terms_.push_back(Describe(part, done, tail));
  return states_[key] = static_cast<State>(terms_.size() - 1);
}

Automaton::Term Automaton::Describe(uint32_t part, uint64_t done, State tail) {
  const Regex::Part& shape = regex_[part];
  uint64_t steps = shape.fewest_steps;
  if (shape.kind == Kind::kSequence) {
    steps = 0;
    for (size_t i = done; i < shape.parts.size(); ++i)
      steps = SaturatingAdd(steps, regex_[shape.parts[i]].fewest_steps);
  } else if (shape.kind == Kind::kRepeat) {
    steps = SaturatingMultiply(regex_[shape.parts.front()].fewest_steps, shape.least - std::min(done, shape.least));
  }
  Term term{.part = part,
            .tail = tail,
            .done = done,
            .fewest_steps = SaturatingAdd(steps, fewest_steps(tail)),
            .accepting = Skippable(part, done) && accepting(tail)};

  const auto family = [&](const Key& key) { return families_.emplace(key, families_.size()).first->second; };
  if (const Allowance& outer = allowance(tail); outer.family != kNone) {
    term.allowance = {family({part, done, outer.family}), outer.slack};
  } else if (shape.kind == Kind::kRepeat && shape.most != Regex::kUnlimited && done >= shape.least) {
    term.allowance = {family({part, Regex::kUnlimited, tail}), shape.most - done};
  }
  return term;
}

bool Automaton::Skippable(uint32_t part, uint64_t done) const {
  const Regex::Part& shape = regex_[part];
  if (shape.kind == Kind::kRepeat) return done >= shape.least;
  if (shape.kind != Kind::kSequence) return shape.nullable;
  return std::all_of(shape.parts.begin() + static_cast<ptrdiff_t>(done), shape.parts.end(),
                     [&](uint32_t inner) { return regex_[inner].nullable; });
}

void Automaton::Derive(uint32_t part, uint64_t done, State tail) {
  const Regex::Part& shape = regex_[part];
  switch (shape.kind) {
    case Kind::kStep:
      derived_.push_back({shape.letter, tail});
      break;
    case Kind::kAlternative:
      for (const uint32_t inner : shape.parts) Derive(inner, 0, tail);
      break;
    case Kind::kSequence:
      for (size_t i = done; i < shape.parts.size(); ++i) {
        Derive(shape.parts[i], 0, i + 1 == shape.parts.size() ? tail : Continue(part, i + 1, tail));
        if (!regex_[shape.parts[i]].nullable) break;
      }
      break;
    case Kind::kRepeat:
      if (done < shape.most) {
        // Without an upper bound, rounds past the lower one need not be told apart.
        const uint64_t next = shape.most == Regex::kUnlimited ? std::min(done + 1, shape.least) : done + 1;
        Derive(shape.parts.front(), 0, next == shape.most ? tail : Continue(part, next, tail));
      }
      break;
  }
}

void Automaton::DeriveAll(State state) {
  while (state != kDone) {
    const Term term = terms_[state];
    Derive(term.part, term.done, term.tail);
    if (!Skippable(term.part, term.done)) break;
    state = term.tail;
  }
}

void Automaton::Keep(State state) {
  std::sort(derived_.begin(), derived_.end());
  derived_.erase(std::unique(derived_.begin(), derived_.end()), derived_.end());
  terms_[state].first_move = static_cast<uint32_t>(moves_.size());
  terms_[state].move_count = static_cast<uint32_t>(derived_.size());
  moves_.insert(moves_.end(), derived_.begin(), derived_.end());
  derived_.clear();
}

}  // namespace tarski::paths
