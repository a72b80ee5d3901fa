"""An interpreter for {{name}}: `python3 run.py PROGRAM` runs the program.

The program reads standard input and writes standard output. Print your own traces with
`print(..., file=sys.stderr)`, since standard output is the answer.
"""

import sys


class Fault(Exception):
    """Raise this for a faulty program. Its line is graded, and its message is yours to choose."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(f"line {line}: {message}")


def interpret(source: str) -> None:
    # TODO: split the source into tokens, parse them, check the whole program, and then run it.
    raise NotImplementedError(f"cannot run these {len(source)} characters yet")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} PROGRAM")
    # A sum of n terms is a tree of n levels.
    sys.setrecursionlimit(50_000)
    with open(sys.argv[1], encoding="utf-8-sig") as file:
        source = file.read()
    try:
        interpret(source)
    except Fault as fault:
        # This prints the message on standard error, and exits with 1.
        sys.exit(str(fault))


if __name__ == "__main__":
    main()
