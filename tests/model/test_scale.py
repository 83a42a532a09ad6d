"""Checks answers on a graph of thousands of nodes, where plans use tables, threads and definitions on demand.

The model is too slow there. So each random pattern is joined once in plain Python, and then asked in many ways.
SCALE_SEEDS=100..200 tries other patterns.
"""
import os
import random
import unittest
from collections import Counter, defaultdict

import harness
from engine import Engine
from results import spell_row

FIRST, LAST = map(int, os.environ.get("SCALE_SEEDS", "1..20").split(".."))
SIZE = 3000
MOST_MATCHES = 60_000


def index(pairs):
    rows = defaultdict(set)
    for left, right in pairs:
        rows[left].add(right)
    return rows


def compose(first, second):
    rows = index(second)
    return {(a, c) for a, b in first for c in rows[b]}


def inverse(pairs):
    return {(b, a) for a, b in pairs}


def least(base, step):
    """The least set that holds `base` and is closed under `step`, which distributes over union."""
    whole = new = set(base)
    while new := step(new) - whole:
        whole |= new
    return whole


def closure(pairs):
    return least(pairs, lambda new: compose(new, pairs))


RULES = """
MATCH (a)-[:s]->()<-[:s]-(b) DEFINE (a)-[:cousin]->(b);
MATCH (a)-[:s/cousin/^s]->(b) DEFINE (a)-[:cousin]->(b);
MATCH (a)-[:t]->(b) DEFINE (a)-[:rising]->(b);
MATCH (a)-[:rising]->(m)-[:t]->(b) WHERE a < b DEFINE (a)-[:rising]->(b);
MATCH (a)-[:r]->(b)-[:r]->(c) WHERE a.n < b.n AND b.n < c.n DEFINE (a)-[:climb{by: b}]->(c);
MATCH (a)-[:r]->([4..]) DEFINE (a:Busy);
"""


class World:
    """`r` has hubs, `s` is a forest, and `t` has cycles within blocks of ten nodes."""

    def __init__(self):
        rng = random.Random(0)
        nodes = range(SIZE)
        self.n = n = [rng.randrange(10) for _ in nodes]
        r = {(a, (a + rng.randrange(1, 30)) % SIZE if rng.random() < 0.8 else int(SIZE * rng.random()**3))
             for a in nodes for _ in range(rng.randrange(7))}
        s = {(a, rng.randrange(a - a % 30, a)) for a in nodes if a % 30}
        t = {(a, a - a % 10 + rng.randrange(10)) for a in nodes for _ in range(rng.randrange(4))}
        self.stored = {"r": r, "s": s, "t": t}
        self.links = [(a, b, rng.randrange(3)) for a, b in sorted(t) for _ in range(rng.choice([1, 1, 2]))]
        self.classes = {"A": set(rng.sample(nodes, SIZE // 2)), "B": set(rng.sample(nodes, 40)),
                        "Busy": {a for a, row in index(r).items() if len(row) >= 4}}
        coloured = [{(a, b) for a, b, its in self.links if its == colour} for colour in range(3)]
        up, out = inverse(s), index(r)
        self.paths = self.stored | {
            "r|s": r | s, "r/s": compose(r, s), "s|^s": s | up, "r{2}": compose(r, r), "s+": closure(s),
            "t*": closure(t) | {(a, a) for a in nodes}, "t{c: 1}+": closure(coloured[1]),
            "(t/A)+": closure({(a, b) for a, b in t if b in self.classes["A"]}),
            "cousin": least(compose(s, up), lambda new: compose(compose(s, new), up)),
            "rising": least(t, lambda new: {(a, b) for a, b in compose(new, t) if a < b}),
            "climb": {(a, c) for a, b in r for c in out[b] if n[a] < n[b] < n[c]}}
        self.paths["climb{by: _}"] = self.paths["climb"]
        self.rows = {(path, forward): index(pairs if forward else inverse(pairs))
                     for path, pairs in self.paths.items() for forward in (True, False)}

    def store(self, target, write):
        def load(kind, header, rows, *flags):
            text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
            target.ok("load", kind, write("table.csv", text + "\n"), *flags)

        for name in "rs":
            load("edges", "from,to", self.stored[name], "--type", name)
        load("edges", "from,to,c", self.links, "--type", "t")
        target.query("CREATE " + ", ".join(
            f"({a}:V{''.join(f':{name}' for name in 'AB' if a in self.classes[name])} {{n: {self.n[a]}}})"
            for a in range(SIZE)))


class Pattern:
    """Nodes v0, v1, ..., each joined to an earlier one, and further tests on them."""

    def __init__(self, world, rng):
        self.world = world
        self.size = rng.choice([2, 3, 3, 4, 4, 5])
        self.parts, self.conditions = [], []
        self.tests = defaultdict(list)  # By the last node that they read.
        self.sources = {}
        paths = [*world.paths, *"rrrrsstt"]
        for node in range(1, self.size):
            earlier, path, forward = rng.randrange(node), rng.choice(paths), rng.random() < 0.7
            self.sources[node] = earlier, world.rows[path, forward]
            self.parts.append(f"(v{earlier}){'' if forward else '<'}-[:{path}]-{'>' if forward else ''}(v{node})")
        for _ in range(rng.randrange(4)):
            self.add_test(rng, *rng.sample(range(self.size), 2), rng.choice(paths))
        rng.shuffle(self.parts)

    def add_test(self, rng, a, b, path):
        n, pairs, rows = self.world.n, self.world.paths[path], self.world.rows[path, True]
        name = rng.choice(["A", "A", "B", "Busy"])
        members = self.world.classes[name]
        edge = f"(v{a})-[:{path}]->(v{b})"
        texts, text, test = rng.choice([
            (self.parts, edge, lambda x, y: (x, y) in pairs),
            (self.parts, edge, lambda x, y: (x, y) in pairs),
            (self.parts, f"(v{a}:{name})", lambda x, y: x in members),
            (self.parts, f"(v{a}:{name})", lambda x, y: x in members),
            (self.parts, f"{{ {edge} }} [0]", lambda x, y: (x, y) not in pairs),
            (self.parts, f"(v{a})-[:{path}]->(:{name} [1..2])", lambda x, y: 1 <= len(rows[x] & members) <= 2),
            (self.parts, f"(v{a})-[:{path}]->([1..])<-[:{path}]-(v{b})", lambda x, y: rows[x] & rows[y]),
            (self.conditions, f"v{a} <> v{b}", lambda x, y: x != y),
            (self.conditions, f"v{a} <> v{b} AND NOT EXISTS {{ {edge} }}", lambda x, y: x != y and (x, y) not in pairs),
            (self.conditions, f"v{a} < v{b}", lambda x, y: x < y),
            (self.conditions, f"v{a}.n = v{b}.n", lambda x, y: n[x] == n[y]),
            (self.conditions, f"v{a}.n > 3", lambda x, y: n[x] > 3),
            (self.conditions, f"v{a}.n + v{b}.n < 9", lambda x, y: n[x] + n[y] < 9),
            (self.conditions, f"(v{a}.n = 1 OR EXISTS {{ {edge} }})", lambda x, y: n[x] == 1 or (x, y) in pairs),
        ])
        texts.append(text)
        self.tests[max(a, b)].append(lambda match: test(match[a], match[b]))

    def matches(self):
        """None if there are too many on the way."""
        found = [(node,) for node in range(SIZE)]
        for node, (earlier, rows) in self.sources.items():
            if sum(len(rows[match[earlier]]) for match in found) > MOST_MATCHES:
                return None
            found = [match + (value,) for match in found for value in rows[match[earlier]]]
            for test in self.tests[node]:
                found = list(filter(test, found))
        return found

    def text(self, *parts):
        where = " WHERE " + " AND ".join(self.conditions) if self.conditions else ""
        return ", ".join([*parts, *self.parts]) + where


def questions(world, pattern, matches, rng):
    """Scripts about the pattern, each with its rows."""
    i, j = rng.sample(range(pattern.size), 2)
    a, b, n, few = f"v{i}", f"v{j}", world.n, world.classes["B"]
    match = f"MATCH {pattern.text()}"
    pairs = {(m[i], m[j]) for m in matches}
    rows, counts = index(pairs), Counter(m[i] for m in matches)
    x, y = rng.choice(sorted(pairs))
    yield f"{match} RETURN count(*)", [(len(matches),)]
    yield f"{match} RETURN {a}", [(left,) for left in counts]
    yield f"{match} RETURN count(DISTINCT {b})", [(len({right for _, right in pairs}),)]
    yield f"{match} RETURN sum({b}.n), min({a})", [(sum(n[m[j]] for m in matches), min(counts))]
    yield f"{match} RETURN {a}, count(*)", counts.items()
    yield f"{match} RETURN {a}, count(*) AS k ORDER BY k DESC, {a} DESC LIMIT 30", sorted(
        counts.items(), key=lambda p: p[::-1])[-30:]
    yield f"{match} RETURN {a}, count(DISTINCT {b})", [(left, len(row)) for left, row in rows.items()]
    yield f"{match} RETURN {a}, min({b})", [(left, min(row)) for left, row in rows.items()]
    yield f"{match} RETURN {a}.n, count(*)", Counter(n[m[i]] for m in matches).items()
    yield f"{match} RETURN DISTINCT {a}.n, {b}.n", {(n[left], n[right]) for left, right in pairs}
    yield f"{match} RETURN {a}, {b} ORDER BY {b}, {a} SKIP 3 LIMIT 40", sorted(pairs, key=lambda p: p[::-1])[3:43]
    yield f"{match} MATCH ({a}) WHERE {a} = {x} RETURN {b}", [(right,) for right in rows[x]]
    yield f"MATCH ({a}:V), {{ {pattern.text()} }} [2.. AS k] RETURN {a}, k", [p for p in counts.items() if p[1] > 1]
    yield f"MATCH ({a}:V), {{ {pattern.text()} }} [0] RETURN count(*)", [(SIZE - len(counts),)]
    yield f"MATCH ({a}:B), {{ {pattern.text()} }} [1..] RETURN {a}, {b}", [
        (left, frozenset(row)) for left, row in rows.items() if left in few]
    define = f"{match} DEFINE ({a})-[:d]->({b});"
    yield f"{define} MATCH (a)-[:d]->(b) RETURN count(*), sum(a * b)", [(len(pairs), sum(p * q for p, q in pairs))]
    yield f"{define} MATCH (a)-[:d]->({y}) RETURN a", [(left,) for left, right in pairs if right == y]
    yield f"{define} MATCH (a:B)-[:d]->(b) RETURN a, b", [p for p in pairs if p[0] in few]
    yield f"{define} MATCH (a)-[:r]->(b)<-[:d]-(a) RETURN count(*)", [(len(pairs & world.stored["r"]),)]
    reached = least(rows[x], lambda new: set().union(*(rows.get(node, ()) for node in new)))
    yield f"{define} MATCH ({x})-[:d+]->(b) RETURN count(*), sum(b)", [(len(reached), sum(reached))]
    yield f"{match} SET {a}.seen = {{{b}}}; MATCH (a {{seen: b}}) SET a.seen = EMPTY RETURN count(*)", [(len(pairs),)]


class Scale(harness.TestCase):
    def test_patterns_asked_in_many_ways(self):
        world = World()
        engine = Engine(self.folder)
        self.addCleanup(engine.close)
        world.store(engine.server, self.write)
        for seed in range(FIRST, LAST + 1):
            rng = random.Random(seed)
            while not (matches := (pattern := Pattern(world, rng)).matches()):
                pass
            for script, rows in questions(world, pattern, matches, rng):
                with self.subTest(seed=seed, script=script):
                    wanted, found = Counter(map(spell_row, rows)), Counter(engine.run(RULES + script)[-1])
                    self.assertEqual((list(wanted - found)[:5], list(found - wanted)[:5]), ([], []), "missing, extra")

    def test_strangers_are_counted_in_long_rows(self):
        rng = random.Random(1)
        knows = {(a, rng.randrange(300)) for a in range(300) for _ in range(20)}
        rows, engine = index(knows), Engine(self.folder)
        self.addCleanup(engine.close)
        engine.server.ok("load", "edges", self.write("knows.csv", "a,b\n" + "".join(f"{a},{b}\n" for a, b in knows)),
                         "--type", "knows")
        strangers = sum(b != c and (b, c) not in knows for a, b in knows for c in rows[a])
        self.assertEqual(engine.server.query("""MATCH (a)-[:knows]->(b), (a)-[:knows]->(c)
            WHERE b <> c AND NOT EXISTS { (b)-[:knows]->(c) } RETURN count(*)"""), [[strangers]])


if __name__ == "__main__":
    unittest.main()
