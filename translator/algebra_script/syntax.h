#pragma once

#include <string>
#include <vector>

#include "algebra/error.h"
#include "algebra/value.h"

/// The algebra as it was written: names are not looked up.
namespace tarski::algebra_syntax {

struct Node {
  enum class Kind {
    // Terms, which stand for one value.
    kConstant,  ///< `value`.
    kVariable,  ///< `name`.

    // Expressions. An operator's operands are as written.
    kName,
    kPair,
    kBraces,
    kUnion,
    kInter,
    kDiff,
    kCompose,
    kInverse,
    kClosure,
    kLeftId,
    kRightId,
    kId,
    kComplement,
    kComplement1,
    kCross,
    kNotEqualCompose,
    kLessEqualCompose,
    kGreaterEqualCompose,
    kSelectLeft,
    kSelectRight,
    kLeftTag,
    kRightTag,
    kTau,
    kSetTag,
    kSetSetTag,
    kNew,
    kIf,
    kForUnion,  ///< Two variables, the relation and the body, as for the next two.
    kForInter,
    kForDiff,

    // These stand alone or in braces.
    kAssignRelation,  ///< `name = operands[0]`, as for a variable.
    kAssignVariable,

    // Commands, which stand alone. The first operand, if any, is a kName or a kVariable.
    kCreate,
    kStore,
    kLoad,
    kAppend,
    kScan,
    kDelete,
    kDeleteVariable,
    kShowDictionary,
    kRelationOids,
    kTupleOids,
    kShowOidStrategy,
  };

  Kind kind = Kind::kBraces;
  Span span;
  std::string name;
  Value value;
  std::vector<Node> operands;

  bool is_assignment() const { return kind == Kind::kAssignRelation || kind == Kind::kAssignVariable; }
  bool is_command() const { return kind >= Kind::kCreate; }
};

struct Statement {
  enum class Explain { kNo, kPlan, kAnalyze };

  Explain explain = Explain::kNo;  ///< Only of an expression.
  Node body;
};

struct Script {
  std::string text;
  std::vector<Statement> statements;
};

/// Throws Error, with a span.
Script Parse(std::string text);

/// A part of a script as written, without the spaces and comments between its tokens.
std::string WithoutSpaces(const Script& script, Span span);

}  // namespace tarski::algebra_syntax
