"""One run of the benchmark: its engines, the databases that it has loaded, and what went wrong."""
import tomllib
from pathlib import Path

import graphs
import harness
from engines import Peer, Tarski

DEFINITIONS = tomllib.loads((Path(__file__).resolve().parent / "workloads.toml").read_text())
PREPARATIONS = DEFINITIONS.pop("prepare")


class Bench:
    def __init__(self, options, scratch):
        self.options, self.scratch = options, scratch
        self.tarski = Tarski(options)
        self.engines = {name: self.tarski if name == "tarski" else Peer(name, options) for name in options.engines}
        self.faults = []  # Failures and wrong answers.
        self.misses = []  # Targets that were not reached.
        self._loads = {}

    def folder(self, graph):
        return graphs.ensure(self.options.work / "data", graph)

    def load(self, graph, engine="tarski"):
        """Loads the graph once, and returns the outcome of that."""
        if (graph, engine) not in self._loads:
            path = self.scratch / f"{graph}-{engine}"
            outcome = self._loads[graph, engine] = self.engines[engine].load(path, self.folder(graph))
            if engine == "tarski" and outcome.ms is None:
                raise SystemExit(f"error: Tarski could not load {graph}")
            if engine == "tarski" and graph in PREPARATIONS:
                harness.Database(path).query(PREPARATIONS[graph])
        return self._loads[graph, engine]

    def database(self, graph, engine="tarski"):
        self.load(graph, engine)
        return self.scratch / f"{graph}-{engine}"

    def expect(self, what, found, expected):
        if found != expected:
            self.faults.append(f"{what}: {found}, not {expected}")

    def target(self, what, value, unit, most=None, least=None):
        """Prints a figure beside its target."""
        met = value <= most if most is not None else value >= least
        bound = f"at most {most:g}" if most is not None else f"at least {least:g}"
        print(f"{what:<64}{value:>10.2f} {unit:<11}{bound:<15}{'' if met else 'MISSED'}".rstrip(), flush=True)
        if not met:
            self.misses.append(what)
