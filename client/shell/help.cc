#include "client/shell/help.h"

#include <array>

#include "client/files/input_error.h"
#include "client/files/wording.h"
#include "client/tool/command.h"

namespace tarski::shell {
namespace {

struct Page {
  std::string_view topic;
  std::string_view text;
};

/// Examples are indented, and all run on the graph that the first page makes.
constexpr std::array<Page, 7> kPages{{
    {"create", R"(Make a small graph, on which all the other examples run:
  CREATE ('Toronto':City)-[:flight{airline: 'AC', km: 550}]->('New York':City),
         ('New York')-[:flight{airline: 'AA', km: 3980}]->('Los Angeles':City),
         ('Toronto')-[:flight{airline: 'AC', km: 3350}]->('Vancouver':City),
         ('Vancouver')-[:flight{airline: 'AC', km: 1740}]->('Los Angeles');
Set an attribute, and remove a node with its links:
  MATCH (c:City) WHERE c = 'Toronto' SET c.country = 'Canada';
  MATCH (c:City) WHERE c = 'Atlantis' DELETE c;
Files are loaded from outside the shell: see tarski load --help.
)"},
    {"match", R"(Nodes are in round brackets, and edges are arrows:
  MATCH (a:City)-[:flight]->(b) RETURN a, b;
Name a link to read its attributes:
  MATCH (a)-[f:flight]->(b) WHERE f.km > 1000
  RETURN a, b, f.km ORDER BY f.km DESC LIMIT 2;
Aggregate, and ask for what is absent:
  MATCH (a)-[:flight]->(b) RETURN a, count(*);
  MATCH (c:City) WHERE NOT EXISTS { (c)-[:flight]->() } RETURN c;
)"},
    {"paths", R"(p+ p* p? p{2,4} repeat, p/q is one after the other, p|q either, ^p backward:
  MATCH ('Toronto')-[:flight+]->(c) RETURN c;
A variable keeps one value along the whole path:
  MATCH ('Toronto')-[:flight{airline: w}+]->(c) RETURN c, w;
YIELD summarises all the paths between two ends:
  MATCH ('Toronto')-[:flight+ YIELD min(sum(km)) AS km, shortest(km) AS via]->(c)
  RETURN c, km, via;
ACYCLIC, SIMPLE and TRAIL forbid repeats:
  MATCH ('Toronto')-[ACYCLIC :flight+ YIELD count(*) AS ways]-(c) RETURN c, ways;
)"},
    {"counting", R"(A count on a node, an edge or a box says how many there must be:
  MATCH (a)-[:flight]->(b [2..]) RETURN a, b;
[0] is "none", and [0..] is "optional":
  MATCH (c:City)-[:flight]->([0]) RETURN c;
  MATCH (c:City)<-[:flight]-(origin [0.. AS n]) RETURN c, n, origin;
)"},
    {"define", R"(DEFINE names an edge or a class until the shell ends, and may be recursive:
  MATCH (a)-[:flight/flight]->(b) DEFINE (a)-[:one_stop]->(b);
  MATCH (a)-[:one_stop]->(b) RETURN a, b;
A view is stored for every client:
  MATCH (a)-[:flight]->([2..]) CREATE VIEW (a:Hub);
  MATCH (h:Hub) RETURN h;
  DROP VIEW Hub;
)"},
    {"explain", R"(The reduction and the machine's code; with real sizes and times; as Datalog:
  EXPLAIN MATCH (a)-[:flight+]->(b) RETURN a, b;
  EXPLAIN ANALYZE MATCH (a)-[:flight+]->(b) RETURN count(*);
  EXPLAIN DATALOG MATCH ('Toronto')-[:flight+]->(b) RETURN b;
)"},
    {"algebra", R"(In the algebra each line is a statement, and names last until the shell ends:
  \algebra
  reach = closure(flight)
  sell('Toronto', reach)
  diff(compose(flight, flight), flight)
  show_dict
  \tql
)"},
}};

}  // namespace

std::vector<std::string> HelpTopics() {
  std::vector<std::string> topics;
  topics.reserve(kPages.size());
  for (const Page& page : kPages) topics.emplace_back(page.topic);
  return topics;
}

std::string_view HelpPage(std::string_view topic) {
  for (const Page& page : kPages) {
    if (page.topic == topic) return page.text;
  }
  throw CommandError(ExitStatus::kUsage,
                     "there is no help on " + Cite(topic) + "; the topics are " + Joined(HelpTopics()));
}

}  // namespace tarski::shell
