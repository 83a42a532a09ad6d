"""Compares the engine with the brute-force model on random graphs and scripts.

MODEL_SEEDS=1000..2000 tries other seeds, and naming a test, such as Model.test_groups, tries one theme.
"""
import os
import unittest
from collections import Counter

import harness
from engine import Engine, Refusal
from random_scripts import THEMES, random_trial
from syntax import Modification, Query
from trials import report, run_trial, shrink

FIRST, LAST = map(int, os.environ.get("MODEL_SEEDS", "1..6").split(".."))


class Model(harness.TestCase):
    def check(self, theme):
        engine = Engine(self.folder)
        self.addCleanup(engine.close)
        tally = Counter()
        for seed in range(FIRST, LAST + 1):
            trial = random_trial(theme, seed)
            if difference := run_trial(engine, trial, tally):
                self.fail(f"seed {seed} shrinks to\n{report(*shrink(engine, trial, difference))}")
        print(f"{theme}: {dict(tally)}")
        # Agreeing on nothing proves nothing.
        self.assertGreater(tally["with rows"] + tally["writes"], tally.total() / 5)

    def test_what_runs_can_be_explained(self):
        engine = Engine(self.folder)
        self.addCleanup(engine.close)
        for seed in range(FIRST, LAST + 1, 4):
            trial = random_trial("everything", seed)
            engine.load(trial.facts)
            for script in trial.scripts:
                *before, last = script.statements
                prefix = {Query: "EXPLAIN ANALYZE", Modification: "EXPLAIN"}.get(type(last))
                try:
                    engine.run(str(script))
                except Refusal:
                    continue
                if prefix and not any(isinstance(statement, Modification) for statement in before):
                    with self.subTest(str(script)):
                        plan = engine.run("; ".join([*map(str, before), f"{prefix} {last}"]))
                        self.assertIn("'code:'", plan[-1])


for name in THEMES:
    setattr(Model, f"test_{name}", lambda self, theme=name: self.check(theme))

if __name__ == "__main__":
    unittest.main()
