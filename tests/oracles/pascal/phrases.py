"""A program as a tree of text, and the shrinking of such a tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass
class Phrase:
    """Text with phrases inside. Any phrase of the same `kind` may stand in its place.

    What keeps a program defined (the guard of an index, the counter of a loop) is plain text
    around a phrase, so shrinking cannot take it away.
    """

    parts: list[str | Phrase]
    kind: str | None = None
    simplest: str | None = None

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def children(self) -> list[Phrase]:
        return [part for part in self.parts if isinstance(part, Phrase)]

    def nearest(self, kind: str) -> Iterator[Phrase]:
        for child in self.children():
            if child.kind == kind:
                yield child
            else:
                yield from child.nearest(kind)


def shrink(program: Phrase, still_fails: Callable[[str], bool]) -> None:
    """Simplifies `program` in place until no single step keeps the failure."""

    def visit(phrase: Phrase) -> None:
        original = phrase.parts
        candidates: list[list[str | Phrase]] = []
        if phrase.simplest is not None and len(phrase.simplest) < len(str(phrase)):
            candidates.append([phrase.simplest])
        if phrase.kind is not None:
            candidates += [inner.parts for inner in phrase.nearest(phrase.kind)]
        for candidate in candidates:
            phrase.parts = candidate
            if still_fails(str(program)):
                return visit(phrase)
        phrase.parts = original
        # Uses come after declarations, and must go first.
        for child in reversed(phrase.children()):
            visit(child)

    before = None
    while before != str(program):
        before = str(program)
        visit(program)


def joined(separator: str, parts: list[Phrase]) -> Phrase:
    pieces: list[str | Phrase] = [piece for part in parts for piece in (separator, part)]
    return Phrase(pieces[1:])


def optional(*parts: str | Phrase) -> Phrase:
    """What shrinking may try to leave out."""
    return Phrase(list(parts), simplest="")
