#include <gtest/gtest.h>

#include "translator/algebra_script/algebra_script.h"
#include "translator/parser/parser.h"
#include "translator/parser/tokens.h"

namespace tarski {
namespace {

/// `~` in the script marks where the error must start.
using Table = std::initializer_list<std::pair<std::string_view, std::string_view>>;

void ParseTql(const std::string& text) { ParseScript(text); }
void ParseAlgebra(const std::string& text) { const AlgebraScript script(text); }

Error FailureOf(void (*parse)(const std::string&), const std::string& text) {
  try {
    parse(text);
  } catch (const Error& error) {
    return error;
  }
  return {ErrorCode::kInternal, "it was accepted"};
}

void ExpectErrors(void (*parse)(const std::string&), Table table) {
  for (const auto& [marked, words] : table) {
    const size_t mark = marked.find('~');
    const Error error = FailureOf(parse, std::string(marked).erase(mark, 1));
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << marked << ": " << error.what();
    EXPECT_EQ(error.span().value_or(Span{UINT32_MAX}).begin, mark) << marked;
  }
}

std::string Times(size_t count, std::string_view text) {
  std::string repeated;
  for (size_t i = 0; i < count; ++i) repeated += text;
  return repeated;
}

TEST(Errors, SayWhatWasExpected) {
  ExpectErrors(ParseTql, {
                             {"MATCH (p:P ~RETURN p", "expected `)`"},
                             {"MATCH (p)~\n\n", "found the end"},
                             {"MATCH (p) WHERE ~RETURN p", "expected an expression"},
                             {"MATCH (a) ~(b) RETURN a", "comma"},
                             {"RETURN a, ~LIMIT 1", "expected an expression"},
                             {"RETURN 1 LIMIT ~-1", "whole number"},
                             {"RETURN 1 ~RETURN 2", "`;`"},
                             {"RETURN 1 < 2 ~< 3", "a < b AND b < c"},
                             {"RETURN count(~)", "`*`"},
                             {"MATCH ()-[:r{3~..4}]->() RETURN 1", "{2,4}"},
                             {"MATCH ()-[:r~{3,1}]->() RETURN 1", "{1,3}"},
                             {"MATCH ()-[:r+ YIELD ~avg(length) AS n]->() RETURN n", "min(length)"},
                             {"CREATE CLASS A (x ~TEXT)", "STRING"},
                             {"~EXPLAIN ANALYZE CREATE (1)", "EXPLAIN alone"},
                         });
}

TEST(Errors, InTokens) {
  ExpectErrors(ParseTql, {
                             {"RETURN ~'abc\\'", "never closed"},
                             {"RETURN 1 ~/* a", "never closed"},
                             {"RETURN ~``", "empty"},
                             {"RETURN '~\\d'", "backslash"},
                             {"RETURN '~\\u12'", "four"},
                             {"RETURN '~\\ud83d'", "surrogate"},
                             {"RETURN ~‘a’", "straight"},
                             {"RETURN ~\x01", "U+0001"},
                             {"RETURN ~12abc", "not a number"},
                             {"RETURN ~9223372036854775808", "overflow"},
                             {"RETURN ~1e999", "overflow"},
                             {"RETURN DATE ~'2001-02-29'", "not a date"},
                             {"RETURN 'a~\xE9'", "UTF-8"},
                             {"RETURN 1 // ~\xC0\xAF", "UTF-8"},
                             {"RETURN '~\xED\xA0\x80'", "UTF-8"},
                         });
}

TEST(Errors, InCounts) {
  ExpectErrors(ParseTql, {
                             {"MATCH (a ~[..3]) RETURN a", "[0..3]"},
                             {"MATCH (~[..3]) RETURN 1", "[0..3]"},
                             {"MATCH ()-[:r ~[3..1]]->() RETURN 1", "[1..3]"},
                             {"MATCH (a [1..]~[2]) RETURN a", "box"},
                             {"MATCH (a [1~,3]) RETURN a", "[1..3]"},
                             {"MATCH (a) ~[2] RETURN a", "inside its node"},
                             {"MATCH (a [2] ~{x: 1}) RETURN a", "order"},
                         });
}

TEST(Errors, ShowTheTqlWayForCypher) {
  ExpectErrors(ParseTql, {
                             {"MATCH (a) ~WITH a RETURN a", "DEFINE"},
                             {"MATCH (a) ~optional match (a)-->(b) RETURN a", "[0..]"},
                             {"MATCH ()-[:r~*1..3]->() RETURN 1", "r{1,3}"},
                             {"MATCH ()-[:r~*..3]->() RETURN 1", "r{1,3}"},
                             {"MATCH ()-[:r~*2..]->() RETURN 1", "r{2,}"},
                             {"MATCH ()-[x~*2]->() RETURN 1", "_{2}"},
                             {"MATCH ()-[~*]->() RETURN 1", "_+"},
                             {"MATCH ()-[:r]->~{1,3}() RETURN 1", "inside the edge"},
                             {"MATCH (a) WHERE NOT ~(a)<-[:r]-() RETURN a", "EXISTS"},
                             {"MATCH (a) WHERE ~(a)-->() RETURN a", "EXISTS"},
                             {"MATCH (a) WHERE a~:A RETURN a", "EXISTS"},
                             {"MATCH ~p = (a)-->(b) RETURN p", "shortest()"},
                             {"MATCH (a) ~DETACH DELETE a", "DELETE alone"},
                             {"MATCH (a) REMOVE ~a.x", "= EMPTY"},
                             {"RETURN 1 UNION ~ALL RETURN 2", "UNION merges"},
                             {"RETURN ~CASE WHEN a THEN 1 END", "no CASE"},
                             {"~UNWIND [1] AS x RETURN x", "IN ["},
                         });
}

TEST(Errors, InTheAlgebra) {
  ExpectErrors(ParseAlgebra, {
                                 {"~compoze(r, r)", "`compose`"},
                                 {"union(r~)", "union(r, s)"},
                                 {"inv(r~, s)", "inv(r)"},
                                 {"sell(~a, r)", "quotes"},
                                 {"inv(~_x_)", "a relation"},
                                 {"r ~s", "end of the line"},
                                 {"{~store(r)}", "command"},
                                 {"(1, 2~, 3)", "two values"},
                                 {"if (r) then (s)~", "else"},
                                 {"for [_x_, ~_x_] in (r) eunion (r)", "different"},
                                 {"for [_x_, _y_] in (r) ~union (r)", "eunion"},
                                 {"~MATCH (a) RETURN a", "tarski query"},
                             });
}

TEST(Limits, DeepTreesAreRefused) {
  const size_t deep = 100'000;
  const std::string sum = Times(parser::kMaxNesting / 2, "+1");
  for (const std::string& text : {
           "RETURN " + Times(deep, "("),
           "RETURN " + Times(deep, "["),
           "RETURN " + Times(deep, "{"),
           "RETURN " + Times(deep, "f("),
           "RETURN " + Times(deep, "NOT "),
           "RETURN " + Times(deep, "- "),
           "RETURN 1" + Times(deep, "+1"),
           "RETURN a" + Times(deep, ".b"),
           "RETURN ((1" + sum + ")" + sum + ")" + sum,
           "RETURN " + Times(deep, "EXISTS { (a) WHERE "),
           "MATCH " + Times(deep, "{"),
           "MATCH (" + Times(deep, "["),
           "MATCH ()-[:" + Times(deep, "("),
           "MATCH ()-[:" + Times(deep, "^"),
           "MATCH ()-[:r" + Times(deep, "+"),
       }) {
    EXPECT_EQ(FailureOf(ParseTql, text).code(), ErrorCode::kExhausted) << text.substr(0, 40);
  }
  for (const char* opening : {"inv(", "(", "{a = ", "if (", "[", "for [_x_, _y_] in ("}) {
    EXPECT_EQ(FailureOf(ParseAlgebra, "(" + Times(deep, opening)).code(), ErrorCode::kExhausted) << opening;
  }
}

TEST(Limits, WideTreesAreNot) {
  const size_t wide = 100'000;
  const auto parts = std::get<syntax::Modification>(ParseScript("CREATE (0)" + Times(wide, ",(1)")).statements[0].body);
  EXPECT_EQ(std::get<syntax::Addition>(parts.updates[0]).chains.size(), wide + 1);
  EXPECT_NO_THROW(ParseTql("RETURN a IN [0" + Times(wide, ",1") + "]"));
  EXPECT_NO_THROW(ParseTql("RETURN a" + Times(wide, " OR a.b + 1 = 2")));
  EXPECT_NO_THROW(ParseTql("MATCH ()-[:r" + Times(wide, "|r+") + "]->() RETURN 1"));
  EXPECT_NO_THROW(ParseTql("RETURN " + Times(400, "(") + "1" + Times(400, ")")));
  EXPECT_NO_THROW(ParseAlgebra("{r" + Times(wide, ",(1,2)") + "}"));
}

TEST(Limits, OnTheSizeOfAScript) {
  std::string text = "RETURN 1";
  text.resize(parser::kMaxScriptBytes, ' ');
  EXPECT_EQ(ParseScript(text).statements.size(), 1U);
  EXPECT_EQ(FailureOf(ParseTql, text + " ").code(), ErrorCode::kExhausted);
}

}  // namespace
}  // namespace tarski
