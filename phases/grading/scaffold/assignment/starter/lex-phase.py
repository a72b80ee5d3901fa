"""A program in, its tokens out. Try it: python3 lex-phase.py PROGRAM"""

import re

from phase import Record, run

# TODO: the other kinds of token, which are in grammar/{{name}}.l.
KINDS = {"{{token_text}}": "{{token_kind}}"}


def lex(source: str) -> Record:
    tokens = []
    for number, line in enumerate(source.split("\n"), start=1):
        # TODO: take the longest match of the rules, and of equal ones the earliest.
        # Where no rule matches, raise phase.Fault("...", number).
        for match in re.finditer(r"\w+|\S", line):
            text, column = match[0], match.start() + 1
            kind = KINDS.get(text, "Unknown")
            tokens.append({"kind": kind, "text": text, "line": number, "column": column})
    return {"tokens": tokens}


if __name__ == "__main__":
    run("lex", lex)
