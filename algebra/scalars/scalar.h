#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/error.h"
#include "algebra/tags/batch.h"

namespace tarski {

struct Scalar;
using ScalarPtr = std::shared_ptr<const Scalar>;

/// What applies to each value of its operands in turn.
enum class Function {
  kLess,
  kLessEqual,
  kGreater,
  kGreaterEqual,
  kStartsWith,
  kEndsWith,
  kContains,
  kMatches,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kModulo,
  kNegate,
  kAbs,
  kGreatest,
  kLeast,
  kLower,
  kUpper,
  kCharLength,
  kKey,
  kType,
  kSource,
  kTarget,
  kTuple,
  kItem,   ///< Of a tuple with operand 2 items, the one at operand 1.
  kItems,  ///< The items of a tuple; any other value itself.
};

enum class Aggregation { kCount, kSum, kAverage, kMin, kMax, kCollect };

/// An expression over the tags of one oid. It has any number of values: none is null, and several are a set.
struct Scalar {
  enum class Kind {
    kConstant,
    kTag,
    kMembers,    ///< The set that a group collected under `tag`.
    kAttribute,  ///< What `relations` give operand 0; with `is_label`, also the label `name` of a defined link.
    kClasses,    ///< Those of `names` whose relation holds operand 0.
    kSet,        ///< All values of all operands.
    kNot,
    kAnd,
    kOr,
    kEqual,
    kIsEmpty,
    kSize,
    kFunction,
    kWithin,  ///< `aggregation` of operand 0 over the rows, of `members`, that a group collected under `tag`.
    kLink,    ///< A link of the definition `name` between operands 0 and 1; the rest are its labels, called `names`.
    kTry,     ///< Operand 0, or operand 1 where that is an impossible operation on a value.
  };

  Kind kind = Kind::kConstant;
  std::vector<ScalarPtr> operands;
  std::string name;  ///< Of the tag, attribute, function or definition.
  std::optional<Span> span;
  Value value;
  Tag tag = 0;
  Function function = Function::kTuple;
  Aggregation aggregation = Aggregation::kCount;
  bool distinct = false;
  bool is_label = false;
  bool deferred = false;  ///< The tag may hold an error of a path summary.
  std::vector<Tag> members;
  std::vector<std::string> names;
  std::vector<ExpressionPtr> relations;
};

ScalarPtr MakeScalar(Scalar scalar);
ScalarPtr ConstantScalar(Value value);
ScalarPtr TagScalar(Tag tag, std::string name);
ScalarPtr NotScalar(ScalarPtr operand);
ScalarPtr EqualScalar(ScalarPtr a, ScalarPtr b);
ScalarPtr FunctionScalar(Function function, std::vector<ScalarPtr> operands, std::optional<Span> span = std::nullopt);

/// Adds the tags that the scalar reads.
void AddTags(const Scalar& scalar, TagSet& tags);
TagSet TagsOf(const Scalar& scalar);
/// The relations that the scalars read, each once.
std::vector<ExpressionPtr> RelationsRead(const std::vector<ScalarPtr>& scalars);
/// Whether some oid could make it fail. Such a scalar may only be evaluated for whole matches.
bool MayRaise(const Scalar& scalar);
std::string Print(const Scalar& scalar);

}  // namespace tarski
