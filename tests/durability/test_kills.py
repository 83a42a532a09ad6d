"""A hundred SIGKILLs of a real server, while it commits, loads and compacts."""
import itertools
import random
import threading
import time
import unittest

import grpc
import harness

database, script, service = (harness.proto(name) for name in ("database_pb2", "script_pb2", "tarski_pb2_grpc"))

ROUNDS = 100
WRITERS = 3
LOADED_PAIRS = 20_000
# This makes the write buffers small, so that loads fill them, and flushes and compactions follow.
MEMORY_LIMIT = "64MB"
# The pieces of one commit lie in several relations and statements.
COMMIT = "CREATE ($n:Done); CREATE ($n)-[:piece]->('a'), ($n)-[:piece{of: $n}]->('b')"


def load_messages(number):
    """Replaces `bulk` by pairs that all lead to this number, adds the number to `Loaded`, and rewrites `ballast`."""
    def integers(cells):
        return {"integers": {"integers": cells}}

    parts = [{"clear": "bulk"},
             {"edges": {"edge": "bulk", "sources": integers(range(LOADED_PAIRS)),
                        "targets": integers([number] * LOADED_PAIRS)}},
             {"nodes": {"nodes": integers([number]), "classes": ["Loaded"]}},
             {"clear": "ballast"},
             {"nodes": {"nodes": integers(range(LOADED_PAIRS)),
                        "attributes": [{"name": "ballast",
                                        "cells": integers(random.choices(range(LOADED_PAIRS), k=LOADED_PAIRS))}]}}]
    return [*(database.LoadRequest(part=part) for part in parts), database.LoadRequest(commit=True)]


class Kills(harness.TestCase):
    def setUp(self):
        self.numbers = itertools.count()
        self.commits = set()
        self.loads = set()
        self.failures = []
        self.load_began = threading.Event()

    def start(self):
        self.tarskid = self.server("--memory-limit", MEMORY_LIMIT)
        self.stub = service.TarskiStub(self.tarskid.channel())

    def integers(self, text):
        """The rows of a query whose cells are all integers."""
        return [tuple(cell.integer for cell in row) for reply in self.stub.Run(script.RunRequest(script=text))
                for row in zip(*(column.values.values for column in reply.batch.columns))]

    def commit(self):
        number = next(self.numbers)
        request = script.RunRequest(script=COMMIT)
        request.parameters["n"].integer = number
        list(self.stub.Run(request))
        self.commits.add(number)

    def load(self):
        number = next(self.numbers)
        messages = load_messages(number)
        start = time.monotonic()
        self.load_began.set()
        self.stub.Load(iter(messages))
        self.load_seconds = time.monotonic() - start
        self.loads.add(number)

    def repeat(self, action):
        try:
            while True:
                action()
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                self.failures.append(error)

    def assert_whole(self):
        done = {number for number, in self.integers("MATCH (n:Done) RETURN n")}
        self.assertLessEqual(self.commits, done)
        self.assertCountEqual(self.integers("MATCH (n)-[x:piece]->() RETURN n, count(*), sum(x.of)"),
                              [(number, 2, number) for number in done])
        loaded = {number for number, in self.integers("MATCH (n:Loaded) RETURN n")}
        self.assertLessEqual(self.loads, loaded)
        self.assertEqual(self.integers("MATCH ()-[:bulk]->(n) RETURN n, count(*)"), [(max(loaded), LOADED_PAIRS)])
        self.assertEqual(list(self.stub.Check(database.CheckRequest()).problems), [])
        # What a restart has shown once must stay.
        self.commits, self.loads = done, loaded

    def test_every_acknowledged_write_is_there_and_none_in_part(self):
        chance = random.Random(1)
        self.start()
        self.commit()
        self.load()
        for _ in range(ROUNDS):
            self.load_began.clear()
            threads = [threading.Thread(target=self.repeat, args=[action])
                       for action in [self.load, *[self.commit] * WRITERS]]
            for thread in threads:
                thread.start()
            # Each start turns the log into table files, so early kills meet the compactions that those set off.
            self.load_began.wait(60)
            time.sleep(chance.choice([1, 2, 5]) * chance.random() * min(self.load_seconds, 0.2))
            self.tarskid.process.kill()
            for thread in threads:
                thread.join()
            self.tarskid.kill()
            self.start()
            self.assertEqual(self.failures, [])
            self.assert_whole()
        self.assertGreater(len(self.commits), ROUNDS)
        self.assertGreater(len(self.loads), 1)


if __name__ == "__main__":
    unittest.main()
