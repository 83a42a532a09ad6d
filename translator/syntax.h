#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "algebra/catalog.h"
#include "algebra/error.h"
#include "algebra/paths/path_query.h"
#include "algebra/value.h"

/// TQL as it was written: names are not looked up, and only what the grammar says has been checked.
namespace tarski::syntax {

struct Name {
  std::string text;
  Span span;
};

struct Pattern;

/// An expression, a condition or a term. A term is a literal, a parameter, a variable, `_`, or a tuple of terms.
struct Expression {
  enum class Kind {
    kLiteral,    ///< `value`. A minus sign before a number is part of it.
    kParameter,  ///< `name`, without the dollar.
    kVariable,   ///< `name`.
    kAny,        ///< `_`.
    kTuple,      ///< `[operands...]`, also where all are literals.
    kSet,        ///< `{operands...}`; EMPTY and NULL have none.
    kAttribute,  ///< `operands[0].name`.
    kCall,       ///< `name(operands...)`, the name in lower case; `count(*)` has no operands. Aggregates too.
    kExists,     ///< EXISTS { `branches` joined by UNION }. `name` is its text, unless that is long.
    kNot,
    kAnd,  ///< Two operands or more, as for kOr.
    kOr,
    kEqual,  ///< `a <> b` is kNot of this; NOT IN and IS NOT EMPTY are likewise.
    kLess,
    kLessEqual,
    kGreater,
    kGreaterEqual,
    kIn,
    kStartsWith,
    kEndsWith,
    kContains,
    kMatches,
    kIsEmpty,
    kNegate,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
    kModulo,
  };

  Kind kind = Kind::kAny;
  Span span;
  Value value;
  std::string name;
  bool distinct = false;  ///< Of a call.
  std::vector<Expression> operands;
  std::vector<Pattern> branches;
};

/// `name: value` in braces. The parser takes any expression; a pattern that is matched allows only terms.
struct Attribute {
  Name name;
  Expression value;
};

struct Path {
  enum class Kind {
    kName,     ///< `name{attributes}`.
    kAny,      ///< `_`, with or without attributes.
    kOther,    ///< `!(parts...)`, each a kName or the kInverse of one.
    kInverse,  ///< `^parts[0]`.
    kSequence,
    kAlternative,
    kRepeat,  ///< parts[0] from `least` to `most` times.
  };

  Kind kind = Kind::kAny;
  Span span;
  Name name;
  std::vector<Attribute> attributes;
  std::vector<Path> parts;
  uint64_t least = 0;
  std::optional<uint64_t> most;
};

struct Count {
  Span span;
  uint64_t least = 0;
  std::optional<uint64_t> most;
  std::optional<Name> counter;
};

struct Node {
  Span span;
  Expression term;  ///< kAny where there is none.
  std::vector<Name> classes;
  std::vector<Attribute> attributes;
  std::optional<Count> count;
  std::optional<Expression> where;
};

struct Yield {
  Span span;
  SummaryKind kind = SummaryKind::kMinLength;
  std::optional<Name> weight;
  Name variable;
};

struct Edge {
  enum class Arrow { kRight, kLeft, kNone };

  Span span;
  Arrow arrow = Arrow::kRight;
  Restriction restriction = Restriction::kWalk;
  std::optional<Name> variable;
  Path path;  ///< kAny where there is none; it then holds the attributes of `-[x {a: 1}]->`.
  std::optional<Count> count;
  std::vector<Yield> yields;
  std::optional<Expression> where;
};

/// edges[i] joins nodes[i] and nodes[i + 1].
struct Chain {
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

struct Box {
  Span span;
  std::vector<Pattern> branches;
  std::optional<Count> count;
};

using Part = std::variant<Chain, Box>;

struct Pattern {
  std::vector<Part> parts;
  std::optional<Expression> where;
};

/// One pattern for each MATCH; none where the statement has no MATCH.
struct Match {
  bool different_nodes = false;
  std::vector<Pattern> patterns;
};

struct Return {
  enum class Form { kItems, kStar, kGraph };
  struct Item {
    Expression expression;
    std::string column;  ///< The name after AS, else the item as written.
    bool named = false;
  };
  struct Key {
    Expression expression;
    bool descending = false;
  };

  Span span;
  Form form = Form::kItems;
  bool distinct = false;
  std::vector<Item> items;
  std::vector<Key> order;
  std::optional<Expression> skip;
  std::optional<Expression> limit;
};

/// The branches of a UNION, or one. Each keeps the ORDER BY, SKIP and LIMIT written after it.
struct Query {
  struct Branch {
    Match match;
    Return result;
  };
  std::vector<Branch> branches;
};

/// CREATE or MERGE.
struct Addition {
  Span span;
  bool merge = false;
  std::vector<Chain> chains;
};
/// One item of SET: `subject.attribute = value`, `+=` or `-=`.
struct Assignment {
  enum class Mode { kReplace, kAdd, kRemove };

  Span span;
  Mode mode = Mode::kReplace;
  Expression subject;
  Name attribute;
  Expression value;
};
/// One class of `SET subject:Class` or `REMOVE subject:Class`.
struct Membership {
  bool add = true;
  Expression subject;
  Name class_name;
};
/// One item of DELETE.
struct Deletion {
  Expression subject;
};
using Update = std::variant<Addition, Assignment, Membership, Deletion>;

struct Modification {
  Match match;
  std::vector<Update> updates;
  std::optional<Return> result;
};

/// DEFINE or CREATE VIEW: `(from:name)`, or `(from)-[:name{labels}]->(to)`.
struct Definition {
  Match match;
  bool is_view = false;
  Name name;
  Expression from;
  std::optional<Expression> to;
  std::vector<Attribute> labels;
};

struct Declare {
  RelationKind kind = RelationKind::kClass;
  Name name;
  Declaration declaration;
};

struct Drop {
  std::optional<RelationKind> kind;  ///< None for a view.
  Name name;
};

struct Statement {
  enum class Explain { kNo, kPlan, kAnalyze, kDatalog };

  Span span;  ///< Without the semicolon.
  Explain explain = Explain::kNo;
  std::variant<Query, Modification, Definition, Declare, Drop> body;
};

struct Script {
  std::string text;
  std::vector<Statement> statements;
};

}  // namespace tarski::syntax
