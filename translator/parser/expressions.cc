#include <array>
#include <utility>

#include "translator/parser/grammar.h"
#include "translator/parser/literals.h"

namespace tarski::parser {
namespace {

using syntax::Expression;
using Kind = Expression::Kind;
using Rule = Expression (*)(Tokens&);

struct Infix {
  std::string_view first;
  Kind kind;
  std::string_view second = {};
  bool negated = false;
};

constexpr std::array<Infix, 2> kSums = {{{"+", Kind::kAdd}, {"-", Kind::kSubtract}}};
constexpr std::array<Infix, 3> kProducts = {{{"*", Kind::kMultiply}, {"/", Kind::kDivide}, {"%", Kind::kModulo}}};
constexpr auto kComparisons = std::to_array<Infix>({
    {"=", Kind::kEqual},
    {"<>", Kind::kEqual, "", true},
    {"!=", Kind::kEqual, "", true},
    {"<", Kind::kLess},
    {"<=", Kind::kLessEqual},
    {">", Kind::kGreater},
    {">=", Kind::kGreaterEqual},
    {"=~", Kind::kMatches},
    {"IN", Kind::kIn},
    {"NOT", Kind::kIn, "IN", true},
    {"STARTS", Kind::kStartsWith, "WITH"},
    {"ENDS", Kind::kEndsWith, "WITH"},
    {"CONTAINS", Kind::kContains},
});

constexpr std::string_view kPatternInCondition =
    "a pattern in a condition stands inside EXISTS, as in `WHERE NOT EXISTS { (a)-[:knows]->(b) }`";

const Infix* FindInfix(const Tokens& tokens, std::span<const Infix> table) {
  for (const Infix& infix : table) {
    if (tokens.Is(infix.first)) return &infix;
  }
  return nullptr;
}

/// Puts `tree` under a new root that spans from `begin` to the last token taken.
void Wrap(Expression& tree, Kind kind, const Tokens& tokens, uint32_t begin) {
  Expression root{.kind = kind, .span = tokens.From(begin)};
  root.operands.push_back(std::move(tree));
  tree = std::move(root);
}

/// Words that go between expressions. They are variables too, where they cannot be anything else.
bool IsClauseWord(const Tokens& tokens, size_t ahead) {
  return tokens.IsAny({"MATCH", "WHERE", "RETURN", "UNION", "CREATE", "MERGE", "SET", "REMOVE", "DELETE", "DEFINE",
                       "AND", "OR", "AS", "ORDER", "SKIP", "LIMIT", "CASE", "WITH", "OPTIONAL"},
                      ahead);
}

bool StartsOperand(const Tokens& tokens, size_t ahead) {
  if (tokens.Is(Token::Kind::kSymbol, ahead)) return tokens.Is("(", ahead);
  return !tokens.Is(Token::Kind::kEnd, ahead) && !IsClauseWord(tokens, ahead) &&
         !tokens.IsAny({"ASC", "DESC", "IS", "IN", "NOT", "STARTS", "ENDS", "CONTAINS"}, ahead);
}

void RefuseClassTest(const Tokens& tokens) {
  if (tokens.Is(":")) tokens.Fail("a class is tested in a pattern: write `(a:Person)` or `EXISTS { (a:Person) }`");
}

/// The items up to `close`, after the opening bracket.
std::vector<Expression> ParseItems(Tokens& tokens, Rule item, std::string_view close) {
  std::vector<Expression> items;
  if (tokens.Accept(close)) return items;
  do {
    items.push_back(item(tokens));
  } while (tokens.Accept(","));
  if (close == "]" && tokens.IsAny({"WHERE", "|"})) {
    tokens.Fail("TQL has no list comprehension: gather values with a group, as in `(a)-[:knows]->(b [0..])`");
  }
  if (close == ")" && tokens.Is("WHERE")) {
    tokens.Fail("TQL has no list predicates: a comparison holds if it holds for some value; negate it for `none`");
  }
  if (!tokens.Accept(close)) tokens.Unexpected("`,` or `" + std::string(close) + "`");
  return items;
}

Expression ParseCall(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (tokens.Is("EXISTS")) {
    tokens.Fail("EXISTS takes braces, as in `EXISTS { (a)-[:knows]->(b) }`; for an attribute, `a.name IS NOT EMPTY`");
  }
  if (tokens.Is("DATE")) tokens.Fail("a date is written DATE '1997-03-24'");
  if (tokens.IsAny({"SHORTESTPATH", "ALLSHORTESTPATHS"})) tokens.Unexpected("an expression");
  Expression call{.kind = Kind::kCall, .name = Lowered(tokens.TakeText())};
  tokens.Expect("(");
  if (call.name == "count" && tokens.Accept("*")) {
    tokens.Expect(")");
  } else {
    call.distinct = !tokens.IsAny({")", ",", "."}, 1) && tokens.Accept("DISTINCT");
    if (call.name == "count" && tokens.Is(")")) tokens.Unexpected("`*` or an expression");
    call.operands = ParseItems(tokens, ParseExpression, ")");
  }
  call.span = tokens.From(begin);
  return call;
}

Expression ParseParenthesized(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (tokens.IsAny({")", ":"}, 1)) tokens.Fail(kPatternInCondition);
  tokens.Expect("(");
  Expression inner = ParseExpression(tokens);
  RefuseClassTest(tokens);
  if (tokens.Is(",")) tokens.Fail("a list or a tuple takes square brackets, as in `x IN [1, 2]`");
  if (tokens.Is("{")) Tokens::Fail(tokens.From(begin), kPatternInCondition);
  tokens.Expect(")");
  // No arithmetic applies to a tuple, so `(a)-[` and `(a)<-[` can only be edges.
  const size_t dash = tokens.Is("<") ? 1 : 0;
  const bool bare_arrow = tokens.Is("-", dash + 1) && (dash == 1 ? tokens.Is("(", 3) : tokens.Is(">", 2));
  if (tokens.Is("-", dash) && (tokens.Is("[", dash + 1) || bare_arrow)) {
    Tokens::Fail(tokens.From(begin), kPatternInCondition);
  }
  return inner;
}

/// What terms and expressions have in common. A tuple's items follow the rule `item`.
Expression ParseAtom(Tokens& tokens, Rule item, std::string_view expected) {
  const uint32_t begin = tokens.offset();
  Expression atom;
  if (AtScalar(tokens)) {
    atom.kind = Kind::kLiteral;
    atom.value = ParseConstant(tokens);
  } else if (tokens.Is(Token::Kind::kParameter)) {
    atom.kind = Kind::kParameter;
    atom.name = tokens.TakeText();
  } else if (tokens.Accept("[")) {
    atom.kind = Kind::kTuple;
    atom.operands = ParseItems(tokens, item, "]");
  } else if (tokens.Accept("_")) {
    atom.kind = Kind::kAny;
  } else if (tokens.IsName() && !tokens.IsAny({"NOT", "EMPTY", "NULL"})) {
    atom.kind = Kind::kVariable;
    atom.name = tokens.TakeText();
  } else {
    tokens.Unexpected(expected);
  }
  atom.span = tokens.From(begin);
  return atom;
}

Expression ParsePrimary(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (tokens.Is("(")) return ParseParenthesized(tokens);
  if (tokens.Accept("EMPTY") || tokens.Accept("NULL")) return {.kind = Kind::kSet, .span = tokens.From(begin)};
  if (tokens.Accept("{")) {
    if (tokens.IsName() && tokens.Is(":", 1)) {
      tokens.Fail("TQL has no maps: here braces hold a set, as in {1, 2}; return or SET attributes one by one");
    }
    std::vector<Expression> members = ParseItems(tokens, ParseExpression, "}");
    return {.kind = Kind::kSet, .span = tokens.From(begin), .operands = std::move(members)};
  }
  if (tokens.Is("{", 1)) {
    if (tokens.Accept("EXISTS")) {
      std::vector<syntax::Pattern> branches = ParseBranches(tokens);
      syntax::Expression exists{.kind = Kind::kExists, .span = tokens.From(begin), .branches = std::move(branches)};
      // Its text lets ORDER BY repeat it. Long ones go without, as nesting would copy them at every level.
      constexpr size_t kLongestKept = 4096;
      if (exists.span.end - exists.span.begin <= kLongestKept) exists.name = tokens.Written(exists.span);
      return exists;
    }
    if (tokens.IsAny({"COUNT", "COLLECT"})) {
      tokens.Fail("a pattern is counted by a group: `MATCH (a), { (a)-[:knows]->(b) } [0.. AS n]`");
    }
  }
  if (tokens.Is(Token::Kind::kWord)) {
    if (IsClauseWord(tokens, 0) && StartsOperand(tokens, 1)) tokens.Unexpected("an expression");
    if (tokens.Is("(", 1) && !tokens.Is("NOT")) return ParseCall(tokens);
  }
  return ParseAtom(tokens, ParseExpression, "an expression");
}

Expression ParseSigned(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (tokens.Is("+") && tokens.IsNumber(1)) tokens.Take();
  if (AtScalar(tokens) || !tokens.Accept("-")) return ParseSubject(tokens);
  const Tokens::Nesting nesting(tokens);
  Expression tree = ParseSigned(tokens);
  Wrap(tree, Kind::kNegate, tokens, begin);
  return tree;
}

Expression ParseLeftToRight(Tokens& tokens, std::span<const Infix> table, Rule operand) {
  Tokens::Nesting nesting(tokens, 0);
  const uint32_t begin = tokens.offset();
  Expression tree = operand(tokens);
  while (const Infix* infix = FindInfix(tokens, table)) {
    tokens.Take();
    Expression right = operand(tokens);
    nesting.Wrap();
    Wrap(tree, infix->kind, tokens, begin);
    tree.operands.push_back(std::move(right));
  }
  return tree;
}

Expression ParseProduct(Tokens& tokens) { return ParseLeftToRight(tokens, kProducts, ParseSigned); }
Expression ParseSum(Tokens& tokens) { return ParseLeftToRight(tokens, kSums, ParseProduct); }

Expression ParseComparison(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  Expression tree = ParseSum(tokens);
  bool negated = false;
  if (tokens.Accept("IS")) {
    negated = tokens.Accept("NOT");
    if (!tokens.Accept("NULL")) tokens.Expect("EMPTY", "EMPTY or NULL");
    Wrap(tree, Kind::kIsEmpty, tokens, begin);
  } else if (const Infix* infix = FindInfix(tokens, kComparisons)) {
    tokens.Take();
    if (infix->first == "=" && tokens.Is("=")) tokens.Fail("equality is a single `=`");
    if (!infix->second.empty()) tokens.Expect(infix->second);
    negated = infix->negated;
    Expression right = ParseSum(tokens);
    Wrap(tree, infix->kind, tokens, begin);
    tree.operands.push_back(std::move(right));
  }
  if (negated) Wrap(tree, Kind::kNot, tokens, begin);
  if (FindInfix(tokens, kComparisons) != nullptr) tokens.Fail("comparisons do not chain: write `a < b AND b < c`");
  return tree;
}

Expression ParseNegation(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (!tokens.Accept("NOT")) return ParseComparison(tokens);
  const Tokens::Nesting nesting(tokens);
  Expression tree = ParseNegation(tokens);
  Wrap(tree, Kind::kNot, tokens, begin);
  return tree;
}

/// One root over all operands, so that a long chain has no depth.
Expression ParseJunction(Tokens& tokens, std::string_view word, Kind kind, Rule operand) {
  const uint32_t begin = tokens.offset();
  Expression tree = operand(tokens);
  if (!tokens.Is(word)) return tree;
  Wrap(tree, kind, tokens, begin);
  while (tokens.Accept(word)) tree.operands.push_back(operand(tokens));
  tree.span = tokens.From(begin);
  return tree;
}

Expression ParseConjunction(Tokens& tokens) { return ParseJunction(tokens, "AND", Kind::kAnd, ParseNegation); }

}  // namespace

syntax::Name ParseName(Tokens& tokens, std::string_view expected) {
  if (!tokens.IsName()) tokens.Unexpected(expected);
  const Span span = tokens.Peek().span;
  return {tokens.TakeText(), span};
}

Expression ParseExpression(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  return ParseJunction(tokens, "OR", Kind::kOr, ParseConjunction);
}

Expression ParseSubject(Tokens& tokens) {
  Tokens::Nesting nesting(tokens, 0);
  const uint32_t begin = tokens.offset();
  Expression tree = ParsePrimary(tokens);
  while (tokens.Accept(".")) {
    syntax::Name name = ParseName(tokens, "the name of an attribute");
    nesting.Wrap();
    Wrap(tree, Kind::kAttribute, tokens, begin);
    tree.name = std::move(name.text);
  }
  if (tokens.Is("[")) tokens.Fail("TQL has no subscripts: take a tuple apart in a pattern, as in `MATCH ([x, y])`");
  return tree;
}

Expression ParseTerm(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  return ParseAtom(tokens, ParseTerm, "a variable, a literal, a parameter, `_` or a tuple");
}

std::optional<Expression> ParseWhere(Tokens& tokens) {
  if (!tokens.Accept("WHERE")) return std::nullopt;
  Expression condition = ParseExpression(tokens);
  RefuseClassTest(tokens);
  return condition;
}

std::vector<syntax::Attribute> ParseAttributes(Tokens& tokens) {
  std::vector<syntax::Attribute> attributes;
  if (!tokens.Accept("{") || tokens.Accept("}")) return attributes;
  do {
    syntax::Name name = ParseName(tokens, "the name of an attribute");
    tokens.Expect(":");
    attributes.push_back({std::move(name), ParseExpression(tokens)});
  } while (tokens.Accept(","));
  tokens.Expect("}", "`,` or `}`");
  return attributes;
}

}  // namespace tarski::parser
