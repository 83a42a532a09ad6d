#include "translator/algebra_script/syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "translator/parser/literals.h"
#include "translator/parser/utf8.h"

namespace tarski::algebra_syntax {
namespace {

using Kind = Node::Kind;
using parser::Token;
using parser::Tokens;

struct Form {
  std::string_view name;
  Kind kind;
  /// A letter for each argument: an expression, a term, a name or a variable.
  std::string_view arguments;
  std::string_view usage;
};

constexpr auto kForms = std::to_array<Form>({
    {"union", Kind::kUnion, "ee", "(r, s)"},
    {"inter", Kind::kInter, "ee", "(r, s)"},
    {"diff", Kind::kDiff, "ee", "(r, s)"},
    {"compose", Kind::kCompose, "ee", "(r, s)"},
    {"inv", Kind::kInverse, "e", "(r)"},
    {"closure", Kind::kClosure, "e", "(r)"},
    {"lid", Kind::kLeftId, "e", "(r)"},
    {"rid", Kind::kRightId, "e", "(r)"},
    {"id", Kind::kId, "e", "(r)"},
    {"compl", Kind::kComplement, "e", "(r)"},
    {"compl1", Kind::kComplement1, "e", "(r)"},
    {"cross", Kind::kCross, "ee", "(r, s)"},
    {"necompose", Kind::kNotEqualCompose, "ee", "(r, s)"},
    {"lecompose", Kind::kLessEqualCompose, "ee", "(r, s)"},
    {"gecompose", Kind::kGreaterEqualCompose, "ee", "(r, s)"},
    {"sell", Kind::kSelectLeft, "te", "(constant, r)"},
    {"selr", Kind::kSelectRight, "te", "(constant, r)"},
    {"ltag", Kind::kLeftTag, "e", "(r)"},
    {"rtag", Kind::kRightTag, "e", "(r)"},
    {"tau", Kind::kTau, "e", "(r)"},
    {"stag", Kind::kSetTag, "e", "(r)"},
    {"sstag", Kind::kSetSetTag, "e", "(r)"},
    {"new", Kind::kNew, "e", "(r)"},
    {"create", Kind::kCreate, "n", "(name)"},
    {"store", Kind::kStore, "n", "(name)"},
    {"load", Kind::kLoad, "n", "(name)"},
    {"append", Kind::kAppend, "ne", "(name, r)"},
    {"scan", Kind::kScan, "n", "(name)"},
    {"delete", Kind::kDelete, "n", "(name)"},
    {"deletevar", Kind::kDeleteVariable, "v", "(_x_)"},
    {"show_dict", Kind::kShowDictionary, "", ""},
    {"rel_oid", Kind::kRelationOids, "", ""},
    {"tup_oid", Kind::kTupleOids, "", ""},
    {"oid_strat", Kind::kShowOidStrategy, "", ""},
});

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(text) {}

  std::vector<Statement> ParseStatements() {
    std::vector<Statement> statements;
    while (!tokens_.Is(Token::Kind::kEnd)) {
      if (tokens_.Accept(";")) continue;
      statements.push_back(ParseStatement());
      if (!AtStatementEnd(0)) tokens_.Unexpected("`;` or the end of the line");
    }
    return statements;
  }

 private:
  bool AtStatementEnd(size_t ahead) const {
    return tokens_.Is(";", ahead) || tokens_.Is(Token::Kind::kEnd, ahead) || tokens_.Peek(ahead).starts_line;
  }
  /// Outside brackets, a `(` on the next line starts a statement.
  bool AtCall() const {
    return tokens_.Is(Token::Kind::kWord) && tokens_.Is("(", 1) && (open_brackets_ > 0 || !AtStatementEnd(1));
  }
  bool AtVariable(size_t ahead = 0) const {
    const std::string_view word = tokens_.Written(ahead);
    return tokens_.Is(Token::Kind::kWord, ahead) && word.size() > 2 && word.front() == '_' && word.back() == '_' &&
           !tokens_.Is(Token::Kind::kKey, ahead + 1);
  }
  bool AtTerm() const { return AtVariable() || parser::AtScalar(tokens_) || tokens_.Is("["); }
  bool AtAssignment() const { return tokens_.IsName() && tokens_.Is("=", 1); }

  const Form* FindForm() const {
    const auto* form = std::find_if(kForms.begin(), kForms.end(), [&](const Form& f) { return tokens_.Is(f.name); });
    return form == kForms.end() ? nullptr : form;
  }

  void Open(std::string_view bracket) {
    tokens_.Expect(bracket);
    ++open_brackets_;
  }
  void Close(std::string_view bracket, std::string_view expected = {}) {
    tokens_.Expect(bracket, expected);
    --open_brackets_;
  }

  Statement ParseStatement() {
    Statement statement;
    if (!AtStatementEnd(1) && !AtAssignment() && tokens_.Accept("EXPLAIN")) {
      const bool analyze = !AtStatementEnd(1) && tokens_.Accept("ANALYZE");
      statement.explain = analyze ? Statement::Explain::kAnalyze : Statement::Explain::kPlan;
      if (AtAssignment()) tokens_.Fail("EXPLAIN takes an expression: leave out the assignment");
      statement.body = ParseExpression();
    } else if (const Form* form = FindForm(); form != nullptr && form->kind >= Kind::kCreate &&
                                              (AtCall() || (form->arguments.empty() && !AtAssignment()))) {
      statement.body = ParseForm(*form);
    } else if (tokens_.IsAny({"MATCH", "RETURN", "CREATE"}) && !AtStatementEnd(1) && !AtAssignment()) {
      tokens_.Fail("this looks like TQL, not the algebra: run it with `tarski query`");
    } else {
      statement.body = ParseItem();
    }
    return statement;
  }

  Node ParseItem() {
    if (!AtAssignment()) return ParseExpression();
    const bool variable = AtVariable();
    Node node = ParseWord(variable ? Kind::kAssignVariable : Kind::kAssignRelation);
    tokens_.Expect("=");
    node.operands.push_back(variable ? ParseTerm() : ParseExpression());
    node.span = tokens_.From(node.span.begin);
    return node;
  }

  Node ParseWord(Kind kind) {
    const Span span = tokens_.Peek().span;
    return {.kind = kind, .span = span, .name = tokens_.TakeText()};
  }

  Node ParseName(std::string_view expected) {
    if (AtTerm()) {
      tokens_.Unexpected(fmt::format("{} (a value stands in a pair `(x, y)`, in sell or in selr)", expected));
    }
    if (!tokens_.IsName()) tokens_.Unexpected(expected);
    return ParseWord(Kind::kName);
  }

  Node ParseVariable() {
    if (!AtVariable()) tokens_.Unexpected("a variable, such as _x_");
    return ParseWord(Kind::kVariable);
  }

  Node ParseTerm() {
    if (AtVariable()) return ParseVariable();
    if (!AtTerm()) tokens_.Unexpected("a constant, such as 'text' in quotes, or a variable, such as _x_");
    const uint32_t begin = tokens_.offset();
    Value value = parser::ParseConstant(tokens_);
    return {.kind = Kind::kConstant, .span = tokens_.From(begin), .value = std::move(value)};
  }

  Node ParseExpression() {
    const Tokens::Nesting nesting(tokens_);
    if (tokens_.Is("(")) return ParseParenthesized();
    if (tokens_.Is("{")) return ParseBraces();
    if (tokens_.Is("FOR") && tokens_.Is("[", 1)) return ParseFor();
    if (!AtCall()) return ParseName("a relation");
    if (tokens_.Is("IF")) return ParseIf();
    const Form* form = FindForm();
    if (form == nullptr) {
      std::vector<std::string> names;
      names.reserve(kForms.size());
      for (const Form& known : kForms) names.emplace_back(known.name);
      throw Error(ErrorCode::kUnknownName,
                  fmt::format("unknown operator `{}`{}", parser::Excerpt(tokens_.Written()),
                              OfferNearest(tokens_.Written(), names)),
                  tokens_.Peek().span);
    }
    if (form->kind >= Kind::kCreate) {
      tokens_.Fail(
          fmt::format("`{}` is a command: it stands alone, and not where an expression is expected", form->name));
    }
    return ParseForm(*form);
  }

  Node ParseForm(const Form& form) {
    const uint32_t begin = tokens_.offset();
    const bool bare = !AtCall();
    tokens_.Take();
    Node node{.kind = form.kind, .span = tokens_.From(begin)};
    if (bare) return node;
    const auto expect = [&](std::string_view symbol) {
      if (!tokens_.Is(symbol)) tokens_.Unexpected(fmt::format("`{}`, as in {}{}", symbol, form.name, form.usage));
    };
    Open("(");
    for (const char argument : form.kind == Kind::kNew && tokens_.Is(")") ? std::string_view() : form.arguments) {
      if (!node.operands.empty()) {
        expect(",");
        tokens_.Take();
      }
      node.operands.push_back(ParseArgument(argument));
    }
    expect(")");
    Close(")");
    node.span = tokens_.From(begin);
    return node;
  }

  Node ParseArgument(char letter) {
    if (letter == 'e') return ParseExpression();
    if (letter == 't') return ParseTerm();
    return letter == 'v' ? ParseVariable() : ParseName("the name of a relation");
  }

  /// A pair, or an expression in parentheses.
  Node ParseParenthesized() {
    const uint32_t begin = tokens_.offset();
    Open("(");
    Node node{.kind = Kind::kPair};
    if (!AtTerm() && !(tokens_.IsName() && tokens_.Is(",", 1))) {
      node = ParseExpression();
      Close(")");
    } else {
      node.operands.push_back(ParseTerm());
      tokens_.Expect(",", "`,` and the second value of the pair");
      node.operands.push_back(ParseTerm());
      Close(")", "`)`, since a pair has two values");
    }
    node.span = tokens_.From(begin);
    return node;
  }

  /// The parentheses of `if` and `for`.
  Node ParseClause() {
    if (!tokens_.Is("(")) tokens_.Unexpected("an expression in parentheses");
    return ParseExpression();
  }

  Node ParseBraces() {
    const uint32_t begin = tokens_.offset();
    Node node{.kind = Kind::kBraces};
    Open("{");
    if (!tokens_.Is("}")) {
      do {
        node.operands.push_back(ParseItem());
      } while (tokens_.Accept(","));
    }
    Close("}", "`,` or `}`");
    node.span = tokens_.From(begin);
    return node;
  }

  Node ParseIf() {
    const uint32_t begin = tokens_.offset();
    Node node{.kind = Kind::kIf};
    for (const std::string_view word : {"if", "then", "else"}) {
      tokens_.Expect(word);
      node.operands.push_back(ParseClause());
    }
    node.span = tokens_.From(begin);
    return node;
  }

  Node ParseFor() {
    const uint32_t begin = tokens_.offset();
    Node node{.kind = Kind::kForUnion};
    tokens_.Take();
    tokens_.Expect("[");
    node.operands.push_back(ParseVariable());
    tokens_.Expect(",");
    node.operands.push_back(ParseVariable());
    if (node.operands[0].name == node.operands[1].name) {
      Tokens::Fail(node.operands[1].span, "the two variables of `for` need different names");
    }
    tokens_.Expect("]");
    tokens_.Expect("in");
    node.operands.push_back(ParseClause());
    if (tokens_.Accept("einter")) {
      node.kind = Kind::kForInter;
    } else if (tokens_.Accept("ediff")) {
      node.kind = Kind::kForDiff;
    } else {
      tokens_.Expect("eunion", "eunion, einter or ediff");
    }
    node.operands.push_back(ParseClause());
    node.span = tokens_.From(begin);
    return node;
  }

  Tokens tokens_;
  int open_brackets_ = 0;
};

}  // namespace

Script Parse(std::string text) {
  Script script{.text = std::move(text)};
  script.statements = Parser(script.text).ParseStatements();
  return script;
}

std::string WithoutSpaces(const Script& script, Span span) {
  Tokens tokens(std::string_view(script.text).substr(span.begin, span.end - span.begin));
  std::string joined;
  while (!tokens.Is(Token::Kind::kEnd)) joined += tokens.Written(tokens.Take().span);
  return joined;
}

}  // namespace tarski::algebra_syntax
