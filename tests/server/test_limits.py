"""No client can starve the others: deadlines, cancellation, admission, stalls, memory and sizes."""
import contextlib
import os
import queue
import signal
import subprocess
import unittest

import api
import harness
from api import Status, edges, script, value


class Stopping(api.TestCase):
    def start(self, *flags):
        super().start(*flags)
        self.api.load(edges("complete", api.COMPLETE_GRAPH))

    def test_the_shortest_of_the_deadlines_applies(self):
        self.start("--query-timeout", "300ms")
        for timeout_ms in (0, 50, 2**64 - 1):
            self.assert_fails(Status.DEADLINE_EXCEEDED, "deadline", self.api.run, api.ENDLESS, timeout_ms=timeout_ms)

    def test_a_query_ends_with_its_client(self):
        self.start("--query-timeout", "0")
        self.assert_fails(Status.DEADLINE_EXCEEDED, "", list,
                          self.api.Run(script.RunRequest(script=api.ENDLESS), timeout=0.2))
        self.api.await_queries()
        for how in (signal.SIGINT, signal.SIGKILL):
            with subprocess.Popen([harness.program("tarski"), *self.tarskid.flags, "query", api.ENDLESS],
                                  stderr=subprocess.DEVNULL, env=harness.environment()) as client:
                try:
                    self.api.await_queries("running")
                finally:
                    client.send_signal(how)
            self.api.await_queries()

    def test_an_admin_sees_and_stops_a_write_which_then_keeps_nothing(self):
        self.start()
        running = self.api.start("CREATE (1)-[:r]->(2);\n" + api.ENDLESS)
        (query,) = self.api.await_queries("running")
        self.assertRegex(self.tarskid.ok("status").stdout, rf"{query.id}\W+query\W+running.*\(2\); MATCH")
        self.tarskid.ok("stop", query.id)
        self.assert_fails(Status.CANCELLED, "admin", list, running)
        self.assertIn("no query", self.tarskid.fails("stop", query.id))
        self.assert_fails(Status.NOT_FOUND, "", self.api.run, "MATCH (a)-[:r]->(b) RETURN a")

    def test_admission_is_a_bounded_queue_in_which_writers_do_not_stand(self):
        self.start("--max-running", "1", "--max-queued", "1")
        first = self.api.start(api.ENDLESS)
        self.api.await_queries("running")
        self.assert_fails(Status.DEADLINE_EXCEEDED, "", self.api.run, "RETURN 1", timeout_ms=50)
        second = self.api.start("RETURN 2")
        self.api.await_queries("running", "queued")
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "busy", self.api.run, "RETURN 3")
        self.assertIn("2 queries", self.tarskid.ok("status").stdout)
        self.api.run("CREATE (1)-[:r]->(2)")
        first.cancel()
        self.assertEqual(self.api.gather(second).rows, [[2]])

    def test_a_long_write_keeps_no_reader_waiting(self):
        self.start("--max-running", "1")
        writing = self.api.start("CREATE (0)-[:complete]->(99); " + api.ENDLESS)
        self.api.await_queries("running")
        self.assertEqual(self.api.run("MATCH (0)-[:complete]->(b) RETURN count(*)").rows, [[29]])
        self.assert_fails(Status.DEADLINE_EXCEEDED, "", self.api.run, "CREATE (1)-[:r]->(2)", timeout_ms=50)
        writing.cancel()
        self.api.run("CREATE (1)-[:r]->(2)")

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "one core cannot be shared out")
    def test_a_long_query_leaves_a_core_free_only_while_others_keep_coming(self):
        self.start()

        def confined_threads():
            count = 0
            for thread in os.listdir(f"/proc/{self.tarskid.process.pid}/task"):
                with contextlib.suppress(ProcessLookupError):
                    count += os.sched_getaffinity(int(thread)) != os.sched_getaffinity(0)
            return count

        def confined_after_a_burst():
            for _ in range(20):
                self.api.run("RETURN 1")
            return confined_threads() >= 2
        running = self.api.start(api.ENDLESS)
        api.eventually(confined_after_a_burst, "the query and its workers make way")
        api.eventually(lambda: confined_threads() == 0, "them take every core again")
        api.eventually(confined_after_a_burst, "them make way again")
        running.cancel()
        api.eventually(lambda: confined_threads() == 0, "no thread stay confined")


class SlowClients(api.TestCase):
    def upload(self):
        """Starts a load that sends one part, and then whatever is put in the queue up to None."""
        messages = queue.Queue()
        messages.put(edges("late", [(1, 2)]))
        self.addCleanup(messages.put, None)
        return messages, self.api.stub.Load.future(iter(messages.get, None))

    def test_a_slow_reader_gives_up_its_place_and_goes_on_later(self):
        self.start("--max-running", "1")
        self.api.load(edges("ring", api.ring(3000)))
        slow = api.Api(self.tarskid).start(api.FLOOD, packed=True)
        self.api.await_queries("waiting for client")
        self.assertEqual(self.api.run("RETURN 1").rows, [[1]])
        self.assertEqual(sum(reply.batch.rows for reply in slow), 3000 * 3000)

    def test_a_slow_reader_of_a_write_does_not_hold_the_turn(self):
        self.start("--max-running", "1")
        self.api.load(edges("ring", api.ring(3000)))
        slow = api.Api(self.tarskid).start("CREATE (1)-[:r]->(2); " + api.FLOOD, packed=True)
        self.api.await_queries("waiting for client")
        self.assertEqual(self.api.run("CREATE (2)-[:r]->(3); MATCH (1)-[:r/r]->(b) RETURN b").rows, [[3]])
        slow.cancel()

    def test_a_slow_upload_does_not_hold_the_turn(self):
        self.start("--max-running", "1")
        messages, loading = self.upload()
        self.api.await_queries("waiting for client")
        version = self.api.run("CREATE (1)-[:r]->(2)").summary.version
        messages.put(api.database.LoadRequest(commit=True))
        self.assertEqual(loading.result().version, version + 1)

    def test_clients_that_stall_are_dropped(self):
        self.start("--stall-timeout", "500ms")
        self.api.load(edges("ring", api.ring(10000)))
        reading = api.Api(self.tarskid).start(api.FLOOD, packed=True)
        _, loading = self.upload()
        self.assert_fails(Status.CANCELLED, "", loading.result)
        api.eventually(lambda: self.tarskid.log().count("--stall-timeout") == 2, "both stalls in the log")
        self.assert_fails(Status.CANCELLED, "", list, reading)
        self.assertEqual(self.api.status().relations, 1)


class Memory(api.TestCase):
    SORTED = api.FLOOD + " ORDER BY b, a"

    def test_sorting_the_closure_of_a_large_cycle_fails_cleanly(self):
        self.start("--memory-limit", "256MB")
        self.api.load(edges("ring", api.ring(100_000)))
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "memory", self.api.run, self.SORTED)
        for hog in [self.api.start(self.SORTED) for _ in range(6)]:
            self.assert_fails(Status.RESOURCE_EXHAUSTED, "memory", list, hog)
        self.assert_peak_under(512)
        self.assertEqual(self.api.run("MATCH (0)-[:ring+]->(b) RETURN count(*)").rows, [[100_000]])
        self.assertLess(self.api.status().memory_bytes, 64 << 20)

    def test_every_way_to_run_out_fails_alone(self):
        self.start("--memory-limit", "128MB")
        self.api.load(edges("ring", api.ring(100_000)), edges("complete", api.COMPLETE_GRAPH))
        bystander = self.api.start(api.ENDLESS)
        self.api.await_queries("running")
        for text in ("MATCH (a)-[:ring+]->(b) RETURN DISTINCT [b, a]  ORDER BY [b, a]",
                     "MATCH (a)-[:ring+]->(b) RETURN a, collect([a, b])",
                     "MATCH (a)-[:ring+]->(b) CREATE (a)-[:reaches]->(b)",
                     "CREATE (1)-[:r]->(2); " + api.FLOOD):
            with self.subTest(text):
                self.assert_fails(Status.RESOURCE_EXHAUSTED, "", self.api.run, text)
        self.assert_peak_under(256)
        self.assertFalse(bystander.done())
        self.assertEqual(self.api.status().relations, 2)

    def test_one_request_has_a_limit_of_its_own(self):
        self.start("--query-memory-limit", "8MB")
        self.api.load(edges("ring", api.ring(1500)))
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "memory", self.api.run, self.SORTED)
        self.assertEqual(sum(reply.batch.rows for reply in self.api.start(api.FLOOD, packed=True)), 1500 * 1500)

    def test_a_database_larger_than_the_limit_answers_for_each_part(self):
        def text(node):
            return f"{node:08}" * 125
        rows = "".join(f"{node},{text(node)}x\n" for node in range(100_000))
        self.database().ok("load", "edges", self.write("big.csv", "from,to\n" + rows), "--type", "says")
        self.start("--memory-limit", "48MB")
        for node in range(0, 100_000, 100):
            self.assertEqual(self.api.run(f"MATCH ({node})-[:says]->(t) RETURN t").rows, [[text(node) + "x"]])
        self.assertLess(self.api.status().memory_bytes, 48 << 20)


class Sizes(api.TestCase):
    def test_what_is_too_large_or_too_deep_is_refused_and_the_server_goes_on(self):
        self.start()
        deep = 100_000
        for text in ("RETURN " + "(" * deep + "1" + ")" * deep, "RETURN 1" + " + 1" * deep,
                     "MATCH (a)-[:" + "(" * deep + "r" + ")" * deep + "]->(b) RETURN a",
                     "RETURN 1" + " " * (17 << 20), " " * (65 << 20)):
            self.assert_fails(Status.RESOURCE_EXHAUSTED, "", self.api.run, text)
        algebra = script.AlgebraRequest(script="inv(" * deep + "{}" + ")" * deep)
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "", list, self.api.RunAlgebra(algebra))
        huge = script.RunRequest(script="RETURN $x", parameters={"x": value.Value(text="x" * (17 << 20))})
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "$x", list, self.api.Run(huge))
        self.assert_fails(Status.INVALID_ARGUMENT, "request id", self.api.run, "RETURN 1", request_id="x" * 257)
        self.assertEqual(self.api.run("RETURN " + "abs(" * 200 + "1" + ")" * 200).rows, [[1]])


if __name__ == "__main__":
    unittest.main()
