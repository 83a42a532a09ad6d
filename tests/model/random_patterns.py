"""Random graphs, paths, patterns and conditions. Most are legal; the model tells which are not."""
import datetime
import itertools
from dataclasses import dataclass, field, replace

import syntax as s
from graph import EDGES
from summaries import FORMS
from values import Bool, Object

NODES = [0, 1, 2, 3, 4, "a", "Ab", Object("O", "x"), Object("O", "y"), (1, "a"), 2.5, datetime.date(1997, 3, 24),
         Bool.TRUE]
LABELS = ["x", "y", "a", 1]
MIXED = [1, 2, 2.5, "a", "x", "Ab", Bool.FALSE, datetime.date(2001, 1, 1), Object("O", "z")]


def op(name, *operands):
    return s.Op(name, operands)


def set_of(values):
    return op("{}", *map(s.Const, values))


def random_facts(rng):
    """A small graph with loops, parallel links, set-valued attributes and, often, values of every kind."""
    size = rng.randint(2, 6)
    nodes = rng.sample(NODES, size) if rng.random() < 0.5 else list(range(size))
    weights = rng.choice([[1, 2, 3, 5], [1, 2, 3, 5], [0, 1, 2], [-2, 0, 1, 3, 4], [0.5, 0.25, 1], [1.5, 2, 4]])
    bare_share = {name: rng.choice([0, 0, 0.3]) for name in EDGES} | {"t": rng.choice([1, 1, 0.5])}
    acyclic, ragged = rng.random() < 0.3, rng.random() < 0.2
    facts = []
    for node in nodes:
        values = {"n": rng.sample(range(4), rng.choice([0, 1, 1, 1, 1 + ragged])),
                  "m": rng.sample(MIXED, rng.choice([0, 1, 1, 2, 3]))}
        attributes = tuple(s.Attribute(name, set_of(items)) for name, items in values.items() if items)
        facts.append(s.Fact(s.Const(node), None, None, tuple(name for name in "AB" if rng.random() < 0.55), attributes))
    for edge in EDGES:
        for _ in range(rng.randint(size // 2, 2 * size)):
            ends = sorted(rng.sample(range(size), 2)) if acyclic else rng.choices(range(size), k=2)
            attributes = () if rng.random() < bare_share[edge] else (
                s.Attribute("w", set_of(rng.sample(weights, 2 if ragged and rng.random() < 0.1 else 1))),
                s.Attribute("c", set_of(rng.sample(LABELS[:3 + ragged], rng.choice([1, 1, 1, 2])))))
            facts.append(s.Fact(s.Const(nodes[ends[0]]), edge, s.Const(nodes[ends[1]]), (), attributes))
    return tuple(facts), nodes


@dataclass
class Variables:
    """The variables in reach, each with its sort: "node", "link", "label", "number" or "path"."""
    plain: dict = field(default_factory=dict)
    grouped: dict = field(default_factory=dict)

    def inner(self):
        """What a group or EXISTS starts from."""
        return Variables({name: sort for name, sort in self.plain.items() if sort not in ("number", "path")})

    def take_group(self, inner):
        self.grouped |= {name: sort for name, sort in (inner.plain | inner.grouped).items() if name not in self.plain}

    def of(self, *sorts):
        return [variable for variable, sort in self.plain.items() if sort in sorts]


class PatternMaker:
    """`features` names the parts of the language to use beyond nodes and plain edges."""

    def __init__(self, rng, nodes, features):
        self.rng, self.nodes, self.features = rng, nodes, features
        self.defined_edges, self.defined_classes, self.labelled, self.pair_edges = [], [], set(), set()
        self.serial = itertools.count()
        self.room = 0

    def chance(self, probability, feature=None):
        return (feature is None or feature in self.features) and self.rng.random() < probability

    def pick(self, *options):
        return self.rng.choice(options)

    def several(self, make, *counts):
        return tuple(make() for _ in range(self.pick(*counts)))

    def fresh(self, variables, sort):
        variable = s.Var({"node": "v", "link": "e", "label": "u", "number": "i",
                          "path": "p"}[sort] + str(next(self.serial)))
        variables.plain[variable] = sort
        return variable

    def constant(self):
        return s.Const(self.pick(*self.nodes) if self.chance(0.9) else self.pick("nowhere", *NODES))

    def class_name(self):
        return self.pick(*"AAABBBO", *self.defined_classes * 5, *"NN" * ("updates" in self.features))

    def label(self, variables, constants):
        known = variables.of("label") or variables.of("node") * self.chance(0.1)
        if self.chance(0.3):
            return s.Const(self.pick(*constants)) if self.chance(0.8) else s.ANY
        return self.pick(*known) if known and (len(known) > 1 or self.chance(0.5)) else self.fresh(variables, "label")

    def step(self, variables):
        name = self.pick(*"rrrrssstt_", *self.defined_edges * 7)
        if not self.chance(0.35, "labels") or name in self.defined_edges and name not in self.labelled:
            return s.Step(name)
        keys = ["k"] if name in self.labelled else self.pick(["c"], ["c"], ["c"], ["w"], ["c", "w"])
        return s.Step(name,
                      tuple(s.Attribute(key, self.label(variables, LABELS if key == "c" else [1, 2])) for key in keys))

    def path(self, variables, depth, only_edges):
        if depth == 0 or self.chance(0.2):
            if self.chance(0.08):
                return s.Other(tuple(self.rng.sample([*EDGES, "^r", "^s"], self.pick(1, 2))))
            if self.chance(0.12):
                return s.Step(self.class_name() if only_edges or self.chance(0.6) else self.pick("n", "m"))
            return self.step(variables)
        match self.pick("/", "/", "|", "^", "*", "*", "*"):
            case "^":
                return s.Inverse(self.path(variables, depth - 1, only_edges))
            case "*":
                bounds = self.pick(*[(1, None)] * 5, *[(0, None)] * 4, (0, 1), (2, 2), (1, 3), (2, None), (0, 2),
                                   (3, 7), (0, 0))
                return s.Repeat(self.path(variables, depth - 1, only_edges), *bounds)
            case sign:
                return s.Join(sign, self.several(lambda: self.path(variables, depth - 1, only_edges), 2, 2, 2, 3))

    def count(self, variables, least=0):
        bounds = self.pick(*[(0, None)] * 3, *[(1, None)] * 3, (0, 0), (0, 0), (1, 1), (2, None), (0, 1), (1, 2),
                           (2, 2))
        if bounds[0] < least:
            bounds = least, None
        return s.Count(*bounds, self.fresh(variables, "number") if self.chance(0.4) else None)

    def edge(self, variables, may_count, named_ends):
        """The fields of a Hop, but for its node."""
        fields = {"arrow": self.pick("->", "->", "->", "<-", "<-", "-")}
        counted = may_count and self.chance(0.15, "groups")
        inner = variables.inner() if counted else variables
        if counted or self.chance(0.25, "links"):
            fields["path"] = self.step(inner) if self.chance(0.8) else s.Join("|",
                                                                              self.several(lambda: self.step(inner), 2))
            if not counted and inner.of("link") and self.chance(0.1):
                fields["link"] = self.pick(*inner.of("link"))
            elif not counted or self.chance(0.6):
                fields["link"] = self.fresh(inner, "link")
        elif self.chance(0.65, "paths"):
            restricted, summarised = self.chance(0.5, "restrictions"), self.chance(0.6, "summaries")
            fields["path"] = self.path(inner, self.pick(1, 1, 2, 2, 3), restricted or summarised)
            fields["restriction"] = self.pick("ACYCLIC", "SIMPLE", "TRAIL") if restricted else ""
            for form in self.rng.sample(sorted(FORMS), self.pick(1, 1, 2) * summarised):
                variable = self.fresh(inner, "path" if form.startswith("shortest") else "number")
                fields["yields"] = (*fields.get("yields", ()), s.Yield(form, "w", variable))
        else:
            fields["path"] = self.step(inner)
        if self.chance(0.3 if "link" in fields else 0.04, "conditions"):
            fields["where"] = self.condition(Variables(inner.plain), 1)
        if counted:
            variables.take_group(inner)
            fields["count"] = self.count(variables, least=int(not named_ends))
        return fields

    def node(self, variables, counted=False, joined=False):
        known = variables.of("node") + variables.of("label") * self.chance(0.1)
        if known and not counted and (self.room <= 0 or self.chance(0.8 if joined else 0.15)):
            term = self.pick(*known)
        elif not counted and self.chance(0.13):
            term = self.constant()
        else:
            self.room -= 1
            term = None if self.chance(0.22) else self.fresh(variables, "node")
        classes = self.several(self.class_name, *[0] * 20, 1, 1, 1, 1, 2)
        attributes = ()
        if self.chance(0.08):
            name = self.pick("n", "m")
            attributes = (s.Attribute(name, self.label(variables, [0, 1, 2] if name == "n" else MIXED)),)
        where = self.condition(Variables(variables.plain), 1) if self.chance(0.25 if counted
                                                                             else 0.04, "conditions") else None
        return {"term": term, "classes": classes, "attributes": attributes, "where": where}

    def pair_chain(self, variables):
        def item():
            drawn = Variables(dict(variables.plain))
            term = self.node(drawn)["term"]
            if term in drawn.plain:
                variables.plain[term] = drawn.plain[term]
            return term or s.ANY

        def end():
            return s.Node(op("[]", item(), item()) if self.chance(0.8) else self.fresh(variables, "node"))
        step = s.Step(self.pick(*sorted(self.pair_edges)))
        return s.Chain(end(), (s.Hop(self.pick(step, s.Repeat(step, 1, None)), end()),))

    def chain(self, variables):
        if self.pair_edges and self.chance(0.5):
            return self.pair_chain(variables)
        length = self.pick(0, *[1] * 8, 2, 2, 2, 3) if self.room > 1 else 1
        counted = [False] * (length + 1)
        for place in self.rng.sample(range(length + 1), length + 1):
            counted[place] = not any(counted[max(place - 1, 0):place + 2]) and self.chance(0.2, "groups")
        plain = [None if group else self.node(variables, joined=place == counted.index(False))
                 for place, group in enumerate(counted)]
        edges = [None] * length
        for place in range(length):
            if plain[place] and plain[place + 1]:
                edges[place] = self.edge(variables, True, plain[place]["term"] and plain[place + 1]["term"])
        for place in (place for place, group in enumerate(counted) if group):
            inner = variables.inner()
            node = self.node(inner, counted=True)
            for near, edge in ((place - 1, place - 1), (place + 1, place)):
                if 0 <= edge < length:
                    edges[edge] = self.edge(inner, True, node["term"] and plain[near]["term"])
            variables.take_group(inner)
            plain[place] = node | {"count": self.count(variables)}
        return s.Chain(s.Node(**plain[0]),
                       tuple(s.Hop(node=s.Node(**node), **edge) for node, edge in zip(plain[1:], edges)))

    def alternatives(self, variables):
        """Branches that name the same new variable, or none."""
        anchor = self.pick(*variables.of("node") or [self.constant()])
        shared = self.fresh(variables, "node") if self.chance(0.7) else None

        def branch():
            ends = [shared] if self.chance(0.7) else [None, shared]
            nodes = [s.Node(end, self.several(self.class_name, 0, 0, 1)) for end in ends]
            if self.chance(0.25, "groups"):
                nodes.append(s.Node(None, count=replace(self.count(Variables()), counter=None)))
            hops = tuple(s.Hop(self.path(variables.inner(), self.pick(0, 0, 0, 1), False), node, self.pick("->", "<-"))
                         for node in nodes)
            where = self.condition(variables.inner(), 1) if self.chance(0.3, "conditions") else None
            return s.Pattern((s.Chain(s.Node(anchor if self.chance(0.9) else None), hops),), where)
        return self.several(branch, 2, 2, 3)

    def box(self, variables, depth):
        counted = self.chance(0.8, "groups")
        inner = variables.inner() if counted else variables
        branches = self.alternatives(inner) if self.chance(0.3 if counted
                                                           else 0.85) else (self.pattern(inner, depth - 1),)
        if counted:
            variables.take_group(inner)
        return s.Box(branches, self.count(variables) if counted else None)

    def pattern(self, variables, depth):
        parts = self.several(lambda: self.chain(variables), *[1, 1, 1, 2] if depth < 2 else [1, 1, 2, 2, 3])
        while depth > 0 and self.chance(0.3, "boxes"):
            parts += (self.box(variables, depth),)
        return s.Pattern(parts, self.condition(variables, depth) if self.chance(0.5, "conditions") else None)

    def match(self, variables):
        self.room = self.pick(3, 4, 4, 5)
        return s.Match(self.several(lambda: self.pattern(variables, 2), *[1] * 12, 2), self.chance(0.08))

    def within_match(self, variables):
        """An aggregate over a group's variable."""
        variable, sort = self.pick(*variables.grouped.items())
        if self.chance(0.4) or sort not in ("node", "link"):
            return self.pick(s.Aggregate("count", variable), op("size", variable))
        values = s.Dot(variable, "w" if sort == "link" else "n")
        return s.Aggregate(self.pick("sum", "sum", "min", "max", "avg", "count"), values, self.chance(0.15))

    def number(self, variables, depth=1):
        if variables.grouped and self.chance(0.5):
            return self.within_match(variables)
        if depth and self.chance(0.2):
            sign = self.pick("+", "+", "-", "*", "/", "%", "greatest", "least")
            return op(sign, self.number(variables, 0), s.Const(self.pick(2, 3, -2)) if sign in "/%" and self.chance(0.8)
                      else self.number(variables, depth - 1))
        return self.pick(*[s.Dot(node, "n") for node in variables.of("node")] * 3, *variables.of("number") * 6,
                         *[s.Dot(link, "w") for link in variables.of("link")] * 6, s.Const(self.pick(0, 1, 2, 1.5)),
                         *[op("size", s.Dot(node, self.pick("m", "r"))) for node in variables.of("node")],
                         *[op("size", path) for path in variables.of("path")] * 3)

    def value(self, variables):
        nodes, links = variables.of("node"), variables.of("link")
        if self.chance(0.25) or not nodes:
            return self.number(variables)
        node = self.pick(*nodes)
        return self.pick(*variables.of("node", "label") * 4, s.Dot(node, "m"), s.Dot(node, "m"), s.Dot(node, "r"),
                         s.Dot(s.Dot(node, "s"), "n"), op("[]", node, self.number(variables, 0)),
                         *[s.Dot(link, "c") for link in links] * 4,
                         *[op(self.pick("type", "source", "target"), link) for link in links] * 2)

    def condition(self, variables, depth):
        if depth and self.chance(0.25):
            return op(self.pick("AND", "OR"), *self.several(lambda: self.condition(variables, depth - 1), 2))
        if self.chance(0.2):
            return op("NOT", self.condition(variables, depth))
        if depth and self.chance(0.3, "exists"):
            inner = variables.inner()
            self.room += 1
            return s.Exists(self.alternatives(inner) if self.chance(0.1) else (self.pattern(inner, depth - 1),))
        comparison = self.pick("=", "=", "<>", "<>", "<", "<=", ">", ">=")
        value = self.value(variables)
        return self.pick(
            *[op(comparison, value, self.value(variables))] * 5, op(comparison, value, self.constant()),
            *[op(comparison, self.number(variables), s.Const(self.pick(1, 2, 3)))] * 4, op("IS EMPTY", value),
            op("IN", value, s.Const((*self.rng.sample(MIXED, 2), self.pick(*self.nodes)))),
            op(self.pick("STARTS WITH", "ENDS WITH", "CONTAINS", "=~"), value, s.Const(self.pick("a", "A", "b", "x"))))
