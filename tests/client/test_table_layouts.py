#!/usr/bin/python3
"""Finding the rows and columns of a table, however it was saved."""
import gzip
import unittest

from loads import LoadCase, facts

PEOPLE = "id,name,born\n1,Zoë Müller,1990\n2,José,1985\n"
PEOPLE_FACTS = {"MEMBERS P": ["P#1", "P#2"], "VALUES id": ["P#1 1", "P#2 2"],
                "VALUES name": ["P#1 'Zoë Müller'", "P#2 'José'"], "VALUES born": ["P#1 1990", "P#2 1985"]}


class Savings(LoadCase):
    def all_give_the_people(self, files):
        for way, content in files.items():
            with self.subTest(way):
                self.assertEqual(self.nodes(content), PEOPLE_FACTS)

    def test_delimiters(self):
        self.all_give_the_people({repr(mark): PEOPLE.replace(",", mark) for mark in (",", ";", "\t", "|", ", ", " | ")})
        self.all_give_the_people({"spaces": 'id  name         born\n1   "Zoë Müller" 1990\n2   José         1985\n',
                                  "announced": "sep=^\n" + PEOPLE.replace(",", "^")})

    def test_line_ends(self):
        self.all_give_the_people({"CRLF": PEOPLE.replace("\n", "\r\n"), "CR": PEOPLE.replace("\n", "\r"),
                                  "mixed": PEOPLE.replace("\n", "\r\n", 1), "no last": PEOPLE[:-1],
                                  "DOS": PEOPLE + "\x1a"})

    def test_encodings(self):
        names = "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"
        self.all_give_the_people({name: PEOPLE.encode(name) for name in names})

    def test_what_stands_around_the_rows(self):
        header, first, second = PEOPLE.splitlines(keepends=True)
        self.all_give_the_people({
            "comments": '# made on "Monday\n' + header + first + "# more, to come\n" + second,
            "a fence of Markdown": f"```csv\n{PEOPLE}```\n",
            "title": "Staff list\n\n" + PEOPLE,
            "padded title": "Staff list,,\n,,\n" + PEOPLE,
            "empty rows": "\n" + header + "\n" + first + ",,\n \n" + second + ",,\n\n",
            "a delimiter ends each line": PEOPLE.replace("\n", ",\n"),
            "two files joined": header + first + "\ufeff" + header + second,
            "spaces in the header": " id , name,born \n" + first + second,
            "all quoted": '"id","name","born"\n"1","Zoë Müller","1990"\n"2","José","1985"\n'})

    def test_gzip_and_standard_input(self):
        packed = gzip.compress(PEOPLE.encode("utf-16"))
        self.all_give_the_people({"gzip": packed, "two members": b"".join(
            gzip.compress(part.encode()) for part in (PEOPLE[:9], PEOPLE[9:]))})
        self.assertIn("cut off", self.refused_nodes(packed[:-12]))
        self.fresh().ok("load", "nodes", "-", "--class", "P", input=PEOPLE)
        self.assertEqual(facts(self.db), PEOPLE_FACTS)

    def test_a_guessed_code_page_is_shown_with_its_flag(self):
        for encoding, name in [("cp1251", "Москва"), ("cp1250", "Łódź"), ("shift_jis", "東京タワー")]:
            with self.subTest(encoding):
                self.assertEqual(self.nodes(f"id,name\n1,{name}\n".encode(encoding))["VALUES name"], [f"P#1 '{name}'"])
                self.assertRegex(self.said, f"{name}.*--encoding")
        self.assertEqual(self.nodes(b"id,name\n1,\xe8\n", "--encoding", "cp1250")["VALUES name"], ["P#1 'č'"])

    def test_what_is_no_text_is_named(self):
        for content, words in [(b"PK\x03\x04....", "spreadsheet"), (b'[{"id": 1}]', "JSON"),
                               ("id,name\n1,Zoë\n2,Zoé\n".encode() + b"3,Jos\xe9\n", "line 4.*not UTF-8"),
                               (b"id,name\n1,Jos\xe9" + " Zoë Müller\n".encode(), "line 2.*not UTF-8")]:
            with self.subTest(words):
                self.assertRegex(self.refused_nodes(content), words)

    def test_empty_files(self):
        for content in ("", "\n\n", "\ufeff", "# nothing yet\n", "from,to\n"):
            with self.subTest(content):
                self.assertEqual(self.edges(content), {})
                self.assertIn("0 rows", self.said)
                self.assertEqual(self.db.query("e", command="algebra"), [])


class Cells(LoadCase):
    def test_quotes_hold_delimiters_line_breaks_and_quotes(self):
        found = self.nodes('id,note\n1,"a, ""b""\r\n# c"\n2,5" nail\n3," x "\n4,""\n')
        self.assertEqual(found["VALUES note"], [r"""P#1 'a, "b"\r\n# c'""", """P#2 '5" nail'""", "P#3 ' x '"])

    def test_backslashes_escape_only_where_nothing_else_makes_sense(self):
        self.assertEqual(self.nodes('id,note\n1,"a \\"b\\" c"\n')["VALUES note"], ["""P#1 'a "b" c'"""])
        self.assertEqual(self.nodes('id,note\n1,"C:\\"\n')["VALUES note"], [r"P#1 'C:\\'"])

    def test_a_row_that_begins_like_a_comment_is_a_row(self):
        self.assertEqual(self.edges("from,to\n#fff,white\n%a,b\n"), {"PAIRS e": ["'#fff' 'white'", "'%a' 'b'"]})

    def test_spaces_are_dropped_aloud_or_kept(self):
        self.assertEqual(self.edges("from,to\na , b\n"), {"PAIRS e": ["'a' 'b'"]})
        self.assertIn("--keep-spaces", self.said)
        self.assertEqual(self.edges("from,to\na , b\n", "--keep-spaces"), {"PAIRS e": ["'a ' ' b'"]})

    def test_two_delimiters_that_fit_alike(self):
        content = "from;x,to\na;b,c\nd;e,f\n"
        self.assertIn("--delimiter", self.refused_edges(content))
        self.assertEqual(self.edges(content, "--delimiter", ",", "--header"), {"PAIRS e": ["'a;b' 'c'", "'d;e' 'f'"]})


class Headers(LoadCase):
    def test_edge_lists_without_one(self):
        for content in ("1 2\n2 3\n", "1,2\n2,3\n", "% sym\n% 2 3\n1 2\n2\t3\n",
                        "# Directed graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n"):
            with self.subTest(content):
                self.assertEqual(self.edges(content), {"PAIRS e": ["1 2", "2 3"]})
        self.assertEqual(self.edges("ann,bob\nbob,cy\n"), {"PAIRS e": ["'ann' 'bob'", "'bob' 'cy'"]})

    def test_a_first_row_that_may_be_data(self):
        content = "ann,bob\ncy,dee\n"
        self.assertRegex(self.refused_edges(content), "line 1.*ann, bob.*--header or --no-header")
        self.assertEqual(self.edges(content, "--header"), {"PAIRS e": ["'cy' 'dee'"]})
        self.assertEqual(self.edges(content, "--no-header"), {"PAIRS e": ["'ann' 'bob'", "'cy' 'dee'"]})

    def test_the_ends_are_found_by_name_in_any_case(self):
        for header in ("to,from", "Target, Source", "DST,SRC", "to_id,from_id"):
            with self.subTest(header):
                self.assertEqual(self.edges(f"{header}\nb,a\n"), {"PAIRS e": ["'a' 'b'"]})
        self.assertEqual(self.edges("source,from,to\nweb,a,b\n"), {"LINKS e": ["'a' 'b' {source: 'web'}"]})

    def test_a_heading_that_is_also_a_node_is_in_doubt(self):
        self.assertIn("--header", self.refused_edges("word,synonym\nterm,word\n"))

    def test_an_unnamed_index_is_no_end(self):
        self.assertEqual(self.edges(",parent,child\n0,a,b\n"), {"LINKS e": ["'a' 'b' {column1: 0}"]})

    def test_a_rule_under_the_header_is_no_row(self):
        self.assertEqual(self.edges("| one | other |\n|:---|---|\n| a | b |\n"), {"PAIRS e": ["'a' 'b'"]})

    def test_one_column_with_spaces(self):
        self.assertEqual(self.nodes("name\nAnn Lee\nBob Stone\n")["MEMBERS P"], ["P#'Ann Lee'", "P#'Bob Stone'"])
        self.assertIn("--delimiter", self.refused_nodes("Ann Lee\nBob Stone\n"))

    def test_a_first_row_whose_quote_never_closes(self):
        self.assertIn("--delimiter", self.refused_nodes('"a b\n1 2 3\n4 5 6\n'))

    def test_flags_choose_columns_by_name_or_number(self):
        content = "km,End,Start\n5,b,a\n"
        self.assertEqual(self.edges(content, "--from", "start", "--to", "2"), {"LINKS e": ["'a' 'b' {km: 5}"]})
        self.assertRegex(self.refused_edges(content, "--from", "begin"), "'begin' is no column.*'Start'")
        self.assertEqual(self.nodes("name,ID\nAnn,7\n")["MEMBERS P"], ["P#7"])
        self.assertEqual(self.nodes("name,ID\nAnn,7\n", "--key", "name")["MEMBERS P"], ["P#Ann"])

    def test_columns_and_null(self):
        flags = "--columns", "line,_,from,to,stops", "--null", "\\N"
        self.assertEqual(self.edges("ZZ,41,AAA,BBB,\\N\nZY,\\N,BBB,CCC,1\n", *flags),
                         {"LINKS e": ["'AAA' 'BBB' {line: 'ZZ'}", "'BBB' 'CCC' {line: 'ZY', stops: 1}"]})
        self.assertIn("has 2 columns, but --columns names 5", self.refused_edges("1,2\n", *flags))
        self.assertIn("both called 'a'", self.refused_nodes("id,a,a\n1,2,3\n"))

    def test_neo4j(self):
        content = "pid:ID(Person),zip:string,alias:string[],:IGNORE,:LABEL\n1,123,a;b,x,Actor;Singer\n"
        self.assertEqual(self.load("n.csv", content, "nodes"), {
            "MEMBERS Person": ["Person#1"], "MEMBERS Actor": ["Person#1"], "MEMBERS Singer": ["Person#1"],
            "VALUES pid": ["Person#1 1"], "VALUES zip": ["Person#1 '123'"],
            "VALUES alias": ["Person#1 'a'", "Person#1 'b'"]})
        content = ":END_ID(Film)|:START_ID(Person)|:TYPE\n2|1|acts\n2|1|directs\n"
        self.assertEqual(self.load("e.csv", content, "edges"), {
            "MEMBERS Person": ["Person#1"], "MEMBERS Film": ["Film#2"],
            "PAIRS acts": ["Person#1 Film#2"], "PAIRS directs": ["Person#1 Film#2"]})

    def test_gremlin(self):
        self.assertEqual(self.load("e.csv", "~id,~from,~to,~label,dist:int\n9,1,2,route,80\n", "edges"),
                         {"LINKS route": ["1 2 {dist: 80, id: 9}"]})
        self.assertEqual(self.nodes("~label,~id,code:string\nairport,1,007\n"), {
            "MEMBERS P": ["P#1"], "MEMBERS airport": ["P#1"], "VALUES id": ["P#1 1"], "VALUES code": ["P#1 '007'"]})


if __name__ == "__main__":
    unittest.main()
