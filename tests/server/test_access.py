"""Tokens, roles and TLS."""
import ssl
import subprocess
import unittest

import api
import grpc
import harness
from api import Api, Status, admin, database, script

ROLES = ("read", "write", "admin")
# The least role and a request for each RPC.
CALLS = {
    "Run": ("read", script.RunRequest(script="RETURN 1")),
    "RunAlgebra": ("read", script.AlgebraRequest(script="(1, 2)")),
    "Load": ("write", database.LoadRequest(commit=True)),
    "Export": ("read", database.ExportRequest()),
    "Schema": ("read", database.SchemaRequest()),
    "Backup": ("admin", database.BackupRequest()),
    "Check": ("admin", database.CheckRequest()),
    "Ping": ("read", admin.PingRequest()),
    "Status": ("read", admin.StatusRequest()),
    "StopQuery": ("admin", admin.StopQueryRequest(id=10**9)),
    "CreateToken": ("admin", admin.CreateTokenRequest(name="new", role=admin.ROLE_READ)),
    "ListTokens": ("admin", admin.ListTokensRequest()),
    "RevokeToken": ("admin", admin.RevokeTokenRequest(name="new")),
}
METHODS = api.service.DESCRIPTOR.services_by_name["Tarski"].methods_by_name


def outcome(client, name, request):
    try:
        reply = getattr(client, name)(iter([request]) if name == "Load" else request)
        if isinstance(reply, grpc.Call):
            list(reply)
        return Status.OK
    except grpc.RpcError as error:
        return error.code()


class Tokens(api.TestCase):
    def setUp(self):
        self.start("--http", "127.0.0.1:0")
        self.secrets = {"admin": self.tarskid.ok("token", "create", "admin", "--role", "admin").stdout.strip()}
        for role in ("read", "write"):
            self.secrets[role] = self.as_admin("token", "create", role, "--role", role).strip()

    def as_admin(self, *arguments):
        return self.tarskid.ok(*arguments, env={"TARSKI_TOKEN": self.secrets["admin"]}).stdout

    def client(self, role):
        return Api(self.tarskid, self.secrets[role])

    def test_each_rpc_refuses_a_missing_wrong_or_revoked_token(self):
        self.assertEqual(set(CALLS), set(METHODS))
        revoked = self.as_admin("token", "create", "gone", "--role", "admin").strip()
        self.assertEqual(outcome(Api(self.tarskid, revoked), "Ping", admin.PingRequest()), Status.OK)
        self.as_admin("token", "revoke", "gone")
        for token in (None, "wrong", self.secrets["admin"][:-1], revoked):
            client = Api(self.tarskid, token)
            for name, (_, request) in CALLS.items():
                self.assertEqual(outcome(client, name, request), Status.UNAUTHENTICATED, (name, token))

    def test_each_rpc_needs_its_role(self):
        writes = [("Run", ("write", script.RunRequest(script="CREATE (1)-[:r]->(2)"))),
                  ("Run", ("write", script.RunRequest(script="CREATE (1)-[:r]->(2)", options={"dry_run": True}))),
                  ("RunAlgebra", ("write", script.AlgebraRequest(script="append(r, (2, 3))")))]
        for role in ROLES:
            client = self.client(role)
            for name, (least, request) in [*CALLS.items(), *writes]:
                allowed = Status.NOT_FOUND if name == "StopQuery" else Status.OK
                expected = allowed if ROLES.index(role) >= ROLES.index(least) else Status.PERMISSION_DENIED
                self.assertEqual(outcome(client, name, request), expected, (name, role))

    def test_tokens_outlast_a_kill_and_no_file_holds_a_secret(self):
        self.as_admin("token", "revoke", "write")
        self.tarskid.kill()
        kept = self.tarskid.log().encode() + b"".join(path.read_bytes() for path in self.tarskid.path.iterdir())
        for secret in self.secrets.values():
            self.assertNotIn(secret[-32:].encode(), kept)
        self.start()
        self.assertRegex(self.as_admin("token", "list"), r"(?s)admin\W+admin.*read\W+read")
        self.assertIn("revoked", self.tarskid.fails("status", "--token", self.secrets["write"], status=3))

    def test_the_server_cannot_be_left_without_an_admin(self):
        request = admin.RevokeTokenRequest(name="admin")
        self.assert_fails(Status.INVALID_ARGUMENT, "last admin", self.client("admin").RevokeToken, request)
        self.assertIn("first token", self.server(name="other").fails("token", "create", "ann", "--role", "read"))
        self.tarskid.stop()
        self.database().ok("token", "revoke", "admin")

    def test_bad_names_are_refused(self):
        for name in ("", "two words", "x" * 65, "read"):
            request = admin.CreateTokenRequest(name=name, role=admin.ROLE_READ)
            self.assert_fails(Status.INVALID_ARGUMENT, "token", self.client("admin").CreateToken, request)

    def test_queries_are_private_and_end_with_their_token(self):
        self.client("write").load(api.edges("complete", api.COMPLETE_GRAPH))
        running = self.client("read").start(api.ENDLESS)
        self.assertEqual(self.client("admin").await_queries("running")[0].token_name, "read")
        self.assertEqual(len(self.client("read").status().queries), 1)
        self.assertEqual(len(self.client("write").status().queries), 0)
        self.as_admin("token", "revoke", "read")
        self.assert_fails(Status.CANCELLED, "revoked", list, running)

    def test_http_needs_a_token_but_for_health(self):
        self.assertEqual(api.fetch(self.tarskid, "/health"), (200, "ok\n"))
        for token, status in ((None, 401), ("wrong", 401), (self.secrets["read"], 200)):
            self.assertEqual(api.fetch(self.tarskid, "/metrics", token)[0], status)
        self.assertEqual(api.fetch(self.tarskid, "/health", data=bytes(2 << 20))[0], 401)


class Tls(api.TestCase):
    def identity(self, name):
        certificate, key = self.folder / f"{name}.pem", self.folder / f"{name}.key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                        "-subj", "/CN=tarski", "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate,
                        "-keyout", key], check=True, capture_output=True)
        return certificate, key

    def refusal(self, *flags):
        done = subprocess.run([harness.program("tarskid"), "--db", self.folder / "db", *flags], timeout=60,
                              env=harness.environment(), capture_output=True, text=True)
        self.assertEqual(done.returncode, 2, done.stderr)
        return done.stderr

    def test_both_listeners_speak_only_tls(self):
        certificate, key = self.identity("server")
        server = self.server("--tls-cert", certificate, "--tls-key", key, "--http", "127.0.0.1:0")
        self.assertEqual(server.query("RETURN 1", "--tls-ca", certificate), [[1]])
        self.assertIn("TLS", server.fails("status", status=3))
        self.assertIn("TLS", server.fails("status", "--tls-ca", self.identity("stranger")[0], status=3))
        context = ssl.create_default_context(cafile=certificate)
        self.assertEqual(api.fetch(server, "/health", context=context), (200, "ok\n"))

    def test_a_bad_identity_is_named(self):
        (certificate, key), (_, other_key) = self.identity("a"), self.identity("b")
        for files, words in (((certificate, other_key), "is not the key of"), ((key, key), "no PEM certificate"),
                             ((certificate, self.folder / "none"), "cannot read")):
            self.assertIn(words, self.refusal("--listen", "127.0.0.1:0", "--tls-cert", files[0], "--tls-key", files[1]))

    def test_listening_beyond_loopback_needs_both_a_token_and_tls(self):
        certificate, key = self.identity("server")
        self.assertRegex(self.refusal("--listen", "0.0.0.0:0"), "needs a token .* and TLS")
        self.assertIn("beyond loopback", self.refusal("--listen", "127.0.0.1:0", "--http", "[::]:0"))
        tls = ["--tls-cert", certificate, "--tls-key", key]
        self.assertIn("needs a token", self.refusal("--listen", "0.0.0.0:0", *tls))
        self.database().ok("token", "create", "ann", "--role", "admin")
        self.assertIn("needs TLS", self.refusal("--listen", "0.0.0.0:0"))


if __name__ == "__main__":
    unittest.main()
