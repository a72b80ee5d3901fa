"""A tree in, tables and RPN out. Try it: python3 rpn-phase.py NAME.tree.json

`phasekit run PROGRAM --keep out --format json` leaves each phase's file in out/.
"""

import json

from phase import Record, run


class Translator:
    def __init__(self) -> None:
        self.identifiers: list[Record] = []  # {"name": "n", "type": "int"}
        self.constants: list[Record] = []  # {"text": "7", "type": "int"}
        self.labels: list[Record] = []  # {"name": "l0", "address": 6}
        self.code: list[Record] = []

    def emit(self, kind: str, word: str, token: Record) -> None:
        """`kind` is "variable", "constant", "label" or "operator"."""
        place = {"line": token["line"], "column": token["column"]}
        self.code.append({"kind": kind, "word": word, **place})

    def visit(self, node: Record) -> None:
        # TODO: fill the tables and emit the code, by node["rule"] or a token's node["kind"].
        # For a wrong name or type, raise phase.Fault("...", token["line"]).
        for child in node.get("children", []):
            self.visit(child)


def translate(text: str) -> Record:
    translator = Translator()
    translator.visit(json.loads(text)["tree"])
    return {
        "identifiers": translator.identifiers,
        "constants": translator.constants,
        "labels": translator.labels,
        "code": translator.code,
    }


if __name__ == "__main__":
    run("rpn", translate)
