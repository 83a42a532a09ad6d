#pragma once

#include <limits>
#include <vector>

#include "algebra/paths/id_index.h"
#include "algebra/paths/path_query.h"
#include "algebra/paths/region.h"

namespace tarski::paths {

/// Holds every 64-bit integer and every double exactly. NaN is the weight of a link that has none.
using Number = long double;
static_assert(std::numeric_limits<Number>::digits >= 64);

/// Whether the number is an integer of TQL.
bool IsInteger(Number number);

/// Why a summary has no value.
struct Fault {
  /// Of two faults, the later kind is reported.
  enum class Kind : uint8_t { kNone, kCycle, kWeight };

  Kind kind = Kind::kNone;
  Id node = kNoId;  ///< On the cycle, or where the step begins.
  Id to = kNoId;
  Id link = kNoId;
  uint32_t letter = 0;

  auto operator<=>(const Fault&) const = default;
};

/// A summary of some paths to one place.
struct Tally {
  Number value = 0;
  Fault fault;
  uint32_t witness = kNone;  ///< The last crumb of the path that gives the value.
  bool reached = false;
  bool overflowed = false;  ///< The value is then near enough to compare, but is no answer.
};

/// How weights combine along a path, and paths with each other.
struct Semiring {
  enum class Operation { kMin, kMax, kSum, kProduct };

  /// A summary without an attribute takes 1 for every weight.
  static Semiring Of(SummaryKind kind);

  /// Of the path of zero steps.
  Tally Origin() const;
  bool has_zero_steps() const { return along == Operation::kSum || along == Operation::kProduct; }
  bool Better(Number a, Number b) const { return across == Operation::kMin ? a < b : a > b; }
  /// The paths of `tally`, which end at `from`, each extended by one of its arcs.
  Tally Extend(Tally tally, const Region& region, Vertex from, const Arc& arc, Number weight) const;
  /// Adds the paths of `other`. True if `into` took its value, and with it its witness.
  bool Merge(Tally& into, const Tally& other) const;

  Operation across = Operation::kMin;
  Operation along = Operation::kSum;
};

/// A node of a witness path, which is read backwards.
struct Crumb {
  Id node = kNoId;
  uint32_t previous = kNone;
};

/// A summary for each end of a region. Zero steps count only if the semiring has a value for them.
struct Totals {
  IdIndex ends;
  std::vector<Tally> tallies;
  std::vector<Crumb> crumbs;

  Tally& operator[](Id end) {
    const auto [position, is_new] = ends.Insert(end);
    return is_new ? tallies.emplace_back() : tallies[position];
  }
};

}  // namespace tarski::paths
