"""Graphs and patterns too large for a case file. A plan of the wrong order of cost would not end before the timeout."""
import collections
import random
import unittest

import harness


class Large(harness.TestCase):
    def load(self, target, pairs):
        table = self.write("edges.csv", "from,to\n" + "".join(f"{a},{b}\n" for a, b in pairs))
        target.ok("load", "edges", table, "--type", "next")

    def test_a_chain_of_a_million_nodes_is_walked_and_survives_a_restart(self):
        size = 1_000_000
        with self.server() as server:
            self.load(server, zip(range(size - 1), range(1, size)))
            self.assertEqual(server.query("MATCH (0)-[:next+]->(b) RETURN count(*), max(b)"), [[size - 1, size - 1]])
        server = self.server()
        self.assertEqual(server.query("MATCH (a)-[:next]->(b) WHERE b = a + 1 RETURN count(*)"), [[size - 1]])
        self.assertEqual(server.query(f"MATCH (a)-[:next* YIELD min(length) AS n]->({size - 1}) RETURN max(n)"),
                         [[size - 1]])

    def test_questions_about_a_long_cycle_do_not_compute_all_pairs(self):
        size = 200_000
        server = self.server()
        self.load(server, ((node, (node + 1) % size) for node in range(size)))
        server.query("CREATE (7 {name: 'start'})")
        self.assertEqual(server.query("MATCH ({name: 'start'})-[:next]->()-[:next+]->(b) RETURN count(*)"), [[size]])
        for step in ("reach/next", "next/reach", "reach/reach"):
            rules = f"""MATCH (a)-[:next]->(b) DEFINE (a)-[:reach]->(b);
                        MATCH (a)-[:{step}]->(b) DEFINE (a)-[:reach]->(b);"""
            for edge in ("(7)-[:reach]->(b)", "(b)-[:reach]->(7)"):
                with self.subTest(step=step, edge=edge):
                    self.assertEqual(server.query(f"{rules} MATCH {edge} RETURN count(*)"), [[size]])
        rows = server.query("MATCH (a)-[:next+]->(b)-[:next+]->(c) RETURN a, b, c LIMIT 25")
        self.assertEqual(len(set(map(tuple, rows))), 25)

    def test_components_are_found_without_listing_their_pairs(self):
        ring, rings = 100_000, 3
        size = ring * rings
        server = self.server()
        bridges = [(start, start + ring) for start in range(0, size - ring, ring)]
        self.load(server, [(node, node - node % ring + (node + 1) % ring) for node in range(size)] + bridges)
        server.query("MATCH (a)-[:next]->() SET a.rank = -a")
        both_ways = "(a)-[:next+]->(b)-[:next+]->(a)"
        self.assertEqual(server.query(f"MATCH {both_ways} RETURN count(*)"), [[rings * ring**2]])
        for pattern, total, expected in (
                (both_ways, "min(b)", lambda node: node - node % ring),
                (f"{both_ways} WHERE b.rank < -10", "count(b)", lambda node: ring - 11 if node < ring else ring),
                ("(a)-[:next*]->(b)-[:next*]->(a), (a)-[:next]->()", "max(b)",
                 lambda node: node - node % ring + ring - 1),
                ("(a)-[:next+]-(b)", "min(b)", lambda node: 0),
                ("(a)-[:next+]->(b)", "max(b.rank)", lambda node: node % ring - node)):
            with self.subTest(pattern=pattern, total=total):
                rows = server.query(f"MATCH {pattern} RETURN a, {total}")
                self.assertEqual(sorted(rows), [[node, expected(node)] for node in range(size)])

    def test_a_round_of_a_recursion_forms_no_product(self):
        size = 200_000
        server = self.server()
        self.load(server, ((node, node + 1) for node in range(size) if node % 4 != 3))
        self.assertEqual(server.query("""MATCH (a)-[:next]->(b) DEFINE (a)-[:up]->(b);
                                         MATCH (a)-[:up]->()-[:next]->(b) WHERE a < b DEFINE (a)-[:up]->(b);
                                         MATCH (a)-[:up]->(b) RETURN count(*)"""), [[size // 4 * 6]])

    def test_an_equality_with_arithmetic_forms_no_product(self):
        size = 200_000
        server = self.server()
        self.load(server, ((2 * node, 2 * node + 1) for node in range(size)))
        first, second = "(a)-[:next]->(b)", "(c)-[:next]->()"
        for pattern, matches in ((f"{first}, {second} WHERE c = b + 1", size - 1),
                                 (f"{first}, {second} WHERE c = a + b + 1", size // 2),
                                 (f"{first} WHERE NOT EXISTS {{ {second} WHERE c = a + 2 }}", 1)):
            with self.subTest(pattern):
                self.assertEqual(server.query(f"MATCH {pattern} RETURN count(*)"), [[matches]])

    def test_shortest_paths_in_a_graph_with_wide_levels(self):
        draw = random.Random(1)
        pairs = {(draw.randrange(20_000), draw.randrange(20_000)) for _ in range(100_000)}
        server = self.server()
        self.load(server, pairs)
        for tip, steps in ((">", pairs), ("", pairs | {(b, a) for a, b in pairs})):
            onward = collections.defaultdict(set)
            for a, b in steps:
                onward[a].add(b)
            lengths, level, length = {}, onward[7], 1
            while level:
                lengths.update(dict.fromkeys(level, length))
                level, length = set().union(*(onward[node] for node in level)) - lengths.keys(), length + 1
            for repeat, most in (("+", length), ("{1,5}", 5)):
                edge = f"(7)-[:next{repeat} YIELD min(length) AS n, shortest() AS path]-{tip}(b)"
                for condition, ends in (("true", lengths), ("b < 50", range(50)), (f"b IN {[*range(50)]}", range(50))):
                    with self.subTest(edge=edge, condition=condition):
                        rows = server.query(f"MATCH {edge} WHERE {condition} RETURN b, n, path")
                        self.assertCountEqual([(end, n) for end, n, _ in rows],
                                              [(end, lengths[end]) for end in ends if lengths.get(end, 99) <= most])
                        for end, n, path in rows:
                            self.assertEqual((path[0], path[-1], len(path)), (7, end, n + 1))
                            self.assertLessEqual(set(zip(path, path[1:])), steps)

    def test_a_star_is_counted_without_listing_its_matches(self):
        size = 10_000
        server = self.server()
        self.load(server, ((0, leaf) for leaf in range(1, size + 1)))
        rays = ", ".join(f"(hub)-[:next]->(leaf{ray})" for ray in range(4))
        self.assertEqual(server.query(f"MATCH {rays} RETURN count(*)"), [[size**4]])
        self.assertEqual(server.query("MATCH (a [1.. AS m])<-[:next]-(hub)-[:next]->(b [1.. AS n]) RETURN m, n"),
                         [[size, size]])
        self.assertIn("overflow", server.fails("query", f"MATCH {rays}, (hub)-[:next]->() RETURN count(*)"))

    def test_big_patterns(self):
        server = self.server()
        self.load(server, [(0, 1), (1, 2), (2, 0)])
        chain = "".join(f"-[:next]->(v{place})" for place in range(1, 201))
        self.assertEqual(server.query(f"MATCH (0){chain} RETURN *"), [[place % 3 for place in range(1, 201)]])
        clique = ", ".join(f"(v{a})-[:next+]->(v{b})" for a in range(8) for b in range(a))
        self.assertEqual(server.query(f"MATCH {clique} RETURN count(*)"), [[3**8]])
        nested = "(v30)"
        for depth in reversed(range(30)):
            nested = f"(v{depth})-[:next]->(v{depth + 1}), {{ {nested} }} [1]"
        self.assertEqual(server.query(f"MATCH {nested} RETURN count(*)"), [[3]])
        boxes = ", ".join(f"{{ (a)-[:next]->(b{box}) UNION (a)<-[:next/next]-(b{box}) }}" for box in range(24))
        self.assertEqual(server.query(f"MATCH (a), {boxes} RETURN count(*)"), [[3]])
        choices = " OR ".join(f"a = {value}" for value in range(2, 2000))
        self.assertEqual(server.query(f"MATCH (a) WHERE {choices} RETURN a"), [[2]])
        self.assertEqual(len(server.query(" UNION ".join(f"RETURN {value}" for value in range(500)))), 500)


if __name__ == "__main__":
    unittest.main()
