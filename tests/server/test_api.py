"""What the calls of tarski.proto promise."""
import unittest

import api
from api import Status, database, edges, errors, script, value


class Scripts(api.TestCase):
    def setUp(self):
        self.start()

    def test_a_small_answer_is_one_reply(self):
        (reply,) = self.api.start("RETURN 1 AS one, 'x' AS letter")
        self.assertEqual(list(reply.header.columns), ["one", "letter"])
        self.assertEqual([api.plain(column.values.values[0]) for column in reply.batch.columns], [1, "x"])
        self.assertEqual(reply.end.rows, 1)
        self.assertTrue(reply.HasField("summary"))

    def test_each_result_has_its_header_and_end(self):
        replies = self.api.start("RETURN 1 AS a; CREATE (1)-[:r]->(2); MATCH (2)-[:r]->(b) RETURN b; RETURN 3 AS c")
        seen = [(reply.header.columns[0], reply.end.rows) for reply in replies]
        self.assertEqual(seen, [("a", 1), ("b", 0), ("c", 1)])

    def test_each_link_has_a_name_of_its_own(self):
        self.api.run("CREATE (1)-[:r]->(2), (2)-[:r]->(1), (1)-[:r{w: 1}]->(3), (1)-[:r{w: 1}]->(3)")
        rules = "".join(f"MATCH (a)-[:r]->(b) DEFINE (a)-[:{head}]->(b);"
                        for head in ("plain", "labelled{k: 1}", "labelled{k: 2}"))
        for edge, links in (("r", 4), ("plain", 3), ("labelled", 6)):
            with self.subTest(edge):
                replies = self.api.start(f"{rules} MATCH ()-[e:{edge}]->() RETURN e")
                names = [item.link for reply in replies for column in reply.batch.columns
                         for item in column.values.values]
                self.assertEqual((len(names), len(set(names))), (links, links), names)

    def test_parameters_are_values_and_never_text_to_parse(self):
        hostile = "'; DROP EDGE r; //"
        request = script.RunRequest(script="RETURN $typed, $literal", parameters={"typed": value.Value(text=hostile)},
                                    literal_parameters={"literal": "2.5"})
        self.assertEqual(self.api.gather(self.api.Run(request)).rows, [[hostile, 2.5]])
        request.literal_parameters["literal"] = "1 + 1"
        error = self.assert_fails(Status.INVALID_ARGUMENT, "$literal", list, self.api.Run(request))
        self.assertFalse(error.HasField("position"))
        request.literal_parameters.update(literal="1", typed="1")
        self.assert_fails(Status.INVALID_ARGUMENT, "twice", list, self.api.Run(request))

    def test_an_error_has_its_code_and_place(self):
        text = "RETURN 1;\nMATCH ('é')-[:nowhere]->(b) RETURN b"
        error = self.assert_fails(Status.NOT_FOUND, "line 2, column 15: ", self.api.run, text)
        self.assertEqual(error.code, errors.ERROR_CODE_UNKNOWN_NAME)
        self.assertEqual(text.encode()[error.position.begin:error.position.end], b"nowhere")

    def test_a_long_message_fits_the_trailers(self):
        self.assert_fails(Status.NOT_FOUND, "é" * 10, self.api.run, f"RETURN `{'é' * 20000}`")

    def test_a_large_result_comes_in_batches_that_default_clients_accept(self):
        self.api.load(edges("ring", api.ring(1000)))
        batches = [reply.batch for reply in self.api.start(api.FLOOD, packed=True)]
        self.assertGreater(len(batches), 10)
        pairs = {pair for batch in batches for pair in zip(*(column.integers.integers for column in batch.columns))}
        self.assertEqual((len(pairs), sum(batch.rows for batch in batches)), (1000 * 1000, 1000 * 1000))
        wide = script.RunRequest(script="MATCH (a)-[:ring]->(b) RETURN a, $text",
                                 parameters={"text": value.Value(text="x" * 20000)})
        self.assertEqual(len(self.api.gather(self.api.Run(wide)).rows), 1000)

    def test_rows_beyond_the_cap_are_only_counted(self):
        self.api.load(edges("ring", api.ring(100)))
        (reply,) = self.api.start(api.FLOOD, max_rows=7)
        self.assertEqual((reply.batch.rows, reply.end.rows, reply.end.truncated), (7, 10000, True))

    def test_explain_sends_the_plan_before_its_text(self):
        self.api.load(edges("ring", api.ring(3)))
        reply = next(self.api.start("EXPLAIN MATCH (a)-[:ring]->(b)-[:ring]->(c) RETURN a, c"))
        self.assertTrue(reply.plan.steps and reply.plan.expression and reply.plan.code and reply.batch.rows)

    def test_an_algebra_session_goes_on_only_where_it_is_handed_back(self):
        def algebra(text, **fields):
            return self.api.gather(self.api.RunAlgebra(script.AlgebraRequest(script=text, **fields)))
        session = algebra("r = {(1, 2)}", keep_session=True).summary.session
        self.assertEqual(algebra("inv(r)", session=session).rows, [[2, 1]])
        self.assert_fails(Status.NOT_FOUND, "r", algebra, "inv(r)")
        self.assert_fails(Status.INVALID_ARGUMENT, "session", algebra, "inv(r)", session=session[:-1])


class Transactions(api.TestCase):
    ADD = "CREATE (:Event)"

    def setUp(self):
        self.start()
        self.version = self.api.run("CREATE CLASS Event ()").summary.version

    def count(self):
        return self.api.run("MATCH (e:Event) RETURN count(*)").rows[0][0]

    def test_the_summary_says_what_changed(self):
        summary = self.api.run("CREATE (:Event)-[:after]->(:Event)").summary
        self.assertEqual([(change.name, change.added, change.created) for change in summary.changes],
                         [("Event", 2, False), ("after", 1, True)])
        self.assertEqual((summary.version, summary.objects_created), (self.version + 1, 2))

    def test_a_dry_run_reports_but_keeps_nothing(self):
        answer = self.api.run(self.ADD + "; MATCH (e:Event) RETURN count(*)", dry_run=True, request_id="once")
        self.assertEqual((answer.rows, answer.summary.changes[0].added), ([[1]], 1))
        self.assertEqual((answer.summary.version, self.count()), (self.version, 0))
        self.assertFalse(self.api.run(self.ADD, request_id="once").summary.already_applied)

    def test_a_read_only_script_cannot_write(self):
        self.assert_fails(Status.PERMISSION_DENIED, "read-only", self.api.run, self.ADD, read_only=True)
        request = script.AlgebraRequest(script="create(r)", options={"read_only": True})
        self.assert_fails(Status.PERMISSION_DENIED, "read-only", list, self.api.RunAlgebra(request))
        self.assertEqual(self.api.run("RETURN 1", read_only=True).summary.version, self.version)

    def test_a_script_can_require_the_version_that_was_read(self):
        self.api.run(self.ADD, required_version=self.version)
        for text in (self.ADD, "RETURN 1"):
            self.assert_fails(Status.ABORTED, "version", self.api.run, text, required_version=self.version)
        self.assertEqual(self.count(), 1)

    def test_a_retried_write_applies_once_even_after_a_kill(self):
        options = {"request_id": "order-17", "required_version": self.version}
        first = self.api.run(self.ADD, **options).summary
        self.tarskid.kill()
        self.start()
        again = self.api.run(self.ADD, **options).summary
        self.assertEqual((first.already_applied, again.already_applied), (False, True))
        self.assertEqual((again.version, list(again.changes), self.count()), (first.version, list(first.changes), 1))

    def test_a_write_that_fails_sends_no_rows(self):
        replies = self.api.start(self.ADD + "; RETURN 1; RETURN 2; RETURN 1 / 0")
        self.assert_fails(Status.INVALID_ARGUMENT, "zero", next, replies)
        self.assertEqual(self.count(), 0)


class Loads(api.TestCase):
    def setUp(self):
        self.start()

    def relations(self):
        return {relation.name: relation.pairs for relation in self.api.Schema(database.SchemaRequest()).relations}

    @staticmethod
    def view(name, statement):
        return database.LoadRequest(part={"view": {"name": name, "statements": [statement]}})

    def test_a_load_that_ends_without_commit_keeps_nothing(self):
        self.assert_fails(Status.CANCELLED, "commit", self.api.Load, iter([edges("r", [(1, 2)])]))
        self.assertEqual(self.api.load(edges("r", [(1, 2)]), dry_run=True).summary.new_pairs, 1)
        self.assertEqual(self.relations(), {})

    def test_a_retried_load_applies_once(self):
        self.assertFalse(self.api.load(edges("r", [(1, 2)]), request_id="day-1").already_applied)
        self.assertTrue(self.api.load(edges("r", [(3, 4)]), request_id="day-1").already_applied)
        self.assertEqual(self.relations(), {"r": 1})

    def test_an_export_loads_back_with_its_views_in_any_order(self):
        self.api.load(edges("r", [(1, 2), (2, 3)]))
        self.api.run("MATCH (a)-[:r/r]->(b) CREATE VIEW (a)-[:z]->(b); MATCH (a)-[:z]->(b) CREATE VIEW (b)-[:a]->(a)")
        parts = [database.LoadRequest(part=reply.part) for reply in self.api.Export(database.ExportRequest())]
        self.start(name="copy")
        for _ in range(2):
            self.api.load(*parts)
        self.assertEqual(self.api.run("MATCH (x)-[:a]->(y) RETURN x, y").rows, [[3, 1]])
        self.assertEqual([len(view.statements) for view in self.api.Schema(database.SchemaRequest()).views], [1, 1])

    def test_a_view_in_a_load_is_checked_and_runs_nothing_else(self):
        for status, statement in ((Status.INVALID_ARGUMENT, "DROP EDGE r"),
                                  (Status.INVALID_ARGUMENT, "MATCH (a)-[:r]->(b) CREATE VIEW (a)-[:other]->(b)"),
                                  (Status.NOT_FOUND, "MATCH (a)-[:missing]->(b) CREATE VIEW (a)-[:v]->(b)")):
            self.assert_fails(status, "views", self.api.load, edges("r", [(1, 2)]), self.view("v", statement))
        self.assertEqual(self.relations(), {})


class StandardServices(api.TestCase):
    """Their messages are small enough to spell by hand."""

    def test_health_and_reflection(self):
        self.start()
        channel = self.tarskid.channel()
        check, serving = channel.unary_unary("/grpc.health.v1.Health/Check"), b"\x08\x01"
        for name in (b"", b"tarski.v1.Tarski"):
            self.assertEqual(check(bytes([10, len(name)]) + name), serving)
        reflect = channel.stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
        list_services = b"\x3a\x00"
        self.assertIn(b"tarski.v1.Tarski", next(reflect(iter([list_services]))))


if __name__ == "__main__":
    unittest.main()
