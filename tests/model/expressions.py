"""Conditions, functions and aggregates. The value of an expression is the set of all values that it has."""
import itertools
import math
import operator
import re

import syntax as s
from graph import CLASSES
from scopes import variables_of
from values import GENERATED, Bool, Fault, Link, Object, Unspecified, is_number, kind, number, order


def ordering(test):
    return lambda a, b: kind(a) == kind(b) and test(order(a), order(b))


def on_texts(test):
    return lambda a, b: isinstance(a, str) and isinstance(b, str) and bool(test(a, b))


def arithmetic(operation):
    def apply(*operands):
        if not all(map(is_number, operands)):
            raise Fault()
        try:
            return number(operation(*operands))
        except ZeroDivisionError:
            raise Fault()
    return apply


def remainder(a, b):
    return math.copysign(abs(a) % abs(b), a)


def only_for(types, function):
    def apply(value):
        if not isinstance(value, types) or isinstance(value, Object) and value.class_name == GENERATED:
            raise Unspecified("a function of another kind of value")
        return function(value)
    return apply


TESTS = {
    "=": operator.eq, "<": ordering(operator.lt), "<=": ordering(operator.le), ">": ordering(operator.gt),
    ">=": ordering(operator.ge), "IN": lambda a, b: a in b, "STARTS WITH": on_texts(str.startswith),
    "ENDS WITH": on_texts(str.endswith), "CONTAINS": on_texts(operator.contains),
    "=~": on_texts(lambda a, b: re.fullmatch(b, a)),
}
FUNCTIONS = {
    "+": arithmetic(operator.add), "-": arithmetic(operator.sub), "*": arithmetic(operator.mul),
    "/": arithmetic(operator.truediv), "%": arithmetic(remainder), "abs": arithmetic(abs),
    "greatest": lambda *values: max(values, key=order), "least": lambda *values: min(values, key=order),
    "lower": only_for(str, str.lower), "upper": only_for(str, str.upper), "char_length": only_for(str, len),
    "key": only_for(Object, lambda value: value.key), "type": only_for(Link, lambda link: link.edge),
    "source": only_for(Link, lambda link: link.source), "target": only_for(Link, lambda link: link.target),
    "[]": lambda *values: values,
}


def fold(name, values):
    """An aggregate of a list of values."""
    if name == "count":
        return {len(values)}
    if name == "collect":
        return set(values)
    if name in ("min", "max"):
        return {(min if name == "min" else max)(values, key=order)} if values else set()
    if not all(map(is_number, values)):
        raise Fault()
    total = number(math.fsum(values))
    return {total} if name == "sum" else {number(total / len(values))} if values else set()


def loose_variables(expression):
    """The variables outside any aggregate or `size`."""
    if isinstance(expression, s.Aggregate) or isinstance(expression, s.Op) and expression.name == "size":
        return set()
    if isinstance(expression, (s.Var, s.Exists)):
        return variables_of(expression)
    return set().union(*map(loose_variables, expression.children()))


class Expressions:
    """The part of a Matcher that evaluates expressions."""

    # Something failed whose value the answer does not depend on, so the engine may report it or never meet it.
    may_fail = False

    def holds(self, condition, match):
        values = self.values(condition, match)
        if not all(isinstance(value, Bool) for value in values):
            raise Unspecified("a condition that is not a boolean")
        return Bool.TRUE in values

    def connect(self, word, conditions, match):
        deciding, decided, failure = word == "OR", False, None
        for condition in conditions:
            try:
                decided |= self.holds(condition, match) == deciding
            except Fault as fault:
                self.may_fail, failure = True, fault
        if failure and not decided:
            raise Fault()
        return decided == deciding

    def values(self, expression, match, across=None):
        """`across` are the matches for aggregates over ordinary variables."""
        def of(operand):
            return self.values(operand, match, across)

        match expression:
            case s.Const(value):
                return {value}
            case s.Var(name):
                if isinstance(match[name], Exception):
                    raise Unspecified() if isinstance(match[name], Unspecified) else Fault()
                return match[name] if isinstance(match[name], frozenset) else {match[name]}
            case s.Dot(subject, name):
                subjects = of(subject)
                return {value for owner, value in self.pairs(name) if owner in subjects}
            case s.Exists():
                return {Bool(self.exists(expression, match))}
            case s.Aggregate():
                return self.aggregate(expression, match, across)
            case s.Op("AND" | "OR", operands):
                return {Bool(self.connect(expression.name, operands, match))}
            case s.Op("NOT", [operand]):
                return {Bool(not self.holds(operand, match))}
            case s.Op("<>", operands):
                return of(s.Op("NOT", (s.Op("=", operands),)))
            case s.Op("IS EMPTY", [operand]):
                return {Bool(not of(operand))}
            case s.Op("{}", operands):
                return set().union(*map(of, operands))
            case s.Op("classes", [operand]):
                return {name for name in CLASSES if of(operand) & self.graph.members[name]}
            case s.Op("size", [s.Var(name)]) if not isinstance(match[name], frozenset):
                return {only_for(tuple, len)(value) for value in of(s.Var(name))}
            case s.Op("size", [operand]):
                if any(isinstance(value, tuple) for value in of(operand)):
                    raise Unspecified("the size of a set of tuples")
                return {len(of(operand))}
        combinations = list(itertools.product(*map(of, expression.operands)))
        if expression.name in TESTS:
            return {Bool(any([TESTS[expression.name](*values) for values in combinations]))}
        return {FUNCTIONS[expression.name](*values) for values in combinations}

    def aggregate(self, expression, match, across):
        operand = expression.operand
        match [name
               for name in (loose_variables(operand) if operand else ()) if isinstance(match.get(name), frozenset)]:
            case [name]:
                across = [match | {name: member} for member in match[name]]
            case [] if across is not None:
                pass
            case _:
                raise Unspecified("an aggregate over two variables of groups, or over nothing")
        values = [value for each in across for value in (self.values(operand, each) if operand else [0])]
        return fold(expression.name, list(set(values)) if expression.distinct else values)
