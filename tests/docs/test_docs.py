#!/usr/bin/python3
"""Runs the examples in README.md, docs/ and examples/. docs/developing.md describes how a page marks them.

`test_docs.py --fill PAGE...` writes the real answer into each empty answer block instead.
"""
import csv
import os
import re
import subprocess
import sys
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
import harness  # noqa: E402

EXAMPLES = harness.ROOT / "examples"
PAGES = [harness.ROOT / "README.md", *sorted((harness.ROOT / "docs").glob("*.md"))]
MARKS = re.compile(r"""
    ^<!--\ example:\ (?P<example>\w+)\ -->$
  | ^(?P<run><!--\ run\ -->\n+)?
    ```(?P<language>[^\n]*)\n (?P<code>(?:(?!```).*\n)*) ```$
    (?:\n+ ```text\n (?P<answer>(?:(?!```).*\n)*) ```$)?
""", re.MULTILINE | re.VERBOSE)


@dataclass
class Outcome:
    """What came of one example. `shown` is the page's answer to it, if it has one, which stands at `span`."""
    line: int
    code: str
    done: subprocess.CompletedProcess
    shown: str | None
    span: tuple[int, int]

    def answer(self):
        return self.done.stderr if self.done.returncode else self.done.stdout or self.done.stderr


def run_console(page, mark, folder):
    """Runs each `$ command` of a console block. The lines up to the next command are its answer."""
    variables = harness.environment({"PATH": f"{harness.BIN}:{os.environ['PATH']}"})
    commands = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
    for command in commands.finditer(page, *mark.span("code")):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command[1]], cwd=folder, env=variables, input="",
                              capture_output=True, text=True, timeout=120)
        yield Outcome(page.count("\n", 0, command.start()) + 1, command[1], done, command[2] or None, command.span(2))


def run_page(page, folder):
    (folder / "examples").symlink_to(EXAMPLES)
    (folder / "build").mkdir()
    (folder / "build" / "bin").symlink_to(harness.BIN)
    database = harness.Database(folder / "example-0")
    for mark in MARKS.finditer(page):
        line = page.count("\n", 0, mark.start()) + 1
        if mark["example"]:
            database = harness.Database(folder / f"example-{line}")
            if mark["example"] != "empty":
                database.ok("query", "-f", EXAMPLES / mark["example"] / "data.tql")
        elif mark["language"] in ("tql", "algebra"):
            done = database.run("query" if mark["language"] == "tql" else "algebra", "-f", "-", input=mark["code"])
            yield Outcome(line, mark["code"], done, mark["answer"], mark.span("answer"))
        elif mark["run"]:
            yield from run_console(page, mark, folder)


def content(text):
    """The lines that say something, without a table's borders, spacing and count of rows, and without times."""
    text = re.sub(r"\d+(\.\d+)? ms\b", "ms", text)
    lines = (" ".join(re.sub("[|│]", " ", line).split()) for line in text.split("\n"))
    return [line for line in lines if not re.fullmatch(r"[-+=─-╿ ]*|\(?\d+ rows?\)?", line)]


def agrees(shown, answer, ordered):
    shown, answer = content(shown), content(answer)
    if not ordered and "..." not in shown:
        return sorted(shown) == sorted(answer)
    pattern = "".join(r"(?:.*\n)*" if line == "..." else re.escape(line + "\n") for line in shown)
    return bool(re.fullmatch(pattern, "".join(line + "\n" for line in answer)))


class Docs(harness.TestCase):
    def test_each_example_gives_the_answer_shown(self):
        count = 0
        for path in PAGES:
            folder = self.folder / path.stem
            folder.mkdir()
            for outcome in run_page(path.read_text(), folder):
                count += 1
                with self.subTest(f"{path.name}:{outcome.line}"):
                    report = f"\n{outcome.code}\ngave\n{outcome.answer()}"
                    self.assertEqual(outcome.done.returncode != 0, (outcome.shown or "").startswith("error:"), report)
                    if outcome.shown is not None:
                        self.assertTrue(agrees(outcome.shown, outcome.answer(), "ORDER BY" in outcome.code), report)
        self.assertGreater(count, 40)

    def test_a_wrong_answer_is_noticed(self):
        self.assertTrue(agrees("a | b\n2 | 1\n1 | 2\n", "a  b\n-  -\n1  2\n2  1\n", ordered=False))
        self.assertFalse(agrees("a\n2\n1\n", "a\n1\n2\n", ordered=True))
        self.assertFalse(agrees("a\n1\n", "a\n1\n1\n", ordered=False))
        self.assertFalse(agrees("a\n...\n3\n", "a\n1\n2\n", ordered=False))

    def test_links_between_pages_lead_somewhere(self):
        for path in PAGES:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", path.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose):
                with self.subTest(f"{path.name}: {target}"):
                    self.assertTrue((path.parent / target).exists())

    def test_each_example_query_has_an_answer(self):
        graphs = sorted(path.parent for path in EXAMPLES.glob("*/data.tql"))
        self.assertTrue(graphs)
        for graph in graphs:
            database = self.database(graph.name)
            database.ok("query", "-f", graph / "data.tql")
            for query in (graph / "queries.tql").read_text().split("\n\n"):
                with self.subTest(f"{graph.name}: {query.splitlines()[0]}"):
                    self.assertTrue(query.startswith("// "))
                    self.assertTrue(database.query(query))

    def test_the_dependencies_are_the_same_in_both_files(self):
        database = self.database()
        database.ok("query", "-f", EXAMPLES / "dependencies" / "data.tql")
        with open(EXAMPLES / "dependencies" / "depends.csv") as table:
            self.assertCountEqual(database.query("MATCH (a)-[:depends]->(b) RETURN a, b"), list(csv.reader(table))[1:])


def fill(path):
    page = path.read_text()
    with tempfile.TemporaryDirectory() as folder:
        outcomes = list(run_page(page, Path(folder)))
    for outcome in reversed(outcomes):
        if outcome.shown == "":
            page = page[:outcome.span[0]] + outcome.answer() + page[outcome.span[1]:]
    path.write_text(page)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--fill"]:
        for name in sys.argv[2:]:
            fill(Path(name))
    else:
        unittest.main()
