#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "algebra/relation.h"

namespace tarski {

class Machine;
class Stream;
struct Expression;
using ExpressionPtr = std::shared_ptr<const Expression>;
using StreamPtr = std::shared_ptr<const Stream>;

/// What the machine's stack holds: a binary relation, a combined node (its oids with their tags), or nothing, which
/// is what an instruction with an effect leaves.
using Item = std::variant<std::monostate, RelationPtr, StreamPtr>;
using Items = std::vector<Item>;

/// The relations among `items`, from position `first` on.
std::vector<RelationPtr> RelationsOf(const Items& items, size_t first = 0);

/// A relation that a loop or a fixed point binds while it runs its blocks.
enum class Variable : uint32_t {};

/// Names one way from the oids of a combined node back to a node or variable of the pattern.
using Tag = uint32_t;

/// An operator of the algebra together with its immediate arguments. It is also its instruction.
struct Operator {
  std::string name;
  /// The immediate arguments as text. Shareable operators with the same name and arguments mean the same.
  std::string arguments;
  /// Makes the result from the evaluated operands. The result may keep the machine's context, but not the machine.
  std::function<Item(Machine&, const Items&)> execute;
  /// The expression as text, given its operands' text. By default `name(arguments, operands...)`.
  std::function<std::string(const std::vector<std::string>&)> print;
  /// The operands from this position on are not evaluated first: they are compiled as blocks that `execute` may run,
  /// any number of times, through Machine::RunBlock.
  size_t first_block = SIZE_MAX;
  /// The variables that it binds for its blocks.
  std::vector<Variable> binds;
};

/// Expected sizes. For a combined node, `pairs` is its number of oids. An unbounded relation is estimated as if it
/// held over the whole dictionary.
struct Estimate {
  double pairs = 0;
  double lefts = 0;
  double rights = 0;
};

/// What is known of a result before it is computed.
struct Shape {
  Estimate estimate;
  bool identity = false;  ///< Holds only pairs (x, x).
  bool bounded = true;    ///< As in Relation::Traits.
  bool combined = false;  ///< A combined node rather than a relation.
  bool searches = false;  ///< One row may cost a search of the graph.
};

/// The operators that rewrites look into.
enum class Basic {
  kOther,
  kStored,
  kConstants,
  kVariable,
  kIdentity,
  kUnion,
  kInter,
  kCompose,
  kDiff,
  kInverse,
  kLeftId,
  kRepeat,
};

/// An immutable Tarski expression. Within one Expressions, equal subexpressions are one object.
struct Expression : Shape {
  Operator op;
  std::vector<ExpressionPtr> operands;
  Basic basic = Basic::kOther;
  uint64_t least = 0;  ///< Of kRepeat.
  std::optional<uint64_t> most;
  /// The variables that it reads and does not bind, ascending. For kVariable, that one.
  std::vector<Variable> free;
  /// Operators, counting a shared one at each use, and the longest chain of them.
  double size = 1;
  uint32_t depth = 1;

  bool is_empty() const { return basic == Basic::kUnion && operands.empty(); }
};

}  // namespace tarski
