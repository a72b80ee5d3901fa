"""Tally, compiled to closures. It reports a fault on standard error, as `line 5: ...`."""

import operator
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

Code = Callable[[], Any]

KEYWORDS = {"let", "say", "ask", "if", "else", "while"}
SUMS = {"+": operator.add, "-": operator.sub}
PRODUCTS = {"*": operator.mul, "/": operator.floordiv}
TESTS = {"<": operator.lt, "<=": operator.le}

tokens: list[tuple[str, int]] = []
declared: set[str] = set()
unknown: list[int] = []
values: dict[str, int] = {}
words = sys.stdin.read().split()


def fail(line: int, message: str) -> NoReturn:
    sys.exit(f"line {line}: {message}")


def scan(source: str) -> None:
    for line, text in enumerate(source.split("\n"), 1):
        for token, stray in re.findall(r"#.*|([a-z]+|[0-9]+|<=|[-+*/=<(){};])|(\S)", text):
            if stray:
                fail(line, f"stray {stray}")
            if token:
                tokens.append((token, line))
    tokens.append(("", tokens[-1][1] if tokens else 1))


def take(*wanted: str) -> str:
    if tokens[0][0] not in wanted:
        fail(tokens[0][1], f"unexpected {tokens[0][0]}")
    return tokens.pop(0)[0]


def name() -> str:
    text = tokens[0][0]
    return take(text) if text.isalpha() and text not in KEYWORDS else take()


def factor() -> Code:
    text, line = tokens[0]
    if text.isdigit():
        take(text)
        return lambda: int(text)
    if text == "-":
        take("-")
        operand = factor()
        return lambda: -operand()
    if text == "(":
        take("(")
        inner = total()
        take(")")
        return inner
    if name() not in declared:
        unknown.append(line)
    return lambda: values[text] if text in values else fail(line, f"{text} has no value")


def apply(action: Any, left: Code, right: Code, line: int) -> Code:
    def code() -> Any:
        try:
            return action(left(), right())
        except ZeroDivisionError:
            fail(line, "division by zero")

    return code


def chain(actions: dict[str, Any], operand: Callable[[], Code]) -> Code:
    left = operand()
    while tokens[0][0] in actions:
        sign, line = tokens.pop(0)
        left = apply(actions[sign], left, operand(), line)
    return left


def total() -> Code:
    return chain(SUMS, lambda: chain(PRODUCTS, factor))


def test() -> Code:
    left = total()
    return apply(TESTS[take(*TESTS)], left, total(), 0)


def statements(end: str) -> Code:
    body = [statement()]
    while tokens[0][0] != end:
        body.append(statement())
    take(end)
    return lambda: [code() for code in body]


def block() -> Code:
    take("{")
    return statements("}")


def ask(line: int) -> int:
    if not words or not re.fullmatch(r"[-+]?[0-9]+", words[0]):
        fail(line, "no number to read")
    return int(words.pop(0))


def statement() -> Code:
    line = tokens[0][1]
    keyword = take("let", "ask", "say", "if", "while")
    if keyword == "while":
        condition, body = test(), block()
        return lambda: [body() for _ in iter(condition, False)]
    if keyword == "if":
        condition, body = test(), block()
        other = block() if tokens[0][0] == "else" and take("else") else lambda: None
        return lambda: body() if condition() else other()
    if keyword == "say":
        value = total()
        take(";")
        return lambda: print(value())
    target = name()
    declared.add(target)
    value = total() if keyword == "let" and take("=") else lambda: ask(line)
    take(";")
    return lambda: values.update({target: value()})


with open(sys.argv[1], encoding="utf-8") as file:
    scan(file.read())
program = statements("")
if unknown:
    fail(unknown[0], "unknown name")
program()
