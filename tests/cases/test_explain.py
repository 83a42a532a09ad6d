"""What EXPLAIN says of a plan: its techniques, its estimates and its warnings."""
import re
import unittest

import harness

FAMILY = "CREATE (P#4 {n: 'Jim'})-[:ch]->(SP#4)-[:c]->(P#6 {n: 'Jim'}), (SP#4)-[:c]->(P#5 {n: 'Cindy'})"


class Explain(harness.TestCase):
    def plan(self, target, script):
        return "\n".join(line for line, in target.query(script))

    def cycle(self, size):
        database = self.database()
        rows = "".join(f"{node},{(node + 1) % size}\n" for node in range(size))
        database.ok("load", "edges", self.write("next.csv", "from,to\n" + rows), "--type", "next")
        return database

    def test_the_same_name_query_is_reduced_as_in_the_report(self):
        database = self.database()
        database.query(FAMILY)
        plan = self.plan(database, "EXPLAIN MATCH (p)-[:ch]->()-[:c]->(k), (p)-[:n]->()<-[:n]-(k) RETURN p, k")
        techniques = re.findall(r"^  (chaining|edge reduction|node combination):", plan, re.MULTILINE)
        self.assertEqual(techniques, ["chaining", "chaining", "edge reduction", "node combination"])
        self.assertIn("inter(compose(ch,c),compose(n,inv(n)))", plan)

    def test_a_deletion_is_a_difference_on_each_relation(self):
        database = self.database()
        database.query(FAMILY)
        plan = self.plan(database, "EXPLAIN MATCH (p:P)-[:ch/c]->() DELETE p")
        self.assertEqual(re.findall(r"(\w+) := diff\(\1,", plan), ["P", "SP", "c", "ch", "n"])

    def test_matches_are_expected_from_the_statistics(self):
        database = self.cycle(5000)
        for pattern, least, most in (("(a)-[:next]->(b)-[:next]->(c)", 4000, 6000), ("(7)-[:next]->(b)", 1, 2),
                                     ("(a)-[:next]->(b), (c)-[:next]->(d)", 2e7, 3e7)):
            with self.subTest(pattern=pattern):
                plan = self.plan(database, f"EXPLAIN MATCH {pattern} RETURN count(*)")
                self.assertTrue(least <= float(re.search(r"expected matches: (\S+)", plan)[1]) <= most, plan)

    def test_only_very_large_products_and_open_closures_are_warned_of(self):
        database = self.cycle(5000)
        for pattern, warning in (("(a), (b)", "product"), ("(a)-[:next+]->(b)", "closure"), ("(7)-[:next+]->(b)", None),
                                 ("(a)-[:next]->(b)", None), ("(a)-[:next]->([1..2])<-[:next]-(b)", None)):
            with self.subTest(pattern=pattern):
                plan = self.plan(database, f"EXPLAIN MATCH {pattern} RETURN *")
                self.assertEqual(re.findall(r"warning: .*?(product|closure)", plan), [warning] if warning else [])

    def test_analyze_gives_real_sizes(self):
        plan = self.plan(self.cycle(30), "EXPLAIN ANALYZE MATCH (a)-[:next+]->(b) RETURN a, b")
        self.assertRegex(plan, r"tau .* real 900, [\d.]+ ms")

    def test_a_regular_recursion_runs_as_a_closure_and_another_as_a_fixed_point(self):
        database = self.cycle(30)
        for step, operator in (("next/far", "closure"), ("far/far", "closure"), ("next/far/^next", "fixpoint")):
            with self.subTest(step=step):
                plan = self.plan(database, f"""MATCH (a)-[:next | {step}]->(b) DEFINE (a)-[:far]->(b);
                                               EXPLAIN MATCH (a)-[:far]->(b) RETURN count(*)""")
                self.assertEqual(set(re.findall(r"^ +(closure|fixpoint) ", plan, re.MULTILINE)), {operator})

    def test_sets_that_nobody_reads_are_not_built(self):
        database = self.cycle(30)
        pattern = "EXPLAIN MATCH (a)-[:next+]->(b [2..])"
        self.assertIn("{b}", self.plan(database, f"{pattern} RETURN a, b"))
        self.assertNotIn("{b}", self.plan(database, f"{pattern} RETURN a, count(b)"))


if __name__ == "__main__":
    unittest.main()
