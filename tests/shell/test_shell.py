"""`tarski shell`, in a terminal and from a pipe."""
import json
import re
import subprocess
import time
import unittest

import harness
from terminal import Terminal

CITIES = "CREATE ('東京':City {population: 37})-[:flight]->('Köln':City {population: 1})-[:`ferry line`]->('Oslo':City)"
# Every acyclic path of a clique is far too many to count.
CLIQUE = "CREATE " + ", ".join(f"({a})-[:road]->({b})" for a in range(25) for b in range(a))
ENDLESS = "MATCH (0)-[ACYCLIC :road+ YIELD count(*) AS n]-(b) RETURN b, n;"


class OnTerminal(harness.TestCase):
    def setUp(self):
        self.target = self.database()

    def open(self, *flags, data=CITIES, **size):
        if data:
            self.target.query(data)
        terminal = Terminal(self.folder, [harness.program("tarski"), "shell", *self.target.flags, *flags], **size)
        self.addCleanup(terminal.close)
        terminal.wait_for(r"Ctrl-D\s+to\s+leave\.\n\w+>$")
        return terminal

    def test_a_statement_takes_lines_until_its_semicolon(self):
        terminal = self.open()
        self.assertEqual(terminal.enter("MATCH (c:City) // not here;", "...>"), "")
        self.assertEqual(terminal.enter("WHERE c <> 'nor;", "..'>"), "")
        self.assertIn("(3 rows)", terminal.enter("here' RETURN c;"))

    def test_a_command_in_the_middle_of_a_statement(self):
        terminal = self.open()
        terminal.enter("MATCH (c:City)", "...>")
        self.assertIn("ferry line", terminal.enter("\\schema", "...>"))
        self.assertIn("(3 rows)", terminal.enter("RETURN c;"))

    def test_tables_align_wide_characters(self):
        shown = self.open().enter("MATCH (c {population: p}) RETURN c, p ORDER BY p;")
        self.assertEqual(shown, "c    | p\n-----+---\nKöln |  1\n東京 | 37\n(2 rows)")

    def test_wide_cells_are_cut_to_the_terminal_as_it_is_now(self):
        terminal = self.open(data=f"CREATE (1 {{note: '{'x' * 300}'}})-[:r]->(2)")
        terminal.tmux("resize-window", "-x", "60")
        row = terminal.enter("MATCH (a {note: n}) RETURN a, n;").split("\n")[2]
        self.assertEqual(row, "1 | " + "x" * 55 + "…")

    def test_rows_are_capped(self):
        terminal = self.open(data=CLIQUE)
        self.assertIn("(the first 100 of 300 rows)", terminal.enter("MATCH (a)-[:road]->(b) RETURN a, b;"))
        terminal.enter("\\rows 2")
        self.assertEqual(len(terminal.enter("MATCH (a)-[:road]->(b) RETURN a, b;").split("\n")), 5)

    def test_an_error_points_at_its_place_and_the_shell_goes_on(self):
        terminal = self.open(columns=160)
        terminal.enter("MATCH (a)-[:flight]->(b) DEFINE (b)-[:back]->(a);")
        shown = terminal.enter("MATCH (a)-[:fligt]->(b) RETURN a;")
        self.assertRegex(shown, r"error: line 1, column 13: .*flight.*\n  MATCH .*\n {14}\^{5}$")
        self.assertIn("\\help lists them", terminal.enter("\\nonsense"))
        self.assertIn("Köln", terminal.enter("MATCH (a)-[:back]->() RETURN a;"))

    def test_completion(self):
        terminal = self.open()
        terminal.type("MAT\t (a:Ci\t)-[:f\t")
        terminal.wait_for(r"`ferry line` +flight\ntql> MATCH \(a:City\)-\[:f$")
        terminal.type("e\t]->(b) ret\t a.pop\t")
        terminal.wait_for(re.escape("MATCH (a:City)-[:`ferry line`]->(b) return a.population") + "$")
        terminal.type(";\r")
        terminal.wait_for(r"\(1 row\)\ntql>$")
        terminal.enter("CREATE (1)-[:größer]->(2);")
        terminal.type("MATCH ()-[:grö\t")
        terminal.wait_for(r"\[:`größer`$")
        terminal.press("C-u")
        terminal.type("\\he\t pa\t")
        terminal.wait_for(r"tql> \\help paths$")

    def test_editing_and_history_across_runs(self):
        terminal = self.open()
        terminal.enter("RETURN", "...>")
        terminal.type("'東京x';")
        terminal.press("Left", "Left", "BSpace", "Enter")
        terminal.wait_for(r"\n東京\n\(1 row\)\ntql>$")
        terminal.enter("RETURN 2;")
        terminal.press("C-d")
        terminal.wait_for("status 0$")
        self.assertEqual((self.folder / ".tarski_history").stat().st_mode & 0o077, 0)
        terminal = self.open(data=None)
        terminal.press("Up", "Up")
        terminal.wait_for("tql> RETURN '東京';$")

    def test_ctrl_c_drops_a_statement_that_is_being_typed(self):
        terminal = self.open()
        terminal.enter("MATCH (c:City) DELETE c", "...>")
        terminal.type(";")
        terminal.wait_for(";$")
        terminal.press("C-c")
        terminal.wait_for(r"\^C\ntql>$")
        self.assertIn("(3 rows)", terminal.enter("MATCH (c:City) RETURN c;"))

    def test_ctrl_c_stops_the_query_and_not_the_shell(self):
        for self.target in (self.database(), self.server(name="served")):
            terminal = self.open(data=CLIQUE)
            terminal.type(ENDLESS + "\r")
            terminal.wait_for("RETURN b, n;")
            time.sleep(0.3)
            terminal.press("C-c")
            terminal.wait_for(r"cancelled\ntql>$")
            self.assertIn("300", terminal.enter("MATCH ()-[:road]->() RETURN count(*);"))

    def test_the_algebra_keeps_its_session(self):
        terminal = self.open()
        terminal.enter("\\algebra", "algebra>")
        terminal.enter("onward = compose(flight,", "...>")
        terminal.enter("`ferry line`)", "algebra>")
        terminal.enter("\\tql")
        terminal.enter("\\alg", "algebra>")
        self.assertIn("Oslo | 東京", terminal.enter("inv(onw\t)", "algebra>"))

    def test_timing(self):
        terminal = self.open()
        self.assertEqual(terminal.enter("\\timing"), "timing is on")
        self.assertRegex(terminal.enter("RETURN 1;"), r"time: \d+\.\d+ ms$")
        terminal.enter("\\timing off")
        self.assertNotIn("time:", terminal.enter("RETURN 1;"))

    def test_stored_text_cannot_steer_the_terminal(self):
        terminal = self.open(data="CREATE ('\\u001b[2Jgone':Text)")
        self.assertIn("\\u001b[2Jgone", terminal.enter("MATCH (t:Text) RETURN t;"))


class FromPipe(harness.TestCase):
    def rows(self, text):
        output = self.database().ok("shell", "--format", "json", input=text).stdout
        return [json.loads(line)["rows"] for line in output.splitlines()]

    def test_no_prompt_no_cap_and_no_last_semicolon(self):
        done = self.database().ok("shell", "--format", "csv", input=f"{CLIQUE};\nMATCH (a)-[:road]->(b)\n\nRETURN a, b")
        self.assertEqual(done.stdout.splitlines()[0], "a,b")
        self.assertEqual(len(done.stdout.splitlines()), 301)

    def test_the_first_error_ends_it_and_names_its_line(self):
        error = self.database().fails("shell", input="CREATE (1:A);\n\nMATCH (a)\nRETURN b;\nCREATE (2:A);\n")
        self.assertIn("standard input, line 4, column 8", error)
        self.assertEqual(self.database().query("MATCH (a:A) RETURN a"), [[1]])

    def test_definitions_last_until_they_are_forgotten(self):
        rules = ("CREATE (1)-[:r]->(2)-[:r]->(3);\nMATCH (a)-[:r]->(b) DEFINE (a)-[:d]->(b); // one; step\n"
                 "MATCH (a)-[:d/r]->(b) define (a)-[:d]->(b);\n")
        ask = "MATCH ()-[:d]->() RETURN count(*);\n"
        self.assertEqual(self.rows(rules + ask), [[[3]]])
        self.assertIn("line 5", self.database().fails("shell", input=rules + "\\forget d\n" + ask))

    def test_quitting_drops_an_unfinished_statement(self):
        self.assertEqual(self.rows("RETURN 1;\nRETURN 2\n\\quit\n"), [[[1]]])

    def test_parameters(self):
        self.assertEqual(self.rows("\\set who 'a; b'\n\\set $n = 4\nRETURN $who, $n;\n"), [[["a; b", 4]]])
        self.database().fails("shell", input="\\set who 1 RETURN 2\n")

    def test_a_file_is_one_transaction(self):
        path = self.write("two steps.tql", "CREATE (1:A);\r\nRETURN 1 / 0")
        self.assertIn("two steps.tql, line 2", self.database().fails("shell", input=f"CREATE (0:A);\n\\run {path}\n"))
        self.assertEqual(self.database().query("MATCH (a:A) RETURN a"), [[0]])

    def test_encodings_and_line_ends(self):
        for encoding, end in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")):
            text = end.join(["\\format csv", "// a note", "RETURN 'Köln' AS c;", "RETURN 2 AS n;", ""])
            done = subprocess.run([harness.program("tarski"), "shell", *self.database().flags], capture_output=True,
                                  input=text.encode(encoding), check=True)
            self.assertEqual(done.stdout.decode().split(), ["c", "Köln", "n", "2"], encoding)

    def test_every_example_in_the_help_runs(self):
        database = self.database()
        topics = re.search(r"Topics: (.*)\.", database.ok("shell", input="help\n").stdout)[1].split(", ")
        self.assertGreater(len(topics), 5)
        for topic in (*topics, ""):
            page = database.ok("shell", input=f"\\help {topic}\n").stdout
            examples = [line for line in page.split("\n\n")[0].splitlines() if line.startswith("  ")]
            self.assertTrue(examples, topic)
            database.ok("shell", input="\n".join(examples))

    def test_no_server(self):
        server = self.server()
        server.stop()
        server.fails("shell", input="RETURN 1;", status=3)


if __name__ == "__main__":
    unittest.main()
