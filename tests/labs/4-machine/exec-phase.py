"""A stack machine for LS: an RPN file in, the program's output out."""

import json
import operator
import re
import sys
from collections.abc import Callable
from typing import NamedTuple

from phase import Fault, Record, read_input

# Python rounds a quotient down, as LS does.
ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "mod": operator.mod,
}


class Place(NamedTuple):
    """A variable. Two of one name differ in their row of `identifiers`."""

    name: str
    row: int | None


class Machine:
    def __init__(self, file: Record) -> None:
        self.code: list[Record] = file["code"]
        self.labels = {row["name"]: row["address"] for row in file.get("labels", [])}
        self.input = (word for line in sys.stdin for word in line.split())
        self.output = ""
        self.memory: dict[Place, int] = {}
        self.stack: list[int | Place] = []
        self.address = 0

    def run(self) -> None:
        while self.address < len(self.code):
            item = self.code[self.address]
            self.address += 1
            if item["kind"] == "constant":
                self.stack.append(int(item["word"]))
            elif item["kind"] == "variable":
                self.stack.append(Place(item["word"], item.get("id")))
            elif item["kind"] == "label":
                self.stack.append(self.labels[item["word"]])
            else:
                self.operate(item["word"], item["line"])

    def operate(self, word: str, line: int) -> None:
        if word == "=":
            value = self.pop_value()
            self.memory[self.pop_place()] = value
        elif word == "read":
            text = next(self.input, "")
            if not re.fullmatch(r"[+-]?[0-9]+", text):
                raise Fault("expected an integer in the input", line)
            self.memory[self.pop_place()] = int(text)
        elif word == "write":
            self.output += f"{self.pop_value()}\n"
        elif word == "Jump":
            self.address = self.pop_value()
        elif word == "JF":
            target, condition = self.pop_value(), self.pop_value()
            if condition <= 0:
                self.address = target
        else:
            right, left = self.pop_value(), self.pop_value()
            try:
                self.stack.append(ARITHMETIC[word](left, right))
            except ZeroDivisionError:
                raise Fault("division by zero", line) from None

    def pop_value(self) -> int:
        # Reading a variable this late is safe, since no expression of LS changes one.
        top = self.stack.pop()
        return self.memory[top] if isinstance(top, Place) else top

    def pop_place(self) -> Place:
        top = self.stack.pop()
        assert isinstance(top, Place)
        return top


def main() -> None:
    machine = Machine(json.loads(read_input()))
    try:
        machine.run()
    except Fault as fault:
        print(json.dumps({"output": machine.output, "errors": [fault.as_error("exec")]}))
        sys.exit(1)
    print(machine.output, end="")


if __name__ == "__main__":
    main()
