#include "algebra/paths/regex.h"

#include <algorithm>

namespace tarski::paths {
namespace {

using Kind = PathPattern::Kind;

constexpr uint64_t kLongRepeat = 16;

bool SameTest(const LabelTest& a, const LabelTest& b) {
  return a.attribute == b.attribute && a.constant == b.constant && a.variable == b.variable;
}

}  // namespace

Regex::Regex(const PathPattern& pattern, Direction direction) { Add(pattern, direction == Direction::kInverse); }

bool Regex::has_long_repeats() const { return parts_.back().unrolled > kLongRepeat * parts_.size(); }

uint32_t Regex::Add(const PathPattern& pattern, bool reversed) {
  Part part{.kind = pattern.kind, .least = pattern.least, .most = pattern.most.value_or(kUnlimited)};
  if (pattern.kind == Kind::kStep) part.letter = AddLetter(pattern.step, pattern.step.inverse != reversed);
  for (const PathPattern& inner : pattern.parts) part.parts.push_back(Add(inner, reversed));
  if (reversed) std::reverse(part.parts.begin(), part.parts.end());
  Describe(part);
  has_open_repeats_ |= part.kind == Kind::kRepeat && part.most == kUnlimited;
  parts_.push_back(std::move(part));
  return root();
}

uint32_t Regex::AddLetter(const PathStep& step, bool inverse) {
  const auto count = static_cast<uint32_t>(letters_.size());
  uint32_t relation = count;
  for (uint32_t index = 0; index < count; ++index) {
    const Letter& known = letters_[index];
    if (known.step->name != step.name) continue;
    relation = known.relation;
    const auto& tests = known.step->labels;
    if (known.inverse == inverse && known.step->pairs == step.pairs &&
        std::equal(tests.begin(), tests.end(), step.labels.begin(), step.labels.end(), SameTest)) {
      return index;
    }
  }
  letters_.push_back({&step, inverse, relation});
  return count;
}

void Regex::Describe(Part& part) const {
  for (const uint32_t inner : part.parts) {
    part.moves |= parts_[inner].moves;
    part.unrolled = SaturatingAdd(part.unrolled, parts_[inner].unrolled);
  }
  switch (part.kind) {
    case Kind::kStep:
      part.moves = !letters_[part.letter].step->is_class;
      part.fewest_steps = part.moves ? 1 : 0;
      part.unrolled = 1;
      break;
    case Kind::kSequence:
      part.nullable = true;
      for (const uint32_t inner : part.parts) {
        part.nullable &= parts_[inner].nullable;
        part.fewest_steps = SaturatingAdd(part.fewest_steps, parts_[inner].fewest_steps);
      }
      break;
    case Kind::kAlternative:
      part.fewest_steps = kUnlimited;
      for (const uint32_t inner : part.parts) {
        part.nullable |= parts_[inner].nullable;
        part.fewest_steps = std::min(part.fewest_steps, parts_[inner].fewest_steps);
      }
      break;
    case Kind::kRepeat: {
      const Part& body = parts_[part.parts.front()];
      if (body.nullable) part.least = 0;
      if (!body.moves) {  // A second round of tests on one node says nothing new.
        part.least = std::min<uint64_t>(part.least, 1);
        part.most = std::min<uint64_t>(part.most, 1);
      }
      part.nullable = part.least == 0;
      part.fewest_steps = SaturatingMultiply(body.fewest_steps, part.least);
      const uint64_t rounds = part.most == kUnlimited ? std::max<uint64_t>(part.least, 1) : part.most;
      part.unrolled = SaturatingMultiply(body.unrolled, rounds);
      break;
    }
  }
}

}  // namespace tarski::paths
