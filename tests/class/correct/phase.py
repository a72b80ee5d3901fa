"""What the three translating phases share: the input's path in, a JSON file and a status out."""

import json
import sys
from collections.abc import Callable
from typing import Any

Record = dict[str, Any]


class Fault(Exception):
    """A fault of the program, at the place of a token or an item."""

    def __init__(self, code: str, message: str, place: Record) -> None:
        super().__init__(message)
        self.fields = {"code": code, "message": message}
        self.fields |= {name: place[name] for name in ("line", "column") if name in place}


def read_input() -> str:
    with open(sys.argv[1], encoding="utf-8-sig") as file:
        return file.read()


def run(phase: str, work: Callable[[str], Record]) -> None:
    # A sum of n terms is a tree of n levels.
    sys.setrecursionlimit(50_000)
    try:
        print(json.dumps(work(read_input())))
    except Fault as fault:
        print(json.dumps({"errors": [{"phase": phase, **fault.fields}]}))
        sys.exit(1)
