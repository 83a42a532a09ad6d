#include "translator/reduction/report.h"

#include <algorithm>

namespace tarski {

void Report::Expect(const Reducer& reducer, const QueryGraph& graph, const TagSet& matched) {
  // As if every match were listed, whatever the statement then makes of them.
  Report listing;
  const Reduced all = Reducer(reducer.expressions(), reducer.budget(), &listing).Reduce(graph, {matched});
  plan.expected_matches = plan.expected_matches.value_or(0) + all.matches;
  for (const std::string& warning : listing.plan.warnings) {
    if (std::ranges::find(plan.warnings, warning) == plan.warnings.end()) plan.warnings.push_back(warning);
  }
}

}  // namespace tarski
