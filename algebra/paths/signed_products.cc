#include "algebra/paths/signed_products.h"

#include <cmath>

namespace tarski::paths {
namespace {

using Operation = Semiring::Operation;

/// In the order in which products are preferred.
enum Sign : uint32_t { kPositive, kZero, kNegative, kSigns };

Sign Multiply(Sign sign, Number weight) {
  if (sign == kZero || weight == 0) return kZero;
  return (sign == kNegative) != (weight < 0) ? kNegative : kPositive;
}

/// The paths of `region` whose product has the wanted sign. The `link` of an arc is its original's index.
Region PathsOfSign(const Region& region, std::span<const Number> weights, Sign wanted, const Budget& budget) {
  Region split;
  IdIndex numbers;
  numbers.Insert(kPositive);
  for (uint32_t next = 0; next < numbers.size(); ++next) {
    budget.Check();
    const Vertex vertex = numbers[next] / kSigns;
    const auto sign = static_cast<Sign>(numbers[next] % kSigns);
    for (const Arc& arc : region.ArcsOf(vertex)) {
      const size_t index = region.IndexOf(arc);
      const Vertex to = numbers.Insert(arc.to * kSigns + Multiply(sign, weights[index])).first;
      split.arcs.push_back({to, static_cast<Id>(index), arc.letter});
    }
    split.Close(region.nodes[vertex], region.accepting[vertex] && sign == wanted);
  }
  return Trim(std::move(split), budget);
}

}  // namespace

Totals GreatestSignedProducts(const Region& region, std::span<const Number> weights, const Summarise& summarise,
                              const Budget& budget) {
  Totals greatest;
  for (const Sign sign : {kPositive, kZero, kNegative}) {
    Region part = PathsOfSign(region, weights, sign, budget);
    if (part.empty()) continue;
    std::vector<Number> magnitudes;
    for (Arc& arc : part.arcs) {
      const Number weight = weights[arc.link];
      magnitudes.push_back(sign == kZero && !std::isnan(weight) ? 1 : std::abs(weight));
      arc.link = region.arcs[arc.link].link;
    }
    const Totals totals =
        summarise(part, magnitudes, {sign == kNegative ? Operation::kMin : Operation::kMax, Operation::kProduct});
    for (uint32_t position = 0; position < totals.ends.size(); ++position) {
      Tally tally = totals.tallies[position];
      if (sign != kPositive) tally.value = sign == kZero ? 0 : -tally.value;
      Tally& best = greatest[totals.ends[position]];
      if (!best.reached || tally.fault.kind == Fault::Kind::kWeight) best = tally;
    }
  }
  return greatest;
}

}  // namespace tarski::paths
