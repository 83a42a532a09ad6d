#include "algebra/paths/long_repeats.h"

#include <algorithm>
#include <bit>

#include "algebra/hash_table.h"
#include "algebra/paths/id_index.h"

namespace tarski::paths {
namespace {

using Kind = PathPattern::Kind;
using Set = std::vector<uint64_t>;

Set Distinct(Set set) {
  std::sort(set.begin(), set.end());
  set.erase(std::unique(set.begin(), set.end()), set.end());
  return set;
}

class SetSearch {
 public:
  explicit SetSearch(Steps& steps) : steps_(steps) {}

  Set Image(uint32_t index, Set from) {
    steps_.context().budget.Check();
    if (from.empty()) return from;
    const Regex::Part& part = steps_.regex()[index];
    switch (part.kind) {
      case Kind::kStep:
        return Step(part.letter, from);
      case Kind::kSequence:
        for (const uint32_t inner : part.parts) from = Image(inner, std::move(from));
        return from;
      case Kind::kAlternative:
        return Either(part.parts, from);
      case Kind::kRepeat:
        break;
    }
    const uint32_t body = part.parts.front();
    return UpTo(body, part.most - part.least, Exactly(body, part.least, std::move(from)));
  }

 private:
  Set Step(uint32_t letter, const Set& from) {
    Set image;
    for (const uint64_t at : from) {
      if (!steps_.letter(letter).step->is_class) {
        for (const Hop& hop : steps_.Follow(letter, Low(at), High(at))) image.push_back(Pack(hop.binding, hop.to));
      } else if (steps_.Passes(letter, Low(at))) {
        image.push_back(at);
      }
    }
    return Distinct(std::move(image));
  }

  Set Either(const std::vector<uint32_t>& parts, const Set& from) {
    Set image;
    for (const uint32_t part : parts) {
      const Set some = Image(part, from);
      image.insert(image.end(), some.begin(), some.end());
    }
    return Distinct(std::move(image));
  }

  /// Finds the period by Brent's method: it compares with the set of the last round that was a power of two.
  Set Exactly(uint32_t body, uint64_t rounds, Set set) {
    Set earlier = set;
    uint64_t earlier_round = 0;
    for (uint64_t round = 0; round < rounds;) {
      set = Image(body, std::move(set));
      ++round;
      if (set == earlier) {
        rounds = round + (rounds - round) % (round - earlier_round);
      } else if (std::has_single_bit(round)) {
        earlier = set;
        earlier_round = round;
      }
    }
    return set;
  }

  Set UpTo(uint32_t body, uint64_t rounds, Set frontier) {
    if (rounds == 0) return frontier;
    HashSet<uint64_t> seen(frontier.begin(), frontier.end());
    for (; rounds > 0 && !frontier.empty(); --rounds) {
      frontier = Image(body, std::move(frontier));
      std::erase_if(frontier, [&](uint64_t at) { return !seen.insert(at).second; });
    }
    return Distinct(Set(seen.begin(), seen.end()));
  }

  Steps& steps_;
};

}  // namespace

std::vector<uint64_t> ReachBySets(Steps& steps, Id start, Binding binding) {
  return SetSearch(steps).Image(steps.regex().root(), {Pack(binding, start)});
}

uint64_t LongestRestrictedPath(Steps& steps, Id start, Binding binding, Restriction restriction) {
  IdIndex nodes;
  nodes.Insert(start);
  uint64_t links = 0;
  for (uint32_t next = 0; next < nodes.size(); ++next) {
    steps.context().budget.Check();
    for (uint32_t letter = 0; letter < steps.regex().letters().size(); ++letter) {
      if (steps.letter(letter).step->is_class) continue;
      for (const Hop& hop : steps.Follow(letter, nodes[next], binding)) {
        nodes.Insert(hop.to);
        ++links;
      }
    }
  }
  return restriction == Restriction::kTrail ? links : nodes.size();
}

}  // namespace tarski::paths
