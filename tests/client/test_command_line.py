#!/usr/bin/python3
"""The `tarski` tool: its help, exit statuses, script files and output formats."""
import csv
import io
import json
import os
import pty
import re
import socket
import subprocess
import unittest

import harness

HOSTILE = ["=1+1", "+x", "-x", "@x", " =x", "\t=x", 'a,"b"\nc', "a;=b", "\x1b[2J\x9b\u202e", "\\N\" ]; x [", "<b>&amp;"]


class Usage(harness.TestCase):
    def test_each_command_has_help_with_an_example(self):
        pending, seen = [[]], []
        while pending:
            command = pending.pop()
            text = harness.tarski(*command, "--help").stdout
            listed = text.partition("Subcommands:\n")[2].split("\n\n")[0]
            pending += [[*command, name] for name in re.findall(r"^  (\w+)", listed, re.MULTILINE)]
            seen.append(" ".join(command))
            self.assertRegex(text, rf"\n  tarski .*{seen[-1]}")
        self.assertLessEqual({"query", "load", "load edges", "export", "token create", "shell"}, set(seen))

    def test_wrong_usage_is_status_2(self):
        table = self.write("t.csv", "1,2\n")
        for arguments, words in [([], "command"), (["qurey", "x"], "qurey"), (["query"], "-f FILE"),
                                 (["query", "x", "--format", "xml"], "table|csv"), (["load"], "load nodes"),
                                 (["query", "x", "--timeout", "soon"], "5s"), (["query", "x", "--param", "a"], "NAME="),
                                 (["load", "edges", table], "--type"), (["load", "nodes", table], "--class"),
                                 (["schema", *self.server(name="served").flags], "not both")]:
            with self.subTest(arguments):
                self.assertIn(words, self.database().fails(*arguments, status=2))

    def test_no_server_or_database_is_status_3(self):
        with socket.socket() as ours:
            ours.bind(("127.0.0.1", 0))
            for state in ("refused", "timed out"):
                done = harness.tarski("schema", "--server", f"127.0.0.1:{ours.getsockname()[1]}")
                self.assertEqual(done.returncode, 3)
                self.assertRegex(done.stderr, f"^error: no server.*{state}")
                ours.listen()
        self.server()
        self.assertIn("--server", self.database().fails("schema", status=3))

    def test_the_target_stands_before_or_after_the_command_or_in_a_variable(self):
        path = self.folder / "db"
        harness.tarski("load", "edges", "-", "--db", path, "--type", "e", input="1,2\n")
        for done in (harness.tarski("--db", path, "schema"), harness.tarski("schema", env={"TARSKI_DB": str(path)})):
            self.assertRegex(done.stdout, r"\ne +\| edge \| +1")

    def test_a_missing_file_is_named(self):
        for command in (["query", "-f"], ["load"], ["load", "edges", "--type", "e"]):
            self.assertIn("nowhere: No such file", self.database().fails(*command, self.folder / "nowhere"))

    def test_an_export_that_cannot_be_written_fails(self):
        self.assertIn("No space left", self.database().fails("export", "/dev/full"))


class Scripts(harness.TestCase):
    def test_files_in_any_encoding_and_with_any_line_ends(self):
        scripts = {"query": "// Zoë\nRETURN 'Zoë', // more\n 1\n", "algebra": "r = ('Zoë', 1)\nr\n"}
        for command, script in scripts.items():
            for encoding, end in [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]:
                with self.subTest(command=command, encoding=encoding):
                    path = self.write("script", script.replace("\n", end).encode(encoding))
                    done = self.database().ok(command, "-f", path, "--format", "json")
                    self.assertEqual(json.loads(done.stdout)["rows"], [["Zoë", 1]])

    def test_an_error_has_line_column_and_caret(self):
        path = self.write("q.tql", "RETURN 1;\r\nRETURN '漢', )\r\n")
        for target in (self.database(), self.server(name="served")):
            lines = target.fails("query", "-f", path).splitlines()
            self.assertRegex(lines[0], "^error: .*q.tql, line 2, column 13: ")
            self.assertEqual(lines[1:3], ["  RETURN '漢', )", " " * 15 + "^"])

    def test_parameters_are_values(self):
        rows = self.database().query("RETURN $a, $b", "--param", "a='x\\' // =,'", "--param", "b=[1, P#2]")
        self.assertEqual(rows, [["x' // =,", [1, {"object": "P#2"}]]])

    def test_only_results_go_to_standard_output(self):
        done = self.database().ok("query", "CREATE (1)-[:e]->(2)", "--timing")
        self.assertEqual(done.stdout, "")
        self.assertRegex(done.stderr, r"edge e: created, 1 link added\ntime: \d+\.\d{3} ms\n")


class Formats(harness.TestCase):
    def setUp(self):
        self.db = self.database()
        table = io.StringIO()
        csv.writer(table, quoting=csv.QUOTE_ALL).writerows((-number, text) for number, text in enumerate(HOSTILE))
        self.db.ok("load", "edges", "-", "--type", "e", "--no-header", input=table.getvalue())

    def cells(self, *flags):
        output = self.db.ok("algebra", "e", "--format", "csv", *flags).stdout
        rows = {number: text for number, text in csv.reader(io.StringIO(output))}
        return [rows[str(-number)] for number in range(len(HOSTILE))]

    def test_csv_guards_formulas_unless_exact(self):
        self.assertEqual(self.cells(), ["'" + text for text in HOSTILE[:6]] + HOSTILE[6:])
        self.assertEqual(self.cells("--exact"), HOSTILE)

    def test_json_is_exact(self):
        self.assertCountEqual([text for _, text in self.db.query("e", command="algebra")], HOSTILE)

    def test_no_control_character_reaches_a_terminal(self):
        for arguments in [*(["algebra", "e", "--format", name] for name in ("table", "csv", "json")),
                          *(["export", "-", "--format", name] for name in ("dump", "graphml", "ntriples")),
                          ["algebra", "`\x1b[2J`"]]:
            with self.subTest(arguments):
                screen, terminal = pty.openpty()
                self.addCleanup(os.close, screen)
                shown = b""
                with subprocess.Popen([harness.program("tarski"), *self.db.flags, *arguments], stdout=terminal,
                                      stderr=terminal, env=harness.environment()):
                    os.close(terminal)
                    with self.assertRaises(OSError):  # A terminal ends in an error.
                        while True:
                            shown += os.read(screen, 4096)
                self.assertIn("2J", shown.decode())
                self.assertNotRegex(shown.decode(), "[\x1b\x9b\u202e]")

    def test_dot_labels_are_escaped(self):
        output = self.db.ok("query", "MATCH (a)-[:e]->(b) RETURN GRAPH", "--format", "dot").stdout
        for line in output.splitlines()[1:-1]:
            self.assertRegex(line, r'^  n\d+( -> n\d+)? \[label="([^"\\]|\\["\\])*"\];$')
        self.assertEqual(output.count(" -> "), len(HOSTILE))
        self.assertIn("<b>&amp;amp;", output)
        self.assertIn("RETURN GRAPH", self.db.fails("query", "RETURN 1", "--format", "dot"))

    def test_each_kind_of_value(self):
        script = "('漢字', 2.5); (P#'a b', [DATE '2020-02-29', 'x', true])"
        self.assertEqual(self.db.ok("algebra", script).stdout.splitlines(), [
            "left | right", "-----+------", "漢字 |   2.5", "(1 row)", "",
            "left  | right", "------+-------------------------------", "P#a b | [DATE '2020-02-29', 'x', true]",
            "(1 row)"])
        self.assertEqual(self.db.ok("algebra", script, "--format", "csv").stdout,
                         "left,right\n漢字,2.5\n\nleft,right\nP#a b,\"[DATE '2020-02-29', 'x', true]\"\n")

    def test_a_reader_that_leaves_ends_it_quietly(self):
        self.db.ok("load", "edges", "-", "--type", "n", input="".join(f"{n},{n + 1}\n" for n in range(100_000)))
        with subprocess.Popen([harness.program("tarski"), *self.db.flags, "algebra", "n", "--format", "csv"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=harness.environment()) as process:
            self.assertEqual(process.stdout.readline(), b"left,right\n")
            process.stdout.close()
            self.assertEqual(process.stderr.read(), b"")


if __name__ == "__main__":
    unittest.main()
