"""Scripts that keep each kind of operator busy, and the graph that they run on.

To measure how long after its deadline each one ends:

    PYTHONPATH=tests /usr/bin/python3 tests/server/long_scripts.py [NAME...]
"""
import random
import sys
import tempfile
import time

import api
import grpc
import harness

RECURSION = "MATCH (a)-[:r]->(b) DEFINE (a)-[:d]->(b); MATCH {} DEFINE (a)-[:d]->(b); "
TQL = {
    "open closure": "MATCH (a)-[:dag+]->(b) WHERE a + b = -1 RETURN a, b",
    "counted closure": "MATCH (a)-[:dag+]->(b) RETURN count(*)",
    "regular path": "MATCH (a)-[:(dag/^dag/dag)+/r]->(b) WHERE a + b = -1 RETURN count(*)",
    "repeat": "MATCH (a)-[:r{1,9}]->(b) RETURN count(*)",
    "power": "MATCH (a)-[:r{1000000}]->(b) RETURN count(*)",
    "composition": "MATCH (a)-[:r/r/r/r/r/r/r]->(b) RETURN count(*)",
    "cycle": "MATCH (a)" + "".join(f"-[:r]->(b{i})" for i in range(9)) + "-[:r]->(a) RETURN count(*)",
    "clique": "MATCH " + ", ".join(f"(a{i})-[:complete]->(a{j})" for j in range(9) for i in range(j))
              + " RETURN count(*)",
    "product": "MATCH (a)-[:r]->(b), (c)-[:r]->(d) WHERE a + b + c + d < 0 RETURN a",
    "negation": "MATCH (a)-[:r{3}]->(b) WHERE NOT EXISTS { (b)-[:r{1,5}]->(a) } RETURN count(*)",
    "group": "MATCH (a)-[:r]->(b), { (a)-[:r{5}]->(c) WHERE c > a + b } [0.. AS n] RETURN sum(n)",
    "distinct": "MATCH (a)-[:r{4}]->(b) RETURN DISTINCT a * 1000000 + b SKIP 1000000000000",
    "aggregation": "MATCH (a)-[:r{4}]->(b) RETURN a * 1000000 + b AS k, count(*) ORDER BY k LIMIT 1",
    "collection": "MATCH (a)-[:r{4}]->(b) RETURN size(collect([a, b]))",
    "sort": "MATCH (a)-[:r{4}]->(b) RETURN a, b ORDER BY b, a",
    "sort of tuples": "MATCH (a)-[:r{4}]->(b) RETURN [b, a] AS t ORDER BY t",
    "drawing": "MATCH (a)-[:r{1,9}]->(b) WHERE a + b = 77 RETURN GRAPH",
    "shortest paths": "MATCH (a)-[:r+ YIELD min(length) AS n]->(b) RETURN sum(n)",
    "counted paths": "MATCH (a)-[:dag+ YIELD max(length) AS n]->(b) RETURN sum(n)",
    "acyclic paths": api.ENDLESS,
    "longest trail": "MATCH (0)-[TRAIL :r+ YIELD max(length) AS n]->(b) RETURN max(n)",
    "recursion": RECURSION.format("(a)<-[:r]-(x)-[:d]->(y)-[:r]->(b)") + "MATCH (a)-[:d]->(b) RETURN count(*)",
    "recursion from a constant": RECURSION.format("(a)<-[:r]-()-[:d/d]->(b)") + "MATCH (0)-[:d]->(b) RETURN count(*)",
    "definition of tuples": "MATCH (a)-[:r{4}]->(b) DEFINE ([a, b])-[:d]->(b); MATCH (a)-[:d]-(b) RETURN count(*)",
    "creation of edges": "MATCH (a)-[:r/r]->(b) CREATE (a)-[:s]->(b); " + api.ENDLESS,
    "creation of links": "MATCH (a)-[:r]->(b) CREATE (a)-[:s {w: a + b}]->(b); " + api.ENDLESS,
    "creation of objects": "MATCH (a)-[:r]->(b) MERGE (:C {x: a, y: b})-[:s]->(a); " + api.ENDLESS,
    "deletion": "MATCH (a)-[:r]->(b) WHERE a > 30 DELETE a; " + api.ENDLESS,
}
ALGEBRA = {
    "stored closure": "x = closure(dag); x = closure(r); {}",
    "tags": "x = stag(inv(ltag(compose(r, compose(r, compose(r, r)))))); {}",
    "all tags": "x = sstag(compose(r, r)); {}",
    "loop": "x = for [_a_, _b_] in (r) eunion (inter(selr(_a_, r), sell(_b_, closure(dag)))); x = closure(r); {}",
}


def load(client, nodes):
    """`r` and `dag` have five random edges from each node; those of `dag` lead a little way up."""
    chance = random.Random(1)
    parts = [api.edges("complete", api.COMPLETE_GRAPH)]
    for begin in range(0, nodes, 10_000):
        sources = [*range(begin, min(begin + 10_000, nodes))] * 5
        parts.append(api.edges("r", [(a, chance.randrange(nodes)) for a in sources]))
        parts.append(api.edges("dag", [(a, a + chance.randrange(1, 5000)) for a in sources]))
    client.load(*parts)


def outcome(client, name, timeout_ms):
    """The status with which a script ends."""
    options = {"timeout_ms": timeout_ms, "max_rows": 1, "dry_run": True}
    try:
        list(client.start(TQL[name], **options) if name in TQL else
             client.RunAlgebra(api.script.AlgebraRequest(script=ALGEBRA[name], options=options)))
        return api.Status.OK
    except grpc.RpcError as error:
        return error.code()


def measure(names):
    deadlines = (50, 300, 1000)
    with tempfile.TemporaryDirectory() as folder, harness.Server(folder + "/db") as server:
        client = api.Api(server)
        load(client, nodes=200_000)
        print(f"{'ms late, for a deadline of':28}" + "".join(f"{deadline:8}" for deadline in deadlines))
        for name in names:
            print(f"{name:28}", end="")
            for deadline in deadlines:
                start = time.monotonic()
                status = outcome(client, name, deadline)
                late = (time.monotonic() - start) * 1000 - deadline
                print(f"{late:8.0f}" if status == api.Status.DEADLINE_EXCEEDED else f" {status.name}", end="")
            print(flush=True)


if __name__ == "__main__":
    measure(sys.argv[1:] or [*TQL, *ALGEBRA])
