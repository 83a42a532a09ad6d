"""Measurements of Tarski alone, each printed beside its target."""
import random
import re
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import harness
from engines import whole_process

MB = 1e6
SOCIAL_EDGES = 10_000_000


def round_trips(server, scripts):
    """The ms that each script takes on one connection. An empty one is a call that does nothing."""
    done = subprocess.run([harness.program("tarski_round_trips"), server.address], check=True, text=True,
                          input="".join(script + "\n" for script in scripts), stdout=subprocess.PIPE)
    return [float(line) for line in done.stdout.split()]


def memory(server, field):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024


def succeeded(outcome):
    if outcome.ms is None:
        raise SystemExit("error: a measurement failed")
    return outcome


def load(bench):
    """Loading, keeping and opening ten million edges."""
    loaded, database = bench.load("social"), bench.database("social")
    print(f"loading took {loaded.ms:.0f} ms")
    if "kuzu" in bench.engines and (theirs := bench.load("social", "kuzu").ms):
        bench.target("load, speed against Kuzu", theirs / loaded.ms, "x", least=2)
    bench.target("load, peak memory", loaded.peak_bytes / MB, "MB", most=1000)
    on_disk = sum(file.stat().st_size for file in database.rglob("*") if file.is_file())
    bench.target("on disk, against the CSV", on_disk / (bench.folder("social") / "follows.csv").stat().st_size, "x",
                 most=1)
    opens = [succeeded(whole_process("--db", database, "query", "MATCH (77)-[:follows]->(b) RETURN b"))
             for _ in range(bench.options.runs)]
    bench.target("open and one hop, as a whole process", statistics.median(run.ms for run in opens), "ms", most=200)
    with harness.Server(database) as server:
        server.query("MATCH (77)-[:follows]->(b) RETURN b")
        before = memory(server, "VmRSS")
        # This reads every row in both directions.
        server.query("MATCH (a)-[:follows]->(b), (b)-[:follows]->(a) RETURN count(*)")
        bench.target("in memory, both directions", (memory(server, "VmRSS") - before) / SOCIAL_EDGES, "B an edge",
                     most=16)


def rows(bench):
    """Rows to a client, as CSV."""
    for graph, pattern in (("social", "(a)-[:follows]->(b)"), ("debian", "(a)-[:depends+]->(b)")):
        with harness.Server(bench.database(graph)) as server:
            count = server.query(f"MATCH {pattern} RETURN count(*)")[0][0]
            runs = [succeeded(whole_process(*server.flags, "query", "--format", "csv", f"MATCH {pattern} RETURN a, b"))
                    for _ in range(3)]
            bench.expect(f"rows of {pattern}", runs[-1].answer, count + 1)
            bench.target(f"{count:,} rows of {pattern}", count / statistics.median(run.ms for run in runs) / 1000,
                         "million/s", least=3)
            bench.target("  the client's peak memory", max(run.peak_bytes for run in runs) / MB, "MB", most=100)
            bench.target("  the server's, its cache included", memory(server, "VmHWM") / MB, "MB", most=400)


def latency(bench, count=3000):
    """A one-hop query against an empty round trip, alone and beside a long closure."""
    hops = [f"MATCH ({node})-[:follows]->(b) RETURN b" for node in random.Random(1).sample(range(1_000_000), count)]
    with harness.Server(bench.database("social")) as server:
        round_trips(server, hops)
        times = round_trips(server, [script for hop in hops for script in ("", hop)])
        empty, hop = statistics.median(times[::2]), statistics.median(times[1::2])
        bench.target(f"one hop ({hop:.3f} ms) against an empty call ({empty:.3f} ms)", hop / empty, "x", most=2)
        long_query = "MATCH (a)-[:follows{1,5}]->(b) RETURN count(*)"
        with subprocess.Popen([harness.program("tarski"), *server.flags, "query", long_query],
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as closure:
            time.sleep(1)
            slow = statistics.quantiles(round_trips(server, hops), n=100)[98]
            bench.expect("the exit status of the closure that should still run", closure.poll(), None)
            closure.terminate()
        bench.target(f"beside a closure, 99th percentile ({slow:.3f} ms) against that", slow / hop, "x", most=10)


def scaling(bench):
    """Ten times the edges, to load and to search."""
    sizes = [("web", "link", "1M"), ("social", "follows", "10M")] + [("huge", "follows", "100M")] * bench.options.huge
    figures = []
    for graph, edge, size in sizes:
        search = bench.tarski.query(bench.database(graph), f"MATCH (0)-[:{edge}+]->(b) RETURN count(*)")
        figures.append((size, bench.load(graph).ms, succeeded(search).ms))
    for small, large in zip(figures, figures[1:]):
        for index, job in ((1, "load"), (2, "search")):
            bench.target(f"{job} {large[0]} ({large[index]:.1f} ms) against {small[0]} ({small[index]:.1f} ms)",
                         large[index] / small[index], "x", most=15)


def updates(bench, count=200):
    """Small writes to ten million pairs against the same to ten thousand."""
    figures = []
    for graph, nodes in (("tiny", 1_000), ("social", 1_000_000)):
        copy = shutil.copytree(bench.database(graph), bench.scratch / f"{graph}-updated")
        ends = random.Random(2).sample(range(nodes), count)
        with harness.Server(copy) as server:
            degrees = [f"MATCH ({end})-[:follows]-(b) RETURN count(*)" for end in ends]
            round_trips(server, degrees)
            total = server.query("MATCH (a)-[:follows]->(b) RETURN count(*)")[0][0]
            times = round_trips(server, [script for end in ends for script in (
                f"CREATE ({end})-[:follows]->({nodes + end})", f"MATCH ({end})-[:follows]->(b) RETURN count(*)")])
            bench.expect(f"pairs of {graph}", server.query("MATCH (a)-[:follows]->(b) RETURN count(*)"),
                         [[total + count]])
            deletions = round_trips(server, [f"MATCH (a) WHERE a = {nodes + end} DELETE a" for end in ends])
            bench.expect(f"pairs of {graph}", server.query("MATCH (a)-[:follows]->(b) RETURN count(*)"), [[total]])
        figures.append((statistics.median(map(sum, zip(times[::2], times[1::2]))), statistics.median(deletions)))
    for job, small, large in zip(("add an edge and read it", "delete a node"), *figures):
        bench.target(f"{job}: 10M ({large:.2f} ms) against 10K ({small:.2f} ms)", large / small, "x", most=2)


def cycle(bench):
    """Known ends and limits on a cycle of 200,000 nodes, whose closure has 40 billion pairs."""
    cases = {
        "a closure from a start found by the pattern":
            ("MATCH (s)-[:begins]->(a)-[:next+]->(b) RETURN count(*)", 200_000),
        "a recursive definition asked with one constant":
            ("""MATCH (a)-[:next]->(b) DEFINE (a)-[:after]->(b);
                MATCH (a)-[:next/after]->(b) DEFINE (a)-[:after]->(b);
                MATCH (7)-[:after]->(b) RETURN count(*)""", 200_000),
        "two joined closures under LIMIT 25":
            ("MATCH (a)-[:next+]->(b)-[:next+]->(c) RETURN a, b, c LIMIT 25", "25 rows"),
        "the whole closure, counted": ("MATCH (a)-[:next+]->(b) RETURN count(*)", 200_000 ** 2),
        "a million steps from every node": ("MATCH (a)-[:next{1000000}]->(a) RETURN count(*)", 200_000),
    }
    for name, (text, expected) in cases.items():
        outcome = bench.tarski.query(bench.database("cycle"), text)
        bench.expect(name, outcome.answer, expected)
        if outcome.ms is not None:
            bench.target(name, outcome.ms, "ms", most=1000)
