#include <array>

#include "translator/parser/grammar.h"

namespace tarski::parser {
namespace {

struct Advice {
  std::string_view found;
  std::string_view text;
};

constexpr std::string_view kNoProcedures =
    "TQL has no procedures or subqueries: name a result with `MATCH ... DEFINE (a)-[:name]->(b);`, and see the schema "
    "with `tarski schema`";
constexpr std::string_view kNoIndexes =
    "every relation is indexed both ways already; declare rules with `CREATE CLASS Person (name STRING)` or "
    "`CREATE EDGE mother FROM Person TO Person SINGLE`";
constexpr std::string_view kShortest =
    "a path is summarised on its edge: `(a)-[:road+ YIELD shortest() AS p, min(length) AS hops]->(b)`";

constexpr auto kAdvice = std::to_array<Advice>({
    {"WITH",
     "TQL has no WITH: go on with a second MATCH, keep matches by their number with a count, as in "
     "`(a)-[:knows]->(b [2.. AS n])`, or name a result with `MATCH ... DEFINE (a)-[:name]->(b);` for the next "
     "statement"},
    {"OPTIONAL",
     "TQL has no OPTIONAL MATCH: give the optional part the count [0..], as in `MATCH (a)-[:knows]->(b [0..])` or "
     "`MATCH (a), { (a)-[:knows]->(b) } [0..]`"},
    {"UNWIND",
     "TQL has no UNWIND: write `MATCH (x) WHERE x IN [1, 2]`, or take an attribute's values by `(a {tag: x})`"},
    {"MATCH", "MATCH comes before updates and RETURN; to start another statement, end this one with `;`"},
    {"FOREACH", "TQL has no FOREACH: an update is done for each match, and for each member of a group"},
    {"DETACH", "write DELETE alone: it takes a node's links with it"},
    {"CALL", kNoProcedures},
    {"SHOW", kNoProcedures},
    {"LOAD", "load a file with `tarski load nodes` or `tarski load edges`"},
    {"INSERT", "write CREATE"},
    {"SELECT", "a query is `MATCH pattern WHERE condition RETURN items`"},
    {"PROFILE", "write EXPLAIN ANALYZE"},
    {"INDEX", kNoIndexes},
    {"CONSTRAINT", kNoIndexes},
    {"ON", "TQL has no ON CREATE or ON MATCH: put the values in the MERGE pattern, or SET them in the next statement"},
    {"ALL", "TQL has no UNION ALL: UNION merges equal rows, so return a constant that tells the branches apart"},
    {"GROUP", "TQL has no GROUP BY: aggregates are grouped by the other items of RETURN"},
    {"HAVING", "TQL has no HAVING: keep matches by their number with a count, as in `(a)-[:knows]->(b [2..])`"},
    {"OFFSET", "write SKIP, before LIMIT"},
    {"SKIP", "the order is RETURN, ORDER BY, SKIP, LIMIT"},
    {"ORDER", "the order is RETURN, ORDER BY, SKIP, LIMIT"},
    {"NULLS", "null always comes last"},
    {"CASE", "TQL has no CASE: write one query for each case, and join them with UNION"},
    {"XOR", "TQL has no XOR: write `(a OR b) AND NOT (a AND b)`"},
    {"LIKE", "write STARTS WITH, ENDS WITH, CONTAINS, or `=~` with a regular expression"},
    {"BETWEEN", "write `x >= low AND x <= high`"},
    {"SHORTESTPATH", kShortest},
    {"ALLSHORTESTPATHS", kShortest},
    {"SHORTEST", kShortest},
    {"BEGIN", "a script is one transaction already"},
    {"COMMIT", "a script is one transaction already"},
    {"&", "write AND between conditions, and `(a:A:B)` for a node in two classes"},
});

}  // namespace

std::string_view Advise(const Tokens& tokens) {
  for (const Advice& advice : kAdvice) {
    if (tokens.Is(advice.found)) return advice.text;
  }
  return {};
}

}  // namespace tarski::parser
