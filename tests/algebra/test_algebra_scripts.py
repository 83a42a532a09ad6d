#!/usr/bin/python3
"""The algebra's commands, assignments, plans and refusals, through `tarski algebra`."""
import unittest

import harness


class Scripts(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.db = self.database()
        self.db.ok("algebra", "r = {(1, 2), (2, 3)}; store(r)")

    def rows(self, script, *flags):
        return self.db.query(script, *flags, command="algebra")

    def check(self, script, *pairs):
        self.assertCountEqual(self.rows(script), list(map(list, pairs)), script)

    def refuses(self, script, *words, flags=()):
        message = self.db.fails("algebra", script, *flags).split("\n")[0]
        for word in words:
            self.assertIn(word, message)

    def plan(self, script):
        return [line.split()[0] for line, in self.rows(script)]

    def test_a_line_ends_a_statement_unless_a_bracket_is_open(self):
        results = self.db.results("r\n(5, 6)\nINV(\n  r // back\n)", command="algebra")
        self.assertEqual([sorted(result["rows"]) for result in results], [[[1, 2], [2, 3]], [[5, 6]], [[2, 1], [3, 2]]])
        self.assertEqual(results[0]["columns"], ["left", "right"])

    def test_the_session_hides_a_stored_name_until_load(self):
        self.check("r = (7, 8); append(r, (8, 9)); scan(r)", (7, 8), (8, 9))
        self.check("r = (7, 8); load(r); r", (1, 2), (2, 3))
        self.check("r = (7, 8); delete(r); r", (1, 2), (2, 3))
        self.refuses("s = r; load(s)", "not stored")

    def test_stored_relations_are_created_replaced_added_to_and_dropped(self):
        self.check("create(s); scan(s)")
        self.refuses("create(r)", "exists")
        self.check("r = {sell(1, r), (5, 6)}; store(r); append(r, (6, 7)); r", (1, 2), (5, 6), (6, 7))
        self.assertCountEqual(self.db.query("MATCH (a)-[:r]->(b) RETURN a, b"), [[1, 2], [5, 6], [6, 7]])
        self.db.ok("algebra", "delete(r)")
        self.refuses("r", "unknown relation")

    def test_an_assignment_keeps_its_pairs_through_later_writes(self):
        self.check("s = {r, ('new', [1])}; append(r, ('other', 'new')); delete(r); s", (1, 2), (2, 3), ("new", [1]))

    def test_a_failed_script_leaves_nothing(self):
        self.refuses("create(s); append(r, (9, 9)); rr", "`rr`", "`r`")
        self.check("show_dict", ("r", "edge", 2, None))

    def test_writes_obey_the_schema(self):
        self.db.ok("query", "CREATE CLASS P (age INT); CREATE EDGE r SINGLE; CREATE (P#1);"
                   "MATCH (a)-[:r/r]->(b) CREATE VIEW (a)-[:far]->(b)")
        self.refuses("append(r, (1, 3))", "SINGLE")
        self.refuses("append(age, (P#1, 'old'))", "age", "old")
        self.refuses("append(P, (P#1, P#2))", "class", "P#2")
        self.refuses("append(far, r)", "view")
        self.refuses("delete(r)", "far")
        self.check("append(P, (P#2, P#2)); append(age, (P#2, 30)); {far, rid(compose(P, age))}", (1, 3), (30, 30))

    def test_store_keeps_the_links_of_pairs_that_stay(self):
        self.db.ok("query", "CREATE (1)-[:e{w: 5}]->(2), (1)-[:e{w: 6}]->(2), (1)-[:e{w: 7}]->(3)")
        self.db.ok("algebra", "e = selr(2, e); store(e)")
        self.assertCountEqual(self.db.query("MATCH ()-[x:e]->() RETURN x.w"), [[5], [6]])

    def test_variables_and_the_dictionary(self):
        self.check("_x_ = 2; _y_ = _x_; _z_ = 0; deletevar(_z_); s = (_x_, 5); show_dict",
                   ("r", "edge", 2, None), ("s", "session", 1, None),
                   ("_x_", "variable", None, 2), ("_y_", "variable", None, 2))
        self.refuses("_x_ = 1; deletevar(_x_); sell(_x_, r)", "unknown variable")

    def test_braces_run_from_left_to_right(self):
        self.check("{_x_ = 1, s = sell(_x_, r), _x_ = 2, (_x_, 0), inv(s)}", (2, 0), (2, 1))
        self.check("{s = inv(r), _x_ = 3}; sell(_x_, s)", (3, 2))

    def test_only_the_branch_taken_assigns(self):
        self.check("if (r) then ({s = (1, 1), _x_ = 5}) else ({s = (2, 2), _x_ = 6}); {s, (_x_, 0)}", (1, 1), (5, 0))
        self.check("s = r; if ({}) then ({s = {}}) else ({}); s", (1, 2), (2, 3))
        self.refuses("if (r) then ({}) else ({s = r}); s", "unknown relation")

    def test_each_turn_of_a_loop_has_its_own_assignments(self):
        self.check("for [_x_, _y_] in (r) eunion ({s = (_y_, _x_), s})", (2, 1), (3, 2))
        self.check("_x_ = 9; for [_x_, _y_] in (r) eunion ({_z_ = _x_}); (_x_, _x_)", (9, 9))

    def test_oid_strategies(self):
        self.check("rel_oid; oid_strat", ("relation-sensitive", "rel_oid"))
        self.check("rel_oid; tup_oid; rid(ltag(tau(sell(1, r))))", ([1, 2], [1, 2]))
        self.check("rel_oid; ltag( sell(1, /* one */ r) )", (["sell(1,r)", 1, 2], 1))

    def test_new_objects_are_new_each_time_but_an_assignment_keeps_them(self):
        self.assertEqual(len(self.rows("{new(), new()}")), 2)
        self.assertEqual(len(self.rows("for [_x_, _y_] in (r) eunion (lid(new(r)))")), 4)
        self.assertEqual(len(self.rows("for [_x_, _y_] in (r) eunion ({s = new(), s, if (r) then (s) else ({})})")), 2)
        for _ in range(2):
            self.db.ok("algebra", "append(made, new(r))")
        self.assertEqual(len(self.rows("lid(made)")), 4)

    def test_a_common_subexpression_is_computed_once(self):
        code = self.plan("EXPLAIN compose(diff(closure(r), r), closure(r))")
        self.assertEqual([code.count(name) for name in ("closure", "table", "recall")], [1, 1, 1])
        self.assertNotIn("table", self.plan("EXPLAIN {sell(1, closure(r)), selr(3, closure(r))}"))
        doubling = "{s = {r, (3, 1)}, " + "s = union(compose(s, s), diff(s, inv(s))), " * 40 + "s}"
        self.assertEqual(len(self.rows(doubling)), 9)

    def test_analyze_gives_real_sizes_and_assigns_nothing(self):
        self.assertRegex("\n".join(line for line, in self.rows("EXPLAIN ANALYZE compl(r)")), r"compl .*real 7")
        self.refuses("EXPLAIN ANALYZE {s = r}; s", "unknown relation")

    def test_a_huge_product_is_refused_by_its_size(self):
        chain = self.write("chain.csv", "from,to\n" + "".join(f"{i},{i + 1}\n" for i in range(100_000)))
        self.db.ok("load", "edges", chain, "--type", "e")
        self.refuses("compl(e)", "too large", "10000100001")
        self.refuses("cross(e, e)", "too large", "10000000000")
        for script in ("compl1(e)", "necompose(e, e)", "lecompose(e, e)"):
            self.refuses(script, "too large")
        self.check("if (e) then (selr(7, cross(r, e))) else (compl(e))", (1, 7), (2, 7))
        self.check("diff(for [_x_, _y_] in (e) eunion ((_y_, _x_)), inv(e))")

    def test_an_error_in_a_turn_ends_the_loop(self):
        nested = "[" * 32 + "]" * 32
        self.refuses(f"for [_x_, _y_] in (r) eunion (tau((_x_, {nested})))", "limit", flags=("--threads", "3"))

    def test_a_session_goes_from_call_to_call(self):
        server = self.server()
        run = harness.proto("tarski_pb2_grpc").TarskiStub(server.channel()).RunAlgebra
        request = harness.proto("script_pb2").AlgebraRequest
        state = list(run(request(script="s = ('a', 'b'); _x_ = 'a'; rel_oid", keep_session=True)))[-1].summary.session
        server.ok("query", "CREATE ('b')-[:other]->('c')")
        list(run(request(script="append(kept, rtag(sell(_x_, s)))", session=state)))
        self.assertEqual(server.query("kept", command="algebra"), [[["sell(_x_,s)", "a", "b"], "b"]])
        with self.assertRaisesRegex(Exception, "malformed"):
            list(run(request(script="s", session=state[:-1])))


if __name__ == "__main__":
    unittest.main()
