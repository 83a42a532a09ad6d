"""Whatever its size, a script is answered or refused, and never overflows a stack."""
import unittest

import api
import grpc
import harness
from api import Status, script
from large_scripts import ALGEBRA, LOOP, TQL

# Their time grows too fast with their size to take them up to the limits.
COSTLY = ("different nodes", "definitions used twice")
SMALL_STACK = ["prlimit", "--stack=262144:"]


class LargeScripts(api.TestCase):
    def setUp(self):
        # With a small stack, to show that the server's threads bring their own.
        self.start(prefix=SMALL_STACK)
        self.api.run(LOOP)

    def tearDown(self):
        self.assertEqual(self.tarskid.stop(), 0, self.tarskid.log()[-2000:])

    def check(self, name, size, **options):
        """The script must give its answer or raise."""
        options["dry_run"] = True
        if name in TQL:
            self.assertEqual(self.api.run(TQL[name](size), **options).rows[-1], [1])
        else:
            request = script.AlgebraRequest(script=ALGEBRA[name](size), options=options)
            self.assertEqual(self.api.gather(self.api.RunAlgebra(request)).rows, [[1, 1]])

    def test_sizes_that_people_write_are_answered(self):
        for name in [*TQL, *ALGEBRA]:
            with self.subTest(name):
                self.check(name, 4 if name == "definitions deep in calls" else 100)

    def test_sizes_around_the_limits_are_answered_or_refused_by_a_limit(self):
        for name in [*TQL, *ALGEBRA]:
            for size in () if name in COSTLY else (245, 495, 995):
                with self.subTest(name, size=size):
                    try:
                        self.check(name, size)
                    except grpc.RpcError as error:
                        self.assertEqual(error.code(), Status.RESOURCE_EXHAUSTED, error.details())
                        self.assertIn("limit", error.details())
                        break

    def test_sizes_far_beyond_are_answered_refused_or_stopped(self):
        for name in [*TQL, *ALGEBRA]:
            with self.subTest(name):
                try:
                    self.check(name, 5000, timeout_ms=200)
                except grpc.RpcError as error:
                    self.assertIn(error.code(), (Status.RESOURCE_EXHAUSTED, Status.DEADLINE_EXCEEDED), error.details())

    def test_an_embedded_database_brings_its_own_stack_too(self):
        command = [*SMALL_STACK, harness.program("tarski"), "--db", self.folder / "embedded", "query", "--format=csv"]
        self.assertEqual(api.run(*command, f"{LOOP}; {TQL['calls'](490)} AS n"), "n\n1\n")


if __name__ == "__main__":
    unittest.main()
