#!/usr/bin/python3
"""The types of a table's columns: numbers, dates, and what must stay text."""
import unittest

from loads import LoadCase, facts


def table(cells, name="x", delimiter="\t"):
    return "".join(f"{key}{delimiter}{cell}\n" for key, cell in [("id", name), *enumerate(cells)])


class Types(LoadCase):
    def values(self, cells, *flags, name="x", delimiter="\t"):
        rows = self.nodes(table(cells, name, delimiter), *flags)[f"VALUES {name}"]
        return [row.split(" ", 1)[1] for row in rows]

    def test_the_narrowest_type_that_holds_the_column(self):
        for cells, values in [(["1", "-2", ""], ["1", "-2"]), (["1", "2.5", "1e-3"], ["1", "2.5", "0.001"]),
                              (["TRUE", "false"], ["true", "false"]), (["9.50", "12.00"], ["9.5", "12"]),
                              (["9223372036854775807", "1"], ["9223372036854775807", "1"]),
                              (["1,5", "2,25"], ["1.5", "2.25"]), (["1.234,5", "2"], ["1234.5", "2"]),
                              (["1,234.5", "1,234"], ["1234.5", "1234"]), (["1,234,567", "−5"], ["1234567", "-5"])]:
            with self.subTest(cells):
                self.assertEqual(self.values(cells), values)

    def test_codes_keep_their_digits(self):
        for cells in (["01234", "90210"], ["12345678901234567890123", "1"], ["+4420", "+331"], ["12E3", "45"],
                      ["10.200.100", "10.100.200"], ["1.2.10", "1.3.11"], ["NaN", "inf"],
                      ["2020-02-30", "2020-02-01"], ["2020-02-01 12:30", "2020-02-01 00:00"], ["yes", "no"]):
            with self.subTest(cells):
                self.assertEqual(self.values(cells), [f"'{cell}'" for cell in cells])
        self.assertEqual(self.values(['="007"']), ["'007'"])

    def test_a_last_zero_that_may_matter(self):
        self.assertEqual(self.values(["1.9", "1.10"], name="version"), ["'1.9'", "'1.10'"])
        self.assertEqual(self.values(["1.9", "1.10"]), ["1.9", "1.1"])
        self.assertRegex(self.said, "line 3: '1.10'.* is read as 1.1 .*--as")

    def test_the_whole_column_decides(self):
        self.assertEqual(self.values(["7"] * 20000 + ["n/a"])[0], "'7'")
        self.assertRegex(self.said, "line 20002: 'n/a'.*--null")
        self.assertEqual(self.values(["7", "n/a", "-"], "--null", "n/a", "--null", "-"), ["7"])

    def test_spellings_of_a_date(self):
        for cell in ("1997-03-24", "1997/3/24", "24/03/1997", "3/24/1997", "24.3.1997", "24-Mar-1997", "24 March 1997",
                     "Monday, March 24th, 1997", "1997-03-24T00:00:00Z", "3/24/1997 12:00:00 AM", "1997年3月24日"):
            with self.subTest(cell):
                self.assertEqual(self.values([cell]), ["DATE '1997-03-24'"])

    def test_an_ambiguous_date_names_its_flag(self):
        self.assertRegex(self.refused_nodes(table(["03/04/2020"])), "line 2: '03/04/2020'.*--dates dmy")
        self.assertEqual(self.values(["03/04/2020"], "--dates", "dmy"), ["DATE '2020-04-03'"])
        self.assertEqual(self.values(["03/04/2020"], "--dates", "mdy"), ["DATE '2020-03-04'"])
        self.assertEqual(self.values(["03/04/2020"], "--as", "x=string"), ["'03/04/2020'"])
        self.assertEqual(self.values(["03/04/2020", "03/24/2020"])[0], "DATE '2020-03-04'")
        self.assertRegex(self.refused_nodes(table(["24/03/97"])), "century.*--dates")
        self.assertEqual(self.values(["24/03/97"], "--dates", "dmy"), ["DATE '1997-03-24'"])

    def test_an_ambiguous_number_names_its_flag(self):
        self.assertRegex(self.refused_nodes(table(["1,234"])), "line 2: '1,234'.*1234 or 1.234.*--decimal")
        self.assertEqual(self.values(["1,234"], "--decimal", "."), ["1234"])
        self.assertEqual(self.values(["1,234"], "--decimal", ","), ["1.234"])
        self.assertEqual(self.values(["1.234"], delimiter=","), ["1.234"])
        self.assertIn("--decimal", self.refused_nodes(table(["1.234"], delimiter=";")))

    def test_another_column_settles_it(self):
        found = self.nodes("id;a;b;c;d\n1;1.234;2,5;03/04/2020;24/12/2020\n")
        self.assertEqual(found["VALUES a"] + found["VALUES c"], ["P#1 1234", "P#1 DATE '2020-04-03'"])

    def test_an_end_is_an_integer_only_if_plainly_so(self):
        self.assertEqual(self.edges("from,to\n42,007\n-1,1.5\n"), {"PAIRS e": ["-1 '1.5'", "42 '007'"]})
        for fits, beyond in [(2**63 - 1, 2**63), (-2**63, -2**63 - 1), (0, "-0"), (1, 2**64 + 1)]:
            self.assertEqual(self.edges(f"from,to\n{fits},{beyond}\n"), {"PAIRS e": [f"{fits} '{beyond}'"]})

    def test_nodes_that_a_spreadsheet_respelled_are_reported_and_can_be_mended(self):
        content = "from;to\n1.0;2\n2;1.2345E+04\n"
        self.assertEqual(self.edges(content), {"PAIRS e": ["2 '1.2345E+04'", "'1.0' 2"]})
        self.assertRegex(self.said, "line 2: '1.0' in column 'from'.*--as 'from=int'")
        self.assertEqual(self.edges(content, "--as", "from=int", "--as", "to=int"), {"PAIRS e": ["1 2", "2 12345"]})
        self.assertEqual(self.nodes("id\n1.0\n", "--as", "id=int")["MEMBERS P"], ["P#1"])
        self.assertIn("--decimal", self.refused_edges("from;to\n1.000;2\n", "--as", "from=int"))

    def test_rows_that_may_be_no_data_are_reported(self):
        self.edges("from,to\n1,2\n2,n/a\n")
        self.assertRegex(self.said, "line 3: 'n/a' in column 'to'.*--null")
        self.nodes("name,age\nAnn,1\nTotal,1\n")
        self.assertIn("line 3: the row 'Total'", self.said)

    def test_points_set_off_thousands_beside_decimal_commas(self):
        self.assertEqual(self.nodes("id;a;b\n1;1.234.567;2,5\n")["VALUES a"], ["P#1 1234567"])
        self.assertEqual(self.nodes("id;a\n1;1.234.567\n")["VALUES a"], ["P#1 '1.234.567'"])
        self.assertIn("--as 'a=float'", self.said)

    def test_a_declared_type_comes_first(self):
        self.fresh().ok("load", self.write("s.dump", "TARSKI DUMP 1\nCLASS P (zip STRING, age INT)\nEND\n"))
        self.db.ok("load", "nodes", self.write("p.csv", "id,ZIP,age\n1,90210,007\n"), "--class", "P")
        self.assertEqual(facts(self.db)["VALUES zip"] + facts(self.db)["VALUES age"], ["P#1 '90210'", "P#1 7"])
        message = self.db.fails("load", "nodes", self.write("p.csv", "id,age\n2,5\n3,old\n"), "--class", "P")
        self.assertRegex(message, "p.csv, line 3: 'old' in column 'age' is no INT")


if __name__ == "__main__":
    unittest.main()
