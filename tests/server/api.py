"""A server as a Python program sees it, through the stubs that are generated from proto/."""
import collections
import functools
import json
import re
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

import grpc
import harness

admin, database, errors, graph, script, service, value = (
    harness.proto(f"{name}_pb2") for name in ("admin", "database", "error", "graph", "script", "tarski", "value"))
Status = grpc.StatusCode
SANITIZED = bool(re.search(r"^TARSKI_SANITIZE:\w+=\w", (harness.BIN.parent / "CMakeCache.txt").read_text(), re.M))

# Counts the acyclic paths of a complete graph: it needs little memory, and longer than anyone will wait.
ENDLESS = "MATCH (0)-[ACYCLIC :complete+ YIELD count(*) AS paths]->(b) RETURN b, paths"
COMPLETE_GRAPH = [(a, b) for a in range(30) for b in range(30) if a != b]
# A hundred million rows, once `ring` has ten thousand nodes: more than any buffer on the way holds.
FLOOD = "MATCH (a)-[:ring+]->(b) RETURN a, b"

Answer = collections.namedtuple("Answer", "rows summary")


def ring(nodes):
    return [(node, (node + 1) % nodes) for node in range(nodes)]


def plain(cell):
    kind = cell.WhichOneof("kind")
    return getattr(cell, kind) if kind else None


def edges(name, pairs):
    """The load message for an edge between integers."""
    sources, targets = (value.Column(integers={"integers": ends}) for ends in zip(*pairs))
    return database.LoadRequest(part={"edges": {"edge": name, "sources": sources, "targets": targets}})


def eventually(condition, what):
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"never saw {what}")
        time.sleep(0.01)
    return result


def run(*command, **options):
    """The output of a command that must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if done.returncode != 0:
        raise AssertionError(f"{command} ended with status {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


def events(server):
    """The server's structured log."""
    return [json.loads(line) for line in server.log().split("\n")[:-1] if line.startswith("{")]


def fetch(server, path, token=None, context=None, **options):
    """The status and text of an HTTP request to a server that has --http."""
    url = server.wait_for(r"serving (https?://\S+)/")[1] + path
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context))
    try:
        response = opener.open(urllib.request.Request(url, headers=headers, **options), timeout=60)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.read().decode()


class Api:
    """Each RPC is a method of the same name that sends the token."""

    def __init__(self, server, token=None, channel=None):
        self.stub = harness.proto("tarski_pb2_grpc").TarskiStub(channel or server.channel())
        self.metadata = [("authorization", f"Bearer {token}")] if token else []

    def __getattr__(self, name):
        return functools.partial(getattr(self.stub, name), metadata=self.metadata)

    def start(self, text, **options):
        """The stream of replies. Dropping it cancels the script."""
        return self.Run(script.RunRequest(script=text, options=options))

    def run(self, text, **options):
        return self.gather(self.start(text, **options))

    @staticmethod
    def gather(stream):
        replies = list(stream)
        rows = [[plain(cell) for cell in row]
                for reply in replies for row in zip(*(column.values.values for column in reply.batch.columns))]
        return Answer(rows, replies[-1].summary)

    def load(self, *messages, **options):
        return self.Load(iter([database.LoadRequest(options=options), *messages, database.LoadRequest(commit=True)]))

    def status(self):
        return self.Status(admin.StatusRequest())

    def await_queries(self, *states):
        """Waits until the running requests, oldest first, are in just these states, and returns them."""
        def listed():
            queries = list(self.status().queries)
            return [query.state for query in queries] == list(states) and [queries]
        return eventually(listed, f"queries in the states {states}")[0]


class TestCase(harness.TestCase):
    def start(self, *flags, **options):
        """Starts `self.tarskid`, and connects `self.api` to it."""
        self.tarskid = self.server(*flags, **options)
        self.api = Api(self.tarskid)

    def assert_peak_under(self, megabytes):
        if not SANITIZED:  # Their shadow memory is not the server's.
            status = Path(f"/proc/{self.tarskid.process.pid}/status").read_text()
            self.assertLess(int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]), megabytes * 1024)

    def assert_fails(self, status, words, action, *arguments, **options):
        """The action must fail with this gRPC status and these words. Returns the Error from the trailer."""
        with self.assertRaises(grpc.RpcError) as caught:
            action(*arguments, **options)
        self.assertEqual(caught.exception.code(), status, caught.exception.details())
        self.assertIn(words, caught.exception.details())
        return errors.Error.FromString(dict(caught.exception.trailing_metadata()).get("tarski-error-bin", b""))
