"""Runs each *.cases file of this folder on an embedded database, and again through a server.

A file, and each `reset` line in it, starts an empty database. A step is a line at the margin:

    query TITLE, or algebra TITLE    runs the indented lines below it as a script
    tarski ARGUMENTS                 runs a command in this folder

It must succeed, unless lines below it say more:

    = 'Tor' | P#4 | {1, 2} | null    a row of the last result, in order only under ORDER BY; `= none` for no rows
    ! word, word                     it fails with each of these words in its message, outside the echo of the script
"""
import json
import re
import shlex
import unittest
from pathlib import Path

import harness

HERE = Path(__file__).resolve().parent


def spell(cell):
    if isinstance(cell, list):
        return f"[{', '.join(map(spell, cell))}]"
    if isinstance(cell, dict):
        [(kind, content)] = cell.items()
        if kind == "set":
            return "{" + spell(content)[1:-1] + "}"
        return f"DATE '{content}'" if kind == "date" else content
    if isinstance(cell, float):
        return format(cell, ".12g")
    text = json.dumps(cell, ensure_ascii=False)
    return "'" + text[1:-1].replace('\\"', '"') + "'" if isinstance(cell, str) else text


class Cases(harness.TestCase):
    def run_file(self, path, open_database):
        target = open_database(name="first")
        text = path.read_text()
        for step in re.finditer(r"^([^#\s]\S*) ?(.*)\n((?:[ =!].*\n)*)", text, re.MULTILINE):
            line = text.count("\n", 0, step.start()) + 1
            if step[1] == "reset":
                if isinstance(target, harness.Server):
                    self.assertEqual(target.stop(), 0, target.log())
                target = open_database(name=f"line-{line}")
                continue
            with self.subTest(f"{path.name}:{line}: {step[2]}"):
                self.run_step(target, step[1], step[2], step[3].split("\n"))

    def run_step(self, target, verb, title, lines):
        script, rows, errors = ([line[2:] for line in lines if line.startswith(mark)] for mark in " =!")
        arguments = shlex.split(title) if verb == "tarski" else [verb, "\n".join(script)]
        if errors:
            message = target.fails(*arguments, cwd=HERE)
            for line in script:
                message = message.replace(line.strip(), "")
            for word in errors[0].split(","):
                self.assertIn(word.strip().lower(), message.lower())
        elif rows:
            last = target.ok(*arguments, "--format", "json", cwd=HERE).stdout.rstrip("\n").split("\n")[-1]
            found = [" | ".join(map(spell, row)) for row in json.loads(last)["rows"]] or ["none"]
            compare = self.assertEqual if any("ORDER BY" in line for line in script) else self.assertCountEqual
            compare(found, rows)
        else:
            target.ok(*arguments, cwd=HERE)


def add_tests(path):
    name = re.sub(r"\W", "_", path.stem)
    setattr(Cases, f"test_{name}_embedded", lambda self: self.run_file(path, self.database))
    setattr(Cases, f"test_{name}_through_a_server", lambda self: self.run_file(path, self.server))


for cases in HERE.glob("*.cases"):
    add_tests(cases)

if __name__ == "__main__":
    unittest.main()
