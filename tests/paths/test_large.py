"""Path searches on graphs too large for the model: several threads, early stops, and searches that explode."""
import heapq
import itertools
import random
import unittest

import harness


def cheapest(links, start):
    """The least cost of one step or more to each node, by Dijkstra's algorithm."""
    costs, heap = {}, sorted((km, end) for end, km in links.get(start, {}).items())
    while heap:
        cost, node = heapq.heappop(heap)
        if node not in costs:
            costs[node] = cost
            for end, km in links.get(node, {}).items():
                heapq.heappush(heap, (cost + km, end))
    return costs


class Large(harness.TestCase):
    def load(self, rows, *flags):
        server = self.server(*flags)
        text = "from,to,km\n" + "".join(f"{a},{b},{km}\n" for a, b, km in rows)
        server.ok("load", "edges", self.write("road.csv", text), "--type", "road")
        return server

    def roads(self):
        """With dead ends, loops, free roads and parallel ones. Also gives the cheapest link of each pair."""
        draw = random.Random(1).randrange
        rows = [(draw(6000), draw(7000), draw(12) / 2) for _ in range(20000)]
        rows += [(a, b, draw(6)) for a, b, _ in rows[:3000]] + [(0, 1, 2), (5, 0, 1), (9, 9, 0)]
        links = {}
        for a, b, km in sorted(rows, reverse=True):
            links.setdefault(a, {})[b] = km
        return self.load(rows), links

    def test_cheapest_routes_and_their_witnesses(self):
        server, links = self.roads()
        costs = cheapest(links, 0)
        self.assertGreater(len(costs), 5000)
        without_start = {end: cost for end, cost in costs.items() if end != 0}
        for path, expected in ((":road+", costs), (":road*", costs | {0: 0}), ("TRAIL :road+", costs),
                               ("ACYCLIC :road+", without_start), ("ACYCLIC :road*", costs | {0: 0})):
            rows = server.query(f"MATCH (0)-[{path} YIELD min(sum(km)) AS d, shortest(km) AS p]->(b) RETURN b, d, p")
            self.assertEqual(sorted((end, cost) for end, cost, _ in rows), sorted(expected.items()), path)
            for end, cost, nodes in rows:
                self.assertEqual((nodes[0], nodes[-1]), (0, end))
                self.assertEqual(sum(links[a][b] for a, b in itertools.pairwise(nodes)), cost)
                self.assertEqual(len(set(nodes[1:])), len(nodes) - 1)

    def test_many_starts_and_known_ends(self):
        server, links = self.roads()
        steps = {a: dict.fromkeys(row, 1) for a, row in links.items()}
        for summary, graph in (("min(sum(km))", links), ("min(length)", steps)):
            expected = [[a, b, cost] for a in range(8)
                        for b, cost in sorted(cheapest(graph, a).items()) if b % 500 == 0]
            self.assertEqual(expected, server.query(
                f"MATCH (a)-[:road+ YIELD {summary} AS d]->(b) WHERE a IN {list(range(8))} "
                f"AND b IN {list(range(0, 7000, 500))} RETURN a, b, d ORDER BY a, b"))

    def test_only_the_wanted_witnesses_are_made(self):
        server = self.load(((node, node + 1, 1) for node in range(50000)), "--query-memory-limit", "200MB")
        search = "MATCH (0)-[:road+ YIELD shortest(km) AS p]->(b)"
        rows = server.query(f"{search} RETURN b, size(p) LIMIT 3")
        self.assertEqual([size - end for end, size in rows], [1, 1, 1])
        self.assertEqual(server.query(f"{search} WHERE b IN [7, 40000] RETURN size(p) AS n ORDER BY n"), [[8], [40001]])
        self.assertIn("memory", server.fails("query", f"{search} RETURN max(size(p))"))

    def test_a_search_that_explodes_ends_at_the_deadline(self):
        server = self.load((a, b, 1) for a, b in itertools.permutations(range(30), 2))
        for path in ("ACYCLIC :road+ YIELD count(*) AS n", "TRAIL :road+ YIELD max(sum(km)) AS n",
                     ":road{1000000000} YIELD min(length) AS n"):
            error = server.fails("query", "--timeout", "200ms", f"MATCH (0)-[{path}]->(b) RETURN b, n")
            self.assertRegex(error, "deadline|time")
        for path, ends in ((":road{1000000}", 30), (":road{km: w}{1000000}", 30), ("ACYCLIC :road{1000000}", 0),
                           ("ACYCLIC :road+", 29), ("SIMPLE :road{km: w}+", 30), ("ACYCLIC :road{km: w}+", 29)):
            self.assertEqual(server.query(f"MATCH (0)-[{path}]->(b) RETURN count(*)"), [[ends]], path)

    def test_a_restriction_matters_only_where_a_cycle_is_reached(self):
        chain = [(node, node + 1, 1) for node in range(3, 9)]
        server = self.load([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1), *chain])
        counts = "MATCH (a)-[{} :(road/road)+]->(b) RETURN a, count(*) ORDER BY a"
        self.assertEqual(server.query(counts.format("ACYCLIC")),
                         [[0, 4], [1, 5], [2, 4], [3, 3], [4, 2], [5, 2], [6, 1], [7, 1]])
        self.assertEqual(server.query(counts.format(""))[0], [0, 10])


if __name__ == "__main__":
    unittest.main()
