"""The Debian package, unpacked outside the checkout, and the client examples that it ships."""
import functools
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import api
import harness


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if done.returncode != 0:
        raise AssertionError(f"{command} ended with status {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


@functools.cache
def package():
    """The .deb, and the /usr that it unpacks to."""
    folder = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory(prefix="tarski-test-")))
    run("cpack", "-B", folder, cwd=harness.BIN.parent)
    (deb,) = folder.glob("tarski_*.deb")
    run("dpkg-deb", "--extract", deb, folder / "root")
    return deb, folder / "root" / "usr"


@unittest.skipIf(api.SANITIZED, "a build with sanitizers is not one to ship")
class Shipping(harness.TestCase):
    def setUp(self):
        self.deb, self.usr = package()
        self.examples = self.usr / "share/tarski/examples"

    def check_example(self, *command, **variables):
        server = self.server()
        secret = server.ok("token", "create", "example", "--role", "admin").stdout.strip()
        output = run(*command, server.address, "Cy", env=harness.environment({"TARSKI_TOKEN": secret, **variables}))
        self.assertEqual(output, "Ann\nBo\n")
        refused = subprocess.run([*command, server.address, "Cy"], capture_output=True, text=True,
                                 env=harness.environment(variables))
        self.assertEqual(refused.returncode, 1)
        self.assertRegex(refused.stderr, "error: .*token")

    def test_the_package_names_its_libraries_and_its_programs_run(self):
        self.assertRegex(run("dpkg-deb", "--field", self.deb, "Depends"), r"libgrpc\+\+.*librocksdb")
        self.assertIn("ExecStart=tarskid", (self.usr / "lib/systemd/system/tarskid.service").read_text())
        self.assertRegex(run(self.usr / "bin/tarskid", "--version"), r"^tarskid \d")
        query = [self.usr / "bin/tarski", "--db", "graph", "query", "--format", "csv"]
        run(*query, "-f", self.examples / "routes/data.tql", cwd=self.folder)
        output = run(*query, "MATCH (a)-[:_+]->(b) RETURN count(*)", cwd=self.folder)
        self.assertGreater(int(re.search(r"\d+", output)[0]), 0)

    def test_cpp(self):
        run("cmake", "-S", self.examples / "clients/cpp", "-B", self.folder / "build", "-G", "Ninja",
            f"-DCMAKE_PREFIX_PATH={self.usr}")
        run("cmake", "--build", self.folder / "build")
        self.check_example(self.folder / "build/ancestors")

    def test_python(self):
        example = self.examples / "clients/python/ancestors.py"
        self.check_example(sys.executable, example, PYTHONPATH=str(harness.stubs()))

    @unittest.skipUnless(shutil.which("npm"), "npm is not installed")
    def test_node(self):
        run("npm", "ci", "--no-audit", "--no-fund", "--prefer-offline", cwd=self.examples / "clients/node")
        self.check_example("node", self.examples / "clients/node/ancestors.mjs")


if __name__ == "__main__":
    unittest.main()
