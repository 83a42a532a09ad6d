"""Every kind of operator obeys a deadline and the memory limit, and leaves the server as it was."""
import unittest

import api
import long_scripts
from api import Status

NAMES = [*long_scripts.TQL, *long_scripts.ALGEBRA]


class LongScripts(api.TestCase):
    def start(self, *flags):
        super().start()
        long_scripts.load(self.api, nodes=100_000)
        self.tarskid.stop()
        super().start(*flags)

    def assert_unharmed(self):
        status = self.api.status()
        self.assertEqual((status.relations, status.version, list(status.queries)), (3, 1, []))
        self.assertLess(status.memory_bytes - status.cache_bytes, 32 << 20)
        self.assertEqual(self.api.run("MATCH (0)-[:complete+]->(b) RETURN count(*)").rows, [[30]])

    def test_each_stops_at_its_deadline(self):
        self.start()
        for name in NAMES:
            for timeout_ms in (5, 100):
                with self.subTest(name, timeout_ms=timeout_ms):
                    self.assertEqual(long_scripts.outcome(self.api, name, timeout_ms), Status.DEADLINE_EXCEEDED)
        self.assert_unharmed()

    def test_each_stays_within_the_memory_limit(self):
        self.start("--memory-limit", "64MB")
        outcomes = {name: long_scripts.outcome(self.api, name, timeout_ms=400) for name in NAMES}
        self.assertLessEqual(set(outcomes.values()), {Status.RESOURCE_EXHAUSTED, Status.DEADLINE_EXCEEDED}, outcomes)
        self.assert_peak_under(128)
        self.assert_unharmed()

    def test_each_survives_running_out_early(self):
        self.start("--query-memory-limit", "2MB")
        outcomes = {name: long_scripts.outcome(self.api, name, timeout_ms=200) for name in NAMES}
        self.assertLessEqual(set(outcomes.values()), {Status.RESOURCE_EXHAUSTED, Status.DEADLINE_EXCEEDED}, outcomes)
        self.assertIn(Status.RESOURCE_EXHAUSTED, outcomes.values())
        self.assert_unharmed()


if __name__ == "__main__":
    unittest.main()
