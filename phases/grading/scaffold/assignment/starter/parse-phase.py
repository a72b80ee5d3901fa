"""Tokens in, a tree out. Try it: python3 parse-phase.py NAME.tokens.json

`phasekit run PROGRAM --keep out --format json` leaves each phase's file in out/.
"""

import json

from phase import Fault, Record, run


def node(rule: str, children: list[Record]) -> Record:
    """A child is a node or a token, one for each symbol of the production."""
    return {"rule": rule, "children": children}


class Parser:
    def __init__(self, tokens: list[Record]) -> None:
        self.tokens = tokens
        self.next = 0

    def peek(self) -> str:
        """The kind of the next token, or "" at the end."""
        return str(self.tokens[self.next]["kind"]) if self.next < len(self.tokens) else ""

    def take(self, kind: str) -> Record:
        if self.peek() != kind:
            # At the end of the file, the last token is blamed.
            line = self.tokens[min(self.next, len(self.tokens) - 1)]["line"] if self.tokens else 1
            raise Fault(f"expected {kind}, found {self.peek() or 'the end'}", line)
        self.next += 1
        return self.tokens[self.next - 1]

    def start(self) -> Record:
        # TODO: a method for each rule of grammar/{{name}}.y, in place of this flat list.
        children = []
        while self.peek():
            children.append(self.take(self.peek()))
        return node("{{start_rule}}", children)


def parse(text: str) -> Record:
    return {"tree": Parser(json.loads(text)["tokens"]).start()}


if __name__ == "__main__":
    run("parse", parse)
