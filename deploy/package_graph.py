"""Writes the dependencies in this machine's Debian package index as CSV, or fails if it has no index.

Each row is a package and one that it depends on. Every alternative of `a | b` counts, and versions do not.
"""
import csv
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator


def dependencies(index: Iterable[str]) -> Iterator[tuple[str, str]]:
    package = ""
    for line in index:
        field, _, value = line.partition(":")
        if field == "Package":
            package = value.strip()
        elif field in ("Depends", "Pre-Depends"):
            for name in re.findall(r"(?:^|[,|])\s*([a-z0-9][a-z0-9+.-]*)", value):
                yield package, name


def main() -> int:
    try:
        index = subprocess.run(["apt-cache", "dumpavail"], capture_output=True, encoding="utf-8", errors="replace")
    except FileNotFoundError:
        return 1
    pairs = sorted(set(dependencies(index.stdout.split("\n"))))
    csv.writer(sys.stdout, lineterminator="\n").writerows([("from", "to"), *pairs])
    return 0 if any(needed == "libc6" for _, needed in pairs) else 1


if __name__ == "__main__":
    sys.exit(main())
