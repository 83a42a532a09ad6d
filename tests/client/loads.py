"""What the tests of loading share: a fresh database for each file, and its content read back from a dump."""
import itertools

import harness


def sections(dump):
    """The rows under each heading of a dump, such as "PAIRS knows". A heading with no rows is left out."""
    found, heading = {}, None
    for line in dump.split("\n"):
        if line.startswith(" "):
            found.setdefault(heading, []).append(line.strip(" "))
        else:
            heading = line
    return found


def facts(target):
    return sections(target.ok("export", "-").stdout)


class LoadCase(harness.TestCase):
    """After a load, `self.db` is its database and `self.said` what it wrote to standard error."""

    def setUp(self):
        self.numbers = itertools.count()

    def fresh(self):
        self.db = self.database(f"db{next(self.numbers)}")
        return self.db

    def load(self, name, content, *arguments):
        self.said = self.fresh().ok("load", *arguments, self.write(name, content)).stderr
        return facts(self.db)

    def nodes(self, content, *flags):
        return self.load("t.csv", content, "nodes", "--class", "P", *flags)

    def edges(self, content, *flags):
        return self.load("t.csv", content, "edges", "--type", "e", *flags)

    def refusal(self, name, content, *arguments, status=1):
        """The message of a load that must fail and keep nothing."""
        message = self.fresh().fails("load", *arguments, self.write(name, content), status=status)
        self.assertEqual(self.db.ok("export", "-").stdout.split(), ["TARSKI", "DUMP", "1", "END"])
        return message

    def refused_nodes(self, content, *flags):
        return self.refusal("t.csv", content, "nodes", "--class", "P", *flags)

    def refused_edges(self, content, *flags):
        return self.refusal("t.csv", content, "edges", "--type", "e", *flags)
