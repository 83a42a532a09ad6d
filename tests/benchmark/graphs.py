#!/usr/bin/env python3
"""Writes the benchmark's graphs: a folder for each, with a CSV file (from,to[,attributes]) for each relation.

usage: graphs.py FOLDER GRAPH
"""
import csv
import math
import random
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def write(path, rows, header="from,to"):
    with path.open("w", newline="") as file:
        file.write(header + "\n")
        csv.writer(file, lineterminator="\n").writerows(rows)


def wordnet(out):
    """The noun hierarchy of WordNet 3.0: real, shallow and acyclic."""
    nouns = Path("/usr/share/wordnet/data.noun")
    if not nouns.exists():
        subprocess.run([ROOT / "deploy" / "install-packages", "bench"], check=True)
    pointers = {"@": "hypernym", "@i": "instance_of", "#p": "part_of"}
    pairs = {name: set() for name in pointers.values()}
    for line in nouns.read_text().splitlines():
        if line.startswith(" "):
            continue
        fields = line.split(" | ")[0].split()
        first = 5 + 2 * int(fields[3], 16)
        for at in range(first, first + 4 * int(fields[first - 1]), 4):
            if fields[at] in pointers:
                pairs[pointers[fields[at]]].add(("n" + fields[0], "n" + fields[at + 1]))
    for name, rows in pairs.items():
        write(out / f"{name}.csv", sorted(rows))


def debian(out):
    """What each Debian package depends on: real, with cycles and hubs."""
    listed = subprocess.run([sys.executable, ROOT / "deploy" / "package_graph.py"], capture_output=True, text=True)
    if listed.returncode:
        sys.exit("error: this machine has no Debian package index; run apt-get update")
    # Tarski would read a name such as 2048 as a number, and the peers as text.
    rows = list(csv.reader(listed.stdout.splitlines()))[1:]
    write(out / "depends.csv", (row for row in rows if not any(name.isdigit() for name in row)))


def airlines(out):
    """Routes of 500 airlines among 3,000 airports, with parallel links that differ by airline."""
    rng = random.Random(4)
    routes = set()
    for airline in range(500):
        served = [f"A{int(3000 * rng.random() ** 3)}" for _ in range(5 + int(400 * rng.random() ** 8))]
        for airport in served:
            for hub in rng.choices(served[:5], k=2):
                if hub != airport:
                    routes.update({(airport, hub, f"L{airline}"), (hub, airport, f"L{airline}")})
    write(out / "route.csv", sorted(routes), "from,to,airline")


def skewed(nodes, seed):
    """Endless pairs with a power-law degree. Ids are scrambled so that hubs do not sit together."""
    draw = random.Random(seed).random
    while True:
        a, b = int(nodes * draw() ** 2) * 7_368_787 % nodes, int(nodes * draw() ** 2) * 7_368_787 % nodes
        if a != b:
            yield a, b


def distinct(pairs, count):
    seen = set()
    for a, b in pairs:
        if len(seen) == count:
            return
        if a << 32 | b not in seen:
            seen.add(a << 32 | b)
            yield a, b


def tiny(out):
    write(out / "follows.csv", distinct(skewed(1_000, seed=5), 10_000))


def web(out):
    write(out / "link.csv", distinct(skewed(100_000, seed=1), 1_000_000))


def social(out):
    write(out / "follows.csv", distinct(skewed(1_000_000, seed=2), 10_000_000))


def huge(out):
    """A hundred million rows, a few of them repeats."""
    write(out / "follows.csv", (pair for pair, _ in zip(skewed(10_000_000, seed=6), range(100_000_000))))


def grid(out, side=500):
    """A road grid: about a thousand hops from corner to corner."""
    draw = random.Random(3).random

    def roads():
        for node in range(side * side):
            for other, exists in ((node + 1, (node + 1) % side), (node + side, node + side < side * side)):
                if exists:
                    km = math.ceil(draw() * 20) or 1
                    yield node, other, km
                    yield other, node, km

    write(out / "road.csv", roads(), "from,to,km")


def cycle(out, size=200_000):
    """One ring, and a pointer to a node on it."""
    write(out / "next.csv", ((node, (node + 1) % size) for node in range(size)))
    write(out / "begins.csv", [(size, 7)])


def forum(out):
    """A social network with the schema of the LDBC's subgraph benchmark (LSQB). Each kind has its own ids."""
    draw = random.Random(7).random
    sizes = (100, 1_000, 70, 10_000, 10_000, 40_000, 200_000, 500_000)
    countries, cities, topics, tags, people, forums, posts, comments = (
        range(index * 1_000_000, index * 1_000_000 + size) for index, size in enumerate(sizes))
    messages = [*posts, *comments]

    def pick(among):
        return among[int(len(among) * draw() ** 2) * 7_368_787 % len(among)]

    def each(sources, targets, mean=None):
        return sorted({(source, pick(targets)) for source in sources
                       for _ in range(1 if mean is None else int(-mean * math.log(1 - draw()) + 0.5))})

    relations = {
        "in_country": each(cities, countries), "lives_in": each(people, cities), "topic": each(tags, topics),
        "knows": sorted({(min(pair), max(pair)) for pair in each(people, people, 20) if pair[0] != pair[1]}),
        "interest": each(people, tags, 20), "member": each(forums, people, 20), "posted_in": each(posts, forums),
        "reply_to": each(comments, posts), "creator": each(messages, people), "tag": each(messages, tags, 1.5),
        "liked_by": each(messages, people, 1)}
    for name, rows in relations.items():
        write(out / f"{name}.csv", rows)


GRAPHS = {make.__name__: make for make in (wordnet, debian, airlines, tiny, web, social, huge, grid, cycle, forum)}


def ensure(root, graph):
    """The graph's folder. Another process writes it if it is missing, so that this one stays small."""
    if not (root / graph).is_dir():
        subprocess.run([sys.executable, __file__, root, graph], check=True)
    return root / graph


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[2] not in GRAPHS:
        sys.exit(f"{__doc__}\nGRAPH is one of: {', '.join(GRAPHS)}")
    partial = Path(sys.argv[1]) / f"{sys.argv[2]}.partial"
    partial.mkdir(parents=True, exist_ok=True)
    GRAPHS[sys.argv[2]](partial)
    partial.rename(partial.with_suffix(""))
