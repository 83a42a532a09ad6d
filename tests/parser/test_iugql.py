#!/usr/bin/python3
"""IUGQL's schema, instance and query files, through `tarski load` and `tarski iugql`."""
import json
import unittest

import harness

SAMPLES = harness.ROOT / "tests" / "cases" / "iugql"
SCHEMA = SAMPLES / "persons.schema"
INSTANCE = SAMPLES / "persons.instance"


def names(rows):
    return sorted(" ".join(cell["object"] if isinstance(cell, dict) else str(cell) for cell in row) for row in rows)


class Iugql(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.db = self.database()

    def run_file(self, query, *flags):
        done = self.db.ok("iugql", "-b", *flags, SCHEMA, INSTANCE, query, "--format", "json")
        self.steps = done.stderr
        return names(json.loads(done.stdout.splitlines()[-1])["rows"]) if done.stdout else None

    def run_lines(self, *lines):
        return self.run_file(self.write("q.query", "\n".join(["graphtype:query", *lines, "end"])))

    def holds(self, script, *rows):
        self.assertEqual(names(self.db.query(script)), list(rows))

    def test_the_report_adds_a_node_for_each_parent_and_child_of_one_name(self):
        for strategy in ("-p", "-r"):
            self.assertEqual(self.run_file(SAMPLES / "same-name.query", strategy), ["P#4 P#6", "P#5 P#7"])
            self.holds("MATCH (a)<-[:par]-(x:PC)-[:child]->(b) RETURN a, b, count(x)", "P#4 P#6 1", "P#5 P#7 1")
        self.assertIn("chaining", self.steps)

    def test_the_report_adds_grandparent_edges(self):
        pairs = ["P#1 P#5", "P#1 P#6", "P#2 P#5", "P#2 P#6", "P#4 P#7"]
        self.assertEqual(self.run_file(SAMPLES / "grandparent.query"), pairs)
        self.holds("MATCH (a)-[:gpar]->(b) RETURN a, b", *pairs)

    def test_the_report_deletes_parents(self):
        self.assertEqual(self.run_file(SAMPLES / "delete-parents.query"), ["P#1", "P#2", "P#4", "P#5"])
        self.holds("MATCH (p:P) RETURN p", "P#3", "P#6", "P#7")

    def test_the_report_deletes_child_edges(self):
        self.run_file(SAMPLES / "delete-child-edges.query")
        self.holds("MATCH (a)-[:ch]->(b) RETURN a, b", "P#3 SP#3", "P#6 SP#6")

    def test_a_quoted_text_is_a_constant_wherever_its_label_stands(self):
        self.assertEqual(self.run_lines('P_1 n_1 S_1""', 'S_1"Jim"', "select S_1 P_1"), ["Jim P#4", "Jim P#6"])

    def test_actions_compose_and_reach_attributes(self):
        self.run_lines('P_1 n_1 S_1"Jim"', 'P_1 g_1 S_2""', "deledge P_1 n S_1", 'addedge P_1 n S_9"James"',
                       "addnode Badge of:P_1 says:S_2", "deledge P_1 ch P_1")
        self.holds("MATCH (b:Badge)-[:of]->(p) RETURN p, p.n, b.says", "P#4 James Male", "P#6 James Male")

    def test_a_later_graph_sees_an_earlier_one(self):
        rows = self.run_lines('P_1 n_1 S_1"Brian"', "addedge P_1 self P_1", "end", "graphtype:query", "P_1 self_1 P_2")
        self.assertEqual(rows, ["P#1 P#1"])

    def test_text_stays_text(self):
        text = "'}) DELETE x /* \\n $p */ \"é`"
        quoted = '"' + text.replace('"', '""') + '"'
        self.db.ok("load", self.write("i", f"graphtype:instance\nA`)_b_1 is-a_1 S_1{quoted}\nend"))
        self.assertEqual(self.run_lines(f"A`)_b_x is-a_1 S_1{quoted}"), [f"A`)_b#1 {text}"])

    def test_comments_and_line_ends(self):
        self.db.ok("load", self.write("i", "/* a */ GraphType: Instance\r\nA_1 /* b\r\n */ e_1\tA_2/* c\r*/A_3\rEND"))
        self.holds("MATCH (a:A) RETURN a, size(a.e)", "A#1 1", "A#2 0", "A#3 0")

    def test_the_schema_is_enforced(self):
        wrong = self.write("wrong", "graphtype:instance\nP_1 ch_1 P_2\nend\n")
        self.assertIn("ch", self.db.fails("load", SCHEMA, wrong))
        self.db.fails("query", "MATCH (p:P) RETURN p")

    def test_a_malformed_line_gives_its_file_and_line(self):
        for line, word in [("P_1 ch_1", "from edge to"), ("P_1 ch_1 SP_1 P_2", "from edge to"),
                           ("P ch_1 SP_1", "label"),
                           ('P_1 n_1 S_1"Jim', "never closed"), ('P_1 n_1 S_1"a"b"', "twice"), ("/* P_1", "comment"),
                           ('P_1 n_1 S_1 "Jim"', "space"), ("select P_1", "graphtype:query")]:
            with self.subTest(line):
                message = self.db.fails("load", self.write("bad.instance", f"graphtype:instance\nP_1\n{line}\nend\n"))
                self.assertRegex(message, f"bad.instance, line 3.*{word}")
        self.assertIn("no `end`", self.db.fails("load", self.write("cut.instance", "graphtype:instance\nP_1\n")))
        self.db.fails("query", "MATCH (p:P) RETURN p")

    def test_a_bad_query_gives_its_file_and_line(self):
        for line, word in [("select P_9", "P_9"), ("delnode", "NODE"), ("addnode PC P_1", "edge:NODE"),
                           ("remove P_1", "delnode"), ('S_1"b"', "already"), ("P_1 chh_1 P_2", "`ch`")]:
            with self.subTest(line):
                query = self.write("bad.query", f'graphtype:query\nP_1 n_1 S_1"a"\n{line}\nend\n')
                self.assertRegex(self.db.fails("iugql", "-b", SCHEMA, INSTANCE, query), f"bad.query, line 3.*{word}")


if __name__ == "__main__":
    unittest.main()
