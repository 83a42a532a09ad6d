"""Updates, and the declarations that they must keep."""
import dataclasses
from collections import defaultdict

import syntax as s
from expressions import loose_variables
from matching import Matcher
from results import goes_across
from scopes import check_expression, variables_of
from values import GENERATED, Fault, Link, Object, Unspecified


def is_set(expression):
    return isinstance(expression, s.Op) and expression.name == "{}"


def variables_outside_sets(tree):
    if isinstance(tree, s.Expression):
        return set() if is_set(tree) else loose_variables(tree)
    return set().union(*map(variables_outside_sets, tree.children()))


class Changes:
    """What the updates of one statement ask for, all judged by the state before it."""

    def __init__(self, matcher, graph):
        self.matcher, self.before, self.after = matcher, graph, graph.copy()
        self.joined, self.left, self.links, self.bare, self.deleted = set(), set(), set(), set(), set()
        self.values = {sign: defaultdict(set) for sign in ("=", "+=", "-=")}
        self.single = set()
        self.merged = set()

    def one(self, expression, match):
        [value] = self.matcher.values(expression, match)
        return value

    def gather(self, update, matches):
        matcher = self.matcher
        new = variables_of(*(node.term for node in update.all(s.Node))) - matcher.plain - matcher.grouped
        for expression in update.all(s.Expression):
            if expression != s.ANY:
                check_expression(expression, matcher.plain | new, matcher.grouped, sets_allowed=True)
            if goes_across(matcher, expression):
                raise Unspecified("an aggregate across matches in an update")
        if any(not node.classes for node in update.all(s.Node) if not node.term or variables_of(node.term) & new):
            raise Unspecified("a new object without a class")
        match list(variables_outside_sets(update) & matcher.grouped):
            case [name] if any(name in variables_of(item) for item in update.all(s.Expression)
                               if is_set(item) or isinstance(item, s.Aggregate)):
                raise Unspecified("a group's variable both member by member and as a whole")
            case [name]:
                for match in matches:
                    created = {}
                    if not match[name] and isinstance(update, s.Addition):
                        raise Unspecified("an addition for a group without members")
                    for member in match[name]:
                        self.note(update, match | {name: member}, created)
            case []:
                for match in matches:
                    self.note(update, match, {})
            case _:
                raise Fault()

    def note(self, update, match, created):
        if isinstance(update, s.Addition):
            if update.verb == "CREATE" or self.is_missing(update, match):
                self.add(update.chain, match, created if update.verb == "CREATE" else {})
            return
        subject = self.one(update.subject, match)
        if isinstance(subject, Link) and subject.edge not in self.before.links:
            if isinstance(update, s.Assignment):
                raise Unspecified("a write to a defined link, which may change nothing")
            raise Fault("defined")
        if isinstance(update, s.Assignment):
            self.assign(subject, update.name, update.sign, update.value, match)
        elif isinstance(update, s.Deletion):
            self.deleted.add(subject)
        else:
            (self.joined if update.verb == "SET" else self.left).add((subject, update.name))

    def assign(self, subject, name, sign, expression, match):
        self.values[sign][subject, name] |= self.matcher.values(expression, match)
        if not is_set(expression):
            self.single.add((subject, name))

    def is_missing(self, merge, match):
        """Whether the pattern of a MERGE is yet to be added for this choice of nodes and values."""
        def fix(tree):
            values = [self.matcher.values(item.value, match) for item in tree.attributes]
            if any(len(each) != 1 for each in values):
                raise Unspecified("MERGE of an attribute without exactly one value")
            return dataclasses.replace(tree, attributes=tuple(
                s.Attribute(item.name, s.Const(*each)) for item, each in zip(tree.attributes, values)))

        def fix_node(node):
            bound = isinstance(node.term, s.Var) and node.term.name in match
            return dataclasses.replace(fix(node), term=s.Const(match[node.term.name]) if bound else node.term)

        chain = s.Chain(fix_node(merge.chain.first), tuple(
            dataclasses.replace(hop, path=fix(hop.path), node=fix_node(hop.node)) for hop in merge.chain.hops))
        if not chain.hops and isinstance(merge.chain.first.term, s.Const):
            value = merge.chain.first.term.value
            if isinstance(value, Object) and value not in self.before.members[value.class_name]:
                return True
        if (id(merge), chain) in self.merged:
            return False
        self.merged.add((id(merge), chain))
        return not Matcher(self.before, set()).match(s.Match((s.Pattern((chain,)),)))

    def add(self, chain, match, created):
        values = []
        for place, node in enumerate(chain.nodes()):
            if isinstance(node.term, s.Const) or node.term and node.term.name in match:
                value = self.one(node.term, match)
                if isinstance(node.term, s.Const) and isinstance(value, Object):
                    self.joined.add((value, value.class_name))
            else:
                value = created.setdefault(node.term or place, self.after.new_object(GENERATED))
            values.append(value)
            self.joined |= {(value, name) for name in node.classes}
            for item in node.attributes:
                self.assign(value, item.name, "=", item.value, match)
        for hop, left, right in zip(chain.hops, values, values[1:]):
            source, target = (right, left) if hop.arrow == "<-" else (left, right)
            if not hop.path.attributes:
                self.bare.add((source, hop.path.name, target))
                continue
            link = self.after.new_link(source, hop.path.name, target)
            self.links.add(link)
            for item in hop.path.attributes:
                self.assign(link, item.name, "=", item.value, match)

    def apply(self):
        graph = self.after
        if any(len(self.values["="][key]) > 1 for key in self.single):
            raise Fault("{")
        for link in self.deleted:
            if isinstance(link, Link):
                graph.links.get(link.edge, set()).discard(link)
        for member, name in self.left:
            graph.members[name].discard(member)
        for key in self.values["="]:
            graph.attributes[key] = set()
        for key, values in self.values["-="].items():
            graph.attributes[key] -= values

        for key, values in (*self.values["="].items(), *self.values["+="].items()):
            graph.attributes[key] |= values
        for member, name in self.joined:
            graph.members[name].add(member)
        bare = {triple for triple in self.bare if not graph.joins(*triple)}
        if bare & {(link.source, link.edge, link.target) for link in self.links}:
            raise Unspecified("a pair added both with attributes and without")
        for link in (*self.links, *(graph.new_link(*triple) for triple in bare)):
            graph.links[link.edge].add(link)

        for members in graph.members.values():
            members -= self.deleted
        for links in graph.links.values():
            links -= {link for link in links if {link.source, link.target} & self.deleted}
        for subject, name in list(graph.attributes):
            if subject in self.deleted or isinstance(subject, Link) and subject not in graph.links.get(subject.edge,
                                                                                                       ()):
                del graph.attributes[subject, name]
        return graph


def enforce(graph):
    """Fails unless the graph keeps all of its declarations."""
    for declaration in graph.declarations:
        links = graph.links.get(declaration.name, ())
        match declaration.rule.strip("()").split():
            case ["SINGLE"]:
                kept = len(graph.pairs(declaration.name)) == len({link.source for link in links})
            case ["FROM", source, "TO", target]:
                kept = all(link.source in graph.members[source] and link.target in graph.members[target]
                           for link in links)
            case [name, *type_words]:
                cells = [graph.values(subject, name) for subject in graph.members.get(declaration.name, links)]
                wanted = {"INT": int, "FLOAT": (int, float), "STRING": str}[type_words[-1]]
                kept = all((len(cell) <= 1 or "SET" in type_words) and all(isinstance(value, wanted) for value in cell)
                           for cell in cells)
        if not kept:
            raise Fault()
