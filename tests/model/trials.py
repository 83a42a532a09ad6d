"""Runs a trial on both the model and the engine, and shrinks one on which they differ."""
import dataclasses
import re
from collections import Counter

import scripts
import syntax as s
from engine import Refusal, creation
from graph import CLASSES, EDGES, Graph
from values import Unspecified


def select(chain, *items):
    return s.Query((s.Select(s.Match((s.Pattern((chain,)),)), items),))


def whole_graph():
    """A script that reads all that is stored, and each edge from both of its ends."""
    a, b, link = s.Var("a"), s.Var("b"), s.Var("e")
    queries = [select(s.Chain(s.Node(a, (name,))), a) for name in CLASSES]
    queries += [select(s.Chain(s.Node(a), (s.Hop(s.Step(name), s.Node(b)),)), a, b) for name in ("n", "m", *EDGES)]
    queries += [select(s.Chain(s.Node(a), (s.Hop(s.Inverse(s.Step(name)), s.Node(b)),)), a, b) for name in EDGES]
    queries += [select(s.Chain(s.Node(a), (s.Hop(s.Step(name), s.Node(b), link=link),)),
                       a, link, b, s.Dot(link, "w"), s.Dot(link, "c")) for name in EDGES]
    return s.Script(tuple(queries))


WHOLE_GRAPH = whole_graph()


@dataclasses.dataclass
class Difference:
    """It showed after `length` scripts. Two with the same `symptom` are taken for the same while shrinking."""
    symptom: str
    detail: str
    length: int = 0


def compare(engine, script, graph, tally):
    """Returns the graph after the script, or a Difference."""
    outcome = scripts.run(script, graph)
    try:
        results = engine.run(str(script))
    except Refusal as refusal:
        first_line = str(refusal).split("\n")[0]
        if not refusal.fair or not (outcome.fault or outcome.may_fail):
            return Difference("refused: " + re.sub(r"\S*[\d'`]\S*", "", first_line)[:80], str(refusal))
        if outcome.fault and not all(word in first_line for word in outcome.fault.args):
            return Difference("another error", f"wanted {outcome.fault.args}, got {refusal}")
        tally["errors"] += 1
        return graph
    if outcome.fault:
        return Difference("not refused", f"wanted an error {outcome.fault.args}, got {results}")
    if len(results) != len(outcome.answers):
        return Difference("wrong number of results", str(results))
    for place, (rows, answer) in enumerate(zip(results, outcome.answers), 1):
        if not answer.allows(rows):
            shown = rows if len(answer.ties) > 1 else sorted(rows)
            subject = script.statements[place - 1] if script is WHOLE_GRAPH else f"result {place}"
            return Difference("wrong state" if script is WHOLE_GRAPH else "wrong rows",
                              f"{subject}\nwanted {answer.example()}\n   got {shown}")
    if script is not WHOLE_GRAPH:
        tally["with rows" if any(results) else "writes" if outcome.graph is not graph else "empty"] += 1
    return outcome.graph


def run_trial(engine, trial, tally=None):
    """The first Difference, or None. `tally` counts how the scripts came out."""
    tally = Counter() if tally is None else tally
    graph = Graph(trial.facts)
    try:
        engine.load(trial.facts)
    except Refusal as refusal:
        return Difference("not loaded", str(refusal))
    for length, script in enumerate(trial.scripts, 1):
        if script.reopen_first:
            engine.reopen()
        try:
            after = compare(engine, script, graph, tally)
        except Unspecified:
            tally["skipped"] += 1
            continue
        if isinstance(after, Graph) and (script.reopen_first or script.all(s.Modification)):
            after = compare(engine, WHOLE_GRAPH, after, tally)
        if isinstance(after, Difference):
            return dataclasses.replace(after, length=length)
        graph = after
    return None


def simpler(tree):
    """Every tree that is one small change simpler."""
    for family in (s.Path, s.Expression, s.Pattern, s.Part):
        if isinstance(tree, family):
            yield from (other for other in tree.all(family) if other is not tree)
    if isinstance(tree, s.Chain) and tree.hops:
        yield s.Chain(tree.hops[0].node, tree.hops[1:])
    for field in dataclasses.fields(tree):
        value = getattr(tree, field.name)
        options = [] if field.default in (dataclasses.MISSING, value) else [field.default]
        if isinstance(value, s.Tree):
            options += simpler(value)
        elif isinstance(value, tuple) and not isinstance(tree, s.Const):
            fixed = isinstance(tree, s.Op) and tree.name != "{}" or len(value) == 1 and field.default != ()
            size = 0 if fixed else max(len(value) // 2, 1)
            while size:
                options += [value[:start] + value[start + size:] for start in range(0, len(value), size)]
                size //= 2
            options += [(*value[:place], other, *value[place + 1:]) for place, item in enumerate(value)
                        if isinstance(item, s.Tree) for other in simpler(item)]
        yield from (dataclasses.replace(tree, **{field.name: option}) for option in options)


def shrink(engine, trial, difference):
    """A trial with the same symptom that no one change makes simpler, and its Difference."""
    trial = dataclasses.replace(trial, scripts=trial.scripts[:difference.length])
    candidates, tried, skip = [dataclasses.replace(trial, scripts=trial.scripts[-1:])], set(), 0
    candidates += simpler(trial)
    while True:
        # Changes before the last one that worked have just failed, so they are tried last.
        for place, candidate in [*enumerate(candidates)][skip:] + [*enumerate(candidates)][:skip]:
            if candidate == trial or candidate in tried:
                continue
            tried.add(candidate)
            try:
                found = run_trial(engine, candidate)
            except (AttributeError, LookupError, TypeError, ValueError):  # The change made nonsense of the tree.
                continue
            if found and found.symptom == difference.symptom:
                trial, difference, skip = candidate, found, place
                candidates = list(simpler(trial))
                break
        else:
            return trial, difference


def report(trial, difference):
    steps = [("// reopen the database\n" * script.reopen_first) + f"{script};" for script in trial.scripts]
    return "\n".join([f"// {difference.symptom}", creation(trial.facts) + ";", "//", *steps, difference.detail])
