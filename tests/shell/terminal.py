"""A program in a real terminal: a tmux server of its own, whose screen a test can read."""
import contextlib
import re
import shlex
import subprocess
import time
from pathlib import Path

import harness


def is_running(group):
    """Whether a process group has a member that has not ended."""
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, its_group = stat.read_bytes().rpartition(b")")[2].split()[:3]
            if int(its_group) == group and state != b"Z":
                return True
    return False


class Terminal:
    def __init__(self, folder, command, columns=100, lines=150):
        self.socket = folder / f"tmux-{time.monotonic_ns()}"
        self.environment = harness.environment({"HOME": str(folder), "LC_ALL": "C.UTF-8", "SHELL": "/bin/sh"})
        self.environment.pop("TMUX", None)
        # The script around the program outlives a Ctrl-C, and keeps the last screen on show.
        script = f"trap : INT; {shlex.join(map(str, command))}; echo \"status $?\"; read line"
        self.tmux("-f", "/dev/null", "new-session", "-d", "-x", str(columns), "-y", str(lines), script)

    def tmux(self, *arguments):
        return subprocess.run(["tmux", "-u", "-S", self.socket, *arguments], env=self.environment, check=True,
                              capture_output=True, encoding="utf-8").stdout

    def close(self):
        """Hangs up, and waits until the program has let go of its files."""
        group = int(self.tmux("display-message", "-p", "#{pane_pid}"))
        self.tmux("kill-server")
        deadline = time.monotonic() + 30
        while is_running(group) and time.monotonic() < deadline:
            time.sleep(0.01)

    def type(self, text):
        self.tmux("send-keys", "-H", *(f"{byte:02x}" for byte in text.encode()))

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def screen(self):
        return "\n".join(line.rstrip() for line in self.tmux("capture-pane", "-p").split("\n")).rstrip()

    def wait_for(self, pattern, timeout=30):
        """Waits until the screen matches, and returns it. `$` is the end of the screen."""
        deadline = time.monotonic() + timeout
        while not re.search(pattern, screen := self.screen()):
            if time.monotonic() > deadline:
                raise AssertionError(f"the screen never matched {pattern!r}:\n{screen}")
            time.sleep(0.02)
        return screen

    def enter(self, line, prompt="tql>"):
        """Types a line on a cleared screen, and returns what comes before the next prompt."""
        self.press("C-l")
        self.wait_for(r"^\s*\S+>$")
        self.type(line + "\r")
        return "\n".join(self.wait_for(rf"\n *{re.escape(prompt)}$").split("\n")[1:-1])
