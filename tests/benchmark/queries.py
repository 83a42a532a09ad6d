"""The queries of workloads.toml, on every engine and in every wording."""
import hashlib
import json
import statistics

from bench import DEFINITIONS
from engines import Outcome

PEERS = ("duckdb", "kuzu")
SHORTEST_COMPARED_MS = 0.5  # Differences between round trips shorter than this are noise.


def remembered_answer(bench, workload, answers):
    """Keeps the peers' answer beside the graph, so that a later run without them still checks Tarski's."""
    key = hashlib.sha256(workload["tarski"].encode()).hexdigest()[:16]
    path = bench.folder(workload["graph"]) / f"answer-{key}.json"
    theirs = {answers[peer] for peer in PEERS if peer in answers}
    if len(theirs) == 1:
        path.write_text(json.dumps(theirs.pop()))
    return json.loads(path.read_text()) if path.exists() else None


def print_row(name, outcomes, remark=""):
    """Returns Tarski's lead over the best peer."""
    ours = outcomes["tarski"].ms
    best = min((outcomes[peer].ms for peer in PEERS if peer in outcomes and outcomes[peer].ms), default=None)
    lead = best / ours if best and ours else None
    cells = "".join(f"{outcomes.get(engine, Outcome())!s:>11}" for engine in ("tarski", *PEERS))
    print(f"{name:<24}{cells}{f'{lead:.1f}x' if lead else '-':>10}  {remark}".rstrip(), flush=True)
    return lead


def compare(bench, name):
    workload = DEFINITIONS[name]
    outcomes = {engine: runner.query(bench.database(workload["graph"], engine), workload[engine])
                for engine, runner in bench.engines.items() if engine in workload}
    answers = {engine: outcome.answer for engine, outcome in outcomes.items() if outcome.ms is not None}
    if (known := remembered_answer(bench, workload, answers)) is not None:
        answers["peers"] = known
    if "tarski" not in answers or len(set(answers.values())) > 1:
        bench.faults.append(f"{name}: {answers if 'tarski' in answers else 'no answer'}")
    remark = f"{answers.get('tarski', '')}{'' if len(answers) > 1 else ' (unchecked)'}"
    lead = print_row(name, outcomes, remark)
    if lead and lead < bench.options.lead:
        bench.misses.append(f"{name} leads by {lead:.1f}x")
    return lead


def peers(bench, names=tuple(DEFINITIONS)):
    """Each workload on Tarski, DuckDB and Kuzu."""
    print(f"{'ms':<24}{'tarski':>11}{'duckdb':>11}{'kuzu':>11}{'lead':>10}  answer")
    leads = []
    for graph in dict.fromkeys(DEFINITIONS[name]["graph"] for name in names):
        print_row(f"load {graph}", {engine: bench.load(graph, engine) for engine in bench.engines})
        leads += filter(None, (compare(bench, name) for name in names if DEFINITIONS[name]["graph"] == graph))
    if leads:
        print(f"lead over the best peer: geometric mean {statistics.geometric_mean(leads):.1f}x, "
              f"least {min(leads):.1f}x")


def wordings(bench):
    """The same query in other words."""
    for name, workload in DEFINITIONS.items():
        if "wordings" not in workload:
            continue
        database = bench.database(workload["graph"])
        outcomes = [bench.tarski.query(database, text) for text in (workload["tarski"], *workload["wordings"])]
        if any(outcome.ms is None for outcome in outcomes):
            bench.faults.append(f"{name}: a wording failed")
            continue
        for number, outcome in enumerate(outcomes[1:], 1):
            bench.expect(f"{name}, wording {number}", outcome.answer, outcomes[0].answer)
        times = [max(outcome.ms, SHORTEST_COMPARED_MS) for outcome in outcomes]
        bench.target(f"{name}: {', '.join(map(str, outcomes))} ms", max(times) / min(times), "x", most=2)
