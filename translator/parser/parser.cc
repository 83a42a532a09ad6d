#include "translator/parser/parser.h"

#include <utility>

#include "translator/parser/grammar.h"
#include "translator/parser/literals.h"

namespace tarski {
namespace parser {
namespace {

using syntax::Expression;
using Explain = syntax::Statement::Explain;

bool AtStatementEnd(const Tokens& tokens, size_t ahead = 0) {
  return tokens.Is(";", ahead) || tokens.Is(Token::Kind::kEnd, ahead);
}
bool AtUpdate(const Tokens& tokens) { return tokens.IsAny({"CREATE", "MERGE", "SET", "REMOVE", "DELETE"}); }
bool AtDeclare(const Tokens& tokens) { return tokens.Is("CREATE") && tokens.IsAny({"CLASS", "EDGE"}, 1); }
bool AtDefinition(const Tokens& tokens) { return tokens.Is("DEFINE") || (tokens.Is("CREATE") && tokens.Is("VIEW", 1)); }

syntax::Match ParseMatch(Tokens& tokens) {
  syntax::Match match;
  while (tokens.Accept("MATCH")) {
    if (tokens.Is("DIFFERENT")) {
      if (!match.patterns.empty()) tokens.Fail("DIFFERENT NODES stands after the first MATCH, and holds for them all");
      tokens.Take();
      tokens.Expect("NODES");
      match.different_nodes = true;
    }
    match.patterns.push_back(ParsePattern(tokens));
  }
  return match;
}

std::optional<Expression> ParseRowCount(Tokens& tokens, std::string_view word) {
  if (!tokens.Accept(word)) return std::nullopt;
  if (!tokens.Is(Token::Kind::kInteger) && !tokens.Is(Token::Kind::kParameter)) {
    tokens.Unexpected("a whole number that is not negative, or a parameter, after " + std::string(word));
  }
  return ParseTerm(tokens);
}

syntax::Return::Item ParseItem(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  syntax::Return::Item item{.expression = ParseExpression(tokens)};
  item.column = tokens.Written(tokens.From(begin));
  item.named = tokens.Accept("AS");
  if (item.named) item.column = ParseName(tokens, "a name for the column").text;
  return item;
}

syntax::Return ParseReturn(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  tokens.Expect("RETURN");
  const auto ends_items = [&] {
    return AtStatementEnd(tokens, 1) || tokens.IsAny({"UNION", "ORDER", "SKIP", "LIMIT"}, 1);
  };
  syntax::Return result;
  result.distinct = !AtStatementEnd(tokens, 1) && !tokens.IsAny({",", ".", "AS"}, 1) && tokens.Accept("DISTINCT");
  if (tokens.Accept("*")) {
    result.form = syntax::Return::Form::kStar;
    if (tokens.Is(",")) tokens.Fail("`*` stands alone: list the variables to return them with other items");
  } else if (ends_items() && tokens.Accept("GRAPH")) {
    result.form = syntax::Return::Form::kGraph;
  } else {
    do {
      result.items.push_back(ParseItem(tokens));
    } while (tokens.Accept(","));
  }
  if (tokens.Accept("ORDER")) {
    tokens.Expect("BY");
    do {
      syntax::Return::Key key{.expression = ParseExpression(tokens)};
      key.descending = tokens.IsAny({"DESC", "DESCENDING"});
      if (key.descending || tokens.IsAny({"ASC", "ASCENDING"})) tokens.Take();
      result.order.push_back(std::move(key));
    } while (tokens.Accept(","));
  }
  result.skip = ParseRowCount(tokens, "SKIP");
  result.limit = ParseRowCount(tokens, "LIMIT");
  result.span = tokens.From(begin);
  return result;
}

syntax::Query ParseQuery(Tokens& tokens, syntax::Match match) {
  syntax::Query query;
  query.branches.push_back({std::move(match), ParseReturn(tokens)});
  while (tokens.Accept("UNION")) {
    tokens.Accept("DISTINCT");
    query.branches.push_back({ParseMatch(tokens), ParseReturn(tokens)});
  }
  return query;
}

syntax::Addition ParseAddition(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  if (AtDeclare(tokens) || AtDefinition(tokens)) tokens.Fail("this is a statement of its own: put `;` before it");
  syntax::Addition addition{.merge = tokens.Is("MERGE")};
  tokens.Take();
  do {
    if (tokens.Is("{")) tokens.Fail("a box can only be matched: list the nodes and edges to add");
    addition.chains.push_back(ParseChain(tokens, Use::kAdded));
  } while (tokens.Accept(","));
  addition.span = tokens.From(begin);
  return addition;
}

/// One item of SET, or with `add` false of REMOVE.
void ParseChange(Tokens& tokens, bool add, std::vector<syntax::Update>& updates) {
  using Mode = syntax::Assignment::Mode;
  const uint32_t begin = tokens.offset();
  Expression target = ParseSubject(tokens);
  if (tokens.Is(":")) {
    // Each class gets a copy of the subject, so that a long subject with many classes would fill the memory.
    constexpr size_t kMostCopiedBytes = size_t{1} << 16;
    for (size_t copied = 0; tokens.Accept(":"); copied += target.span.end - target.span.begin) {
      if (copied > kMostCopiedBytes) tokens.Fail("too many classes for one item; start another after a comma");
      updates.emplace_back(syntax::Membership{add, target, ParseName(tokens, "the name of a class")});
    }
    return;
  }
  if (!add) {
    Tokens::Fail(target.span,
                 "REMOVE takes a class, as in `REMOVE x:Person`; clear an attribute with `SET x.a = EMPTY`");
  }
  if (target.kind != Expression::Kind::kAttribute) {
    Tokens::Fail(target.span,
                 "SET takes one attribute at a time, as in `SET x.a = 1, x.b = 2`, or a class: `SET x:Person`");
  }
  syntax::Assignment assignment{.subject = std::move(target.operands[0]),
                                .attribute = {std::move(target.name), target.span}};
  if (tokens.Accept("+=")) {
    assignment.mode = Mode::kAdd;
  } else if (tokens.Accept("-=")) {
    assignment.mode = Mode::kRemove;
  } else {
    tokens.Expect("=", "`=`, `+=` or `-=`");
  }
  assignment.value = ParseExpression(tokens);
  assignment.span = tokens.From(begin);
  updates.emplace_back(std::move(assignment));
}

syntax::Modification ParseModification(Tokens& tokens, syntax::Match match) {
  syntax::Modification modification{.match = std::move(match)};
  while (AtUpdate(tokens)) {
    if (tokens.IsAny({"CREATE", "MERGE"})) {
      modification.updates.emplace_back(ParseAddition(tokens));
      continue;
    }
    const bool deletes = tokens.Is("DELETE");
    const bool sets = tokens.Is("SET");
    tokens.Take();
    do {
      if (deletes) {
        modification.updates.emplace_back(syntax::Deletion{ParseExpression(tokens)});
      } else {
        ParseChange(tokens, sets, modification.updates);
      }
    } while (tokens.Accept(","));
  }
  if (tokens.Is("RETURN")) modification.result = ParseReturn(tokens);
  return modification;
}

syntax::Definition ParseDefinition(Tokens& tokens, syntax::Match match) {
  constexpr std::string_view kHead = "a head, `(a:Class)` or `(a)-[:name]->(b)`";
  if (match.patterns.empty()) tokens.Fail("a definition starts with MATCH, as in `MATCH (a)-[:r/r]->(b) DEFINE ...`");
  const auto expect = [&](std::initializer_list<std::string_view> symbols) {
    for (const std::string_view symbol : symbols) tokens.Expect(symbol, kHead);
  };
  syntax::Definition definition{.match = std::move(match), .is_view = tokens.Accept("CREATE")};
  tokens.Take();
  expect({"("});
  definition.from = ParseExpression(tokens);
  if (tokens.Accept(":")) {
    definition.name = ParseName(tokens, "the name of the class");
  } else {
    expect({")", "-", "[", ":"});
    definition.name = ParseName(tokens, "the name of the edge");
    definition.labels = ParseAttributes(tokens);
    expect({"]", "-", ">", "("});
    definition.to = ParseExpression(tokens);
  }
  expect({")"});
  return definition;
}

Explain ParseExplain(Tokens& tokens) {
  if (!tokens.Accept("EXPLAIN")) return Explain::kNo;
  if (tokens.Accept("ANALYZE")) return Explain::kAnalyze;
  return tokens.Accept("DATALOG") ? Explain::kDatalog : Explain::kPlan;
}

syntax::Statement ParseStatement(Tokens& tokens) {
  const uint32_t begin = tokens.offset();
  syntax::Statement statement{.explain = ParseExplain(tokens)};
  const Span explain = tokens.From(begin);
  if (AtDeclare(tokens)) {
    statement.body = ParseDeclare(tokens);
  } else if (tokens.Is("DROP")) {
    statement.body = ParseDrop(tokens);
  } else if (syntax::Match match = ParseMatch(tokens); tokens.Is("RETURN")) {
    statement.body = ParseQuery(tokens, std::move(match));
  } else if (AtDefinition(tokens)) {
    statement.body = ParseDefinition(tokens, std::move(match));
  } else if (AtUpdate(tokens)) {
    statement.body = ParseModification(tokens, std::move(match));
  } else {
    tokens.Unexpected(match.patterns.empty()
                          ? "a statement: MATCH, RETURN, CREATE, MERGE, SET, REMOVE, DELETE, DROP or EXPLAIN"
                          : "RETURN, DEFINE or an update after the pattern");
  }
  statement.span = tokens.From(begin);
  if (statement.explain == Explain::kNo || std::holds_alternative<syntax::Query>(statement.body)) return statement;
  if (!std::holds_alternative<syntax::Modification>(statement.body)) {
    Tokens::Fail(explain,
                 "EXPLAIN takes a query or an update; to see a definition's plan, explain a query that uses it");
  }
  if (statement.explain != Explain::kPlan) {
    Tokens::Fail(explain, "ANALYZE and DATALOG take a query; explain an update with EXPLAIN alone");
  }
  return statement;
}

}  // namespace
}  // namespace parser

syntax::Script ParseScript(std::string text) {
  syntax::Script script{.text = std::move(text)};
  parser::Tokens tokens(script.text, parser::Advise);
  while (!tokens.Is(parser::Token::Kind::kEnd)) {
    if (tokens.Accept(";")) continue;
    script.statements.push_back(parser::ParseStatement(tokens));
    if (!parser::AtStatementEnd(tokens)) tokens.Unexpected("`;` or the end of the script");
  }
  return script;
}

Value ParseLiteral(std::string_view text) {
  parser::Tokens tokens(text);
  Value value;
  if (tokens.Accept("EMPTY") || tokens.Accept("NULL")) {
    value = Value::Set({});
  } else if (tokens.Accept("{")) {
    std::vector<Value> members;
    if (!tokens.Is("}")) {
      do {
        members.push_back(parser::ParseConstant(tokens));
      } while (tokens.Accept(","));
    }
    tokens.Expect("}", "`,` or `}`");
    value = Value::Set(std::move(members));
  } else {
    value = parser::ParseConstant(tokens);
  }
  if (!tokens.Is(parser::Token::Kind::kEnd)) tokens.Unexpected("the end of the literal");
  return value;
}

}  // namespace tarski
