"""The Debian package and an install, both outside the checkout, and the client examples that they ship."""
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
from api import run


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

    def check_readme(self, prefix):
        """Runs the commands of the installed README's example, with only the installed files."""
        readme = (prefix / "share/doc/tarski/README.md").read_text()
        example = re.search(r"```console\n(.*?)```", readme, re.DOTALL)[1]
        (self.folder / "examples").symlink_to(prefix / "share/tarski/examples")
        commands = re.findall(r"^\$ (.*)", example, re.MULTILINE)
        variables = harness.environment({"PATH": f"{prefix}/bin:/usr/bin:/bin"})
        output = run("bash", "-ec", "\n".join(commands), cwd=self.folder, env=variables)
        self.assertRegex(output, "git.*libffi8")

    def test_the_package_runs_the_readme(self):
        self.check_readme(self.usr)

    def test_an_install_runs_the_readme(self):
        run("cmake", "--install", harness.BIN.parent, "--prefix", self.folder / "installed")
        self.check_readme(self.folder / "installed")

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
