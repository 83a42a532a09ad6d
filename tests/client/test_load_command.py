#!/usr/bin/python3
"""What a load does around its reading: counts, bad rows, previews, replacing, and progress."""
import os
import pty
import signal
import subprocess
import unittest

import harness
from loads import LoadCase, facts


class Loads(LoadCase):
    def more(self, kind, content, *flags):
        return self.db.ok("load", kind, self.write("more.csv", content), *flags).stderr

    def test_it_says_what_it_detected_and_did(self):
        self.edges("from;to\n1;2\n1;2\n2;3\n".encode("utf-16"), "--from-class", "A", "--to-class", "A")
        for words in ("UTF-16LE", "semicolons", "header on line 1", "3 edge rows", "2 new pairs", "1 repeated row",
                      "3 new to A"):
            self.assertIn(words, self.said)
        self.assertEqual(self.more("edges", "5,6\n", "--type", "e", "--quiet"), "")

    def test_rows_with_attributes_are_parallel_links(self):
        self.assertEqual(self.edges("from,to,km\n1,2,5\n1,2,5\n1,2,\n"),
                         {"LINKS e": ["1 2", "1 2 {km: 5}", "1 2 {km: 5}"]})

    def test_a_column_names_each_edge(self):
        found = self.load("t.csv", "s,p,o\n1,a b,2\n2,c,3\n", "edges", "--type-column", "p")
        self.assertEqual(found, {"PAIRS `a b`": ["1 2"], "PAIRS c": ["2 3"]})

    def test_a_repeated_key_is_reported(self):
        self.assertEqual(self.nodes("id,name\n1,a\n1,b\n")["VALUES name"], ["P#1 'a'", "P#1 'b'"])
        self.assertIn("repeats in 1 row", self.said)

    def test_a_bad_row_gives_its_line_and_nothing_is_kept(self):
        start = 'from,to\n"a\nb",c\n' + "".join(f"{n},{n + 1}\n" for n in range(200_000))
        for row, cause in [("1,2,3", "3 cells"), ("1", "1 cell"), (",2", "no value"), ('1,"2', "never closed"),
                           ('"1"x,2', "closing quote")]:
            with self.subTest(row):
                self.assertRegex(self.refused_edges(f"{start}{row}\n4,5\n"), f"t.csv, line 200004: .*{cause}")

    def test_skipped_rows_are_written_so_that_they_load_once_mended(self):
        found = self.edges('to,from\n2,1\n3\n4,3\n5,"6\n8,7', "--skip-bad-rows")
        self.assertEqual(found, {"PAIRS e": ["1 2", "3 4", "7 8"]})
        self.assertEqual((self.folder / "t.csv.rejects").read_text(), 'to,from\n3\n5,"6\n')
        self.assertRegex(self.said, "skipped 2 bad rows.*t.csv.rejects")

    def test_rejects_are_never_lost_and_overwrite_no_input(self):
        self.assertIn("cannot write", self.refused_edges("1,2\n2,3\n3\n", "--rejects", self.folder / "no" / "r"))
        self.db.fails("load", "edges", "t.csv", "--type", "e", "--rejects", "./t.csv", cwd=self.folder, status=2)

    def test_a_dry_run_previews_and_keeps_nothing(self):
        path = self.write("t.csv", "from,to,km\nOslo,Rome,2000\n")
        done = self.fresh().ok("load", "edges", path, "--type", "e", "--dry-run")
        self.assertRegex(done.stdout, r"Oslo +\| Rome +\| 2000")
        self.assertFalse(self.db.path.exists())
        before = self.edges("1,2\n")
        self.assertIn("would load 1 edge row", self.more("edges", "3,4\n", "--type", "e", "--replace", "--dry-run"))
        self.assertEqual(facts(self.db), before)

    def test_replace_swaps_an_edge_or_leaves_it(self):
        before = self.edges("from,to,km\n1,2,5\n")
        self.db.fails("load", "edges", self.write("bad.csv", "3,4\n4,5\n5\n"), "--type", "e", "--replace")
        self.assertEqual(facts(self.db), before)
        self.more("edges", "3,4\n", "--type", "e", "--replace")
        self.assertEqual(facts(self.db), {"PAIRS e": ["3 4"]})

    def test_replace_swaps_the_values_of_one_class_only(self):
        self.nodes("name,age\nann,30\nbob,40\n")
        self.more("nodes", "name,age\nrex,3\n", "--class", "Dog")
        self.more("nodes", "name,age\nann,31\n", "--class", "P", "--replace")
        self.assertEqual(facts(self.db)["MEMBERS P"], ["P#ann"])
        self.assertEqual(facts(self.db)["VALUES age"], ["Dog#rex 3", "P#ann 31"])

    def test_a_violated_schema_keeps_nothing(self):
        self.fresh().ok("load", self.write("s.dump", "TARSKI DUMP 1\nEDGE mother SINGLE\nEND\n"))
        self.assertIn("mother", self.db.fails("load", "edges", self.write("m.csv", "1,2\n1,3\n"), "--type", "mother"))
        self.assertEqual(facts(self.db), {})

    def test_several_files_are_one_transaction(self):
        good = self.write("good.nt", "<urn:a> <urn:p> <urn:b> .\n")
        self.assertIn("bad.nt, line 1", self.refusal("bad.nt", "<urn:a> <urn:p> .\n", good))

    def test_a_server_gets_the_same_from_a_file_of_many_parts(self):
        content = "from,to,note\n" + "".join(f"{n},c{n % 97},{'x' * (n % 200)}\n" for n in range(50_000))
        embedded = self.edges(content)
        server = self.server(name="served")
        server.ok("load", "edges", "-", "--type", "e", input=content)
        server.fails("load", "edges", "-", "--type", "e", input=content + "1\n")
        self.assertEqual(len(embedded["LINKS e"]), 50_000)
        self.assertTrue(facts(server) == embedded)

    def test_a_terminal_shows_a_bar_and_ctrl_c_keeps_nothing(self):
        path = self.write("t.csv", "from,to,day\n" + "1,2,24 March 1997\n" * 3_000_000)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        command = [harness.program("tarski"), *self.fresh().flags, "load", "edges", path, "--type", "e"]
        with subprocess.Popen(command, stderr=terminal, env=harness.environment()) as process:
            os.close(terminal)
            shown = b""
            while b"% reading" not in shown:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), 130)
        self.assertEqual(facts(self.db), {})


if __name__ == "__main__":
    unittest.main()
