#include "algebra/paths/repeated_step.h"

#include <algorithm>
#include <set>
#include <string_view>

namespace tarski::paths {
namespace {

using Kind = PathPattern::Kind;
using Ways = std::set<std::pair<std::string_view, bool>>;

/// False unless every path that matches has one step, and no class test.
bool GatherSteps(const PathPattern& pattern, Ways& ways) {
  if (pattern.kind == Kind::kStep) {
    ways.emplace(pattern.step.name, pattern.step.inverse);
    return !pattern.step.is_class;
  }
  return pattern.kind == Kind::kAlternative &&
         std::ranges::all_of(pattern.parts, [&](const PathPattern& part) { return GatherSteps(part, ways); });
}

}  // namespace

std::optional<RepeatedStep> RepeatedStep::Of(const PathPattern& pattern) {
  const bool repeats = pattern.kind == Kind::kRepeat;
  Ways ways;
  if ((repeats && pattern.least > 1) || !GatherSteps(repeats ? pattern.parts.front() : pattern, ways)) {
    return std::nullopt;
  }
  const auto has_opposite = [&](const auto& way) { return ways.contains({way.first, !way.second}); };
  return RepeatedStep{.nullable = repeats && pattern.least == 0,
                      .unlimited = repeats && !pattern.most,
                      .most = repeats ? pattern.most.value_or(UINT64_MAX) : 1,
                      .two_way = std::ranges::any_of(ways, has_opposite)};
}

}  // namespace tarski::paths
