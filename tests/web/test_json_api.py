#!/usr/bin/python3
"""The JSON API as curl would use it, its guards, and `tarski ui`."""
import gzip
import http.client
import json
import re
import signal
import subprocess
import time
import unittest

import harness


class Api:
    def __init__(self, address):
        self.address = address

    def send(self, path, body=None, **headers):
        """Returns the response, with its body in `text`."""
        connection = http.client.HTTPConnection(self.address, timeout=60)
        try:
            data = json.dumps(body) if isinstance(body, dict) else body
            connection.request("GET" if body is None else "POST", path, data,
                               {name.replace("_", "-"): value for name, value in headers.items()})
            response = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def call(self, path, body=None, **headers):
        response = self.send(path, body, **headers)
        return response.status, json.loads(response.text)

    def query(self, script, **fields):
        status, reply = self.call("/api/query", {"script": script, **fields})
        assert status == 200, reply
        return reply

    def rows(self, script, **fields):
        return self.query(script, **fields)["results"][-1]["rows"]


class JsonApi(harness.TestCase):
    def start(self, *flags):
        self.running = self.server("--http", "127.0.0.1:0", *flags)
        return Api(self.running.wait_for(r"serving http://(\S+)/")[1])

    def test_values_are_spelled_as_by_the_tool_and_come_back_as_parameters(self):
        api = self.start()
        script = "RETURN 'é\"\\n', -9223372036854775807, 2.5, true, DATE '1997-03-24', P#'a#b', [1, ['x']], {2, 1}"
        rows = api.rows(script)
        self.assertEqual(rows, self.running.query(script))
        for value in rows[0]:
            self.assertEqual(api.rows("RETURN $v", parameters={"v": value}), [[value]])
        self.assertEqual(api.rows("RETURN $v", literal_parameters={"v": "P#1"}), [[{"object": "P#1"}]])

    def test_rows_are_capped_and_counted(self):
        api = self.start()
        api.query("CREATE (1:N), (2:N), (3:N)")
        capped, whole = api.query("MATCH (n:N) RETURN n ORDER BY n; RETURN 1", max_rows=2)["results"]
        self.assertEqual(capped, {"columns": ["n"], "graph": False, "rows": [[1], [2]], "total": 3, "truncated": True})
        self.assertFalse(whole["truncated"])

    def test_a_dry_run_reports_and_keeps_nothing(self):
        api = self.start()
        trial = api.query("CREATE (1)-[:e]->(2)", dry_run=True)
        self.assertEqual(trial["changes"],
                         [{"name": "e", "kind": "edge", "added": 1, "removed": 0, "created": True, "dropped": False}])
        self.assertEqual(api.call("/api/schema")[1]["relations"], [])
        api.query("CREATE (1)-[:e]->(2)", required_version=trial["version"])
        status, reply = api.call("/api/query", {"script": "CREATE (3:N)", "required_version": trial["version"]})
        self.assertEqual((status, reply["error"]["code"]), (409, "conflict"))

    def test_an_error_has_its_place(self):
        api = self.start()
        for path in ("/api/query", "/api/drawing"):
            status, reply = api.call(path, {"script": "RETURN 'é';\nMATCH (a) RETRUN a"})
            self.assertEqual(status, 400)
            self.assertEqual(reply["error"]["position"], {"line": 2, "column": 11, "begin": 23, "end": 29})

    def test_bad_requests_name_their_fault(self):
        api = self.start()
        for body, cause in [
                ("", "not JSON"), ("RETURN 1", "not JSON"), (b'{"script": "\xff"}', "not JSON"), ("[]", "an object"),
                ({}, "no `script`"), ({"script": 1}, "a string"), ("[" * 100_000, "too deeply"),
                ({"script": "CREATE (1:N)", "dryrun": True}, "`dry_run`"),
                ({"script": "RETURN 1", "max_rows": -1}, "max_rows"),
                ({"script": "RETURN $v", "parameters": {"v": 2 ** 63}}, "overflows"),
                ({"script": "RETURN $v", "parameters": {"v": {"date": "today"}}}, "$v")]:
            with self.subTest(cause):
                status, reply = api.call("/api/query", body)
                self.assertEqual(status, 400)
                self.assertIn(cause, reply["error"]["message"])
        self.assertEqual(api.send("/api/query").status, 405)
        self.assertEqual(api.send("/api/other").status, 404)
        self.assertEqual(api.send("/../CMakeLists.txt").status, 404)
        self.assertEqual(api.call("/api/schema")[1]["relations"], [])

    def test_other_sites_are_refused(self):
        api = self.start()
        port = api.address.split(":")[1]
        write = {"script": "CREATE (1:N)"}
        for headers in [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
                        {"Origin": f"http://{api.address}.other.example"}, {"Sec_Fetch_Site": "cross-site"},
                        {"Host": f"other.example:{port}", "Origin": f"http://other.example:{port}"},
                        {"Host": "127.0.0.1.other.example"}, {"Host": "localhost.other.example"}, {"Host": ""}]:
            with self.subTest(headers):
                response = api.send("/api/query", write, **headers)
                self.assertEqual(response.status, 403)
                self.assertIsNone(response.getheader("Access-Control-Allow-Origin"))
        self.assertEqual(api.call("/api/schema")[1]["relations"], [])
        for host in (api.address, f"LocalHost:{port}", f"[::1]:{port}"):
            self.assertEqual(api.send("/api/query", write, Host=host, Origin=f"http://{host}").status, 200)

    def test_the_page_is_served_under_a_strict_policy_or_said_to_be_missing(self):
        response = self.start().send("/")
        built = (harness.BIN.parent / "client" / "web" / "workbench.bundle").exists()
        self.assertIn("<title>Tarski" if built else "workbench is missing", response.text)
        self.assertIn("default-src 'none'", response.getheader("Content-Security-Policy"))
        self.assertNotIn("unsafe", response.getheader("Content-Security-Policy"))

    def test_tokens_and_roles_apply(self):
        api = self.start()
        admin = self.running.ok("token", "create", "root", "--role", "admin").stdout.strip()
        reader = self.running.ok("--token", admin, "token", "create", "guest", "--role", "read").stdout.strip()
        calls = [("/api/schema", None), ("/api/drawing", {"script": "RETURN 1"}),
                 ("/api/query", {"script": "RETURN 1"}),
                 ("/api/query", {"script": "CREATE (1:N)", "dry_run": True}), ("/api/load?as=edges&type=e", "1,2\n")]
        for secret, statuses in [("", [401] * 5), ("wrong", [401] * 5), (reader, [200, 200, 200, 403, 403]),
                                 (admin, [200] * 5)]:
            self.assertEqual([api.send(*call, Authorization=f"Bearer {secret}").status for call in calls], statuses)

    def test_the_servers_timeout_applies(self):
        api = self.start("--query-timeout", "2s")
        api.query("CREATE " + ", ".join(f"({i}:N)" for i in range(30)) + "; MATCH (a:N), (b:N) CREATE (a)-[:e]->(b)")
        endless = "MATCH (0)-[ACYCLIC :e+ YIELD count(*) AS ways]->(1) RETURN ways"
        status, reply = api.call("/api/query", {"script": endless, "timeout_ms": 3_600_000})
        self.assertEqual((status, reply["error"]["code"]), (504, "deadline"))

    def test_a_table_is_previewed_and_loaded(self):
        api = self.start()
        api.query("CREATE CLASS `Big town` (code STRING)")
        table = "id\tcode\n1\t7\n".encode("utf-16")
        status, trial = api.call("/api/load?as=nodes&class=Big+town&dry_run", table)
        self.assertEqual(status, 200, trial)
        self.assertEqual(trial["preview"]["rows"], [[{"object": "Big town#1"}, 1, "7"]])
        self.assertEqual(api.rows("MATCH (n) RETURN n"), [])
        api.call("/api/load?as=nodes&class=Big%20town", table)
        self.assertEqual(api.rows("MATCH (n) RETURN n.code"), [["7"]])

        for query, body, cause in [("class=C", table, "as=nodes"), ("as=nodes&class=C&dry-run", table, "dry-run"),
                                   ("as=nodes&class=C%2", table, "hexadecimal"), ("as=nodes", table, "class"),
                                   ("as=edges", "1,2\n", "type"), ("as=nodes&class=%FF", table, "UTF-8"),
                                   ("as=nodes&class=C", gzip.compress(table), "compressed")]:
            with self.subTest(query):
                status, reply = api.call("/api/load?" + query, body)
                self.assertEqual(status, 400)
                self.assertIn(cause, reply["error"]["message"])

    def test_a_drawing_shares_nodes_and_spells_the_script(self):
        script = "// one\nMATCH (a:P)-[:r{k: w}+]->(b), { (b)-[:s]->() } [0] RETURN a; DROP CLASS P; "
        drawing = self.start().call("/api/drawing", {"script": script})[1]
        self.assertEqual("".join(s["before"] + s["source"] for s in drawing["statements"]) + drawing["after"], script)
        (sheet,), none = (statement["sheets"] for statement in drawing["statements"])
        self.assertEqual(none, [])
        terms = {node["id"]: node["term"] for node in sheet["nodes"]}
        self.assertEqual(list(terms.values()), ["a", "b", ""])
        self.assertEqual([(terms[e["from"]], e["path"], e["repeat"], terms[e["to"]]) for e in sheet["edges"]],
                         [("a", "r", "+", "b"), ("b", "s", "", "")])

    def test_ui_serves_a_local_database_and_opens_the_browser(self):
        database = self.database()
        database.query("CREATE (1:N)")
        browser = self.write("browser", f'#!/bin/sh\necho "$1" > {self.folder}/draft\n'
                                        f'mv {self.folder}/draft {self.folder}/opened\n')
        browser.chmod(0o755)
        with subprocess.Popen([harness.program("tarski"), "ui", *database.flags], stderr=subprocess.PIPE, text=True,
                              env=harness.environment({"BROWSER": str(browser)})) as ui:
            try:
                address = re.search(r"http://(\S+)/", ui.stderr.readline())
                self.assertEqual(Api(address[1]).rows("MATCH (n:N) CREATE (2:N) RETURN n"), [[1]])
                deadline = time.monotonic() + 30
                while not (self.folder / "opened").exists() and time.monotonic() < deadline:
                    time.sleep(0.01)
                self.assertEqual((self.folder / "opened").read_text(), address[0] + "\n")
                ui.send_signal(signal.SIGINT)
                self.assertEqual(ui.wait(30), 0)
            finally:
                ui.kill()
        self.assertEqual(database.query("MATCH (n:N) RETURN count(*)"), [[2]])


if __name__ == "__main__":
    unittest.main()
