#!/usr/bin/python3
"""The algebra on seeded random relations: the laws of relation algebra, and each operator against its definition."""
import itertools
import random
import unittest

import harness

SEEDS = range(12)
# Numbers and strings, so that value order and the order of ids differ, and some comparisons cross kinds.
VALUES = [3, 1, 2.5, -4, 10, "b", "a", "10"]

# Each side of a law is an expression over r, s and t.
LAWS = [
    ("union(r, s)", "union(s, r)"),
    ("inter(r, union(s, t))", "union(inter(r, s), inter(r, t))"),
    ("diff(r, union(s, t))", "inter(diff(r, s), diff(r, t))"),
    ("diff(r, diff(r, s))", "inter(r, s)"),
    ("compose(compose(r, s), t)", "compose(r, compose(s, t))"),
    ("compose(r, union(s, t))", "union(compose(r, s), compose(r, t))"),
    ("inv(inv(r))", "r"),
    ("inv(compose(r, s))", "compose(inv(s), inv(r))"),
    ("compose(lid(r), compose(r, rid(r)))", "r"),
    ("lid(r)", "inter(compose(r, inv(r)), id(r))"),
    # Tarski's axiom, with complement taken within what the composition can reach; and Dedekind's rule.
    ("inter(compose(inv(r), diff(cross(r, s), compose(r, s))), s)", "{}"),
    ("diff(inter(compose(r, s), t), compose(inter(r, compose(t, inv(s))), inter(s, compose(inv(r), t))))", "{}"),
    ("closure(r)", "union(r, compose(r, closure(r)))"),
    ("closure(closure(r))", "closure(r)"),
    ("closure(inv(r))", "inv(closure(r))"),
    ("compose(closure(compose(r, s)), r)", "compose(r, closure(compose(s, r)))"),
    ("union(r, compl(r))", "cross(id(r), id(r))"),
    ("compl1(r)", "diff(cross(r, r), r)"),
    ("union(compose(r, s), necompose(r, s))", "cross(r, s)"),
    ("inv(lecompose(r, s))", "gecompose(inv(s), inv(r))"),
    ("compose(inv(ltag(r)), rtag(r))", "r"),
    ("inter(compose(ltag(r), inv(ltag(r))), compose(rtag(r), inv(rtag(r))))", "tau(r)"),
    ("rid(new(r))", "tau(r)"),
    ("for [_x_, _y_] in (r) eunion (compose((_x_, _y_), s))", "compose(r, s)"),
]


def order(value):
    if isinstance(value, tuple):
        return 2, [order(item) for item in value]
    return int(isinstance(value, str)), value


def spell(value):
    return "[" + ", ".join(map(spell, value)) + "]" if isinstance(value, tuple) else repr(value)


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def lefts(r):
    return {a for a, _ in r}


def rights(r):
    return {b for _, b in r}


def theta(r, s, holds):
    return {(a, d) for a, b in r for c, d in s if holds(b, c)}


def at_most(b, c):
    return order(b)[0] == order(c)[0] and order(b) <= order(c)


def closure(r):
    larger = r | theta(r, r, lambda b, c: b == c)
    return r if larger == r else closure(larger)


UNARY = {
    "inv": lambda r: {(b, a) for a, b in r},
    "closure": closure,
    "lid": lambda r: {(x, x) for x in lefts(r)},
    "rid": lambda r: {(x, x) for x in rights(r)},
    "id": lambda r: {(x, x) for x in lefts(r) | rights(r)},
    "compl": lambda r: set(itertools.product(lefts(r) | rights(r), repeat=2)) - r,
    "compl1": lambda r: set(itertools.product(lefts(r), rights(r))) - r,
    "stag": lambda r: {(a, tuple(sorted((y for x, y in r if x == a), key=order))) for a in lefts(r)},
}
TAGS = {
    "ltag": lambda oids: {(t, t[-2]) for t in oids},
    "rtag": lambda oids: {(t, t[-1]) for t in oids},
    "tau": lambda oids: {(t, t) for t in oids},
    "sstag": lambda oids: {(t, tuple(sorted(oids, key=order))) for t in oids},
}
BINARY = {
    "union": set.union,
    "inter": set.intersection,
    "diff": set.difference,
    "compose": lambda r, s: theta(r, s, lambda b, c: b == c),
    "cross": lambda r, s: set(itertools.product(lefts(r), rights(s))),
    "necompose": lambda r, s: theta(r, s, lambda b, c: b != c),
    "lecompose": lambda r, s: theta(r, s, at_most),
    "gecompose": lambda r, s: theta(r, s, lambda b, c: at_most(c, b)),
}
FOLDS = {"eunion": set.union, "einter": set.intersection, "ediff": set.difference}


class Expressions:
    """Makes random expressions. Each is its text and a function from the values of its names to its pairs."""

    def __init__(self, dice, relation_sensitive):
        self.dice = dice
        self.relation_sensitive = relation_sensitive
        self.closed = []

    def term(self, variables):
        if variables and self.dice.random() < 0.8:
            name = self.dice.choice(variables)
            return name, lambda names: names[name]
        value = self.dice.choice(VALUES)
        return spell(value), lambda names: value

    def make(self, depth, variables=()):
        if self.closed and self.dice.random() < 0.1:
            return self.dice.choice(self.closed)
        if depth == 0:
            name = self.dice.choice("rst")
            return name, lambda names: names[name]
        forms = [self.unary, self.binary, self.binary, self.binary, self.selection, self.pair, self.branch]
        made = self.dice.choice(forms + [self.loop, self.tag] * (depth < 3))(depth - 1, variables)
        if not variables and depth == 1:
            self.closed.append(made)
        return made

    def unary(self, depth, variables):
        name = self.dice.choice(list(UNARY))
        text, r = self.make(depth, variables)
        return f"{name}({text})", lambda names: UNARY[name](r(names))

    def tag(self, depth, variables):
        name = self.dice.choice(list(TAGS))
        text, r = self.make(0, variables)
        head = (text.replace(" ", ""),) * self.relation_sensitive
        return f"{name}({text})", lambda names: TAGS[name]({head + pair for pair in r(names)})

    def binary(self, depth, variables):
        name = self.dice.choice(list(BINARY))
        (first, r), (second, s) = self.make(depth, variables), self.make(depth, variables)
        return f"{name}({first}, {second})", lambda names: BINARY[name](r(names), s(names))

    def selection(self, depth, variables):
        side = self.dice.randrange(2)
        (term, value), (text, r) = self.term(variables), self.make(depth, variables)
        return f"sel{'lr'[side]}({term}, {text})", lambda names: {p for p in r(names) if p[side] == value(names)}

    def pair(self, depth, variables):
        (first, x), (second, y), (text, r) = self.term(variables), self.term(variables), self.make(depth, variables)
        return f"{{({first}, {second}), {text}}}", lambda names: {(x(names), y(names))} | r(names)

    def branch(self, depth, variables):
        (a, r), (b, s), (c, t) = self.selection(0, variables), self.make(depth, variables), self.make(depth, variables)
        return f"if ({a}) then ({b}) else ({c})", lambda names: s(names) if r(names) else t(names)

    def loop(self, depth, variables):
        fold = self.dice.choice(list(FOLDS))
        x, y = self.dice.sample(["_x_", "_y_", "_z_"], 2)
        (domain, r), (text, body) = self.make(0, variables), self.make(depth + (not variables), (*variables, x, y))

        def pairs(names):
            turns = [body(names | {x: a, y: b}) for a, b in sorted(r(names), key=order)]
            return FOLDS[fold](*turns) if turns else set()
        return f"for [{x}, {y}] in ({domain}) {fold} ({text})", pairs


class Laws(harness.TestCase):
    def evaluate(self, seed, texts, prefix=""):
        """Gives three random relations, of which r and s are stored, and the pairs of each expression over them."""
        dice = random.Random(seed)
        square = list(itertools.product(VALUES, repeat=2))
        names = {name: set(dice.sample(square, dice.choice([0, 1, 4, 8, 8, 14, 20]))) for name in "rst"}
        lines = [f"{name} = {{{', '.join(map(repr, sorted(pairs, key=order)))}}}" for name, pairs in names.items()]
        script = "\n".join([*lines, "store(r); store(s)", prefix, *texts])
        results = self.database(f"db{seed}").results(script, "--threads", "3", command="algebra")
        self.assertEqual(len(results), len(texts))
        for result, text in zip(results, texts):
            self.assertEqual(len(set(frozen(result["rows"]))), len(result["rows"]), f"repeated rows of {text}")
        return names, [set(frozen(result["rows"])) for result in results]

    def test_the_laws_hold(self):
        witnessed = set()
        for seed in SEEDS:
            names, sides = self.evaluate(seed, [side for law in LAWS for side in law])
            for law, left, right in zip(LAWS, sides[::2], sides[1::2]):
                self.assertEqual(left, right, f"{law} on {names}")
                if left or law[1] == "{}":
                    witnessed.add(law)
        self.assertEqual(witnessed, set(LAWS))

    def test_random_expressions_mean_what_their_operators_are_defined_to(self):
        for seed in SEEDS:
            maker = Expressions(random.Random(seed), relation_sensitive=seed % 2)
            made = [maker.make(1 + i % 3) for i in range(150)]
            names, results = self.evaluate(seed, [text for text, _ in made], "rel_oid" if seed % 2 else "tup_oid")
            for (text, pairs), result in zip(made, results):
                self.assertEqual(result, pairs(names), f"{text} on {names}")


if __name__ == "__main__":
    unittest.main()
