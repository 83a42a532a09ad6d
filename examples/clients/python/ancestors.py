#!/usr/bin/python3
"""usage: ancestors.py HOST:PORT NAME

Stores a small family and prints the ancestors of one of its members. docs/api.md says how to generate the package
`tarski` from proto/.
"""
import os
import sys
from collections.abc import Iterator

import grpc
from tarski.v1 import script_pb2, tarski_pb2_grpc, value_pb2


def run(stub: tarski_pb2_grpc.TarskiStub, script: str, **texts: str) -> Iterator[tuple[value_pb2.Value, ...]]:
    """Runs a script with text parameters, and yields its rows."""
    parameters = {name: value_pb2.Value(text=text) for name, text in texts.items()}
    metadata = [("authorization", "Bearer " + os.environ.get("TARSKI_TOKEN", "none"))]
    for reply in stub.Run(script_pb2.RunRequest(script=script, parameters=parameters), metadata=metadata):
        yield from zip(*(column.values.values for column in reply.batch.columns))


def main(address: str, name: str) -> None:
    with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
        stub = tarski_pb2_grpc.TarskiStub(channel)
        list(run(stub, "CREATE ('Cy')-[:parent]->('Bo'), ('Bo')-[:parent]->('Ann')"))
        for (ancestor,) in run(stub, "MATCH ($name)-[:parent+]->(a) RETURN a ORDER BY a", name=name):
            print(ancestor.text)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except grpc.RpcError as error:
        sys.exit(f"error: {error.details()}")
