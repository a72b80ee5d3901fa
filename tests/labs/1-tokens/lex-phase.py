"""A Z99 program in, its tokens out, by walking a state diagram."""

from string import ascii_letters, digits

from phase import Fault, Record, run

SINGLES = {
    "+": "Plus",
    "-": "Minus",
    "*": "Star",
    "/": "Slash",
    "^": "Caret",
    "(": "LBracket",
    ")": "RBracket",
    ",": "Comma",
    ":": "Colon",
    ";": "Semi",
}

# For each state, the characters on each arrow and the state that it leads to.
ARROWS = {
    "start": {
        ascii_letters: "word",
        digits: "whole",
        ".": "dot",
        "=": "equals",
        "<": "less",
        ">": "greater",
        "!": "bang",
        " \t\r": "space",
        "".join(SINGLES): "single",
    },
    "word": {ascii_letters + digits: "word"},
    "whole": {digits: "whole", ".": "fraction"},
    "dot": {digits: "fraction"},
    "fraction": {digits: "fraction"},
    "equals": {"=": "comparison"},
    "less": {"=>": "comparison"},
    "greater": {"=": "comparison"},
    "bang": {"=": "comparison"},
}

ACCEPTS = {
    "word": "Ident",
    "whole": "IntNum",
    "fraction": "RealNum",
    "dot": "Dot",
    "equals": "AssignOp",
    "less": "RelOp",
    "greater": "RelOp",
    "comparison": "RelOp",
    "space": "Space",
}

KEYWORDS = {
    "program": "Program",
    "var": "Var",
    "begin": "Begin",
    "end.": "End",
    "read": "Read",
    "write": "Write",
    "repeat": "Repeat",
    "until": "Until",
    "if": "If",
    "then": "Then",
    "fi": "Fi",
    "int": "Type",
    "real": "Type",
    "bool": "Type",
    "true": "BoolConst",
    "false": "BoolConst",
}


def lex(source: str) -> Record:
    tokens = []
    for number, line in enumerate(source.split("\n"), start=1):
        start = 0
        while start < len(line):
            state, text = walk(line, start)
            # The one keyword that is no word.
            if text == "end" and line.startswith("end.", start):
                text = "end."
            kind = KEYWORDS.get(text) or SINGLES.get(text) or ACCEPTS.get(state)
            if kind is None:
                raise Fault(f"no token starts with {line[start]!r}", number)
            if kind != "Space":
                tokens.append({"kind": kind, "text": text, "line": number, "column": start + 1})
            start += len(text)
    return {"tokens": tokens}


def walk(line: str, start: int) -> tuple[str, str]:
    """The state in which no arrow fits, and the text read on the way.

    No arrow of Z99 leads from an accepting state to one that is not, so it never backs up.
    """
    state, end = "start", start
    while end < len(line) and (target := follow(state, line[end])):
        state, end = target, end + 1
    return state, line[start:end]


def follow(state: str, character: str) -> str | None:
    arrows = ARROWS.get(state, {})
    return next((arrows[label] for label in arrows if character in label), None)


if __name__ == "__main__":
    run("lex", lex)
