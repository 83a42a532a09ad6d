"""Definitions and views: stratified, and then applied again and again until nothing is new."""
import itertools

import syntax as s
from graph import ATTRIBUTES, CLASSES, EDGES
from matching import Matcher
from results import goes_across, rows_of
from values import Fault, Link, Unspecified

LABEL = "k"


def reads(tree, barrier=None):
    """The names that a tree reads, each with None, or with what stands between it and the head.

    That is "refused" for what no recursion may go through, and "open" where the language does not say.
    """
    around = barrier
    if isinstance(tree, s.Exists) or getattr(tree, "restriction", "") or getattr(tree, "link", None):
        barrier = barrier or "open"
    if getattr(tree, "count", None) or isinstance(tree, s.Op) and tree.name == "NOT":
        barrier = "refused" if barrier is None or isinstance(tree, s.Op) and barrier == "open" else barrier
    match tree:
        case s.Step():
            yield tree.name, barrier
        case s.Dot():
            yield tree.name, barrier or "open"
        case s.Node():
            yield from ((name, barrier) for name in tree.classes)
        case s.Pattern() if any(node.count for node in tree.all(s.Node)):
            barrier = barrier or "open"  # The edges of a counted node belong to its group.
        case s.Hop():
            yield from reads(tree.path, "refused" if tree.yields or tree.node.count else barrier)
    for child in tree.children():
        yield from reads(child, around if isinstance(child, s.Node) else barrier)


def strata(definitions, wanted):
    """The names that `wanted` needs, in sets that are recursive together, each after those that it reads."""
    uses = {definition.name: set() for definition in definitions}
    for definition in definitions:
        barrier = "refused" if any(label.all(s.Aggregate) for label in definition.labels) else None
        uses[definition.name] |= set(reads(definition.match, barrier))
    read = {name for found in (wanted, *uses.values()) for name, _ in found}
    if read - {*uses, *CLASSES, *EDGES, *ATTRIBUTES, LABEL, "_"}:
        raise Unspecified("an unknown name")
    below = {name: {other for other, _ in found if other in uses} for name, found in uses.items()}
    for middle, name in itertools.product(uses, uses):
        if middle in below[name]:
            below[name] |= below[middle]
    needed = {other for name, _ in wanted if name in uses for other in (name, *below[name])}
    barriers = {(name in needed, barrier) for name in uses for other, barrier in uses[name]
                if barrier and name in below.get(other, ())}
    if barriers:
        raise Fault() if (True, "refused") in barriers else Unspecified("a doubtful recursion")
    together = {frozenset({name, *(other for other in below[name] if name in below[other])}) for name in needed}
    return sorted(together, key=lambda names: len(names.union(*(below[name] for name in names))))


def apply(definition, matcher, graph):
    """Adds to `graph` what one definition gives."""
    ends = (definition.source, definition.target or definition.source)
    items = (*ends, *(label.value for label in definition.labels))
    matches = matcher.match(definition.match)
    if any(variable.name in matcher.grouped for item in items if not goes_across(matcher, item)
           for variable in item.all(s.Var)):
        raise Unspecified("a group's variable in a head")
    for source, target, *labels in rows_of(matcher, matches, items):
        if any(isinstance(label, frozenset) or label is None for label in labels):
            raise Unspecified("a label without exactly one value")
        if len(str(source)) + len(str(target)) > 500:
            raise Unspecified("tuples that grow")
        if not definition.target:
            graph.members[definition.name].add(source)
            continue
        link = Link(definition.name, source, target, tuple(labels))
        graph.links[definition.name].add(link)
        for label, value in zip(definition.labels, labels):
            graph.attributes[link, label.name] = {value}


def matcher_for(statement, graph, definitions):
    """A matcher over the graph together with the defined relations that the statement needs."""
    definitions = [*graph.views, *definitions]
    constants = {item.value for tree in (statement, *definitions) for item in tree.all(s.Const)}
    labelled = {definition.name for definition in definitions if definition.labels}
    if any(not definition.labels for definition in definitions if definition.name in labelled) or any(
            step.attributes and step.name not in (*EDGES, "_", *labelled)
            for tree in (statement, *definitions) for step in tree.all(s.Step)):
        raise Unspecified("a label that a definition lacks")
    graph, may_fail = graph.copy(), False
    for names in strata(definitions, set(reads(statement))):
        rules = [definition for definition in definitions if definition.name in names]
        for rule in rules:
            (graph.links if rule.target else graph.members)[rule.name] = set()
        while True:
            matcher, graph = Matcher(graph, constants), graph.copy()
            try:
                for rule in rules:
                    apply(rule, matcher, graph)
            except Fault:
                raise Unspecified("an error in a part of a definition that may not be needed")
            may_fail |= matcher.may_fail
            if (graph.links, graph.members) == (matcher.graph.links, matcher.graph.members):
                break
    matcher = Matcher(graph, constants, isinstance(statement, s.Query) and not statement.branches[0].items)
    matcher.may_fail = may_fail
    return matcher
