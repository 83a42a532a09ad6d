#include "algebra/paths/plain_walks.h"

#include <algorithm>

#include "algebra/kernels/kernels.h"

namespace tarski::paths {
namespace {

RelationPtr PairsOf(const Steps& steps, const Regex::Part& part) {
  using Kind = PathPattern::Kind;
  if (part.kind == Kind::kStep) return steps.Pairs(part.letter);
  const Context& context = steps.context();
  std::vector<RelationPtr> parts;
  parts.reserve(part.parts.size());
  for (const uint32_t inner : part.parts) parts.push_back(PairsOf(steps, steps.regex()[inner]));
  if (part.kind == Kind::kAlternative) return kernels::Union(context, std::move(parts));
  if (parts.empty() || part.most == 0) return kernels::Identity(context);
  if (part.kind == Kind::kSequence) return kernels::Compose(context, std::move(parts));
  return kernels::Repeat(context, parts.front(), part.least,
                         part.most == Regex::kUnlimited ? std::nullopt : std::optional(part.most));
}

}  // namespace

bool CycleFinder::ReachesCycle(Id start) {
  const std::vector<Letter>& letters = steps_.regex().letters();
  pending_.assign(1, {start});
  while (!pending_.empty()) {
    steps_.context().budget.Check();
    const auto [node, leaves] = pending_.back();
    pending_.pop_back();
    uint32_t& mark = marks_[node];
    if (leaves) mark = kReachesNone;
    if (mark == kReachesNone) continue;
    if (mark != kNew) {
      for (const Visit& visit : pending_) {
        if (visit.leaves) marks_[visit.node] = kReachesOne;
      }
      return true;
    }
    mark = kOnPath;
    pending_.push_back({node, true});
    for (uint32_t letter = 0; letter < letters.size(); ++letter) {
      if (letters[letter].step->is_class) continue;
      for (const Id next : steps_.Neighbours(letter, node)) {
        if (marks_[next] != kReachesNone) pending_.push_back({next});
      }
    }
  }
  return false;
}

RelationPtr PairsOfWalks(const Steps& steps) {
  const Regex& regex = steps.regex();
  const auto tests_labels = [](const Letter& letter) { return !letter.step->labels.empty(); };
  return std::ranges::any_of(regex.letters(), tests_labels) ? nullptr : PairsOf(steps, regex[regex.root()]);
}

}  // namespace tarski::paths
