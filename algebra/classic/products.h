#pragma once

#include "algebra/relation.h"

/// Operators whose result may be the square of their operands. Each works out its size first, and throws
/// Error(kExhausted) where that is over kMaxProductPairs or would not fit the budget.
namespace tarski::classic {

inline constexpr uint64_t kMaxProductPairs = 50'000'000;

/// With L and R for the left and right values: (L ∪ R)² minus the relation.
RelationPtr Complement(const Context& context, const RelationPtr& relation);
/// L × R minus the relation.
RelationPtr Complement1(const Context& context, const RelationPtr& relation);
/// L of `first` × R of `second`.
RelationPtr Cross(const Context& context, const RelationPtr& first, const RelationPtr& second);

enum class Theta { kNotEqual, kLessEqual, kGreaterEqual };
std::string_view NameOf(Theta theta);
/// (a, d) for (a, b) in `first` and (c, d) in `second` where b and c compare so. As in TQL, values of different kinds
/// are unequal, and neither is less.
RelationPtr ThetaCompose(const Context& context, Theta theta, const RelationPtr& first, const RelationPtr& second);

}  // namespace tarski::classic
