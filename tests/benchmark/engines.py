"""The engines under test. Each loads a graph's folder and times a query whose first cell is its answer."""
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import harness

HERE = Path(__file__).resolve().parent


@dataclass
class Outcome:
    answer: object = None
    ms: float | None = None
    failure: str = "-"
    peak_bytes: int = 0

    def __str__(self):
        return self.failure if self.ms is None else f"{self.ms:.2f}"


def failed(name, message):
    print(f"{name}: {message.strip()[:300]}", file=sys.stderr)
    return Outcome(failure="failed")


def whole_process(*arguments):
    """Runs `tarski`. The outcome has its wall time and peak memory, and as the answer how many lines it wrote."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen([harness.program("tarski"), *map(str, arguments)], stdin=subprocess.DEVNULL,
                                   stdout=output, stderr=errors, env=harness.environment())
        _, status, usage = os.wait4(process.pid, 0)
        ms = (time.perf_counter() - start) * 1000
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            return failed("tarski", errors.read())
        lines = sum(block.count(b"\n") for block in iter(lambda: output.read(1 << 20), b""))
    return Outcome(lines, ms, peak_bytes=usage.ru_maxrss * 1024)


class Tarski:
    """Times are round trips to a running tarskid, each from a new client."""

    def __init__(self, options):
        self.options = options

    def load(self, database, graph):
        loads = [whole_process("--db", database, "load", "edges", file, "--type", file.stem)
                 for file in sorted(graph.glob("*.csv"))]
        if any(load.ms is None for load in loads):
            return Outcome(failure="failed")
        return Outcome(ms=sum(load.ms for load in loads), peak_bytes=max(load.peak_bytes for load in loads))

    def query(self, database, text):
        with harness.Server(database) as server:
            return self.ask(server, text)

    def ask(self, server, text):
        times = []
        while len(times) <= self.options.runs and sum(times) < 10_000:
            done = server.run("query", "--format", "json", "--timing", "--timeout", f"{self.options.timeout}s", text,
                              timeout=self.options.timeout + 30)
            if done.returncode:
                return failed("tarski", done.stderr)
            times.append(float(re.search(r"time: ([0-9.]+) ms", done.stderr)[1]))
        rows = json.loads(done.stdout.splitlines()[-1])["rows"]
        return Outcome(rows[0][0] if len(rows) == 1 else f"{len(rows)} rows", statistics.median(times[1:] or times))


class Peer:
    """DuckDB or Kuzu, inside a Node.js process."""

    def __init__(self, name, options):
        self.name, self.options, self.home = name, options, options.work / "peers"

    def call(self, database, *arguments):
        if not (self.home / "node_modules").is_dir():
            if not shutil.which("npm"):
                subprocess.run([harness.ROOT / "deploy" / "install-packages", "bench"], check=True)
            self.home.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(HERE / "package.json", self.home / "package.json")
            subprocess.run(["npm", "install", "--silent"], cwd=self.home, check=True)
        command = ["node", HERE / "peer.js", self.name, database, *arguments]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=self.options.timeout,
                                  env=os.environ | {"NODE_PATH": str(self.home / "node_modules")})
        except subprocess.TimeoutExpired:
            return Outcome(failure="timeout")
        return failed(self.name, done.stderr) if done.returncode else Outcome(**json.loads(done.stdout))

    def load(self, database, graph):
        if self.name == "kuzu" and not (graph / "nodes.txt").exists():
            # Kuzu wants its nodes before its edges. Listing them is not timed.
            subprocess.run("tail -q -n +2 *.csv | cut -d, -f1,2 | tr , '\\n' | LC_ALL=C sort -u > nodes.partial && "
                           "mv nodes.partial nodes.txt", shell=True, cwd=graph, check=True)
        return self.call(database, "load", graph)

    def query(self, database, text):
        return self.call(database, "query", text, str(self.options.runs))
