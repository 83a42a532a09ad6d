"""Sorts a pattern into what must simply hold and the groups that are counted, and checks its variables."""
import itertools
from dataclasses import dataclass, field

import syntax as s
from values import Fault, Unspecified

_serial = itertools.count()


def hidden():
    return f"_{next(_serial)}"


def named(variables):
    return {name for name in variables if not name.startswith("_")}


def variables_of(*trees):
    return {variable.name for tree in trees if tree for variable in tree.all(s.Var)} - {"_"}


@dataclass(eq=False)
class Route:
    """An edge between the variables of two nodes."""
    source: str
    target: str
    hop: s.Hop
    link: str | None

    def __post_init__(self):
        self.labels = sorted(variables_of(self.hop.path))


@dataclass(eq=False)
class Group:
    """`counted` is the one variable whose values are counted, or None for all of a box's own."""
    count: s.Count
    scopes: list
    counted: str | None = None
    exports: set = field(default_factory=set)

    def needed_scopes(self):
        """Its scopes and those within them, as far as they must have a match."""
        for scope in self.scopes if self.count.least else ():
            yield scope
            for group in scope.groups:
                yield from group.needed_scopes()


@dataclass(eq=False)
class Scope:
    """One choice among a pattern's alternatives. The `ghosts` are nodes that only have to exist."""
    nodes: list = field(default_factory=list)
    routes: list = field(default_factory=list)
    conditions: list = field(default_factory=list)
    groups: list = field(default_factory=list)
    ghosts: list = field(default_factory=list)

    def __add__(self, other):
        return Scope(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values())))

    def variables(self):
        """Those that a match gives one value, but for summaries and counters."""
        found = {name for name, _ in self.nodes}
        found |= variables_of(*(part for _, node in self.nodes for part in (node.term, *node.attributes)))
        return found.union(*({route.link, *route.labels} for route in self.routes)) - {None}

    def results(self):
        """The variables of summaries and counters."""
        return ({item.variable.name for route in self.routes for item in route.hop.yields} |
                {group.count.counter.name for group in self.groups if group.count.counter})


def name_of(node):
    match node.term:
        case s.Var(name) if name != "_":
            return name
        case s.Const():
            return f"_={node.term}"
    return hidden()


def is_one_step(path):
    return isinstance(path, s.Step) or isinstance(path,
                                                  s.Join) and path.sign == "|" and all(map(is_one_step, path.parts))


def edge_scope(hop, left, right):
    source, target = (right, left) if hop.arrow == "<-" else (left, right)
    link = hop.link.name if hop.link else hidden() if hop.count else None
    if link and (hop.yields or hop.restriction or not is_one_step(hop.path)):
        raise Unspecified("a link on a longer path")
    scope = Scope(routes=[Route(source, target, hop, link)], conditions=[hop.where] if hop.where else [])
    if not hop.count:
        return scope
    if hop.count.least == 0 and any(name[0] == "_" and name[1] != "=" for name in (left, right)):
        raise Unspecified("no links to an anonymous node")
    return Scope(groups=[Group(hop.count, [scope], link)])


def chains_scope(chains):
    chains = [(chain, [name_of(node) for node in chain.nodes()]) for chain in chains]
    nodes = [pair for chain, names in chains for pair in zip(names, chain.nodes())]
    groups = {name: Group(node.count, [Scope()], name) for name, node in nodes if node.count}
    if len(groups) != sum(bool(node.count) and not isinstance(node.term, (s.Const, s.Op)) for _, node in nodes):
        raise Unspecified("two counts on one node, or one on a constant")
    pieces = [({name}, Scope(nodes=[(name, node)], conditions=[node.where] if node.where else []))
              for name, node in nodes]
    for chain, names in chains:
        pieces += [({left, right}, edge_scope(hop, left, right))
                   for hop, left, right in zip(chain.hops, names, names[1:])]
    scope = Scope(groups=list(groups.values()))
    for names, piece in pieces:
        match [groups[name] for name in names if name in groups]:
            case []:
                scope += piece
            case [group]:
                group.scopes[0] += piece
            case _:
                raise Fault("box")
    return scope


def branch_scopes(branches):
    scopes = [scope for branch in branches for scope in pattern_scopes([branch])]
    if len(branches) > 1:
        for scope in scopes:
            scope.ghosts = [name for name, _ in scope.nodes if name.startswith("_")]
    return scopes


def pattern_scopes(patterns):
    """One scope for each way to choose among the branches of the boxes without a count."""
    parts = [part for pattern in patterns for part in pattern.parts]
    base = chains_scope([part for part in parts if isinstance(part, s.Chain)])
    base.conditions += [pattern.where for pattern in patterns if pattern.where]
    boxes = [part for part in parts if isinstance(part, s.Box)]
    base.groups += [Group(box.count, branch_scopes(box.branches)) for box in boxes if box.count]
    choices = [branch_scopes(box.branches) for box in boxes if not box.count]
    return [sum(choice, base) for choice in itertools.product(*choices)]


def check_expression(expression, plain, grouped, sets_allowed=False):
    match expression:
        case s.Var(name) if name not in plain and not (sets_allowed and name in grouped):
            raise Fault("inside") if name in grouped else Unspecified("an unknown variable")
        case s.Exists():
            if variables_of(expression) & grouped:
                raise Unspecified("a group's variable in EXISTS")
            resolve(branch_scopes(expression.branches), plain)
        case _:
            opens = isinstance(expression, s.Aggregate) or isinstance(expression, s.Op) and expression.name == "size"
            for child in expression.children():
                check_expression(child, plain, grouped, sets_allowed or opens)


def resolve(scopes, outer):
    """Finds what each group exports. Returns the pattern's new variables: ordinary ones, and those of its groups."""
    outcomes = []
    for scope in scopes:
        plain = outer | scope.variables()
        if scope.results() & plain:
            raise Unspecified("a summary or a counter that is also bound otherwise")
        grouped = set()
        for group in scope.groups:
            if group.counted in plain:
                raise Unspecified("a count on a variable from outside")
            group.exports = set.union(*resolve(group.scopes, plain))
            if group.exports & (grouped | scope.results()):
                raise Fault("box")
            grouped |= group.exports
        plain |= scope.results()
        for condition in scope.conditions:
            check_expression(condition, plain, grouped)
            if any(not variables_of(item.operand) & grouped for item in own_aggregates(condition)):
                raise Unspecified("an aggregate across matches in a condition")
        outcomes.append((named(plain - outer), grouped))
    if any(outcome != outcomes[0] for outcome in outcomes):
        raise Unspecified("branches with different variables")
    return outcomes[0]


def own_aggregates(expression):
    """The outermost aggregates, but not those of a pattern in EXISTS."""
    if isinstance(expression, s.Aggregate):
        return [expression]
    if isinstance(expression, s.Exists):
        return []
    return [item for child in expression.children() for item in own_aggregates(child)]
