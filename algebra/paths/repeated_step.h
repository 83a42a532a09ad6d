#pragma once

#include <optional>

#include "algebra/paths/path_query.h"

namespace tarski::paths {

/// A path such as `r`, `r+`, `(r|^s)*` or `r{a: w}{1,9}`, in which every step is the same choice. Cutting a cycle out
/// of a walk that matches leaves a walk that matches, and that is no longer.
struct RepeatedStep {
  /// Nothing for any other path.
  static std::optional<RepeatedStep> Of(const PathPattern& pattern);

  /// Whether a best walk, with its cycles cut out, keeps to the restriction. Under ACYCLIC, one that ends where it
  /// began must be left out.
  bool Settles(Restriction restriction) const { return restriction != Restriction::kTrail || !two_way; }
  /// Whether the restriction takes from the pairs that walks join just those (x, x), or else none.
  bool DropsLoops(Restriction restriction) const { return restriction == Restriction::kAcyclic && !nullable; }
  /// Whether DropsLoops says all that the restriction does to the pairs.
  bool SettlesPairs(Restriction restriction) const { return nullable || Settles(restriction); }

  bool nullable = false;   ///< Zero steps match.
  bool unlimited = false;  ///< Any number of steps above that match.
  uint64_t most = 1;       ///< The most steps that match.
  bool two_way = false;    ///< Some relation may be taken in both directions, and so one link twice.
};

}  // namespace tarski::paths
