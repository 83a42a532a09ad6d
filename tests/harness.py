"""What the Python tests share: the built programs, temporary databases, servers and gRPC stubs.

The programs are looked for in $TARSKI_BIN, else in build/bin. To run one test by hand:

    PYTHONPATH=tests /usr/bin/python3 tests/cases/test_cases.py
"""
import functools
import hashlib
import importlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = Path(os.environ.get("TARSKI_BIN", ROOT / "build" / "bin")).resolve()


def program(name):
    path = BIN / name
    if not path.exists():
        raise FileNotFoundError(f"{path} is not built: run deploy/build, or set TARSKI_BIN")
    return str(path)


def environment(extra=None):
    """This process's variables, without the TARSKI_ settings that would change what a program does."""
    return {name: value for name, value in os.environ.items() if not name.startswith("TARSKI_")} | (extra or {})


def tarski(*arguments, input="", cwd=None, env=None, timeout=120):
    """Runs `tarski` to its end, and returns the CompletedProcess with its output as text."""
    return subprocess.run([program("tarski"), *map(str, arguments)], input=input, cwd=cwd, env=environment(env),
                          timeout=timeout, capture_output=True, encoding="utf-8", errors="replace")


class Target:
    """Something that `tarski` can be pointed at, by the arguments in `self.flags`."""

    def run(self, *arguments, **options):
        """Runs a command, whatever comes of it. The options are those of `tarski` above."""
        return tarski(*self.flags, *arguments, **options)

    def ok(self, *arguments, **options):
        """Runs a command that must succeed."""
        done = self.run(*arguments, **options)
        if done.returncode != 0:
            raise AssertionError(f"{arguments} ended with status {done.returncode}: {done.stderr}")
        return done

    def fails(self, *arguments, status=1, **options):
        """Runs a command that must end with `status` and an error, and returns its standard error."""
        done = self.run(*arguments, **options)
        if done.returncode != status or "error:" not in done.stderr:
            raise AssertionError(f"{arguments} should fail with status {status}, but ended with {done.returncode}: "
                                 f"{done.stderr or done.stdout}")
        return done.stderr

    def results(self, script, *arguments, command="query"):
        """Runs a script that must succeed, and returns each result as {"columns": ..., "rows": ...}."""
        output = self.ok(command, "-f", "-", "--format", "json", *arguments, input=script).stdout
        return [json.loads(line) for line in output.split("\n") if line]

    def query(self, script, *arguments, command="query"):
        """The rows of the script's last result, as `--format json` spells them; None without a result."""
        results = self.results(script, *arguments, command=command)
        return results[-1]["rows"] if results else None


class Database(Target):
    """An embedded database. The first command creates it, and every command opens it anew."""

    def __init__(self, path):
        self.path = Path(path)
        self.flags = ["--db", str(path)]


class Server(Target):
    """A running `tarskid` on a free loopback port. Call `stop`, or use it in a `with` block."""

    def __init__(self, path, *flags, env=None, prefix=()):
        """`prefix` is a command that the server is started through."""
        self.path = Path(path)
        self._channels = []
        self._log = tempfile.NamedTemporaryFile("ab")
        self._last_log = ""
        command = [*prefix, program("tarskid"), "--db", path, "--listen", "127.0.0.1:0", *flags]
        self.process = subprocess.Popen(list(map(str, command)), env=environment(env), stdin=subprocess.DEVNULL,
                                        stdout=self._log, stderr=self._log)
        try:
            self.address = self.wait_for(r"listening on (127\.0\.0\.1:\d+)\s")[1]
        except BaseException:
            self.kill()
            raise
        self.flags = ["--server", self.address]

    def log(self):
        """All that the server has written so far."""
        return self._last_log if self._log.closed else Path(self._log.name).read_text(errors="replace")

    def wait_for(self, pattern, timeout=60):
        """Waits until the log matches a regular expression, and returns the match."""
        deadline = time.monotonic() + timeout
        while True:
            over = self.process.poll() is not None or time.monotonic() > deadline
            if found := re.search(pattern, self.log()):
                return found
            if over:
                raise AssertionError(f"tarskid never wrote {pattern!r}: {self.log()[-2000:]}")
            time.sleep(0.005)

    def channel(self):
        """A plain gRPC channel, closed when the server is stopped."""
        import grpc
        self._channels.append(grpc.insecure_channel(self.address, options=[("grpc.enable_http_proxy", 0)]))
        return self._channels[-1]

    def stop(self, how=signal.SIGTERM):
        """Ends the server if it still runs, and returns its exit status."""
        while self._channels:
            self._channels.pop().close()
        self.process.send_signal(how)
        try:
            self.process.wait(60)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._last_log = self.log()
        self._log.close()
        return self.process.returncode

    def kill(self):
        return self.stop(signal.SIGKILL)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


@functools.cache
def stubs():
    """Generates Python code from proto/, once for each version of it, and returns the folder for PYTHONPATH."""
    protos = sorted((ROOT / "proto").rglob("*.proto"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in protos)).hexdigest()[:16]
    folder = BIN.parent / "python" / digest
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=folder.parent))
        subprocess.run(["protoc", f"-I{ROOT / 'proto'}", f"--python_out={draft}", f"--grpc_out={draft}",
                        f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}", *protos], check=True)
        try:
            draft.rename(folder)
        except OSError:  # A test running beside this one was first.
            shutil.rmtree(draft)
    sys.path.insert(0, str(folder))
    return folder


def proto(module):
    """A generated module of the package tarski.v1, such as "value_pb2"."""
    stubs()
    return importlib.import_module(f"tarski.v1.{module}")


class TestCase(unittest.TestCase):
    """A test with a temporary folder. What it makes and starts through these methods ends with it."""

    maxDiff = None

    @functools.cached_property
    def folder(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory(prefix="tarski-test-")))

    def write(self, name, content):
        """Writes text or bytes, unchanged, to a file in the folder, and returns its path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def database(self, name="db"):
        return Database(self.folder / name)

    def server(self, *flags, name="db", **options):
        """Starts a server on the same folder as `self.database(name)`."""
        return self.enterContext(Server(self.folder / name, *flags, **options))
