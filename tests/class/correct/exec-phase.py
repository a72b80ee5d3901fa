"""Z99's RPN in; the program's output out, or a run file if the run ends in an error."""

import json
import math
import operator
import re
import sys
from typing import Any

from phase import Fault, Record, read_input

# An int, a float, a bool, a label's address, or the item of a variable that is a place.
Value = Any

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
FORMS = {
    "int": r"[+-]?[0-9]+",
    "real": r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?",
    "bool": "true|false",
}
ONE_OPERAND = ("u-", "u+", "read", "write", "Jump")
NO_RESULT = ("=", "read", "write", "JF", "Jump")


class Machine:
    def __init__(self, file: Record) -> None:
        self.code = file["code"]
        self.types = {row["name"]: row["type"] for row in file.get("identifiers", [])}
        self.labels = {row["name"]: row["address"] for row in file.get("labels", [])}
        self.constants = {
            row["text"]: value_of(row["text"], row["type"]) for row in file.get("constants", [])
        }
        self.values: dict[str, Value] = {}
        self.stack: list[Value] = []
        self.input = iter(sys.stdin.buffer.read().decode("utf-8-sig", "replace").split())
        self.output: list[str] = []
        self.address = 0

    def run(self) -> None:
        places = find_places(self.code)
        while self.address < len(self.code):
            item, is_place = self.code[self.address], self.address in places
            self.address += 1
            if item["kind"] == "operator":
                # Bad input is blamed on the variable, bad arithmetic on the operator.
                blamed = self.stack[-1] if item["word"] == "read" else item
                try:
                    self.operate(item)
                except (ArithmeticError, ValueError) as error:
                    raise Fault("bad-value", str(error), blamed) from error
            else:
                self.stack.append(item if is_place else self.look_up(item))

    def look_up(self, item: Record) -> Value:
        tables = {"variable": self.values, "constant": self.constants, "label": self.labels}
        if item["word"] not in tables[item["kind"]]:
            raise Fault("unassigned-variable", f"{item['word']} has no value", item)
        return tables[item["kind"]][item["word"]]

    def operate(self, item: Record) -> None:
        word, top = item["word"], self.stack.pop()
        if word == "Jump":
            self.address = top
        elif word == "JF":
            if not self.stack.pop():
                self.address = top
        elif word == "write":
            self.output.append(show(top) + "\n")
        elif word == "read":
            self.read(top)
        elif word == "=":
            self.store(self.stack.pop()["word"], top, item)
        elif word in ("u-", "u+"):
            self.stack.append(in_range(-top if word == "u-" else top))
        else:
            self.stack.append(in_range(calculate(word, self.stack.pop(), top)))

    def store(self, name: str, value: Value, item: Record) -> None:
        if self.types[name] == "int" and isinstance(value, float):
            raise Fault("real-into-int", f"{name} cannot take the real {show(value)}", item)
        self.values[name] = float(value) if self.types[name] == "real" else value

    def read(self, place: Record) -> None:
        word, type_ = next(self.input, ""), self.types[place["word"]]
        if not re.fullmatch(FORMS[type_], word):
            raise ValueError(f"expected {type_}, found {word!r}")
        self.values[place["word"]] = in_range(value_of(word, type_))


def find_places(code: list[Record]) -> set[int]:
    """The addresses of the variables that `=` and `read` take as targets."""
    places = set()
    pushed_at: list[int] = []
    for address, item in enumerate(code):
        if item["kind"] == "operator":
            operands = [pushed_at.pop() for _ in range(1 if item["word"] in ONE_OPERAND else 2)]
            if item["word"] in ("=", "read"):
                places.add(operands[-1])
        if item["kind"] != "operator" or item["word"] not in NO_RESULT:
            pushed_at.append(address)
    return places


def calculate(word: str, left: Value, right: Value) -> Value:
    are_ints = not isinstance(left, float) and not isinstance(right, float)
    if word == "/":
        return left // right if are_ints and left % right == 0 else float(left) / float(right)
    if word == "^":
        return int_power(left, right) if are_ints else math.pow(left, right)
    if not are_ints:
        left, right = float(left), float(right)
    return (ARITHMETIC | COMPARISONS)[word](left, right)


def int_power(base: int, exponent: int) -> Value:
    if abs(base) == 1:
        return base if exponent % 2 else 1
    if exponent < 0:
        return math.pow(base, exponent)
    # Any other base is 0 or has overflowed by the 64th power.
    return base ** min(exponent, 64)


def in_range(value: Value) -> Value:
    if not (math.isfinite(value) if isinstance(value, float) else -(2**63) <= value < 2**63):
        raise OverflowError("the value is out of range")
    return value


def value_of(text: str, type_: str) -> Value:
    return int(text) if type_ == "int" else float(text) if type_ == "real" else text == "true"


def show(value: Value) -> str:
    if isinstance(value, float):
        return re.sub(r"e([+-])0*", r"E\1", f"{value + 0.0:.15g}")
    return str(value).lower()


def main() -> None:
    machine = Machine(json.loads(read_input()))
    try:
        machine.run()
    except Fault as fault:
        errors = [{"phase": "exec", **fault.fields}]
        print(json.dumps({"output": "".join(machine.output), "errors": errors}))
        sys.exit(1)
    print("".join(machine.output), end="")


main()
