"""YIELD: by listing the paths where there are finitely many, and else by trying ever longer walks."""
import functools
import graphlib
import operator

from values import Fault, Unspecified, is_number, number

# How to choose among paths, how to combine the weights along one, and the value of zero steps.
FORMS = {
    "min(length)": (min, operator.add, 0),
    "max(length)": (max, operator.add, 0),
    "min(sum(@))": (min, operator.add, 0),
    "max(sum(@))": (max, operator.add, 0),
    "max(min(@))": (max, min, None),
    "min(max(@))": (min, max, None),
    "max(product(@))": (max, operator.mul, 1),
    "sum(product(@))": (sum, operator.mul, 1),
    "count(*)": (sum, lambda count, _: count, 1),
    "shortest()": (min, operator.add, 0),
    "shortest(@)": (min, operator.add, 0),
}


def has_cycle(moves):
    try:
        graphlib.TopologicalSorter({state: [to for _, to in onward] for state, onward in moves.items()}).prepare()
    except graphlib.CycleError:
        return True
    return False


class Summary:
    """One summary of the paths from the state `first` to the node `end`."""

    def __init__(self, walks, summary, first, end):
        self.walks, self.summary, self.first, self.end = walks, summary, first, end
        self.choose, self.combine, self.unit = FORMS[summary.form]

    def weight(self, link):
        if link.identity is None:
            raise Unspecified("an attribute on a summarised path")
        if "@" not in self.summary.form:
            return 1
        values = list(self.walks.graph.values(link, self.summary.weight))
        if len(values) != 1 or not is_number(values[0]):
            raise Fault(self.summary.weight)
        return values[0]

    def extend(self, value, link):
        return self.weight(link) if value is None else self.combine(value, self.weight(link))

    def is_last(self, state):
        return state[0] == self.end and self.walks.accepts(state)

    def list_paths(self, moves):
        pending = [(self.first, (), (self.first[0],))]
        while pending:
            state, links, nodes = pending.pop()
            self.walks.spend()
            if self.is_last(state):
                yield links, nodes
            pending += [(to, (*links, link), (*nodes, to[0])) for link, to in moves[state]]

    def of_paths(self, paths):
        scored = [(functools.reduce(self.extend, links, self.unit), nodes) for links, nodes in paths]
        if any(value is None for value, _ in scored):
            raise Unspecified("the least or greatest of no weights")
        best = self.choose(value for value, _ in scored)
        if not self.summary.form.startswith("shortest"):
            return number(best)
        witnesses = {nodes for value, nodes in scored if value == best}
        if len(witnesses) > 1:
            raise Unspecified("several shortest paths")
        return witnesses.pop()

    def of_cycles(self, moves):
        weights = [self.weight(link) for onward in moves.values() for link, _ in onward]
        if "product" in self.summary.form and (min(weights) <= 0 or self.choose is sum and min(weights) < 1):
            raise Unspecified("products round a cycle that may converge or change sign")
        if self.unit is None and self.is_last(self.first):
            raise Unspecified("the least or greatest of no weights")
        if self.choose is sum:
            raise Fault("cycle")
        best = {self.first: self.unit}
        for _ in range(len(moves) + 2):
            before = dict(best)
            for state, value in before.items():
                for link, to in moves[state]:
                    offer = self.extend(value, link)
                    best[to] = offer if best.get(to) is None else self.choose(best[to], offer)
            if best == before:
                break
        else:
            raise Fault("cycle")
        if not self.summary.form.startswith("shortest"):
            return number(self.choose(value for state, value in best.items() if self.is_last(state)))
        tight = {state: [(link, to) for link, to in onward if self.extend(best[state], link) == best[to]]
                 for state, onward in moves.items()}
        if has_cycle(tight):
            raise Unspecified("several shortest paths")
        return self.of_paths(self.list_paths(tight))

    def value(self, restriction):
        if restriction:
            paths = self.walks.restricted(self.first, restriction)
            return self.of_paths([path for path in paths if path[1][-1] == self.end])
        moves = self.walks.between(self.first, self.end)
        try:
            return self.of_cycles(moves) if has_cycle(moves) else self.of_paths(self.list_paths(moves))
        except Fault as fault:
            # With both a bad weight and a cycle, either may be reported.
            raise Fault() if has_cycle(moves) and fault.args != ("cycle",) else fault
