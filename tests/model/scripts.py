"""Runs a script on the model."""
from dataclasses import dataclass

import syntax as s
from definitions import matcher_for
from graph import Graph
from matching import Matcher
from results import Answer, answer, rows_of, spell_row
from updates import Changes, enforce
from values import Fault, Unspecified


@dataclass
class Outcome:
    """With a `fault` the script must fail. With `may_fail` it may, and if it does not then all else must hold."""
    graph: Graph
    answers: list
    fault: Fault | None = None
    may_fail: bool = False


def modify(statement, matcher, outcome):
    matches = matcher.match(statement.match)
    changes = Changes(matcher, outcome.graph)
    for update in statement.updates:
        changes.gather(update, matches)
    outcome.graph = changes.apply()
    if statement.items:
        after = Matcher(outcome.graph, set())
        after.plain, after.grouped = matcher.plain, matcher.grouped
        outcome.answers.append(Answer([list(map(spell_row, rows_of(after, matches, statement.items)))]))
        matcher.may_fail |= after.may_fail


def run(script, graph):
    """Leaves `graph` as it is. Raises Unspecified where there is no one right outcome."""
    outcome, definitions = Outcome(graph, []), []
    try:
        for statement in script.statements:
            match statement:
                case s.Definition(view=False):
                    definitions.append(statement)
                case s.Definition():
                    outcome.graph = outcome.graph.copy()
                    outcome.graph.views.append(statement)
                    check_unread({statement.name}, outcome.graph)
                case s.Declaration():
                    if any(other.name == statement.name for other in outcome.graph.declarations):
                        raise Unspecified("a second declaration")
                    outcome.graph = outcome.graph.copy()
                    outcome.graph.declarations.append(statement)
                case _:
                    matcher = matcher_for(statement, outcome.graph, definitions)
                    if isinstance(statement, s.Query):
                        outcome.answers.append(answer(matcher, statement))
                    else:
                        modify(statement, matcher, outcome)
                    outcome.may_fail |= matcher.may_fail
            enforce(outcome.graph)
        check_unread({definition.name for definition in definitions}, outcome.graph, definitions)
    except Fault as fault:
        # Whatever else may fail can be the one that is reported.
        return Outcome(graph, [], Fault() if outcome.may_fail or len(script.statements) > 1 else fault)
    return outcome


def check_unread(names, graph, definitions=()):
    """A faulty definition that nothing reads may be refused or let be."""
    try:
        if names:
            matcher_for(s.Join("|", tuple(map(s.Step, names))), graph, definitions)
    except Fault:
        raise Unspecified("a faulty definition that is not read")
