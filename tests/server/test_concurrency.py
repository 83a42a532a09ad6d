"""Many clients at once: nobody loses an update or sees half of one."""
import collections
import random
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

import api
import grpc
from api import Api, Status

ACCOUNTS, OPENING, WRITERS, READERS = 12, 1000, 32, 4
BALANCES = "MATCH (a:Account) RETURN key(a), a.balance"


def move_in_one_script(client, source, target, amount):
    client.run(f"MATCH (a:Account) WHERE a = Account#{source} SET a.balance = a.balance - {amount};"
               f"MATCH (a:Account) WHERE a = Account#{target} SET a.balance = a.balance + {amount}")


def move_by_reading_first(client, source, target, amount):
    while True:
        read = client.run(BALANCES, read_only=True)
        balances = dict(read.rows)
        try:
            return client.run(f"CREATE (Account#{source} {{balance: {balances[source] - amount}}}),"
                              f"       (Account#{target} {{balance: {balances[target] + amount}}})",
                              required_version=read.summary.version)
        except grpc.RpcError as error:
            if error.code() != Status.ABORTED:
                raise


class Concurrency(api.TestCase):
    def setUp(self):
        self.start()

    def tearDown(self):
        self.assertEqual(self.tarskid.stop(), 0, self.tarskid.log()[-4000:])

    def test_money_is_neither_made_nor_lost(self):
        names = [str(number) for number in range(ACCOUNTS)]
        self.api.run("CREATE " + ", ".join(f"(Account#{name} {{balance: {OPENING}}})" for name in names))
        done = threading.Event()

        def write(seed):
            client, chance, moved = Api(self.tarskid), random.Random(seed), collections.Counter()
            for turn in range(12):
                (source, target), amount = chance.sample(names, 2), chance.randrange(1, 100)
                move = move_by_reading_first if (turn + seed) % 6 == 0 else move_in_one_script
                move(client, source, target, amount)
                moved.update({source: -amount, target: amount})
            return moved

        def read():
            client, versions = Api(self.tarskid), []
            while not done.is_set():
                answer = client.run(BALANCES)
                self.assertEqual(sum(balance for _, balance in answer.rows), ACCOUNTS * OPENING)
                versions.append(answer.summary.version)
            self.assertEqual(versions, sorted(versions))
            return versions

        expected = collections.Counter(dict.fromkeys(names, OPENING))
        with ThreadPoolExecutor(WRITERS + READERS) as pool:
            readers = [pool.submit(read) for _ in range(READERS)]
            try:
                for moved in pool.map(write, range(WRITERS)):
                    expected.update(moved)
            finally:
                done.set()
            self.assertGreater(len({version for reader in readers for version in reader.result()}), 2)
        self.assertEqual(dict(self.api.run(BALANCES).rows), dict(expected))
        self.tarskid.ok("check")

    def test_of_racing_retries_only_one_applies(self):
        with ThreadPoolExecutor(16) as pool:
            answers = list(pool.map(lambda n: self.api.run("CREATE (:Order)", request_id=str(n // 16)), range(160)))
        self.assertEqual(sum(not answer.summary.already_applied for answer in answers), 10)
        self.assertEqual(self.api.run("MATCH (o:Order) RETURN count(*)").rows, [[10]])

    def test_cancelling_at_any_moment_leaves_nothing_behind(self):
        self.api.load(api.edges("ring", api.ring(2000)))

        def interrupt(turn):
            text = api.FLOOD if turn % 2 else "CREATE (:Order); " + api.FLOOD + " ORDER BY b DESC; RETURN 1 / 0"
            with self.assertRaises(grpc.RpcError):
                list(self.api.Run(api.script.RunRequest(script=text), timeout=turn / 2000))
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(interrupt, range(1, 64)))
        self.api.await_queries()
        self.assertEqual(self.api.status().relations, 1)


if __name__ == "__main__":
    unittest.main()
