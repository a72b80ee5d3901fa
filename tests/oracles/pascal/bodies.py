"""Fills the forms with what a scope has: expressions and statements come out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import forms
from datatypes import ORDINALS, Type
from phrases import Phrase, joined, optional

HOLE = re.compile(r"<([=$]?\w+)>")
COUNTERS = ("i", "j")
MAX_NESTING = 2
# About how many statements one call may run, with those of the calls inside it.
MAX_COST = 400


@dataclass(frozen=True)
class Place:
    form: str
    type: Type
    writable: bool = True

    def with_parts(self) -> Iterator[Place]:
        yield self
        for selector, part in self.type.parts:
            yield from Place(self.form + selector, part, self.writable).with_parts()


@dataclass(frozen=True)
class Routine:
    name: str
    parameters: list[tuple[str, Type]]
    result: Type | None
    cost: int
    recursive: bool


@dataclass
class Body:
    """The statements of one routine, or of the main block. A `pure` one has no effect outside."""

    random: Random
    places: list[Place]
    routines: list[Routine]
    pure: bool = False
    may_exit: bool = False
    cost: int = 1
    nesting: int = 0
    loops: int = 0

    def block(self, count: int) -> Phrase:
        indent = "\n" + "  " * (self.nesting + 1)
        lines: list[str | Phrase] = [
            Phrase([indent, self.statement(), ";"], "statement", "") for _ in range(count)
        ]
        return Phrase([*lines, indent[:-2]])

    def statement(self) -> Phrase:
        self.cost += self.repeats()
        choose = self.random.choice
        while True:
            roll = self.random.random()
            made = None
            if roll < 0.25:
                made = self.assignment()
            elif roll < 0.35:
                made = self.changing(choose(forms.CHANGES))
            elif roll < 0.6 and self.nesting < MAX_NESTING:
                made = self.compound()
            elif 0.6 <= roll < 0.64 and (self.loops or self.may_exit):
                leaps = ["break", "continue"] * self.loops + ["exit"] * self.may_exit
                made = self.fill(f"if <bool> then {choose(leaps)}")
            elif self.pure or roll < 0.64:
                continue
            elif roll < 0.76:
                made = self.call(None, 2)
            elif roll < 0.82:
                made = self.fill(choose(forms.EFFECTS))
            else:
                items = self.random.choices(forms.WRITTEN, k=self.random.randint(1, 3))
                written = [optional(self.fill(item), ", ") for item in items]
                made = Phrase(["writeln(", *written, "'|')"])
            if made:
                return made

    def assignment(self) -> Phrase:
        targets = [place for place in self.places if place.writable]
        target = self.random.choice(targets)
        return Phrase([self.fill(target.form, 1), " := ", self.value(target.type, 2)])

    def changing(self, form: str) -> Phrase | None:
        """Nothing, if the scope has no variable for the form to change."""
        changed = {f"={place.type.kind}" for place in self.places if place.writable}
        needed = {hole for hole in HOLE.findall(form) if hole.startswith("=")}
        return self.fill(form) if needed <= changed else None

    def compound(self) -> Phrase | None:
        roll = self.random.random()
        if roll < 0.45:
            counter = COUNTERS[self.loops]
            return self.fill(self.random.choice(forms.LOOPS).replace("<counter>", counter))
        if roll < 0.85:
            return self.fill(self.random.choice(forms.BRANCHES))
        records = [place for place in self.places if place.type.is_record]
        if not records:
            return None
        record = self.random.choice(records)
        head = self.fill(record.form, 1)
        outside = self.places
        fields = [Place(name[1:], of, record.writable) for name, of in record.type.parts]
        inside = [part for each in fields for part in each.with_parts()]
        forms_inside = {place.form for place in inside}
        self.places = [place for place in outside if place.form not in forms_inside] + inside * 4
        block = self.fill(" do begin<block>end")
        self.places = outside
        return Phrase(["with ", head, block])

    def call(self, kind: str | None, depth: int) -> Phrase | None:
        """A call of a function of that kind, or of a procedure, if the budget allows one."""
        affordable = [
            routine
            for routine in self.routines
            if (routine.result.kind if routine.result else None) == kind
            and self.cost + routine.cost * self.repeats() <= MAX_COST
        ]
        if not affordable:
            return None
        routine = self.random.choice(affordable)
        self.cost += routine.cost * self.repeats()
        arguments = [Phrase(["2"])] if routine.recursive else []
        for mode, of in routine.parameters:
            if mode in ("var", "out"):
                fitting = [place for place in self.places if place.writable and place.type == of]
                arguments.append(self.fill(self.random.choice(fitting).form, depth - 1))
            else:
                arguments.append(self.value(of, depth - 1))
        return Phrase([routine.name, "(", joined(", ", arguments), ")"])

    def value(self, of: Type, depth: int) -> Phrase:
        return self.fill(self.random.choice(of.fitted), depth)

    def expression(self, kind: str, depth: int) -> Phrase:
        roll = self.random.random()
        made = self.call(kind, depth) if depth > 0 and roll < 0.25 else None
        if not made and depth > 0 and roll < 0.7 and kind in forms.EXPRESSIONS:
            made = self.fill(self.random.choice(forms.EXPRESSIONS[kind]), depth - 1)
        if not made and roll > 0.85 and kind in forms.LITERALS:
            made = Phrase([self.random.choice(forms.LITERALS[kind])])
        simplest = forms.LITERALS[kind][1] if kind in forms.LITERALS else None
        return Phrase((made or self.variable(kind, depth)).parts, kind, simplest)

    def variable(self, kind: str, depth: int, writable: bool = False) -> Phrase:
        places = [
            place
            for place in self.places
            if place.type.kind == kind and (place.writable or not writable)
        ]
        # An index is an expression too, so the deepest variables must do without one.
        plain = [place for place in places if not HOLE.search(place.form)]
        chosen = self.random.choice(plain if depth <= 0 and plain else places)
        return self.fill(chosen.form, depth - 1)

    def fill(self, form: str, depth: int = 2) -> Phrase:
        pieces = HOLE.split(form)
        return Phrase([self.hole(text, depth) if n % 2 else text for n, text in enumerate(pieces)])

    def hole(self, name: str, depth: int) -> Phrase:
        if name == "relation":
            return Phrase([self.random.choice(forms.RELATIONS)])
        if name[0] in "=$":
            return self.variable(name[1:], depth, writable=name[0] == "=")
        if name not in ("block", "body"):
            return self.expression(name, depth)
        self.loops += name == "body"
        self.nesting += 1
        block = self.block(self.random.randint(1, 2))
        self.nesting -= 1
        self.loops -= name == "body"
        return block

    def repeats(self) -> int:
        return int(4**self.loops)


def passing_modes(of: Type, pure: bool) -> tuple[str, ...]:
    """`const` is for functions only: whether it sees a change of its argument is unspecified."""
    if pure:
        return ("", "const")
    return ("", "var", "out") if of in ORDINALS else ("", "var")
