"""Every build must open, and restore, what each released format version wrote.

A fixture is never rewritten. A new format version adds its own, made in this folder by

    tarski --db db query -f fixture.tql && tarski --db db load edges hub.csv --type hub
    tarski --db db backup format-N.backup && tar czf format-N.tar.gz db

where hub.csv is the header `from,to` and a row `0,i` for each i from 1 to 5000: enough to cut a page into blocks.
"""
import tarfile
import unittest
from pathlib import Path

import harness

HERE = Path(__file__).parent
ANSWERS = {
    "MATCH (p:Person) RETURN p, p.name, p.born, p.alias ORDER BY p.name": [
        [{"object": "Person#ann"}, "Ann", {"date": "1950-03-24"}, {"set": ["A", "Änn"]}],
        [{"object": "Person#Bob B"}, "Bob", None, None],
        [{"object": "Person#_1"}, "Cy", None, None]],
    "MATCH (a)-[:grandmother]->(c) RETURN a.name, c.name": [["Cy", "Ann"]],
    "MATCH (a)<-[:mother]-(b) RETURN a.name, b.name ORDER BY a.name": [["Ann", "Bob"], ["Bob", "Cy"]],
    "MATCH ('x')-[p:paid]->(b) RETURN b, p.sum ORDER BY p.sum": [["y", -7], ["y", 2.5], ["y", None]],
    "MATCH (v:Odd) RETURN v ORDER BY v": [[True], [-9223372036854775807], [""], ["long " * 120], [[1, ["a", False]]]],
    "MATCH ([1, ['a', false]]:Odd), ('':Odd), (-9223372036854775807:Odd) RETURN count(*)": [[1]],
    "MATCH (0)-[:hub]->(b) RETURN count(*), sum(b)": [[5000, 12502500]],
    "MATCH (a)-[:hub]->(4999) RETURN a": [[0]],
}


class Fixture(harness.TestCase):
    def assert_works(self, database):
        database.ok("check")
        for query, rows in ANSWERS.items():
            self.assertEqual(database.query(query), rows, query)
        self.assertIn("SINGLE", database.fails("query", "CREATE (Person#'Bob B')-[:mother]->(Person#'Bob B')"))
        self.assertIn("gone", database.fails("query", "MATCH (a)-[:gone]->(b) RETURN a"))
        self.assertEqual(database.query("CREATE (p:Person), (0)-[:hub]->(5001) RETURN p"), [[{"object": "Person#_2"}]])
        self.assertEqual(database.query("MATCH (0)-[:hub]->(b) RETURN count(*)"), [[5001]])
        database.ok("check")

    def test_a_database_of_format_1_opens(self):
        with tarfile.open(HERE / "format-1.tar.gz") as archive:
            archive.extractall(self.folder)
        self.assert_works(self.database())

    def test_a_backup_of_format_1_restores(self):
        self.database().ok("restore", HERE / "format-1.backup")
        self.assert_works(self.database())

    def test_an_unknown_format_is_refused_untouched(self):
        self.write("db/FORMAT", "tarski format 2000\n")
        self.assertIn("format version 2000", self.database().fails("schema", status=3))
        self.assertEqual([path.name for path in (self.folder / "db").iterdir()], ["FORMAT"])


if __name__ == "__main__":
    unittest.main()
