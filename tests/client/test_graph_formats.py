#!/usr/bin/python3
"""GraphML, Turtle and N-Triples, in and out."""
import gzip
import re
import unittest
from xml.etree import ElementTree

from loads import LoadCase, facts


def graphml(body, keys="", default="directed"):
    return (f'<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}\n'
            f'<graph edgedefault="{default}">\n{body}\n</graph></graphml>\n')


FRIENDS = graphml('<edge source="a" target="b"><data key="w">0.5</data></edge>'
                  '<node id="a"><data key="n">Zoë &amp; <![CDATA[<co>]]></data><data key="y"> 30 </data></node>'
                  '<node id="b"><data key="n">007</data></node>',
                  '<key id="n" for="node" attr.name="name" attr.type="string"/>'
                  '<key id="y" for="node" attr.name="age" attr.type="int"><default>1</default></key>'
                  '<key id="w" for="edge" attr.name="weight" attr.type="double"/>')


class Graphml(LoadCase):
    def test_types_and_defaults_however_the_file_is_saved(self):
        expected = {"MEMBERS Node": ["Node#a", "Node#b"], "VALUES name": ["Node#a 'Zoë & <co>'", "Node#b '007'"],
                    "VALUES age": ["Node#a 30", "Node#b 1"], "LINKS edge": ["Node#a Node#b {weight: 0.5}"]}
        for way, content in {"plain": FRIENDS, "UTF-16": FRIENDS.encode("utf-16"),
                             "gzip": gzip.compress(FRIENDS.encode()),
                             "Latin-1": FRIENDS.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
                             "a stale declaration": FRIENDS.encode("cp1252"),
                             "Windows": "\ufeff\r\n" + FRIENDS.replace("\n", "\r\n")}.items():
            with self.subTest(way):
                self.assertEqual(self.load("g.xml", content), expected)

    def test_flags_name_the_class_and_the_edge(self):
        found = self.load("g.graphml", FRIENDS, "--class", "P", "--type", "knows")
        self.assertEqual(found["LINKS knows"], ["P#a P#b {weight: 0.5}"])

    def test_labels_parallel_edges_and_nested_graphs(self):
        found = self.load("g.graphml", graphml(
            '<node id="a" labels=":Person:Actor"><graph><node id="b"/></graph></node>' +
            '<edge source="a" target="b" label="r"/>' * 2 + '<edge source="b" target="a"/>', default="undirected"))
        self.assertEqual(found, {"MEMBERS Person": ["Person#a"], "MEMBERS Actor": ["Person#a"],
                                 "MEMBERS Node": ["Node#b"], "LINKS r": ["Person#a Node#b"] * 2,
                                 "PAIRS edge": ["Node#b Person#a"]})
        self.assertRegex(self.said, "(?s)3 undirected edges.*nesting")

    def test_a_fault_gives_its_line(self):
        for body, words in [('<node id="a"><data key="y">old</data></node>', "'old' is no INT"),
                            ('<node id="a"/><edge source="a" target="z"/>', "'z'"), ("<node/>", "no id"),
                            ('<node id="a"/><node id="a"/>', "two nodes"), ("<hyperedge/>", "hyperedge"),
                            ('<node id="a"></edge>', "bad XML")]:
            with self.subTest(words):
                message = self.refusal("g.graphml", graphml(body, '<key id="y" for="node" attr.type="int"/>'))
                self.assertRegex(message, f"g.graphml, line 4.*{words}")
        self.assertIn("ends too soon", self.refusal("g.graphml", FRIENDS[:FRIENDS.index("</graph>")]))

    def test_an_entity_reads_no_other_file(self):
        other = self.write("other.txt", "private")
        content = (f'<!DOCTYPE graphml [<!ENTITY x SYSTEM "{other}">]>'
                   '<graphml><graph><node id="a"><data key="k">&x;</data></node></graph></graphml>')
        self.assertIn("external entity", self.refusal("g.graphml", content))

    def test_an_export_is_plain_graphml(self):
        self.edges('from,to,km\n"<a> & ""b""",c,5\n')
        self.db.ok("export", self.folder / "out.graphml")
        root = ElementTree.parse(self.folder / "out.graphml")
        names = {key.get("id"): (key.get("attr.name"), key.get("attr.type")) for key in root.findall("{*}key")}
        edge = root.find(".//{*}edge")
        self.assertEqual((edge.get("source"), edge.get("target")), ('<a> & "b"', "c"))
        self.assertEqual({names[data.get("key")]: data.text for data in edge},
                         {("labelE", "string"): "e", ("km", "long"): "5"})


ZOO = """@prefix ex: <http://example.org/zoo#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
ex:Dog rdfs:subClassOf ex:Mammal ; rdfs:label "dog"@en, "Hund"@de .
ex:Mammal rdfs:subClassOf ex:Animal .
ex:rex a ex:Dog ; ex:age 3 .
"""
XSD = "http://www.w3.org/2001/XMLSchema#"


class Rdf(LoadCase):
    def exported(self):
        return sorted(self.db.ok("export", "-", "--format", "ntriples").stdout.split("\n")[:-1])

    def test_names_are_short(self):
        self.load("zoo.ttl", ZOO)
        self.assertCountEqual(self.db.query("MATCH (x:Dog)-[:type/subClassOf+]->(c) RETURN c, x.age"),
                              [[{"object": "ex#Mammal"}, 3], [{"object": "ex#Animal"}, 3]])
        self.assertEqual(self.db.query("MATCH (ex#Dog)-[:label{rdf_language: 'de'}]->(l) RETURN l"), [["Hund"]])

    def test_every_literal_comes_back_as_it_was(self):
        typed = [("1", "integer"), ("01", "integer"), ("1", "int"), ("1.0", "decimal"), ("1E3", "double"),
                 ("INF", "double"), ("1", "boolean"), ("2020-02-29", "date"), ("x", "date"), ("chat", "string"),
                 ("123456789012345678901234567890", "integer"), ("0.1234567890123456789012", "decimal")]
        objects = ['"chat"', '"chat"@fr', '"chat"@en-GB', '""', r'"a\"\\\n\u0000é"', '"5"^^<urn:unit:kg>',
                   "<urn:x:é>", *(f'"{text}"^^<{XSD}{kind}>' for text, kind in typed)]
        lines = [f"<http://example.org/s> <http://example.org/p> {item} ." for item in objects]
        self.load("t.nt", "\n".join(lines + lines))
        self.assertEqual(self.exported(), sorted(lines))

    def test_later_loads_agree_on_names_and_take_none_that_is_used(self):
        self.nodes("id,name\n1,Ann\n")
        lines = [f"<http://{host}.example/s> <http://{host}.example/name> <http://a.example/o> ." for host in "ab"]
        for line in lines + lines:
            self.db.ok("load", self.write("t.nt", line))
        self.assertEqual(facts(self.db)["VALUES name"], ["P#1 'Ann'"])
        self.assertEqual([line for line in self.exported() if "urn:tarski" not in line], lines)

    def test_blank_nodes_belong_to_their_file(self):
        self.fresh().ok("load", self.write("a.ttl", "_:x <urn:p> 1 . _:x <urn:p> 2 ."),
                        self.write("b.ttl", "_:x <urn:p> 3 ."))
        subjects = {re.search(r'"(\d)"', line)[1]: line.split()[0] for line in self.exported()}
        self.assertTrue(subjects["1"] == subjects["2"] != subjects["3"])

    def test_relative_iris(self):
        self.load("t.ttl", "<../a> <#p> <?q> .", "--base", "http://example.org/x/y/z")
        self.assertEqual(self.exported(),
                         ["<http://example.org/x/a> <http://example.org/x/y/z#p> <http://example.org/x/y/z?q> ."])

    def test_a_fault_gives_its_line(self):
        for name, line in [("t.ttl", "ex:a <urn:p> 1 ."), ("t.ttl", '<urn:a> <urn:p> "\\ud800" .'),
                           ("t.ttl", "<urn:a b> <urn:p> 1 ."), ("t.nt", "<a> <urn:p> <urn:o> ."),
                           ("t.nt", "<urn:a> <urn:p> 1 ."), ("t.ttl", "<urn:a> <urn:p> " + "(" * 100_000)]:
            with self.subTest(line[:30]):
                self.assertIn(f"{name}, line 2", self.refusal(name, f"<urn:a> <urn:p> <urn:o> .\n{line}"))

    def test_a_graph_of_our_own_exports_as_triples_that_load(self):
        self.edges("from,to,km\na b,<c>,5\n")
        lines = self.exported()
        self.assertIn("<urn:tarski:string/a%20b> <urn:tarski:relation/e> <urn:tarski:string/%3Cc%3E> .", lines)
        self.assertIn("km", "".join(self.load("t.nt", "\n".join(lines))))

    def test_a_table_is_sent_to_its_own_command(self):
        self.assertIn("load edges", self.refusal("t.csv", "from,to\n1,2\n"))


if __name__ == "__main__":
    unittest.main()
