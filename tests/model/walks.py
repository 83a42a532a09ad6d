"""The walks that a path expression allows, found by carrying along what is left of the expression.

A *program* is the expression as nested tuples, with its inverses pushed down to the steps and its variables replaced by
values. A *state* is a node with everything that may remain to be done there. One link leads from a state to one state
only, so walks and sequences of states correspond one to one.
"""
import functools

import syntax as s
from graph import EDGES
from values import Link, Unspecified


def compile_path(path, directions, binding):
    """`directions` holds True where steps go forward and False where they go backward."""
    match path:
        case s.Step():
            tests = tuple((item.name, item.value.value if isinstance(item.value, s.Const) else
                           binding.get(item.value.name)) for item in path.attributes)
            names = EDGES if path.name == "_" else (path.name,)
            return "|", tuple(("step", name, forward, tests) for name in names for forward in directions)
        case s.Other():
            steps = [s.Inverse(s.Step(name)) if mark else s.Step(name) for mark in ("", "^") for name in EDGES
                     if mark + name not in path.names
                     and any(other.startswith("^") == bool(mark) for other in path.names)]
            return compile_path(s.Join("|", tuple(steps)), directions, binding)
        case s.Inverse():
            return reverse(compile_path(path.path, directions, binding))
        case s.Join():
            return path.sign, tuple(compile_path(part, directions, binding) for part in path.parts)
    return "repeat", compile_path(path.path, directions, binding), path.least, path.most


def reverse(program):
    match program:
        case "step", name, forward, tests:
            return "step", name, not forward, tests
        case "repeat", inner, least, most:
            return "repeat", reverse(inner), least, most
    return program[0], tuple(map(reverse, program[1][::-1]))


class Walks:
    def __init__(self, graph, spend):
        self.graph = graph
        self.spend = spend
        for name in ("steps", "expand", "reachable", "ends", "restricted"):
            setattr(self, name, functools.cache(getattr(self, name)))

    def steps(self, node, name, forward, tests):
        """The links that lead on from a node, each with its far end. A pair of an attribute stands in as a link."""
        links = self.graph.links.get(name)
        if links is None:
            links = [Link(name, subject, value, None) for subject, value in self.graph.pairs(name)]
        return [(link, link.target if forward else link.source) for link in links
                if (link.source if forward else link.target) == node
                and all(self.graph.values(link, key) if value is None else value in self.graph.values(link, key)
                        for key, value in tests)]

    def expand(self, state):
        """Whether a walk may end in this state, whether a class test passed here, and the state after each link."""
        node, pending = state[0], list(state[1])
        seen, moves, tested = set(), {}, False
        while pending:
            rest = pending.pop()
            if rest in seen:
                continue
            seen.add(rest)
            self.spend()
            match rest[0] if rest else None:
                case "step", name, _, _ if name in self.graph.members:
                    if node in self.graph.members[name]:
                        tested = True
                        pending.append(rest[1:])
                case "step", name, forward, tests:
                    for move in self.steps(node, name, forward, tests):
                        moves.setdefault(move, set()).add(rest[1:])
                case "|", parts:
                    pending += [(part, *rest[1:]) for part in parts]
                case "/", parts:
                    pending.append(parts + rest[1:])
                case "repeat", inner, least, most:
                    if least == 0:
                        pending.append(rest[1:])
                    if most != 0:
                        pending.append((inner, ("repeat", inner, max(least - 1, 0), most and most - 1), *rest[1:]))
        return () in seen, tested, [(link, (end, frozenset(rests))) for (link, end), rests in moves.items()]

    def accepts(self, state):
        return self.expand(state)[0]

    def moves(self, state):
        return self.expand(state)[2]

    @staticmethod
    def start(program, node):
        return node, frozenset([(program,)])

    def reachable(self, first):
        """The states after one step or more."""
        seen, pending = set(), [first]
        while pending:
            for _, state in self.moves(pending.pop()):
                if state not in seen:
                    seen.add(state)
                    pending.append(state)
        return seen

    def restricted(self, first, restriction):
        """Every walk that the restriction allows, as its links and its nodes."""
        found = []

        def extend(state, links, nodes):
            self.spend()
            if self.accepts(state):
                found.append((links, nodes))
            if restriction == "SIMPLE" and links and nodes[-1] == nodes[0]:
                return
            for link, following in self.moves(state):
                if link.identity is None:
                    raise Unspecified("an attribute on a restricted path")
                repeats = {"TRAIL": link in links, "ACYCLIC": following[0] in nodes,
                           "SIMPLE": following[0] in nodes[1:]}
                if not repeats[restriction]:
                    extend(following, (*links, link), (*nodes, following[0]))

        extend(first, (), (first[0],))
        return found

    def ends(self, first, restriction):
        """Each node where a walk can end, with whether the data shows it, as zero bare steps do not."""
        if restriction:
            reached = {nodes[-1] for links, nodes in self.restricted(first, restriction) if links}
        else:
            reached = {state[0] for state in self.reachable(first) if self.accepts(state)}
        accepts, tested, _ = self.expand(first)
        return ({first[0]: tested} if accepts else {}) | dict.fromkeys(reached, True)

    def between(self, first, end):
        """The states on the walks that end at `end`, each with its moves to others of them."""
        states = self.reachable(first) | {first}
        useful = {state for state in states if state[0] == end and self.accepts(state)}
        while more := {state for state in states - useful if any(to in useful for _, to in self.moves(state))}:
            useful |= more
        return {state: [move for move in self.moves(state) if move[1] in useful] for state in useful}

    def links_between(self, first, end, restriction):
        if restriction:
            return {link for links, nodes in self.restricted(first, restriction) if nodes[-1] == end for link in links}
        return {link for moves in self.between(first, end).values() for link, _ in moves}
