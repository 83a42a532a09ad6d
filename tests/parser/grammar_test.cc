#include <gtest/gtest.h>

#include "tests/parser/outline.h"
#include "translator/parser/parser.h"

namespace tarski {
namespace {

using Table = std::initializer_list<std::pair<const char*, const char*>>;

template <typename Body>
Body Parse(const std::string& text) {
  return std::get<Body>(ParseScript(text).statements.at(0).body);
}
syntax::Return Result(const std::string& text) { return Parse<syntax::Query>(text).branches.at(0).result; }
syntax::Pattern Pattern(const std::string& text) {
  return Parse<syntax::Query>("MATCH " + text + " RETURN 1").branches.at(0).match.patterns.at(0);
}
syntax::Edge Edge(const std::string& body) {
  return std::get<syntax::Chain>(Pattern("()-[" + body + "]->()").parts.at(0)).edges.at(0);
}

TEST(Grammar, Expressions) {
  for (const auto& [text, outline] : Table{
           {"1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"},
           {"8 / 4 / 2 % 3", "(% (/ (/ 8 4) 2) 3)"},
           {"a OR b AND NOT c = 1 OR d", "(or a (and b (not (= c 1))) d)"},
           {"(a OR b) AND c", "(and (or a b) c)"},
           {"a<-1", "(< a -1)"},
           {"a<-b", "(< a (neg b))"},
           {"a-1", "(- a 1)"},
           {"(1)--(2)", "(- 1 (neg 2))"},
           {"-a.b.c", "(neg (.c (.b a)))"},
           {"a <> b", "(not (= a b))"},
           {"a != b + 1", "(not (= a (+ b 1)))"},
           {"a NOT IN [1, $p]", "(not (in a (tuple 1 $p)))"},
           {"a.x is not null", "(not (empty (.x a)))"},
           {"a STARTS WITH 'x' AND a ends with 'y'", "(and (starts a 'x') (ends a 'y'))"},
           {"a CONTAINS b OR a=~'x'", "(or (contains a b) (=~ a 'x'))"},
           {"COUNT(DISTINCT a) + count(*)", "(+ (count distinct a) (count))"},
           {"{1, EMPTY, []}", "(set 1 (set) (tuple))"},
           {"Person#42.born", "(.born Person#42)"},
           {"1.name", "(.name 1)"},
           {"NOT EXISTS { MATCH (a) UNION (b) }", "(not (exists (node a) (node b)))"},
           {"/* a */ 1 // b\n + 2", "(+ 1 2)"},
       }) {
    EXPECT_EQ(Outline(Result(std::string("RETURN ") + text).items.at(0).expression), outline) << text;
  }
}

TEST(Grammar, KeywordsAreNamesWhereNothingElseFits) {
  for (const auto& [text, outline] : Table{
           {"a.match.return", "(.return (.match a))"},
           {"order.limit + set", "(+ (.limit order) set)"},
           {"date < DATE '1997-03-24'", "(< date DATE '1997-03-24')"},
           {"count(distinct)", "(count distinct)"},
           {"graph.x", "(.x graph)"},
           {"Not#1 = Empty#true", "(= Not#1 Empty#true)"},
           {"`not` AND exists", "(and not exists)"},
           {"limit ORDER BY limit DESC LIMIT 1", "limit"},
           {"größe + 東京", "(+ größe 東京)"},
       }) {
    EXPECT_EQ(Outline(Result(std::string("RETURN ") + text).items.at(0).expression), outline) << text;
  }
  EXPECT_EQ(Outline(Pattern("(where:Match {return: 1})-[yield:where]->(create)")),
            "(node where:Match{return=1})(right yield=where)(node create)");
}

TEST(Grammar, Paths) {
  for (const auto& [text, outline] : Table{
           {"a|b/c|d", "(| a (/ b c) d)"},
           {"^a+/b", "(/ (^ (1.. a)) b)"},
           {"a*/b?", "(/ (0.. a) (0..1 b))"},
           {"r{2}", "(2..2 r)"},
           {"r{2,}{,4}", "(0..4 (2.. r))"},
           {"r{a: 1}{2,3}", "(2..3 r{a=1})"},
           {"r {a: _, b: w}+", "(1.. r{a=_}{b=w})"},
           {"_{a: 1}", "_{a=1}"},
           {"`_`", "_"},
           {"!^r+", "(1.. (! (^ r)))"},
           {"!(r|^s)", "(! r (^ s))"},
           {"(r/`a ``b`)*", "(0.. (/ r a `b))"},
       }) {
    EXPECT_EQ(Outline(Edge(std::string(":") + text).path), outline) << text;
  }
  EXPECT_EQ(Edge(":`_`").path.kind, syntax::Path::Kind::kName);
}

TEST(Grammar, Patterns) {
  for (const auto& [text, outline] : Table{
           {"([2])", "(node _ count=2..2)"},
           {"([2] WHERE a)", "(node _ count=2..2 where=a)"},
           {"([0.. AS n])", "(node _ count=0.. as=n)"},
           {"([2]:A)", "(node (tuple 2):A)"},
           {"([2] [1..3])", "(node (tuple 2) count=1..3)"},
           {"([2, x])", "(node (tuple 2 x))"},
           {"([-2])", "(node (tuple -2))"},
           {"(-1:A:B {x: y})", "(node -1:A:B{x=y})"},
           {"(a)-->()<--(b)--(c)", "(node a)(right _)(node _)(left _)(node b)(either _)(node c)"},
           {"(a)<-[x {k: 1} [2..]]-(b)", "(node a)(left x=_{k=1} count=2..)(node b)"},
           {"(a)-[TRAIL :r+ YIELD count(*) AS n WHERE n<-1]-(b)",
            "(node a)(either trail (1.. r) yield=n where=(< n -1))(node b)"},
           {"(a), { (b) WHERE x UNION (c) } [1] WHERE y",
            "(node a), (box (node b) where=x (node c) count=1..1) where=y"},
       }) {
    EXPECT_EQ(Outline(Pattern(text)), outline) << text;
  }
}

TEST(Grammar, Summaries) {
  const std::vector<std::string> in_order = {"min(length)", "max(length)", "min(sum(a))",     "max(sum(a))",
                                             "max(min(a))", "min(max(a))", "max(product(a))", "sum(product(a))",
                                             "count(*)",    "shortest()",  "shortest(a)"};
  for (size_t i = 0; i < in_order.size(); ++i) {
    const syntax::Yield yield = Edge(":r+ YIELD " + in_order[i] + " AS v").yields.at(0);
    EXPECT_EQ(yield.kind, static_cast<SummaryKind>(i)) << in_order[i];
    EXPECT_EQ(yield.weight.has_value(), in_order[i].find("(a)") != std::string::npos) << in_order[i];
  }
}

TEST(Grammar, ColumnsAreNamedAsWritten) {
  const syntax::Return result = Result("RETURN DISTINCT (a + 1) * 2 , b AS `c d` ORDER BY b DESC, a SKIP $n LIMIT 3");
  EXPECT_TRUE(result.distinct);
  EXPECT_EQ(result.items.at(0).column, "(a + 1) * 2");
  EXPECT_EQ(result.items.at(1).column, "c d");
  EXPECT_TRUE(result.order.at(0).descending);
  EXPECT_FALSE(result.order.at(1).descending);
  EXPECT_EQ(Outline(*result.skip) + " " + Outline(*result.limit), "$n 3");
  EXPECT_EQ(Result("RETURN GRAPH LIMIT 1").form, syntax::Return::Form::kGraph);
  EXPECT_EQ(Result("RETURN *").form, syntax::Return::Form::kStar);
}

TEST(Grammar, Updates) {
  const auto updates =
      Parse<syntax::Modification>("MERGE ([2]) SET a.b.c -= {1}, a:A:B REMOVE a:C DELETE a, b").updates;
  ASSERT_EQ(updates.size(), 7U);
  const auto& addition = std::get<syntax::Addition>(updates[0]);
  EXPECT_TRUE(addition.merge);
  EXPECT_EQ(Outline(addition.chains.at(0).nodes.at(0).term), "(tuple 2)");
  const auto& assignment = std::get<syntax::Assignment>(updates[1]);
  EXPECT_EQ(Outline(assignment.subject) + assignment.attribute.text, "(.b a)c");
  EXPECT_EQ(assignment.mode, syntax::Assignment::Mode::kRemove);
  EXPECT_EQ(std::get<syntax::Membership>(updates[3]).class_name.text, "B");
  EXPECT_FALSE(std::get<syntax::Membership>(updates[4]).add);
  EXPECT_EQ(std::get<syntax::Deletion>(updates[6]).subject.name, "b");
}

TEST(Grammar, DefinitionsAndSchemas) {
  const auto view = Parse<syntax::Definition>("MATCH (a) CREATE VIEW ([a, 1])-[:r{n: count(*)}]->(a)");
  EXPECT_TRUE(view.is_view);
  EXPECT_EQ(Outline(view.from) + Outline(view.labels.at(0).value) + Outline(*view.to), "(tuple a 1)(count)a");
  EXPECT_FALSE(Parse<syntax::Definition>("MATCH (a) DEFINE (a:A)").to);

  const Declaration edge =
      Parse<syntax::Declare>("CREATE EDGE e FROM A TO B, FROM B TO C FROM C TO D (set SET OF DATE) SINGLE").declaration;
  EXPECT_EQ(edge.ends, (decltype(edge.ends){{"A", "B"}, {"B", "C"}, {"C", "D"}}));
  EXPECT_TRUE(edge.single && edge.attributes.at(0).is_set);
  EXPECT_EQ(edge.attributes.at(0).type, ValueType::kDate);
  EXPECT_EQ(Parse<syntax::Drop>("DROP ATTRIBUTE a").kind, RelationKind::kAttribute);
  EXPECT_FALSE(Parse<syntax::Drop>("DROP VIEW v").kind);
}

TEST(Grammar, StatementsKnowTheirText) {
  const syntax::Script script = ParseScript("\xEF\xBB\xBF; RETURN ';' ;;\r\nEXPLAIN ANALYZE RETURN 2 // end");
  ASSERT_EQ(script.statements.size(), 2U);
  const Span span = script.statements[1].span;
  EXPECT_EQ(script.text.substr(span.begin, span.end - span.begin), "EXPLAIN ANALYZE RETURN 2");
  EXPECT_EQ(script.statements[1].explain, syntax::Statement::Explain::kAnalyze);
}

TEST(Grammar, Literals) {
  for (const auto& [text, spelled] : Table{
           {"-9223372036854775808", "-9223372036854775808"},
           {"1e6", "1000000"},
           {"2.0", "2"},
           {"-.5E-1", "-0.05"},
           {R"("a\"\'\\\n\u00e9\ud83d\ude00")", R"('a"\'\\\né😀')"},
           {"Person#007", "Person#007"},
           {"`a b`#'Ann Lee'", "`a b`#'Ann Lee'"},
           {"[TRUE, [date '2000-02-29']]", "[true, [DATE '2000-02-29']]"},
           {"{2, 1, 2}", "{1, 2}"},
           {"EMPTY", "{}"},
       }) {
    EXPECT_EQ(Spell(ParseLiteral(text)), spelled);
    EXPECT_EQ(ParseLiteral(spelled), ParseLiteral(text)) << text;
  }
  for (const char* text : {"", "Cindy", "1 + 1", "$p", "[{1}]", "'a' RETURN 1"}) {
    EXPECT_THROW(ParseLiteral(text), Error) << text;
  }
}

}  // namespace
}  // namespace tarski
