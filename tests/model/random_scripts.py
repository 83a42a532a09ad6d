"""Random queries, definitions and updates, and whole trials of them."""
import dataclasses
import random

import scripts
import syntax as s
from graph import EDGES, Graph
from random_patterns import LABELS, MIXED, PatternMaker, Variables, op, random_facts
from values import Object, Unspecified

# The parts of the language that each theme mixes.
THEMES = {
    "patterns": {"links", "boxes"},
    "paths": {"paths"},
    "labels": {"paths", "labels", "links"},
    "restrictions": {"paths", "restrictions", "labels"},
    "summaries": {"paths", "summaries", "restrictions", "labels"},
    "conditions": {"conditions", "exists", "links", "boxes", "paths"},
    "results": {"results", "links", "conditions"},
    "groups": {"groups", "boxes", "links", "conditions", "labels"},
    "graphs": {"graph", "paths", "restrictions", "labels", "links", "groups", "boxes", "conditions"},
    "definitions": {"definitions", "paths", "labels", "conditions", "exists"},
    "updates": {"updates", "links", "conditions", "groups", "schemas", "views"},
}
THEMES["everything"] = set().union(*THEMES.values()) - {"graph"}
THEMES["components"] = {"components", "paths", "labels", "conditions", "exists", "groups", "results", "definitions"}

DECLARATIONS = [("EDGE", "t", "SINGLE"), ("EDGE", "s", "FROM A TO B"), ("EDGE", "t", "FROM A TO A"),
                ("EDGE", "r", "(w INT)"), ("EDGE", "r", "(c SET OF STRING)"), ("EDGE", "s", "(w FLOAT)"),
                ("CLASS", "A", "(n INT)"), ("CLASS", "B", "(n SET OF INT)"), ("CLASS", "N", "(m STRING)")]


class ScriptMaker(PatternMaker):
    def across_matches(self, variables):
        name = self.pick("count", "count", "count", "sum", "min", "max", "avg", "collect")
        if name == "count" and self.chance(0.6):
            return s.Aggregate(name, None)
        operand = self.number(variables) if name in ("sum", "avg") or self.chance(0.2) else self.value(variables)
        return s.Aggregate(name, operand, self.chance(0.25))

    def items(self, variables):
        everything = [*variables.plain, *variables.grouped]
        chosen = [variable for variable in everything if self.chance(0.9 if variable.name[0] in "ip" else 0.5)]
        if self.chance(0.5 if "results" in self.features else 0.1):
            chosen = chosen[:2] + [self.value(variables) if self.chance(0.8) else self.condition(variables, 1)]
        if variables.grouped and self.chance(0.4):
            chosen.append(self.within_match(variables))
        if self.chance(0.45, "results"):
            chosen = chosen[self.pick(-1, -2):] * self.chance(0.7)
            chosen += self.several(lambda: self.across_matches(variables), 1, 2)
        elif self.chance(0.25) or not chosen:
            chosen = [*chosen[:self.pick(0, 0, 1, 2)], s.Aggregate("count", None)]
        self.rng.shuffle(chosen)
        return tuple(dict.fromkeys(chosen))

    def over_closure(self):
        """One aggregate of the far end of a closure, which may also lead back."""
        variables = Variables()
        self.room = 1
        near = self.fresh(variables, "node")
        parts = self.several(lambda: self.chain(variables), 0, 0, 1)
        step = self.path(variables, self.pick(0, 0, 1), False)
        far = self.fresh(variables, "node")
        ends = [s.Node(far, self.several(self.class_name, 0, 0, 1)), s.Node(near)][:self.pick(1, 2)]
        arrow = self.pick("->", "->", "<-", "-")
        hops = tuple(s.Hop(s.Repeat(step, self.pick(0, 1, 1, 1, 2), None), end, arrow) for end in ends)
        where = self.condition(variables, 1) if self.chance(0.25) else None
        total = s.Aggregate(self.pick("min", "min", "max", "max", "count"),
                            self.pick(far, far, s.Dot(far, "n"), s.Dot(far, "m"), s.Dot(far, "r")))
        match = s.Match((s.Pattern((*parts, s.Chain(s.Node(near), hops)), where),), self.chance(0.05))
        return s.Select(match, (self.pick(near, near, near, s.Dot(near, "n"), self.value(variables)), total))

    def select(self):
        if "components" in self.features:
            return self.over_closure()
        variables = Variables()
        match = self.match(variables)
        items = () if self.chance(0.95, "graph") else self.items(variables)
        return s.Select(match, items, bool(items) and self.chance(0.2, "results"))

    def query(self):
        first = self.select()
        if self.chance(0.12, "results"):
            other = self.select()
            width = min(len(first.items), len(other.items))
            return s.Query(tuple(dataclasses.replace(branch, items=branch.items[:width]) for branch in (first, other)))
        keys = []
        if first.items and self.chance(0.4, "results"):
            for item in self.rng.sample(first.items, min(len(first.items), self.pick(1, 2, 3))):
                indirect = isinstance(item, s.Var) and item.name[0] == "v" and self.chance(0.3)
                keys.append(s.Key(s.Dot(item, "n") if indirect else item, self.chance(0.4)))
        return s.Query((first,), tuple(key for key in keys if key.expression.all((s.Var, s.Aggregate))),
                       self.pick(0, 1, 3) if self.chance(0.15, "results") else None,
                       self.pick(0, 1, 2, 5) if self.chance(0.3 if "results" in self.features else 0.04) else None)

    def chain_rule(self, name, view):
        """The shape of most real rules: closures, same generation, reachable sets, and their near misses."""
        variables = Variables()
        nodes = [s.Node(self.fresh(variables, "node"), self.several(self.class_name, *[0] * 7, 1))
                 for _ in range(self.pick(2, 3, 3, 4))]
        hops = tuple(s.Hop(self.step(variables), node, self.pick("->", "->", "->", "<-")) for node in nodes[1:])
        where = self.condition(variables, 1) if self.chance(0.2) else None
        source, target = (node.term
                          for node in ((nodes[0], nodes[-1]) if self.chance(0.8) else self.rng.sample(nodes, 2)))
        if name in self.defined_classes:
            nodes[0] = s.Node(nodes[0].term, (name,))
        match = s.Match((s.Pattern((s.Chain(nodes[0], hops),), where),))
        if name[0] == "D":
            return s.Definition(match, name, target, None, view=view)
        label = self.pick(*variables.of("label") or [s.Const("x"), nodes[1].term])
        return s.Definition(match, name, source, target, (s.Attribute("k", label),) * (name[0] == "l"), view)

    def rule(self, name, view):
        if name[0] != "p" and self.chance(0.65):
            return self.chain_rule(name, view)
        variables = Variables()
        self.room = 3
        match = s.Match((self.pattern(variables, 1),))
        nodes = variables.of("node")

        def end():
            if name in self.pair_edges or name[0] == "p":
                return op("[]", self.pick(*nodes or [self.constant()]),
                          self.pick(*variables.of("node", "label") or [s.Const(1)]))
            if not nodes or self.chance(0.05):
                return self.constant()
            return nodes.pop(self.pick(0, -1)) if len(nodes) > 1 else nodes[0]

        if name[0] == "D":
            return s.Definition(match, name, end(), None, view=view)
        label = self.pick(*variables.of("node", "label", "number"), s.Const("x"), s.Aggregate("count", None))
        return s.Definition(match, name, end(), end(), (s.Attribute("k", label),) * (name[0] == "l"), view)

    def define(self, prefix, view=False):
        """Rules for one new name. `D` begins a class, `d` an edge, `l` one with a label and `p` one between pairs."""
        name = f"{prefix}{next(self.serial)}"
        rules = [self.rule(name, view)]
        if prefix == "p":
            self.pair_edges.add(name)
            return rules
        (self.defined_classes if prefix == "D" else self.defined_edges).append(name)
        if prefix == "l":
            self.labelled.add(name)
        return rules + list(self.several(lambda: self.rule(name, view), 0, 1, 1, 2))

    def with_definitions(self):
        known = list(self.defined_edges), list(self.defined_classes)
        rules = [rule for _ in range(self.pick(1, 1, 2)) for rule in self.define(self.pick(*"ddddDDllp"))]
        if self.chance(0.3):  # A late rule for the first name makes the recursion mutual.
            rules.append(self.rule(rules[0].name, False) if rules[0].name[0] != "p" else rules[0])
        if self.chance(0.3):
            self.rng.shuffle(rules)
        query = self.query()
        if self.defined_edges and self.chance(0.5):  # A constant at one end restricts what the rules compute.
            a, b = s.Var("a"), s.Var("b")
            hop = s.Hop(s.Step(self.pick(*self.defined_edges)), s.Node(b), self.pick("->", "<-"))
            start = self.pick(s.Node(self.constant()), s.Node(self.constant()), s.Node(a), s.Node(a, ("A",)))
            items = (a, b) if start.term == a else (b,)
            query = s.Query((s.Select(s.Match((s.Pattern((s.Chain(start, (hop,)),)),)), items),))
        self.defined_edges, self.defined_classes = known
        self.pair_edges = set()
        return (*rules, query)

    def written_node(self, variables):
        if self.chance(0.25):
            return s.Node(None, ("N",), (s.Attribute("n", self.number(variables)),) * self.chance(0.6))
        term = self.subject(variables, "node") if self.chance(0.9) else s.Const(Object("O", self.pick("x", "new")))
        return s.Node(term, self.several(lambda: self.pick("A", "B"), 0, 0, 0, 1))

    def subject(self, variables, sort):
        options = [variable for variable, its in (variables.plain | variables.grouped).items() if its == sort]
        return self.pick(*options) if options and (sort == "link" or self.chance(0.9)) else self.constant()

    def addition(self, variables):
        def hop():
            attributes = (s.Attribute("w", self.number(variables)), s.Attribute("c", s.Const(self.pick(*LABELS))))
            return s.Hop(s.Step(self.pick(*EDGES), attributes[:self.pick(0, 0, 1, 2)]), self.written_node(variables),
                         self.pick("->", "<-"))
        return s.Addition(self.pick("CREATE", "MERGE"),
                          s.Chain(self.written_node(variables), self.several(hop, 0, 1, 1, 1, 2)))

    def update(self, variables, kind):
        on_link = "link" in (variables.plain | variables.grouped).values() and self.chance(0.6)
        subject = self.subject(variables, "link" if on_link else "node")
        if kind == "add":
            return self.addition(variables)
        if kind == "delete":
            return s.Deletion(subject)
        if kind == "class":
            return s.Membership(self.pick("SET", "REMOVE"), self.subject(variables, "node"), self.pick("A", "B"))
        sign = self.pick("=", "=", "+=", "-=")
        if kind == "number":
            value = self.number(variables)
            return s.Assignment(subject, "w" if on_link else "n", sign, value if sign == "=" and self.chance(0.7)
                                else op("{}", value))
        values = self.several(lambda: s.Const(self.pick(*LABELS, *MIXED)) if self.chance(0.7)
                              else self.value(variables), 0, 1, 1, 2)
        return s.Assignment(subject, "c" if on_link else "m", sign, op("{}", *values))

    def modification(self):
        variables = Variables()
        self.room = 2
        match = s.Match((self.pattern(variables, 1),)) if self.chance(0.85) else s.Match()
        kinds = dict.fromkeys(self.several(lambda: self.pick("add", "add", "add", "delete", "class", "number", "set"),
                                           1, 1, 2, 3))
        items = tuple(item for node in variables.of("node")[:1] for item in (node, s.Dot(node, "n"), s.Dot(node, "m")))
        return s.Modification(match, tuple(self.update(variables, kind) for kind in kinds), items * self.chance(0.2))

    def script(self):
        if self.chance(0.06, "schemas"):
            statements = (s.Declaration(*self.pick(*DECLARATIONS)),)
        elif self.chance(0.05, "views") and len(self.defined_edges + self.defined_classes) < 2:
            statements = tuple(self.define(self.pick(*"dDl"), view=True))
        elif self.chance(0.2 if "results" in self.features else 0.55, "updates"):
            statements = self.several(self.modification, 1, 1, 1, 2) + self.several(self.query, 0, 0, 1)
        elif self.chance(0.25 if "results" in self.features else 1, "definitions"):
            statements = self.with_definitions()
        else:
            statements = (self.query(),)
        return s.Script(statements, self.chance(0.03, "updates"))


def telling_script(maker, graph):
    """A script, and the graph after it. Most random scripts match nothing, so few of those are kept."""
    while True:
        views = list(maker.defined_edges), list(maker.defined_classes)
        script = maker.script()
        try:
            outcome = scripts.run(script, graph)
            has_rows = any(answer.example() not in ([], ["0"]) for answer in outcome.answers)
            if has_rows or vars(outcome.graph.copy()) != vars(graph.copy()) or maker.chance(0.2 if outcome.fault
                                                                                            else 0.05):
                return script, outcome.graph
        except Unspecified:
            pass
        maker.defined_edges, maker.defined_classes = views


def random_trial(theme, seed, length=25):
    rng = random.Random(f"{theme} {seed}")
    facts, nodes = random_facts(rng)
    maker = ScriptMaker(rng, nodes, THEMES[theme])
    graph, chosen = Graph(facts), []
    while len(chosen) < length and len(graph.nodes()) <= 12 and sum(map(len, graph.links.values())) <= 80:
        script, graph = telling_script(maker, graph)
        chosen.append(script)
    return s.Trial(tuple(chosen), facts)
