"""Scripts that grow with a number, one for each way in which a script can be deep, long or wide.

They run on LOOP, where each has a small answer however large it is.
"""
LOOP = "CREATE (1:C {w: 1})-[:r {w: 1}]->(1)"


def each(template, count, separator=""):
    """The template for each {i} up to `count`, with {j} one more."""
    return separator.join(template.replace("{i}", str(i)).replace("{j}", str(i + 1)) for i in range(count))


def path(text):
    return f"MATCH (a)-[:{text}]->(b) RETURN a"


def where(text):
    return f"MATCH (a)-[:r]->(b) WHERE {text} RETURN a"


def chain(count, body, verb="DEFINE"):
    """Definitions of d1, d2 and so on, each from the one before."""
    return (f"MATCH (a)-[:r]->(b) {verb} (a)-[:d0]->(b);"
            + each(f"MATCH {body} {verb} (a)-[:d{{j}}]->(b);", count) + path(f"d{count}"))


# Each answers with the one row [1].
TQL = {
    "brackets": lambda n: "RETURN " + "(" * n + "1" + ")" * n,
    "calls": lambda n: "MATCH (a)-[:r]->(b) RETURN " + "abs(" * n + "a.w" + ")" * n,
    "product": lambda n: "MATCH (a)-[:r]->(b) RETURN a" + " * b" * n,
    "negations": lambda n: where("NOT NOT " * (n // 2) + "a = b"),
    "and": lambda n: where(each("a + b <> -{i}", n, " AND ")),
    "or": lambda n: where(each("a + b = {j} + 1", n, " OR ")),
    "list": lambda n: where(f"a IN [{each('{j}', n, ', ')}]"),
    "nested exists": lambda n: "MATCH (a0)-[:r]->(b) " + each("WHERE EXISTS { (a{i})-[:r]->(a{j}) ", n) + "}" * n
                               + " RETURN b",
    "exists in a row": lambda n: where(each("EXISTS { (a)-[:r]->(c{i})-[:r]->(b) }", n, " AND ")),
    "nested groups": lambda n: "MATCH (a0)-[:r]->(b)" + each(", { (a{i})-[:r]->(a{j})", n) + "} [1..]" * n
                               + " RETURN b",
    "groups in a row": lambda n: "MATCH (a)-[:r]->(b)" + each(", (a)-[:r]->(c{i} [1])", n) + " RETURN a",
    "alternatives": lambda n: "MATCH { " + each("(a)-[:r{1,{j}}]->(b)", n, " UNION ") + " } RETURN a",
    "unions": lambda n: each(path("r{1,{j}}"), n, " UNION "),
    "chain": lambda n: "MATCH (a)" + each("-[:r]->(b{i})", n) + " RETURN a",
    "counted chain": lambda n: "MATCH (a)" + each("-[:r]->(b{i})", n) + " RETURN count(*)",
    "selected chain": lambda n: "MATCH (a)" + each("-[:r]->(b{i})", n) + f" RETURN least(a, {each('b{i}', n, ', ')})",
    "chain of links": lambda n: "MATCH (a)" + each("-[x{i}:r]->(b{i})", n) + " RETURN count(*)",
    "cycle": lambda n: "MATCH (a)" + each("-[:r]->(b{i})", n) + "-[:r]->(a) RETURN a",
    "star": lambda n: "MATCH " + each("(a)-[:r]->(b{i})", n, ", ") + " RETURN count(*)",
    "ladder": lambda n: "MATCH " + each("(a{i})-[:r]->(a{j})-[:r]->(b{j})<-[:r]-(b{i})", n, ", ") + " RETURN count(*)",
    "disconnected": lambda n: "MATCH " + each("(a{i}:C)", n, ", ") + " RETURN count(*)",
    "different nodes": lambda n: "MATCH DIFFERENT NODES (a)" + each("-[:r]->(b{i})", n) + " RETURN count(*) + 1",
    "classes": lambda n: "MATCH (a" + ":C" * n + ") RETURN a",
    "attributes": lambda n: "MATCH (a:C {" + each("w: v{i}", n, ", ") + "}) RETURN a",
    "steps": lambda n: path(each("r", n, "/")),
    "optional steps": lambda n: "MATCH (1)-[:" + each("r?", n, "/") + "]->(b) RETURN b",
    "choices": lambda n: path(each("r{{j}}", n, "|")),
    "nested closures": lambda n: path("(" * n + "r" + "/r)+" * n),
    "nested repeats": lambda n: path("(" * n + "r" + "){1,2}" * n),
    "summarised steps": lambda n: "MATCH (1)-[:r/" + each("r?", n, "/") + " YIELD min(length) AS n]->(b) RETURN n",
    "restricted closures": lambda n: "MATCH (1)-[TRAIL :" + "(" * n + "r" + "/r?)+" * n + "]->(b) RETURN b",
    "definitions": lambda n: chain(n, "(a)-[:d{i}/r]->(b)"),
    "definitions used twice": lambda n: chain(n, "(a)-[:d{i}/d{i}]->(b)"),
    "definitions with groups": lambda n: chain(n, "(a)-[:r]->(b), (b)-[:d{i}]->(c [1]) WHERE a + b > 0"),
    "deep definitions": lambda n: chain(n, "(a)-[:r]->(b) WHERE " + "NOT NOT " * 100 + "EXISTS { (a)-[:d{i}]->(b) }"),
    "definitions deep in calls": lambda n: chain(n, "(a)-[:r]->(b) WHERE 0 < " + "abs(" * 450 + "a.d{i}" + ")" * 450),
    "recursive definitions": lambda n: f"MATCH (a)-[:d{n}]->(b) DEFINE (a)-[:d0]->(b);" + chain(n, "(a)-[:d{i}]->(b)"),
    "views": lambda n: chain(n, "(a)-[:d{i}/r]->(b)", "CREATE VIEW"),
    "rules": lambda n: each("MATCH (a)-[:r{{j}}]->(b) DEFINE (a)-[:d]->(b);", n) + path("d"),
    "statements": lambda n: each("CREATE ({i})-[:s]->({j});", n) + "RETURN 1",
    "created parts": lambda n: "CREATE " + each("({i})-[:s]->({j})", n, ", ") + "; RETURN 1",
    "created objects": lambda n: "CREATE " + each("(a{i}:D {w: {i}})", n, ", ") + "; RETURN 1",
    "merged chain": lambda n: "MERGE (a:C)" + each("-[:r]->(b{i}:C)", n) + "; RETURN 1",
    "updates": lambda n: "MATCH (a:C) " + each("SET a.v{i} = {i} ", n) + "RETURN a",
    "sort keys": lambda n: path("r") + " ORDER BY " + each("a + {i}", n, ", "),
    "explanation": lambda n: "EXPLAIN ANALYZE MATCH (a)" + each("-[:r]->(b{i})", n) + " RETURN *; RETURN 1",
    "datalog": lambda n: "EXPLAIN DATALOG " + path(each("r+", n, "/")) + "; RETURN 1",
}

# Each answers with the one row [1, 1].
ALGEBRA = {
    "nested operators": lambda n: "compose(r, " * n + "r" + ")" * n,
    "nested loops": lambda n: each("for [_a{i}_, _b{i}_] in (r) eunion (", n) + "r" + ")" * n,
    "assignments": lambda n: "x = r;" + "x = compose(x, union(r, inv(x)));" * n + "x",
    "assignments in braces": lambda n: "{x = r, " + "x = compose(x, r), " * n + "x}",
    "members": lambda n: "{" + each("(1, 1)", n, ", ") + "}",
}
