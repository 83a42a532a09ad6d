#!/usr/bin/python3
"""Random databases with awkward names and values, through an export and a load.

The databases are made and read back through the API, so no reader or writer of files vouches for another.
ROUND_TRIP_SEEDS=100..200 tries other seeds.
"""
import os
import random
import unittest
from collections import Counter

import harness
from loads import LoadCase

graph, value = harness.proto("graph_pb2"), harness.proto("value_pb2")
database, service = harness.proto("database_pb2"), harness.proto("tarski_pb2_grpc")

SEEDS = range(*map(int, os.environ.get("ROUND_TRIP_SEEDS", "0..15").split("..")))
PIECES = ["a", "Z", "7", "007", "_", " ", "\t", "\n", "\r\n", "\0", "\x1b[2J", "\x7f", "\x85", "'", '"', "`", "\\",
          "\\n", "\\u0041", "#", ",", ":", ";", "{", "]", "(", "//", "/*", "<", "]]>", "&amp;", "=", "é", "漢", "😀",
          "\u00a0", "\u2028", "\u202e", "\ufeff", "\uffff", "END", "true", "DATE", "SINGLE", "FROM", "label", "labels",
          "labelE"]
NUMBERS = [0, -1, 7, 2**63 - 1, -2**63, 0.1, -2.5, 1e300, 5e-324, 1e19, 1 / 3]


class Generator(random.Random):
    def text(self, least=0):
        return "".join(self.choices(PIECES, k=self.randint(least, 3)))

    def value(self, depth=0):
        kind = self.randrange(7 if depth < 2 else 6)
        if kind == 0:
            return value.Value(boolean=self.random() < 0.5)
        if kind == 1:
            number = self.choice(NUMBERS)
            return value.Value(real=number) if isinstance(number, float) else value.Value(integer=number)
        if kind == 2:
            return value.Value(date=self.choice([0, -719162, 2932896, self.randrange(30000)]))
        if kind == 3:
            return value.Value(object={"class_name": self.text(1), "key": self.text()})
        if kind == 6:
            return value.Value(tuple={"values": [self.value(depth + 1) for _ in range(self.randint(1, 3))]})
        return value.Value(text=self.text())

    def cells(self, names, rows):
        """For each attribute a column whose cells hold no, one or two values."""
        def cell():
            return self.choice([value.Value(), self.value(), value.Value(set={"values": [self.value(), self.value()]})])
        return [{"name": name, "cells": {"values": {"values": [cell() for _ in range(rows)]}}} for name in names]

    def parts(self):
        names = self.sample(sorted({self.text(1) for _ in range(30)}), 11)
        classes, edges, attributes, (empty, typed, ruled) = names[:2], names[2:5], names[5:8], names[8:]
        pool = [self.value() for _ in range(6)]

        def nodes(rows):
            return {"values": {"values": self.choices(pool, k=rows)}}
        for name in classes:
            yield {"nodes": {"classes": [name], "nodes": nodes(3), "attributes": self.cells(attributes[:2], 3)}}
        for name in edges[:2]:
            yield {"edges": {"edge": name, "sources": nodes(5), "targets": nodes(5)}}
        for name in edges[1:]:
            yield {"edges": {"edge": name, "sources": nodes(12), "targets": nodes(12), "links": True,
                             "attributes": self.cells(attributes[1:], 12)}}
        rules = [{"name": typed, "type": self.randint(1, 5), "is_set": self.random() < 0.5}]
        yield {"relation": {"name": empty, "kind": graph.RELATION_KIND_CLASS, "attributes": rules}}
        yield {"relation": {"name": ruled, "kind": graph.RELATION_KIND_EDGE, "single": True, "attributes": rules,
                            "ends": [{"from_class": name, "to_class": empty} for name in classes]}}


def cells_of(column):
    def texts(packed):
        ends = [sum(packed.lengths[:i]) for i in range(len(packed.lengths) + 1)]
        return [packed.utf8[start:end].decode() for start, end in zip(ends, ends[1:])]
    return [*column.values.values, *(value.Value(integer=number) for number in column.integers.integers),
            *(value.Value(text=text) for text in texts(column.texts)),
            *(value.Value(object={"class_name": column.objects.class_name, "key": key})
              for key in texts(column.objects.keys))]


def attributes_of(batch, row):
    cells = ((column.name, cells_of(column.cells)[row]) for column in batch.attributes)
    return frozenset((name, str(item)) for name, cell in cells
                     for item in (cell.set.values if cell.HasField("set") else [cell]) if item.WhichOneof("kind"))


def content(server):
    """The declarations and views of a database, and its data, each as a multiset of facts."""
    schema, data = Counter(), Counter()
    for reply in service.TarskiStub(server.channel()).Export(database.ExportRequest()):
        nodes, edges = reply.part.nodes, reply.part.edges
        if reply.part.WhichOneof("part") in ("relation", "view"):
            schema[str(reply.part)] += 1
        for row, node in enumerate(cells_of(nodes.nodes)):
            data.update((fact, str(node)) for fact in [*nodes.classes, *attributes_of(nodes, row)])
        for row, ends in enumerate(zip(cells_of(edges.sources), cells_of(edges.targets))):
            data[edges.edge, *map(str, ends), attributes_of(edges, row)] += 1
    return schema, data


class RoundTrip(LoadCase):
    def copy(self, server, name):
        """The content and the dump of a new database that was loaded from an export."""
        server.ok("export", self.folder / name)
        with harness.Server(self.fresh().path) as copy:
            copy.ok("load", self.folder / name)
            return content(copy), copy.ok("export", "-").stdout

    def test_a_dump_keeps_everything_and_graphml_the_data(self):
        for seed in SEEDS:
            with self.subTest(seed=seed), harness.Server(self.fresh().path) as server:
                requests = [*(database.LoadRequest(part=part) for part in Generator(seed).parts()),
                            database.LoadRequest(commit=True)]
                service.TarskiStub(server.channel()).Load(iter(requests))
                original, dump = content(server), server.ok("export", "-").stdout
                self.assertGreater(original[1].total(), 30)
                self.assertNotRegex(dump, "[\0-\t\x0b-\x1f\x7f-\x9f\u202e]")
                self.assertEqual(self.copy(server, "g.dump"), (original, dump))
                self.assertEqual(self.copy(server, "g.graphml")[0][1], original[1])

    def test_views_and_generated_objects(self):
        original = self.fresh()
        original.ok("query", """CREATE (1)-[:`an edge`]->(2)-[:`an edge`]->('it\\'s'), (:Note {text: 'old'});
                                MATCH (a)-[:`an edge`]->(b) // a comment
                                WHERE b <> 'x\\n' CREATE VIEW (a)-[:far]->(b);
                                MATCH (a)-[:far/far]->(b) CREATE VIEW (a)-[:far]->(b)""")
        dump = original.ok("export", "-").stdout
        self.load("g.dump", dump.replace("\n", "\r\n").encode("utf-16"))
        self.assertEqual(self.db.ok("export", "-").stdout, dump)
        self.assertCountEqual(self.db.query("MATCH (1)-[:far]->(b) RETURN b"), [[2], ["it's"]])
        self.db.ok("query", "CREATE (:Note {text: 'new'})")
        self.assertEqual(self.db.query("MATCH (n:Note) RETURN count(*)"), [[2]])

    def test_a_damaged_dump_is_refused(self):
        start = "TARSKI DUMP 1\nPAIRS e\n  1 2\n"
        for dump, words in [(start, "cut off"), (start + "  1 'a\nEND", "line 4.*never closed"),
                            (start + "  1 2 3\nEND", "line 4.*end of the line"), ("TARSKI DUMP 2\nEND", "version")]:
            with self.subTest(words):
                self.assertRegex(self.refusal("g.dump", dump), words)


if __name__ == "__main__":
    unittest.main()
