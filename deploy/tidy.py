"""usage: tidy.py SOURCE...

Runs clang-tidy on sources, in parallel. A source that passed is not checked again until it, a header that it includes,
its flags, the configuration or clang-tidy changes. The passes are remembered in ~/.cache/tarski/tidy.
"""
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tarski" / "tidy"
# The checks walk the libraries' headers too. Parsing only the templates that a source uses halves their time.
TIDY = ["clang-tidy-19", "--quiet", "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-error",
        "--extra-arg=-fdelayed-template-parsing"]


def compile_commands() -> dict[Path, list[str]]:
    """The compiler and flags of each source in the build."""
    commands = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        commands[Path(entry["file"])] = words[:words.index("-o")]
    return commands


def fingerprint(source: Path, command: list[str], tool: bytes) -> str | None:
    """A digest of all that decides the outcome, the same in any checkout; None if a header is missing."""
    listed = subprocess.run([*command, "-M", str(source)], cwd=BUILD, capture_output=True, text=True)
    if listed.returncode != 0:
        return None
    digest = hashlib.sha256(tool + " ".join(command).replace(str(ROOT), "").encode())
    settings = [folder / ".clang-tidy" for folder in source.parents if (folder / ".clang-tidy").exists()]
    included = shlex.split(listed.stdout.replace("\\\n", " "))[1:]
    for path in settings + [BUILD / name for name in included]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def check(source: Path, command: list[str], tool: bytes) -> bool:
    key = fingerprint(source, command, tool)
    if key and (PASSES / key).exists():
        return True
    done = subprocess.run([*TIDY, str(source), "--", *command[1:]], cwd=BUILD, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    elif key:
        (PASSES / key).touch()
    return done.returncode == 0


def main() -> int:
    if not (BUILD / "compile_commands.json").exists():
        sys.exit("error: clang-tidy needs a build: run deploy/build --tests")
    PASSES.mkdir(parents=True, exist_ok=True)
    commands = compile_commands()
    tool = subprocess.check_output([TIDY[0], "--version"]) + " ".join(TIDY).encode()

    def command_for(source: Path) -> list[str]:
        # A source outside the build, such as a fuzz target, takes the flags of its nearest neighbour.
        return commands[max(commands, key=lambda other: (other == source, len(os.path.commonpath([other, source]))))]

    sources = [Path(word).resolve() for word in sys.argv[1:]]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        outcomes = list(pool.map(lambda source: check(source, command_for(source), tool), sources))
    print(f"{sum(outcomes)} of {len(outcomes)} sources are clean")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
