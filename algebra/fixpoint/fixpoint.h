#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/expressions.h"

namespace tarski {

/// A relation that a fixed point computes, as its rules read it.
struct Unknown {
  std::string name;
  ExpressionPtr whole;
  ExpressionPtr delta;  ///< The pairs that the last round added.
};

Unknown NewUnknown(Expressions& expressions, const std::string& name, const Estimate& estimate, bool identity);

/// Pairs that belong to an unknown.
struct Derivation {
  size_t unknown = 0;
  /// A bounded relation, or a combined node with the two tags below.
  ExpressionPtr pairs;
  Tag left = 0;
  Tag right = 0;
  /// It runs in each round in which one of these unknowns has a delta; with none, once at the start.
  std::vector<size_t> triggers;
};

/// `fixpoint`: the least relations that hold their derivations, by semi-naive evaluation. Read it with the two below.
ExpressionPtr Fixpoint(Expressions& expressions, const std::vector<Unknown>& unknowns,
                       const std::vector<Derivation>& derivations);

/// `solution`: one unknown of the fixed point, which is computed when something first reads it.
ExpressionPtr Solution(Expressions& expressions, const ExpressionPtr& fixpoint, size_t unknown, const Shape& shape);

/// `demand`: one unknown, a row at a time. Asking for the row of x adds (x, x) to the unknown `asked` and carries the
/// fixed point on. It can only be a direction of OnDemand.
ExpressionPtr Demanded(Expressions& expressions, const ExpressionPtr& fixpoint, size_t unknown, size_t asked);

}  // namespace tarski
