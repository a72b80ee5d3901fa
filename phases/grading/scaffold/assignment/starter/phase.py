"""What the phases share: the input's path comes in, and a JSON file goes to standard output.

Print your own traces with `print(..., file=sys.stderr)`, since standard output is the answer.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

# A token, a node, an item or a whole file.
Record = dict[str, Any]


class Fault(Exception):
    """Raise this for a faulty program. Its line is graded, and its message is yours to choose."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line

    def as_error(self, phase: str) -> Record:
        return {"phase": phase, "code": "fault", "message": str(self), "line": self.line}


def read_input() -> str:
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} FILE")
    with open(sys.argv[1], encoding="utf-8-sig") as file:
        return file.read()


def run(phase: str, work: Callable[[str], Record]) -> None:
    """Gives `work` the text of the input, and prints the file that it makes or its fault."""
    # A sum of n terms is a tree of n levels.
    sys.setrecursionlimit(50_000)
    try:
        print(json.dumps(work(read_input())))
    except Fault as fault:
        print(json.dumps({"errors": [fault.as_error(phase)]}))
        sys.exit(1)
