"""Random patterns in most of flex's notation, over a small alphabet so that they often match."""

from __future__ import annotations

from dataclasses import dataclass, field
from random import Random

ALPHABET = 'aabbcAB01 \n\n+-]"\\/'
SIMPLE = r"""
    a b c A 0 1 . \n \+ - \x61 \142 \\ \/ [ab] [^a] [^b\n] [a-c] [A-B0-1] [-+] []a]
    ["/] [\]\\] [[:alpha:]] [[:digit:]+] [^[:space:]] [[:upper:]] [[:punct:]]
    [[:^alnum:]] [a-c]{-}[b] [a]{+}[01] (?i:a) (?-i:b) (?s:.) "+" "\""
"""
CHARACTERS = (*SIMPLE.split(), "[ a]", '" "', r"(\ )")
STRINGS = ('"ab"', '"a b"', '"+-"', '"]/"', r'"\\\n"', "(?x: a b )", "(a(?# no )b)")
REPEATS = ("*", "+", "?", "{2}", "{1,2}", "{2,}")


@dataclass
class Patterns:
    random: Random
    #: The option that changes what a pattern means, if any.
    dialect: str
    definitions: list[str] = field(default_factory=list)

    def character(self) -> str:
        return self.one_of(CHARACTERS)

    def string(self) -> str:
        return self.one_of(STRINGS)

    def one_of(self, atoms: tuple[str, ...]) -> str:
        """The older dialects have no `(?flags:…)`."""
        return self.random.choice([it for it in atoms if not (self.dialect and "(?" in it)])

    def definition(self) -> str:
        """Under `lex-compat` it gets no brackets, so a repeat at its end could meet another."""
        return self.pattern(0) + (self.character() if self.dialect == "lex-compat" else "")

    def pattern(self, depth: int) -> str:
        return "|".join(self.sequence(depth) for _ in range(self.random.choice((1, 1, 2))))

    def sequence(self, depth: int) -> str:
        return "".join(self.piece(depth) for _ in range(self.random.choice((1, 1, 2, 3))))

    def piece(self, depth: int) -> str:
        random = self.random
        if depth and random.random() < 0.2:
            atom = f"({self.pattern(depth - 1)})"
        else:
            names = tuple(self.definitions) or STRINGS
            atom = self.one_of(random.choice((CHARACTERS, CHARACTERS, STRINGS, names)))
        return atom + (random.choice(REPEATS) if random.random() < 0.3 else "")
