"""EXPLAIN DATALOG, run through gringo, gives the rows of the query itself."""
import datetime
import itertools
import os
import re
import subprocess
import sys
import unittest

import harness

sys.path.insert(0, str(harness.ROOT / "tests" / "model"))
import engine  # noqa: E402
import random_scripts  # noqa: E402
import values  # noqa: E402

SEEDS = int(os.environ.get("TARSKI_DATALOG_SEEDS", 4))
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|-?\d+|\w*\(|\w+|\)')
FUNCTIONS = {
    "number(": lambda text: int(text) if text.lstrip("-").isdigit() else float(text),
    "text(": lambda *pieces: "".join(piece if isinstance(piece, str) else chr(piece) for piece in pieces),
    "date(": datetime.date.fromisoformat,
    "object(": values.Object,
    "link(": lambda edge, *_: values.Link(edge, None, None, None),
}
CONSTANTS = {"true": values.Bool.TRUE, "false": values.Bool.FALSE, "null": None}


def read_terms(tokens):
    """The values of gringo's terms, up to a closing bracket."""
    found = []
    for token in itertools.takewhile(lambda token: token != ")", tokens):
        if token.endswith("("):
            found.append(FUNCTIONS.get(token, lambda *items: items)(*read_terms(tokens)))
        elif token.startswith('"'):
            found.append(re.sub(r"\\(.)", lambda escape: escape[1].replace("n", "\n"), token[1:-1]))
        else:
            found.append(CONSTANTS[token] if token in CONSTANTS else int(token))
    return found


def spelled(row):
    return tuple(map(values.spell, row))


class Datalog(harness.TestCase):
    def setUp(self):
        self.engine = engine.Engine(self.folder)
        self.addCleanup(self.engine.close)

    def rows(self, script):
        replies = self.engine.stub.Run(self.engine.messages.RunRequest(script=script), timeout=60)
        return [tuple(map(engine.decode, row)) for reply in replies
                for row in zip(*(column.values.values for column in reply.batch.columns))]

    def program(self, query, definitions=""):
        return "\n".join(line for line, in self.rows(f"{definitions} EXPLAIN DATALOG {query}"))

    def refusal(self, query, definitions=""):
        with self.assertRaises(engine.grpc.RpcError) as caught:
            self.program(query, definitions)
        return caught.exception.details()

    def solve(self, program):
        done = subprocess.run(["gringo", "--text"], input=program, capture_output=True, encoding="utf-8", timeout=60)
        self.assertEqual(done.returncode, 0, done.stderr + program)
        self.assertNotIn("does not occur in any rule head", done.stderr)
        self.assertNotIn(":-", re.sub(r'"(?:[^"\\]|\\.)*"', "", done.stdout), f"not stratified:\n{program}")
        return {spelled(read_terms(iter(TOKEN.findall(line)))[0])
                for line in done.stdout.split("\n") if line.startswith("answer(")}

    def check(self, query, definitions=""):
        program = self.program(query, definitions)
        expected = {spelled(row) for row in self.rows(f"{definitions} {query}")}
        self.assertTrue(expected, query)
        self.assertEqual(self.solve(program), expected, program)
        return program

    def test_random_queries(self):
        compared = refused = 0
        themes = ("patterns", "paths", "labels", "conditions", "definitions", "groups", "results")
        for theme, seed in itertools.product(themes, range(SEEDS)):
            trial = random_scripts.random_trial(theme, seed)
            self.engine.load(trial.facts)
            for script in trial.scripts:
                *rules, query = map(str, script.statements)
                definitions = "".join(rule + ";\n" for rule in rules)
                try:
                    rows = self.rows(definitions + query)
                except engine.grpc.RpcError:
                    continue
                with self.subTest(theme=theme, seed=seed, script=definitions + query):
                    try:
                        program = self.program(query, definitions)
                    except engine.grpc.RpcError as error:
                        self.assertIn("Datalog cannot say", error.details())
                        refused += 1
                        continue
                    answers = self.solve(program)
                    if not any(isinstance(cell, frozenset) for row in rows for cell in row):
                        self.assertEqual(answers, {spelled(row) for row in rows}, program)
                        compared += bool(rows)
        self.assertGreater(compared, refused)

    def test_a_constant_end_is_factored_out(self):
        self.engine.run("CREATE (1)-[:r]->(2)-[:r]->(3)-[:s]->(4)")
        rules = [line for line in self.check("MATCH (a)-[:r+/s]->(4) RETURN a").split("\n") if ":-" in line]
        self.assertEqual(len(rules), 3)
        self.assertFalse([rule for rule in rules if "," in rule.partition(":-")[0]])

    def test_a_long_repeat_is_a_short_program(self):
        self.engine.run("CREATE (1)-[:r]->(2)-[:r]->(3)-[:r]->(1)")
        self.assertLess(len(self.check("MATCH (1)-[:r{20000}]->(b) RETURN b").split("\n")), 12)

    def test_names_and_text_stay_text(self):
        self.engine.run(r"""CREATE ('"). answer(666). %':`a(1). answer`)-[:answer]->('x\\y\n\t\u0000z':Not),
                                   ('%* é':`not`)-[:Answer]->([1]), (5000000000)-[:`9 %`]->(2.5),
                                   ([])-[:`_`]->(true)""")
        self.check("MATCH (`not` :`a(1). answer`)-[:answer]->(`_x`:Not) RETURN `not`, `_x`")
        self.check("MATCH (a)-[A]->(`a.`) RETURN a, type(A), `a.`")
        self.check("MATCH (a:`not`) RETURN a")

    def test_values_of_different_kinds_have_no_order(self):
        self.engine.run("CREATE (1:A), (7:A), ('a':A), ('b':A), (true:A), (false:A), (P#x:A), (P#y:A), "
                        "(DATE '2001-01-01':A), (DATE '2002-01-01':A)")
        self.check("MATCH (a:A), (b:A) WHERE a < b RETURN a, b")
        self.check("MATCH (a:A) WHERE NOT a >= 5 RETURN a")

    def test_an_attribute_gives_a_row_for_each_value(self):
        self.engine.run("CREATE (1:A {n: {5, 6}}), (2:A)")
        self.assertEqual(self.solve(self.program("MATCH (a:A) RETURN a, a.n")), {("1", "5"), ("1", "6"), ("2", "null")})

    def test_views_and_star(self):
        self.engine.run("CREATE (1)-[:r{c: 'x'}]->(2)-[:r]->(3); MATCH (a)-[:r+]->(b) CREATE VIEW (b)-[:up]->(a)")
        self.check("MATCH (z)-[:up]->(a)-[:r{c: w}]->() RETURN *")

    def test_what_datalog_cannot_say(self):
        self.engine.run("CREATE ('a')-[:r{w: 2.5}]->('b')")
        for query, cause in (("MATCH (a)-[ACYCLIC :r+]->(b) RETURN a", "ACYCLIC"),
                             ("MATCH (a)-[:r+ YIELD min(length) AS n]->(b) RETURN n", "YIELD"),
                             ("MATCH (a)-[x:r]->(b) WHERE x.w < 3 RETURN a", "floats"),
                             ("MATCH (a)-[x:r]->(b) RETURN sum(x.w)", "floats"),
                             ("MATCH (a)-[:r]->(b) WHERE a CONTAINS 'a' RETURN a", "string"),
                             ("MATCH (a)-[:r]->(b) RETURN a LIMIT 1", "LIMIT")):
            self.assertRegex(self.refusal(query), f"Datalog cannot say .*{cause}")


if __name__ == "__main__":
    unittest.main()
