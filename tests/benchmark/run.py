#!/usr/bin/env python3
"""Tarski's benchmark: runs it beside DuckDB and Kuzu, checks the answers, and prints each figure beside its target.

Exit status 1 where an answer is wrong or missing, and with --strict also where a target is missed.
"""
import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
import queries  # noqa: E402
import targets  # noqa: E402
from bench import DEFINITIONS, Bench  # noqa: E402

SUITES = {suite.__name__: suite for suite in (queries.peers, queries.wordings, targets.load, targets.rows,
                                              targets.latency, targets.scaling, targets.updates, targets.cycle)}


def parse_options():
    suites = "\n".join(f"  {name:<10}{suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"suites:\n{suites}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="suites, or workloads in workloads.toml (default: every suite)")
    parser.add_argument("--peers", default=",".join(queries.PEERS), help="duckdb, kuzu, both (default) or none")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each query, after one to warm up")
    parser.add_argument("--timeout", type=int, default=60, help="seconds for one engine on one workload")
    parser.add_argument("--lead", type=float, default=10, help="the target for the lead over the best peer")
    parser.add_argument("--strict", action="store_true", help="fail where a target is missed")
    parser.add_argument("--huge", action="store_true", help="let `scaling` go on to 100 million edges")
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir()) / "tarski-benchmark",
                        help="where the graphs and the peers are kept between runs")
    options = parser.parse_args()
    peers = [] if options.peers == "none" else list(queries.PEERS) if options.peers == "both" else \
        options.peers.split(",")
    for name, known in [(name, [*SUITES, *DEFINITIONS]) for name in options.names] + \
            [(name, queries.PEERS) for name in peers]:
        if name not in known:
            parser.error(f"{name} is none of: {', '.join(known)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    options.engines = ["tarski", *peers]
    options.work = options.work.resolve()
    return options


def main():
    options = parse_options()
    options.work.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=options.work) as scratch:
        bench = Bench(options, Path(scratch))
        if workloads := [name for name in options.names if name in DEFINITIONS]:
            queries.peers(bench, workloads)
        for name in options.names or SUITES:
            if name in SUITES:
                print(f"\n{SUITES[name].__doc__}", flush=True)
                SUITES[name](bench)
    print(f"\n{len(bench.faults)} wrong or failed, {len(bench.misses)} targets missed")
    for fault in bench.faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if bench.faults or (options.strict and bench.misses) else 0


if __name__ == "__main__":
    sys.exit(main())
