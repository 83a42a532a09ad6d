"""The real engine, behind one gRPC connection."""
import datetime

import grpc

import harness
from graph import ATTRIBUTES, CLASSES, EDGES
from results import spell_row
from values import Bool, Link, Object

# A node with every name is made and deleted, which leaves the names.
MAKE_NAMES = ("CREATE ('~':A:B:N:O {n: 1, m: 1})-[:r{w: 1, c: 1}]->('~')-[:s]->('~')-[:t]->('~');\n"
              "MATCH (x:A) DELETE x")
DROP_NAMES = "; ".join(f"DROP {kind} {name}" for kind, names in
                       (("CLASS", CLASSES), ("EDGE", EDGES), ("ATTRIBUTE", ATTRIBUTES)) for name in names)


class Refusal(Exception):
    """The engine answered with an error. It is `fair` if it blames the script."""

    def __init__(self, message, fair):
        super().__init__(message)
        self.fair = fair


def decode(value):
    kind = value.WhichOneof("kind")
    content = getattr(value, kind) if kind else None
    match kind:
        case "boolean":
            return Bool(content)
        case "date":
            return datetime.date(1970, 1, 1) + datetime.timedelta(content)
        case "object":
            return Object(content.class_name, content.key)
        case "link":
            return Link(content.partition("#")[0], None, None, content)
        case "tuple" | "set":
            return (tuple if kind == "tuple" else frozenset)(map(decode, content.values))
    return content


def creation(facts):
    """A script that makes the graph. Bare pairs come first, as they would not be added beside other links."""
    batches = ([fact for fact in facts if bool(fact.attributes) == wanted] for wanted in (False, True))
    return ";\n".join([MAKE_NAMES, *("CREATE " + ", ".join(map(str, batch)) for batch in batches if batch)])


class Engine:
    def __init__(self, folder):
        self.folder = folder
        self.databases = 0
        self.server = None
        self.messages = harness.proto("script_pb2")
        self.replace()

    def close(self):
        if self.server:
            self.server.stop()

    def reopen(self):
        self.close()
        self.server = harness.Server(self.folder / f"db{self.databases}", "--query-timeout", "20s")
        self.stub = harness.proto("tarski_pb2_grpc").TarskiStub(self.server.channel())

    def replace(self):
        """Goes on with a new, empty database."""
        self.databases += 1
        self.reopen()
        self.clearing = None

    def load(self, facts):
        """Leaves the database with these facts and nothing else."""
        if self.server.process.poll() is not None:
            self.replace()
        if self.clearing:
            try:
                self.run(self.clearing)
            except Refusal:  # Views that read each other cannot be dropped one by one.
                self.replace()
        self.clearing = DROP_NAMES
        self.run(creation(facts))

    def run(self, script):
        """The spelled rows of each result."""
        results = []
        try:
            for reply in self.stub.Run(self.messages.RunRequest(script=script), timeout=60):
                if reply.HasField("header"):
                    results.append([])
                for row in zip(*(column.values.values for column in reply.batch.columns)):
                    results[-1].append(spell_row(map(decode, row)))
                for change in reply.summary.changes:
                    if change.is_view and change.created:
                        self.clearing = f"DROP VIEW {change.name}; {self.clearing}"
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.UNAVAILABLE:
                self.server.kill()
                raise Refusal(f"the server died: {self.server.log()[-500:]}", fair=False)
            blames_script = error.code() in (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.FAILED_PRECONDITION)
            raise Refusal(f"{error.code().name}: {error.details()}", blames_script)
        return results
