"""Starting, watching, backing up and stopping a server."""
import os
import resource
import signal
import socket
import subprocess
import unittest

import api
import harness
from api import Status, edges


class Starting(api.TestCase):
    def attempt(self, *flags, name="other", env=None):
        command = [harness.program("tarskid"), "--db", self.folder / name, "--listen", "127.0.0.1:0", *flags]
        done = subprocess.run(command, env=harness.environment(env), capture_output=True, text=True, timeout=60)
        self.assertIn("error: ", done.stderr)
        return done.returncode, done.stderr

    def test_a_flag_beats_its_variable(self):
        self.start("--threads", "3", env={"TARSKI_THREADS": "5", "TARSKI_MEMORY_LIMIT": "1.5GB"})
        status = self.api.status()
        self.assertEqual((status.threads, status.memory_limit_bytes), (3, 1536 << 20))

    def test_a_bad_value_is_named_wherever_it_comes_from(self):
        for flag, text in (("memory-limit", "lots"), ("memory-limit", "256"), ("query-timeout", "-1s"),
                           ("query-timeout", "soon"), ("threads", "0"), ("http", "7412"), ("http", "localhost:70000")):
            for status, message in (self.attempt(f"--{flag}={text}"),
                                    self.attempt(env={"TARSKI_" + flag.upper().replace("-", "_"): text})):
                self.assertEqual(status, 2, message)
                self.assertIn(text, message)

    def test_two_servers_share_neither_a_port_nor_a_folder(self):
        self.start()
        for flag in ("--listen", "--http"):
            status, message = self.attempt(flag, self.tarskid.address)
            self.assertEqual(status, 3)
            self.assertIn("in use", message)
        self.assertEqual(self.attempt(name="db")[0], 3)
        self.assertIn("--server", self.database().fails("status", status=3))

    def test_no_server_is_status_3_whether_the_port_refuses_or_is_silent(self):
        with socket.socket() as reserved:
            reserved.bind(("127.0.0.1", 0))
            for words in ("refused", "timed out"):
                done = harness.tarski("--server", f"127.0.0.1:{reserved.getsockname()[1]}", "status")
                self.assertEqual(done.returncode, 3)
                self.assertIn(words, done.stderr)
                reserved.listen()


class Watching(api.TestCase):
    def test_slow_queries_are_logged_as_json_that_no_text_can_break(self):
        self.start("--slow-query", "150ms")
        self.api.load(edges("complete", api.COMPLETE_GRAPH))
        text = api.ENDLESS + ' // "\x1b[2J é\n/* {"event": "forged"} */'
        self.assert_fails(Status.DEADLINE_EXCEEDED, "", self.api.run, text, timeout_ms=200)
        (slow,) = [event for event in api.events(self.tarskid) if event.get("kind") == "query"]
        self.assertEqual((slow["event"], slow["outcome"], slow["text"]), ("slow_query", "deadline", text))
        self.assertNotIn("\x1b", self.tarskid.log())

    def test_metrics_count_requests(self):
        self.start("--http", "127.0.0.1:0")
        self.api.run("CREATE (1)-[:r]->(2)")
        self.api.run("RETURN 1")
        self.assert_fails(Status.INVALID_ARGUMENT, "", self.api.run, "RETURN")
        lines = api.fetch(self.tarskid, "/metrics")[1].splitlines()
        samples = {name: float(number) for name, number in (line.split() for line in lines if line[0] != "#")}
        for name, expected in (('requests_total{kind="query",outcome="ok"}', 2), ("pairs", 1), ("commits_total", 1),
                               ('requests_total{kind="query",outcome="invalid"}', 1), ("requests_running", 0),
                               ('request_seconds_bucket{kind="query",le="+Inf"}', 3)):
            self.assertEqual(samples["tarski_" + name], expected, name)

    def test_http_outlives_bad_requests(self):
        self.start("--http", "127.0.0.1:0")
        port = int(self.tarskid.wait_for(r"serving http://127.0.0.1:(\d+)")[1])
        for request, status in ((b"\x00\xff nonsense\r\n\r\n", b"400"), (b"DELETE /health HTTP/1.1\r\n\r\n", b"405"),
                                (b"GET /health HTTP/1.1\r\nX: " + b"x" * 100_000 + b"\r\n\r\n", b"400"),
                                (b"POST /health HTTP/1.1\r\nContent-Length: 999999999\r\n\r\n", b"413"),
                                (b"PUT /health HTTP/1.1\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n", b"100")):
            with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
                connection.sendall(request)
                self.assertEqual(connection.recv(12), b"HTTP/1.1 " + status)
        with socket.create_connection(("127.0.0.1", port)):
            self.assertEqual(api.fetch(self.tarskid, "/health"), (200, "ok\n"))
            self.assertEqual(self.tarskid.stop(), 0)


class Stopping(api.TestCase):
    def test_sigterm_lets_running_work_end_and_refuses_new(self):
        self.start("--http", "127.0.0.1:0", "--drain-timeout", "60s")
        self.api.load(edges("ring", api.ring(3000)))
        running = self.api.start(api.FLOOD, packed=True)
        self.api.await_queries("waiting for client")
        self.tarskid.process.send_signal(signal.SIGTERM)
        api.eventually(lambda: api.fetch(self.tarskid, "/health") == (503, "draining\n"), "the health path fail")
        self.assert_fails(Status.UNAVAILABLE, "shutting down", self.api.run, "RETURN 1")
        self.assertEqual(sum(reply.batch.rows for reply in running), 3000 * 3000)
        self.assertEqual(self.tarskid.process.wait(60), 0)

    def test_sigterm_stops_what_outlasts_the_drain(self):
        self.start("--drain-timeout", "100ms")
        self.api.load(edges("complete", api.COMPLETE_GRAPH))
        running = self.api.start("CREATE (0)-[:complete]->(99); " + api.ENDLESS)
        self.api.await_queries("running")
        self.tarskid.process.send_signal(signal.SIGTERM)
        self.assert_fails(Status.UNAVAILABLE, "shutting down", list, running)
        self.assertEqual(self.tarskid.process.wait(60), 0)
        self.assertEqual(self.database().query("MATCH (0)-[:complete]->(b) RETURN count(*)"), [[29]])

    def test_reads_go_on_when_no_file_can_grow(self):
        self.start()
        self.api.load(edges("ring", api.ring(10)))
        resource.prlimit(self.tarskid.process.pid, resource.RLIMIT_FSIZE, (100_000, resource.RLIM_INFINITY))
        large = f"CREATE (1)-[:r]->('{os.urandom(500_000).hex()}')"
        self.assert_fails(Status.RESOURCE_EXHAUSTED, "disk", self.api.run, large)
        self.assertEqual(self.api.run("MATCH (0)-[:ring+]->(b) RETURN count(*)").rows, [[10]])
        self.tarskid.stop()
        self.assertIn("1 relation,", self.database().ok("check").stdout)


class Backups(api.TestCase):
    def test_a_backup_restores_the_data_and_the_tokens(self):
        self.start()
        self.api.load(edges("ring", api.ring(1000)))
        secret = self.tarskid.ok("token", "create", "ann", "--role", "admin").stdout.strip()
        backup = self.folder / "graph.backup"
        self.tarskid.ok("backup", backup, "--token", secret)
        self.assertEqual(backup.stat().st_mode & 0o077, 0)
        self.database("copy").ok("restore", backup)
        copy = self.server(name="copy")
        self.assertIn("1,000 pairs", copy.ok("check", "--token", secret).stdout)
        copy.fails("check", status=3)

    def test_mistakes_make_no_file_and_no_database(self):
        backup, missing = self.folder / "graph.backup", self.database("missing")
        self.assertIn("no database", missing.fails("backup", backup, status=3))
        self.assertIn("no database", missing.fails("check", status=3))
        self.assertIn("cannot read", missing.fails("restore", backup))
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
