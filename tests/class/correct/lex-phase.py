"""A Z99 program in, its tokens out."""

import re

from phase import Fault, Record, run

RULES = [
    ("Program", "program"),
    ("Var", "var"),
    ("Begin", "begin"),
    ("End", r"end\."),
    ("Read", "read"),
    ("Write", "write"),
    ("Repeat", "repeat"),
    ("Until", "until"),
    ("If", "if"),
    ("Then", "then"),
    ("Fi", "fi"),
    ("Type", "int|real|bool"),
    ("BoolConst", "true|false"),
    ("Ident", "[A-Za-z][A-Za-z0-9]*"),
    ("RealNum", r"[0-9]+\.[0-9]*|\.[0-9]+"),
    ("IntNum", "[0-9]+"),
    ("RelOp", "==|!=|<=|>=|<>|<|>"),
    ("AssignOp", "="),
    ("Plus", r"\+"),
    ("Minus", "-"),
    ("Star", r"\*"),
    ("Slash", "/"),
    ("Caret", r"\^"),
    ("LBracket", r"\("),
    ("RBracket", r"\)"),
    ("Comma", ","),
    ("Colon", ":"),
    ("Semi", ";"),
    ("Dot", r"\."),
    ("Space", "[ \t]+"),
]
PATTERNS = [(kind, re.compile(pattern)) for kind, pattern in RULES]


def lex(source: str) -> Record:
    tokens = []
    for number, line in enumerate(source.split("\n"), start=1):
        start = 0
        while start < len(line):
            place = {"line": number, "column": start + 1}
            matches = [
                (kind, match[0])
                for kind, pattern in PATTERNS
                if (match := pattern.match(line, start))
            ]
            if not matches:
                raise Fault("unknown-character", f"no token starts with {line[start]!r}", place)
            # Of equally long matches, `max` keeps the earliest.
            kind, text = max(matches, key=lambda match: len(match[1]))
            if kind != "Space":
                tokens.append({"kind": kind, "text": text, **place})
            start += len(text)
    return {"tokens": tokens}


run("lex", lex)
