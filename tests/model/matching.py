"""Finds the matches of a pattern by trying every value for every variable.

A match is a dict from variables to values. A group's variable has a frozenset, a summary that failed has the exception,
and under RETURN GRAPH the key WITNESS has the links that the match lies on.
"""
import functools
import itertools

import syntax as s
from expressions import Expressions
from graph import EDGES
from scopes import branch_scopes, pattern_scopes, resolve
from summaries import Summary
from values import Fault, Unspecified
from walks import Walks, compile_path

WITNESS = "_witness"
EFFORT = 60_000


def unify(term, value, match):
    """The match, extended so that the term has this value; None if it cannot."""
    match term:
        case _ if match is None:
            return None
        case s.Const():
            return match if term.value == value else None
        case s.Var("_"):
            return match
        case s.Var(name):
            return bind(name, value, match)
    if not isinstance(value, tuple) or len(value) != len(term.operands):
        return None
    for part, item in zip(term.operands, value):
        match = unify(part, item, match)
    return match


def bind(name, value, match):
    if match is None or name in match:
        return match if match and match[name] == value else None
    return match | {name: value}


class Matcher(Expressions):
    def __init__(self, graph, constants, witnesses=False):
        self.graph = graph
        self.witnesses = witnesses
        self.effort = 0
        self.walks = Walks(graph, self.spend)
        self.nodes = graph.nodes()
        self.pairs = functools.cache(graph.pairs)
        names = {*graph.members, *graph.links, *(name for _, name in graph.attributes)} - {"w", "c", "k"}
        self.universe = {value for name in names for pair in self.pairs(name) for value in pair} | constants
        self.universe = self.universe.union(*graph.attributes.values())
        self.exists_scopes = functools.cache(self.exists_scopes)
        self.label_range = functools.cache(self.label_range)

    def spend(self):
        self.effort += 1
        if self.effort > EFFORT:
            raise Unspecified("too costly")

    def match(self, clause):
        """The matches of a MATCH clause. Sets `plain` and `grouped` to its variables."""
        scopes = pattern_scopes(clause.patterns)
        self.plain, self.grouped = resolve(scopes, set())
        drawn = None
        if clause.different:
            chains = [part for pattern in clause.patterns for part in pattern.parts if isinstance(part, s.Chain)]
            outside = {id(node) for chain in chains for node in chain.nodes()}
            drawn = {name for name, node in scopes[0].nodes if id(node) in outside}
        return self.matches(scopes, {}, drawn)

    def exists_scopes(self, expression, outer):
        scopes = branch_scopes(expression.branches)
        resolve(scopes, set(outer))
        return scopes

    def exists(self, expression, match):
        return bool(self.inner_matches(self.exists_scopes(expression, frozenset(match)), match))

    def inner_matches(self, scopes, outer):
        try:
            return self.matches(scopes, outer)
        except Fault:
            raise Unspecified("an error in a part that need not be evaluated in full")

    def matches(self, scopes, outer, different=None):
        found = {}
        for scope in scopes:
            own = sorted(name for name in scope.variables() - set(scope.ghosts) - set(outer)
                         if not name.startswith("_="))  # A constant tells no matches apart.
            for match in self.bindings(scope, outer):
                if different and len({match[name] for name in different}) < len(different):
                    continue
                if (match := self.complete(scope, match)) is not None:
                    first = found.setdefault(tuple(match[name] for name in own), match)
                    if any(first[name] != match[name] for group in scope.groups for name in group.exports):
                        raise Unspecified("a group that differs between alternatives")
                    if self.witnesses:
                        first[WITNESS] = first[WITNESS] | match[WITNESS]
        return list(found.values())

    def bindings(self, scope, outer):
        """The ways to make the scope's nodes and edges hold."""
        start = outer | {name: node.term.value for name, node in scope.nodes if isinstance(node.term, s.Const)}
        tests = [(name, item, s.ANY) for name, node in scope.nodes for item in node.classes]
        tests += [(name, item.name, item.value) for name, node in scope.nodes for item in node.attributes]
        matches, bound = [start], set(start)
        for name, relation, term in tests:
            matches = self.extended(unify(term, value, bind(name, subject, match))
                                    for match in matches for subject, value in self.pairs(relation))
            bound |= {name, *(variable.name for variable in term.all(s.Var))}
        supported = set(bound)
        routes = list(scope.routes)
        while routes:
            route = max(routes, key=lambda route: 2 * (route.source in bound) + (route.target in bound))
            routes.remove(route)
            matches = self.extended(longer for match in matches for longer in self.follow(scope, route, match))
            bound |= {route.source, route.target, *route.labels}
        for name, node in scope.nodes:
            if isinstance(node.term, s.Op):
                if not all(name in match and any(name in (route.source, route.target) and self.is_shown(route, match)
                                                 for route in scope.routes) for match in matches):
                    raise Unspecified("a tuple that the data need not hold")
                matches = self.extended(unify(node.term, match[name], match) for match in matches)
                supported |= {variable.name for variable in node.term.all(s.Var)}
                bound |= supported
        for name in {name for name, _ in scope.nodes} - bound:
            if any(self.leaves_nodes(inner, name) for group in scope.groups for inner in group.needed_scopes()):
                raise Unspecified("a node that a group may bound to other values")
            matches = self.extended(bind(name, node, match) for match in matches for node in self.nodes)
        return [match for match in matches if self.is_supported(scope, match, supported)]

    def leaves_nodes(self, scope, name):
        """Whether the scope can give the variable a value that is no node of the database."""
        steps = {step.name for route in scope.routes if name in (route.source, route.target)
                 for step in route.hop.path.all(s.Step)} - {"_"}
        return (name in scope.variables() and not steps or any(name in route.labels for route in scope.routes) or
                any(end not in self.nodes for step in steps for pair in self.pairs(step) for end in pair))

    def extended(self, matches):
        found = {}
        for match in matches:
            if match is not None:
                self.spend()
                found[frozenset(match.items())] = match
        return list(found.values())

    def label_range(self, scope, variable):
        """The values that the attributes which the variable stands for have on links of their edges."""
        return {value for route in scope.routes for step in route.hop.path.all(s.Step)
                for item in step.attributes if item.value == s.Var(variable)
                for edge in (EDGES if step.name == "_" else [step.name])
                for link in self.graph.links[edge] for value in self.graph.values(link, item.name)}

    def first_state(self, route, match):
        program = compile_path(route.hop.path, (True, False) if route.hop.arrow == "-" else (True,), match)
        return self.walks.start(program, match[route.source])

    def follow(self, scope, route, match):
        free = [name for name in dict.fromkeys([*route.labels, route.source]) if name not in match]
        drawn = {variable.name for _, node in scope.nodes if node.term for variable in node.term.all(s.Var)}
        anything = self.universe | {value for value in match.values() if not isinstance(value, (frozenset, Exception))}
        ranges = [anything if name in drawn or name == route.source else self.label_range(scope, name) for name in free]
        needed = {name for group in scope.groups for inner in group.needed_scopes() for name in inner.variables()}
        if needed & (set(free) - drawn) and not isinstance(route.hop.path, s.Step):
            raise Unspecified("a label that a group may bound")
        for values in itertools.product(*ranges):
            self.spend()
            longer = match | dict(zip(free, values))
            first = self.first_state(route, longer)
            if route.link:
                for link, (end, _) in self.walks.moves(first):
                    yield bind(route.link, link, bind(route.target, end, longer))
            else:
                for end in self.walks.ends(first, route.hop.restriction):
                    yield bind(route.target, end, longer)

    def is_shown(self, route, match):
        return self.walks.ends(self.first_state(route, match), route.hop.restriction)[match[route.target]]

    def is_supported(self, scope, match, supported):
        """Whether each variable is bounded by something, or else lies in the range that it then has."""
        drawn = {name for name, _ in scope.nodes}
        labels = {name for route in scope.routes for name in route.labels}
        for route in scope.routes:
            ends = {route.source, route.target}
            if ends & labels and match[route.source] not in self.nodes and not self.is_shown(route, match):
                raise Unspecified("zero steps from a label that is no node")
        doubtful = {name for name in (drawn | labels) - supported
                    if not (name in drawn and match[name] in self.nodes)
                    and not (name in labels and match[name] in self.label_range(scope, name))}
        for _ in scope.routes if doubtful else ():
            for route in scope.routes:
                ends = {route.source, route.target}
                if ends & doubtful and (ends - doubtful or self.is_shown(route, match)):
                    doubtful -= ends
        return not doubtful

    def complete(self, scope, match):
        """Adds summaries and groups to a binding. None if a count or a condition rejects it."""
        whole = dict(match)
        witness = set()
        for route in scope.routes:
            for item in route.hop.yields:
                whole[item.variable.name] = self.summarise(route, item, match)
            if self.witnesses:
                witness |= {match[route.link]} if route.link else self.walks.links_between(
                    self.first_state(route, match), match[route.target], route.hop.restriction)
        admitted = True
        for group in scope.groups:
            members = self.inner_matches(group.scopes, match)
            count = len({member[group.counted] for member in members} if group.counted else members)
            admitted &= group.count.least <= count and (group.count.most is None or count <= group.count.most)
            if group.count.counter:
                whole[group.count.counter.name] = count
            for name in group.exports:
                taken = [member[name] for member in members]
                if any(isinstance(value, Exception) for value in taken):
                    raise Unspecified("a failed summary in a group")
                whole[name] = frozenset().union(*(item if isinstance(item, frozenset) else {item} for item in taken))
            witness = witness.union(*(member.get(WITNESS, ()) for member in members))
        if self.witnesses:
            whole[WITNESS] = frozenset(witness)
        return whole if admitted and self.connect("AND", scope.conditions, whole) else None

    def summarise(self, route, item, match):
        summary = Summary(self.walks, item, self.first_state(route, match), match[route.target])
        try:
            value = summary.value(route.hop.restriction)
        except (Fault, Unspecified) as failure:
            self.may_fail = True
            return failure
        # A path is spelled from the left of the edge as it is drawn, or from its source: the language does not say.
        return Unspecified("a path drawn backward") if isinstance(value, tuple) and route.hop.arrow == "<-" else value
