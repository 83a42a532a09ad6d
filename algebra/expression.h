#pragma once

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

/// An operator of the algebra together with its immediate arguments. It is also its instruction.
class Operator {
 public:
  virtual ~Operator() = default;

  /// The instruction's name, such as `compose`.
  virtual std::string_view name() const = 0;
  /// The immediate arguments as text. Operators with the same name and arguments mean the same.
  virtual std::string arguments() const { return {}; }
  /// The expression as text, given its operands' text. By default `name(arguments, operands...)`.
  virtual std::string Print(const std::vector<std::string>& operands) const;
  /// False where each use gives a different result or has an effect, so that two uses are never shared.
  virtual bool shareable() const { return true; }
  /// The operands from this position on are not evaluated first: they are compiled as blocks that Execute may run,
  /// any number of times, through Machine::RunBlock.
  virtual size_t first_block() const { return SIZE_MAX; }

  /// Makes the result from the evaluated operands.
  virtual Item Execute(Machine& machine, std::vector<Item> operands) const = 0;
};

/// Expected sizes. For a combined node, `pairs` is its number of oids.
struct Estimate {
  double pairs = 0;
  double lefts = 0;
  double rights = 0;
};

/// An immutable Tarski expression. Within one Expressions, equal subexpressions are one object.
struct Expression {
  std::shared_ptr<const Operator> op;
  std::vector<ExpressionPtr> operands;
  Estimate estimate;
  bool identity = false;  ///< Known to hold only pairs (x, x).
  bool bounded = true;    ///< As in Relation::Traits.
};

}  // namespace tarski
