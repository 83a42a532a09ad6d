#include <fmt/core.h>

#include <utility>

#include "translator/parser/grammar.h"
#include "translator/parser/literals.h"

namespace tarski::parser {
namespace {

using syntax::Edge;

std::optional<syntax::Count> ParseCount(Tokens& tokens) {
  constexpr std::string_view kCount = "a count of whole numbers, as in [2], [1..3], [1..] or [0.. AS n]";
  const uint32_t begin = tokens.offset();
  if (!tokens.Accept("[")) return std::nullopt;
  if (tokens.Accept("..")) {
    const std::string most = tokens.Is("]") || tokens.Is("AS") ? "" : std::to_string(ParseNatural(tokens, kCount));
    tokens.Accept("]");
    Tokens::Fail(tokens.From(begin),
                 fmt::format("a count needs its lower bound: write [0..{0}] to allow none, or [1..{0}]", most));
  }
  syntax::Count count{.least = ParseNatural(tokens, kCount)};
  if (tokens.IsAny({",", "-"})) tokens.Unexpected(kCount);
  if (!tokens.Accept("..")) {
    count.most = count.least;
  } else if (!tokens.IsAny({"]", "AS"})) {
    count.most = ParseNatural(tokens, kCount);
  }
  if (tokens.Accept("AS")) count.counter = ParseName(tokens, "a variable for the count");
  tokens.Expect("]");
  count.span = tokens.From(begin);
  if (count.most && *count.most < count.least) {
    Tokens::Fail(count.span, fmt::format("no number is in this range; the lower bound comes first: write [{}..{}]",
                                         *count.most, count.least));
  }
  if (tokens.Is("[")) {
    tokens.Fail(
        "two counts cannot be adjacent: write one range, as in [1..3], or put the inner group in a box and count that, "
        "as in `{ (a)-[:r]->(b [2..]) } [1..]`");
  }
  return count;
}

/// At the start of a node, `[` opens a count or a tuple. Only `[2]` could be either, and it is a tuple where something
/// follows that no count may precede.
bool AtLeadingCount(const Tokens& tokens, Use use) {
  if (!tokens.Is("[")) return false;
  if (tokens.Is("..", 1) || tokens.IsAny({"..", "AS"}, 2)) return true;
  return use == Use::kMatched && tokens.Is(Token::Kind::kInteger, 1) && tokens.Is("]", 2) &&
         !tokens.IsAny({":", "{", "["}, 3);
}

/// Whether WHERE comes next as the keyword, and not as the variable of a node or an edge.
bool AtWhere(const Tokens& tokens) { return tokens.Is("WHERE") && !tokens.IsAny({":", "{", ")", "]"}, 1); }

syntax::Node ParseNode(Tokens& tokens, Use use) {
  const uint32_t begin = tokens.offset();
  if (tokens.IsName() && tokens.Is("=", 1)) {
    tokens.Fail("TQL has no path variables: write `(a)-[:road+ YIELD shortest() AS p]->(b)`, or RETURN GRAPH");
  }
  tokens.Expect("(", "`(` to start a node");
  if (tokens.Is("(")) tokens.Fail("a node cannot hold a pattern: repeat a path inside its edge, as in `-[:(r/s)+]->`");
  syntax::Node node;
  node.term.span = tokens.From(begin);
  if (!tokens.IsAny({":", "{", ")"}) && !AtLeadingCount(tokens, use) && !AtWhere(tokens)) node.term = ParseTerm(tokens);
  while (tokens.Accept(":")) node.classes.push_back(ParseName(tokens, "the name of a class"));
  if (tokens.Is("|")) tokens.Fail("alternatives stand in a box, as in `{ (a:Person) UNION (a:Company) }`");
  node.attributes = ParseAttributes(tokens);
  node.count = ParseCount(tokens);
  node.where = ParseWhere(tokens);
  if (tokens.IsAny({":", "{"})) {
    tokens.Fail("a node's parts come in this order: `(a:Class {name: value} [count] WHERE condition)`");
  }
  tokens.Expect(")", "`)` to close the node");
  node.span = tokens.From(begin);
  return node;
}

void ParseEdgeBody(Tokens& tokens, Edge& edge) {
  if (tokens.Accept("ACYCLIC")) {
    edge.restriction = Restriction::kAcyclic;
  } else if (tokens.Accept("SIMPLE")) {
    edge.restriction = Restriction::kSimple;
  } else if (tokens.Accept("TRAIL")) {
    edge.restriction = Restriction::kTrail;
  }
  const bool at_yield = tokens.Is("YIELD") && tokens.IsName(1) && tokens.Is("(", 2);
  if (!tokens.Accept("_") && tokens.IsName() && !at_yield && !AtWhere(tokens)) {
    edge.variable = ParseName(tokens, "a variable");
  }
  if (tokens.Is("*")) RefuseCypherRange(tokens, "_");
  if (tokens.IsAny({"+", "?", "/", "|", "^", "!", "("}))
    tokens.Fail("a path starts with a colon, as in `-[:knows+]->`");
  if (tokens.Accept(":")) {
    edge.path = ParsePath(tokens);
  } else {
    const uint32_t begin = tokens.offset();
    edge.path.attributes = ParseAttributes(tokens);
    edge.path.span = tokens.From(begin);
  }
  edge.count = ParseCount(tokens);
  if (tokens.Accept("YIELD")) edge.yields = ParseYields(tokens);
  edge.where = ParseWhere(tokens);
  tokens.Expect("]", "`]` to close the edge");
}

Edge ParseEdge(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  Edge edge;
  const bool left = tokens.Accept("<");
  tokens.Expect("-");
  if (tokens.Accept("[")) {
    ParseEdgeBody(tokens, edge);
    tokens.Expect("-", left ? "`-` after the edge" : "`->` or `-` after the edge");
  } else {
    tokens.Expect("-", "`[` or `-`, as in `-[:knows]->` or `-->`");
    edge.path.span = tokens.From(begin);
  }
  const bool right = tokens.Accept(">");
  edge.arrow = left == right ? Edge::Arrow::kNone : left ? Edge::Arrow::kLeft : Edge::Arrow::kRight;
  edge.span = tokens.From(begin);
  if (tokens.IsAny({"{", "+", "*", "?"})) {
    tokens.Fail("a repeat stands inside the edge, as in `-[:knows{1,3}]->` or `-[:knows+]->`");
  }
  return edge;
}

syntax::Box ParseBox(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  syntax::Box box{.branches = ParseBranches(tokens)};
  box.count = ParseCount(tokens);
  box.span = tokens.From(begin);
  return box;
}

}  // namespace

syntax::Chain ParseChain(Tokens& tokens, Use use) {
  syntax::Chain chain;
  chain.nodes.push_back(ParseNode(tokens, use));
  while (tokens.IsAny({"-", "<"})) {
    chain.edges.push_back(ParseEdge(tokens));
    chain.nodes.push_back(ParseNode(tokens, use));
  }
  if (tokens.Is("[")) tokens.Fail("a count stands inside its node, as in `(b [1..])`, or after a box in braces");
  return chain;
}

syntax::Pattern ParsePattern(Tokens& tokens) {
  syntax::Pattern pattern;
  do {
    if (tokens.Is("{")) {
      pattern.parts.emplace_back(ParseBox(tokens));
    } else {
      pattern.parts.emplace_back(ParseChain(tokens, Use::kMatched));
    }
  } while (tokens.Accept(","));
  if (tokens.IsAny({"(", "{"})) tokens.Unexpected("a comma between the parts of a pattern");
  pattern.where = ParseWhere(tokens);
  return pattern;
}

std::vector<syntax::Pattern> ParseBranches(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  tokens.Expect("{");
  std::vector<syntax::Pattern> branches;
  do {
    tokens.Accept("MATCH");
    branches.push_back(ParsePattern(tokens));
  } while (tokens.Accept("UNION"));
  tokens.Expect("}", "UNION or `}`");
  return branches;
}

}  // namespace tarski::parser
