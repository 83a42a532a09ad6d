"""RETURN: rows from matches, and what an answer must look like where the order is partly open."""
import itertools
from collections import Counter
from dataclasses import dataclass

import syntax as s
from expressions import loose_variables
from matching import WITNESS
from scopes import check_expression, own_aggregates, variables_of
from values import Fault, Unspecified, order, spell


def spell_row(row):
    return " | ".join(map(spell, row))


@dataclass
class Answer:
    """Rows in `ties`: the ties are in order, the rows of each in any. Only those from `begin` to `end` are given."""
    ties: list
    begin: int = 0
    end: int | None = None

    def example(self):
        return [row for tie in self.ties for row in sorted(tie)][self.begin:self.end]

    def allows(self, rows):
        places = [place for place, tie in enumerate(self.ties) for _ in tie][self.begin:self.end]
        offered = Counter((place, row) for place, tie in enumerate(self.ties) for row in tie)
        return len(rows) == len(places) and not Counter(zip(places, rows)) - offered


def goes_across(matcher, expression):
    return any(not item.operand or not loose_variables(item.operand) & matcher.grouped
               for item in own_aggregates(expression))


def cell(matcher, item, match, across=None):
    values = matcher.values(item, match, across)
    if isinstance(item, s.Var) and item.name in matcher.grouped or getattr(item, "name", "") in ("collect", "{}"):
        return frozenset(values)
    return frozenset(values) if len(values) > 1 else next(iter(values), None)


def rows_of(matcher, matches, items, keys=()):
    """Each row, followed by its values for the keys."""
    for item in (*items, *keys):
        check_expression(item, matcher.plain, matcher.grouped, sets_allowed=True)
    fixed = [item for item in items if not goes_across(matcher, item)]
    if len(fixed) == len(items):
        selected = sorted(variables_of(*items) & (matcher.plain | matcher.grouped))
        if not variables_of(*keys) <= set(selected):
            raise Unspecified("a key over a variable that is not selected")
        distinct = {tuple(match[name] for name in selected): match for match in matches}
        return [tuple(cell(matcher, item, match) for item in (*items, *keys)) for match in distinct.values()]
    if not set(keys) <= set(items) or any(loose_variables(item) for item in items if item not in fixed):
        raise Unspecified("a variable that is neither grouped by nor aggregated")
    groups = {} if fixed else {(): []}
    for match in matches:
        groups.setdefault(tuple(cell(matcher, item, match) for item in fixed), []).append(match)
    if not matches and fixed and not variables_of(*fixed):
        raise Unspecified("grouping nothing by a constant")
    return [tuple(cell(matcher, item, group[0] if group else {}, group) for item in (*items, *keys))
            for group in groups.values()]


def branch_rows(matcher, branch, keys):
    matches = matcher.match(branch.match)
    if not branch.items:
        return list({(link.source, link.edge, link.target) for match in matches for link in match[WITNESS]
                     if link.identity is not None})
    rows = rows_of(matcher, matches, branch.items, keys)
    if branch.distinct and not set(keys) <= set(branch.items):
        raise Unspecified("DISTINCT, ordered by something else")
    return list(set(rows)) if branch.distinct else rows


def answer(matcher, query):
    keys = tuple(key.expression for key in query.keys)
    first = query.branches[0].items
    if len({len(branch.items) for branch in query.branches}) > 1 or keys and (len(query.branches) > 1 or not first):
        raise Unspecified("columns that do not fit")
    try:
        rows = [row for branch in query.branches for row in branch_rows(matcher, branch, keys)]
    except Fault:
        if query.limit is None and query.skip is None:
            raise
        raise Unspecified("an error in rows that may be left out")
    if len(query.branches) > 1:
        rows = list(set(rows))
    width = len(first) or 3
    for place, key in reversed(list(enumerate(query.keys, width))):
        present = [row for row in rows if row[place] is not None]
        rows = sorted(present, key=lambda row: order(row[place]), reverse=key.descending) + [
            row for row in rows if row[place] is None]
    ties = [[spell_row(row[:width]) for row in tie] for _, tie in itertools.groupby(rows, lambda row: row[width:])]
    begin = query.skip or 0
    return Answer(ties, begin, None if query.limit is None else begin + query.limit)
