"""A seed goes in; a well-typed program that ends, and whose output is specified, comes out."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import count
from random import Random

import forms
from bodies import COUNTERS, HOLE, Body, Place, Routine, passing_modes
from datatypes import COLOURS, INTEGER, SCALARS, Type, declare
from phrases import Phrase, optional
from topics import TOPICS

COUNTER_PLACES = [Place(name, INTEGER, writable=False) for name in COUNTERS]
COUNTER_DECLARATIONS = f" {', '.join(COUNTERS)}: integer;"
COUNTER_RESETS = "".join(f" {name} := 0;" for name in COUNTERS)
# Units double the time that fpc takes, so few programs use them.
UNITS_EVERY = 8
TOPIC_EVERY = 4
DUMPS = {
    "numbers": "for i in {} do write(i, ',')",
    "letters": "for letter1 in {} do write(letter1)",
}


def generate(seed: int, topic: str | None = None) -> Phrase:
    turn, rest = divmod(seed, TOPIC_EVERY)
    if topic or rest == 1:
        return TOPICS[topic or [*TOPICS][turn % len(TOPICS)]].program(Random(seed))
    return Generator(Random(seed), uses_units=seed % UNITS_EVERY == 0).program()


class Generator:
    def __init__(self, random: Random, uses_units: bool) -> None:
        self.random = random
        self.uses_units = uses_units
        self.types = list(SCALARS)
        self.numbers = count(1)

    def program(self) -> Phrase:
        """Every type has a global variable, so any hole can be filled in any scope."""
        types = [self.type_declaration() for _ in range(self.random.randint(2, 4))]
        places: list[Place] = []
        variables = [self.variable(of, places) for of in self.types]
        target = self.random.choice(self.types[len(SCALARS) :])
        original = next(place.form for place in places if place.type == target)
        places += Place("link^", target).with_parts()

        routines: list[Routine] = []
        declarations = [
            self.routine(places, routines, in_function=False, level=1)
            for _ in range(self.random.randint(1, 3))
        ]
        body = Body(self.random, places + COUNTER_PLACES, routines)
        link = self.random.choice((f"new(link); link^ := {original};", f"link := @{original};"))
        return Phrase(
            [
                optional("uses math, sysutils;\n" if self.uses_units else ""),
                f"const Limit = {self.random.randint(2, 99)} * 3 - 1; Title = 'Lab' + #32 + '1';\n",
                f"type Colour = ({', '.join(COLOURS)});\n",
                "  Numbers = set of 0..63; Letters = set of char;\n",
                *types,
                f"var{COUNTER_DECLARATIONS} letter1: char; parsed: int64; code: integer;\n",
                f"  row, alias: array of integer; link: ^{target.name};\n",
                *variables,
                optional(forms.PRELUDE),
                *map(optional, forms.HELPERS),
                *declarations,
                f"begin\n  row := [3, 1, 4]; alias := [15, 9]; {link}",
                body.block(self.random.randint(5, 9)),
                *(self.dump(place) for place in places),
                optional("  writeln(Total(row), ' ', Total(alias));\n"),
                *(optional(body.fill(f"  {form}\n", 1)) for form in self.last_statements()),
                "end.\n",
            ]
        )

    def last_statements(self) -> list[str]:
        """With `sysutils`, fpc reports an exception in place of an error's number."""
        if self.uses_units:
            return [f"writeln({form});" for form in self.random.sample(forms.FROM_UNITS, 6)]
        return [self.random.choice(forms.RISKS)]

    def type_declaration(self) -> Phrase:
        made, definition = declare(self.random, f"T{next(self.numbers)}", self.types)
        self.types.append(made)
        return optional(f"  {made.name} = {definition};\n")

    def variable(self, of: Type, places: list[Place]) -> Phrase:
        """Always initialised, since fpc leaves whatever the stack held in a local variable."""
        name = f"v{next(self.numbers)}"
        places += Place(name, of).with_parts()
        return optional(f"  {name}: {of.name} = {self.random.choice(of.literals)};\n")

    def routine(
        self, outside: list[Place], routines: list[Routine], in_function: bool, level: int
    ) -> Phrase:
        """Declares a routine and adds it to `routines`. A function changes only its own data."""
        random = self.random
        name = f"R{next(self.numbers)}"
        is_function = in_function or random.random() < 0.5
        result = random.choice([*self.types, *[INTEGER] * 8]) if is_function else None
        recursive = random.random() < 0.3

        own: list[Place] = []
        parameters = []
        headings = ["depth: integer"] if recursive else []
        names = ["depth - 1"]
        prologue = COUNTER_RESETS
        for of in random.choices(self.types, k=random.randint(0, 3)):
            mode, parameter = (
                random.choice(passing_modes(of, is_function)),
                f"p{next(self.numbers)}",
            )
            parameters.append((mode, of))
            headings.append(f"{mode} {parameter}: {of.name}".strip())
            names.append(parameter)
            own += Place(parameter, of, writable=mode != "const").with_parts()
            if mode == "out":
                prologue += f" {parameter} := {random.choice(of.literals)};"
        variables = [self.variable(of, own) for of in random.choices(self.types, k=2)]
        visible = [replace(place, writable=False) for place in outside] if result else outside
        if result:
            prologue += f" {name} := {next(p.form for p in outside if p.type == result)};"
        places = visible + own * 3

        known = list(routines)
        nested = []
        if level < 3 and random.random() < 0.35:
            nested.append(self.routine(places, known, is_function, level + 1))
            known += known[-1:] * 3
        if result:
            places = places + list(Place("Result", result).with_parts()) * 3
        body = Body(random, places + COUNTER_PLACES, known, pure=is_function, may_exit=True)
        block = body.block(random.randint(2, 4))
        epilogue = []
        if recursive:
            call = f"{'Result := ' if result else ''}{name}({', '.join(names)})"
            epilogue.append(optional(f"  if depth > 0 then {call};\n"))
        elif result:
            epilogue.append(optional(f"  {name} := ", body.value(result, 2), ";\n"))

        cost = body.cost * (3 if recursive else 1)
        routines.append(Routine(name, parameters, result, cost, recursive))
        heading = f"{name}({'; '.join(headings)})"
        heading = f"function {heading}: {result.name}" if result else f"procedure {heading}"
        return optional(
            f"{heading};\nvar{COUNTER_DECLARATIONS}\n",
            *variables,
            *nested,
            f"begin{prologue}",
            block,
            *epilogue,
            "end;\n",
        )

    def dump(self, place: Place) -> Phrase:
        """Prints a scalar variable, or one element of each array."""
        if place.type.parts:
            return Phrase([])
        indices = {"int": str(self.random.randint(0, 3)), "bool": "true", "colour": "Blue"}

        def index(hole: re.Match[str]) -> str:
            return indices[hole[1]]

        form = DUMPS.get(place.type.kind, "write({}, ' ')")
        return optional(f"  {form.format(HOLE.sub(index, place.form))};\n")
