"""The model's database: plain sets, with no index and nothing shared with the engine."""
import copy
from collections import defaultdict

from values import Link, Object

# Every graph has these names, even where they are empty. `n` and `w` mostly hold one number, of a node and of a link.
CLASSES = ("A", "B", "N", "O")
EDGES = ("r", "s", "t")
ATTRIBUTES = ("n", "m", "w", "c")


class Graph:
    def __init__(self, facts=()):
        self.members = {name: set() for name in CLASSES}
        self.links = {name: set() for name in EDGES}
        self.attributes = defaultdict(set)  # By subject and name.
        self.views = []
        self.declarations = []
        self.serial = 0
        for fact in sorted(facts, key=lambda fact: bool(fact.attributes)):
            self._add(fact)

    def _add(self, fact):
        subject = fact.source.value
        for end in (fact.source, fact.target):
            if end and isinstance(end.value, Object):
                self.members[end.value.class_name].add(end.value)
        if fact.edge:
            if not fact.attributes and self.joins(subject, fact.edge, fact.target.value):
                return
            subject = self.new_link(subject, fact.edge, fact.target.value)
            self.links[fact.edge].add(subject)
        for name in fact.classes:
            self.members[name].add(subject)
        for attribute in fact.attributes:
            self.attributes[subject, attribute.name] = {item.value for item in attribute.value.operands}

    def copy(self):
        twin = copy.copy(self)
        twin.members = {name: set(members) for name, members in self.members.items()}
        twin.links = {name: set(links) for name, links in self.links.items()}
        twin.attributes = defaultdict(set, {key: set(values) for key, values in self.attributes.items() if values})
        twin.views = list(self.views)
        twin.declarations = list(self.declarations)
        return twin

    def new_link(self, source, edge, target):
        self.serial += 1
        return Link(edge, source, target, self.serial)

    def new_object(self, class_name):
        self.serial += 1
        return Object(class_name, str(self.serial))

    def joins(self, source, edge, target):
        return any((link.source, link.target) == (source, target) for link in self.links[edge])

    def values(self, subject, name):
        return self.attributes.get((subject, name), set())

    def nodes(self):
        ends = {end for name in EDGES for link in self.links[name] for end in (link.source, link.target)}
        return ends.union(*(self.members[name] for name in CLASSES))

    def pairs(self, name):
        """The relation of any name."""
        if name in self.members:
            return {(member, member) for member in self.members[name]}
        if name in self.links:
            return {(link.source, link.target) for link in self.links[name]}
        return {(subject, value) for (subject, key), values in self.attributes.items() if key == name
                for value in values}
