"""Trees of TQL, which `str` turns into text. The model never parses: the generator makes the trees.

A field with a default can be left out, and so can any item of a tuple. That is all that the shrinker needs to know.
"""
import dataclasses
import functools

from values import spell

tree = functools.partial(dataclasses.dataclass, frozen=True)


def commas(items):
    return ", ".join(map(str, items))


def words(*items):
    return " ".join(str(item) for item in items if item)


def prefixed(keyword, item):
    return f"{keyword} {item}" if item not in (None, "") else ""


def braces(items):
    return "{" + commas(items) + "}" if items else ""


class Tree:
    def children(self):
        for value in vars(self).values():
            yield from (item for item in (value if isinstance(value, tuple) else (value,)) if isinstance(item, Tree))

    def walk(self):
        yield self
        for child in self.children():
            yield from child.walk()

    def all(self, kind):
        return [item for item in self.walk() if isinstance(item, kind)]


class Expression(Tree):
    pass


@tree
class Var(Expression):
    """A variable, or `_`."""
    name: str

    def __str__(self):
        return self.name


ANY = Var("_")


@tree
class Const(Expression):
    value: object

    def __str__(self):
        return spell(self.value)


@tree
class Dot(Expression):
    subject: Expression
    name: str

    def __str__(self):
        return f"{self.subject}.{self.name}"


@tree
class Op(Expression):
    """An operator or a function. `[]` makes a tuple and `{}` a set."""
    name: str
    operands: tuple

    def __str__(self):
        match self.name:
            case "[]" | "{}":
                return self.name[0] + commas(self.operands) + self.name[1]
            case "NOT":
                return f"(NOT {self.operands[0]})"
            case "IS EMPTY":
                return f"({self.operands[0]} IS EMPTY)"
            case name if name.islower():
                return f"{name}({commas(self.operands)})"
        return "(" + f" {self.name} ".join(map(str, self.operands)) + ")"


@tree
class Aggregate(Expression):
    name: str
    operand: Expression | None
    distinct: bool = False

    def __str__(self):
        return f"{self.name}({'DISTINCT ' * self.distinct}{self.operand or '*'})"


@tree
class Exists(Expression):
    branches: tuple

    def __str__(self):
        return f"EXISTS {Box(self.branches)}"


@tree
class Attribute(Tree):
    name: str
    value: Expression

    def __str__(self):
        return f"{self.name}: {self.value}"


class Path(Tree):
    def operand(self):
        return f"({self})"


@tree
class Step(Path):
    """A relation by its name, or `_` for any stored edge."""
    name: str
    attributes: tuple = ()

    def __str__(self):
        return self.name + braces(self.attributes)

    operand = __str__


@tree
class Other(Path):
    """`!(...)` of names, each of which may begin with `^`."""
    names: tuple

    def __str__(self):
        return f"!({'|'.join(self.names)})"


@tree
class Inverse(Path):
    path: Path

    def __str__(self):
        return f"^{self.path.operand()}"


@tree
class Join(Path):
    """A sequence, `/`, or alternatives, `|`."""
    sign: str
    parts: tuple

    def __str__(self):
        return self.sign.join(part.operand() if isinstance(part, Join) else str(part) for part in self.parts)


@tree
class Repeat(Path):
    path: Path
    least: int
    most: int | None

    def __str__(self):
        bounds = self.least if self.least == self.most else f"{self.least},{'' if self.most is None else self.most}"
        signs = {(0, None): "*", (1, None): "+", (0, 1): "?"}
        return self.path.operand() + signs.get((self.least, self.most), f"{{{bounds}}}")


@tree
class Count(Tree):
    least: int
    most: int | None
    counter: Var | None = None

    def __str__(self):
        bounds = self.least if self.least == self.most else f"{self.least}..{'' if self.most is None else self.most}"
        return f"[{words(str(bounds), prefixed('AS', self.counter))}]"


@tree
class Node(Tree):
    term: Expression | None = None
    classes: tuple = ()
    attributes: tuple = ()
    count: Count | None = None
    where: Expression | None = None

    def __str__(self):
        head = str(self.term or "") + "".join(f":{name}" for name in self.classes)
        return f"({words(head, braces(self.attributes), self.count, prefixed('WHERE', self.where))})"


@tree
class Yield(Tree):
    """`form` has `@` where the weight goes."""
    form: str
    weight: str
    variable: Var

    def __str__(self):
        return f"{self.form.replace('@', self.weight)} AS {self.variable}"


@tree
class Hop(Tree):
    """An edge, and the node that it leads to."""
    path: Path
    node: Node
    arrow: str = "->"
    restriction: str = ""
    link: Var | None = None
    count: Count | None = None
    yields: tuple = ()
    where: Expression | None = None

    def __str__(self):
        body = words(self.restriction, f"{self.link or ''}:{self.path}", self.count,
                     prefixed("YIELD", commas(self.yields)), prefixed("WHERE", self.where))
        return f"{'<' * (self.arrow == '<-')}-[{body}]-{'>' * (self.arrow == '->')}{self.node}"


class Part(Tree):
    pass


@tree
class Chain(Part):
    first: Node
    hops: tuple = ()

    def nodes(self):
        return [self.first, *(hop.node for hop in self.hops)]

    def __str__(self):
        return str(self.first) + "".join(map(str, self.hops))


@tree
class Box(Part):
    branches: tuple
    count: Count | None = None

    def __str__(self):
        return words("{", " UNION ".join(map(str, self.branches)), "}", self.count)


@tree
class Pattern(Tree):
    parts: tuple
    where: Expression | None = None

    def __str__(self):
        return words(commas(self.parts), prefixed("WHERE", self.where))


@tree
class Match(Tree):
    patterns: tuple = ()
    different: bool = False

    def __str__(self):
        return prefixed("MATCH" + " DIFFERENT NODES" * self.different, " MATCH ".join(map(str, self.patterns)))


@tree
class Key(Tree):
    expression: Expression
    descending: bool = False

    def __str__(self):
        return str(self.expression) + " DESC" * self.descending


@tree
class Select(Tree):
    """One branch of a query. Without items it returns the graph."""
    match: Match
    items: tuple
    distinct: bool = False

    def result(self):
        return words("RETURN", "DISTINCT" * self.distinct, commas(self.items) or "GRAPH")

    def __str__(self):
        return words(self.match, self.result())


@tree
class Query(Tree):
    branches: tuple
    keys: tuple = ()
    skip: int | None = None
    limit: int | None = None

    def __str__(self):
        return words(" UNION ".join(map(str, self.branches)), prefixed("ORDER BY", commas(self.keys)),
                     prefixed("SKIP", self.skip), prefixed("LIMIT", self.limit))


@tree
class Definition(Tree):
    """Of a class where there is no target."""
    match: Match
    name: str
    source: Expression
    target: Expression | None
    labels: tuple = ()
    view: bool = False

    def __str__(self):
        rest = f")-[:{self.name}{braces(self.labels)}]->({self.target}" if self.target else f":{self.name}"
        return words(self.match, "CREATE VIEW" if self.view else "DEFINE", f"({self.source}{rest})")


@tree
class Addition(Tree):
    verb: str
    chain: Chain

    def __str__(self):
        return f"{self.verb} {self.chain}"


@tree
class Assignment(Tree):
    subject: Expression
    name: str
    sign: str
    value: Expression

    def __str__(self):
        return f"SET {self.subject}.{self.name} {self.sign} {self.value}"


@tree
class Membership(Tree):
    verb: str
    subject: Expression
    name: str

    def __str__(self):
        return f"{self.verb} {self.subject}:{self.name}"


@tree
class Deletion(Tree):
    subject: Expression

    def __str__(self):
        return f"DELETE {self.subject}"


@tree
class Modification(Tree):
    match: Match
    updates: tuple
    items: tuple = ()

    def __str__(self):
        return words(self.match, *self.updates, prefixed("RETURN", commas(self.items)))


@tree
class Declaration(Tree):
    """`rule` is SINGLE, `FROM class TO class`, or `(attribute TYPE)`."""
    kind: str
    name: str
    rule: str

    def __str__(self):
        return f"CREATE {self.kind} {self.name} {self.rule}"


@tree
class Script(Tree):
    statements: tuple
    reopen_first: bool = False

    def __str__(self):
        return ";\n".join(map(str, self.statements))


@tree
class Fact(Tree):
    """One link, or one node with its classes and attributes."""
    source: Const
    edge: str | None
    target: Const | None
    classes: tuple = ()
    attributes: tuple = ()

    def __str__(self):
        if self.edge:
            return f"({self.source})-[:{Step(self.edge, self.attributes)}]->({self.target})"
        return str(Node(self.source, self.classes, self.attributes))


@tree
class Trial(Tree):
    """Scripts to run, one after another, on a graph."""
    scripts: tuple = ()
    facts: tuple = ()
