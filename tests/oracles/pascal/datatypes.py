"""Pascal's types as the generator sees them, and random declarations of new ones."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

COLOURS = ("Red", "Green", "Blue", "Cyan", "Ochre")
TEXTS = ("''", "'ab'", "'it''s'", "'Pascal'", "' 42'", "'b a'#33", "'zZ top '", "'-17'", "'abcab'")
LETTERS = ("'a'", "'b'", "'Z'", "'7'", "' '", "''''", "#65", "'z'")


@dataclass(frozen=True)
class Type:
    """`kind` names the expressions that give a value of it; a structure is its own kind."""

    name: str
    kind: str
    # Forms that bring any expression of the kind within the type.
    fitted: tuple[str, ...] = ()
    literals: tuple[str, ...] = ()
    # The form of each selector, with the type that it selects.
    parts: tuple[tuple[str, Type], ...] = ()

    @property
    def is_record(self) -> bool:
        return any(selector.startswith(".") for selector, _ in self.parts)


def integer(name: str, low: int, high: int) -> Type:
    within = f"<int> mod {high}" if low < 0 else f"<int> and {high}"
    literals = (low + 1, high, high // 3, low // 5, 0, 1, 7, 100)
    return Type(name, "int", (f"{name}(<int>)", within), tuple(map(str, literals)))


INTEGER = integer("integer", -(2**31), 2**31 - 1)
REAL = Type(
    "real",
    "real",
    ("Tame(<real>)", "Tame(<real>)", "<int> mod 1000"),
    ("0.1", "2.675", "-1.5", "1e-3", "12345.678", "0.5", "-0.004", "99.995", "3", "25E-2"),
)
ORDINALS = (
    INTEGER,
    integer("shortint", -128, 127),
    integer("byte", 0, 255),
    integer("smallint", -32768, 32767),
    integer("word", 0, 65535),
    integer("cardinal", 0, 2**32 - 1),
    Type("int64", "int", ("<int> mod 10000000000",), ("5000000000", "-3", "$FF", "%101", "&17")),
    Type("boolean", "bool", ("<bool>",), ("true", "false")),
    Type("char", "char", ("<char>",), LETTERS),
    Type("Colour", "colour", ("<colour>",), COLOURS),
)
SCALARS = (
    *ORDINALS,
    REAL,
    Type("string", "string", ("<string>",), TEXTS),
    Type("ansistring", "string", ("copy(<string>, 1, 40)",), TEXTS),
    Type("Numbers", "numbers", ("<numbers>",), ("[]", "[1, 5..9]", "[0, 63]", "[2, 3, 30..40]")),
    Type("Letters", "letters", ("<letters>",), ("[]", "['a'..'m']", "['0'..'9', 'Z', ' ']")),
)


def declare(random: Random, name: str, known: list[Type]) -> tuple[Type, str]:
    """A new type, built from the `known` ones, and its definition."""
    low, count = random.randint(-3, 5), random.randint(2, 4)
    shape = random.choice(("range", "string", "array", "array", "record", "record"))
    if shape == "range":
        high = low + random.choice((3, 20, 300, 70000))
        fitted = (f"{low} + integer(<int> and 1048575) mod {high - low + 1}",)
        return Type(name, "int", fitted, (str(low), str(high))), f"{low}..{high}"
    if shape == "string":
        return Type(name, "string", ("<string>",), TEXTS), f"string[{random.randint(7, 12)}]"
    if shape == "array":
        index, selector, count = random.choice(
            (
                (
                    f"{low}..{low + count - 1}",
                    f"[{low} + integer(<int> and 255) mod {count}]",
                    count,
                ),
                ("'a'..'d'", "[chr(97 + <int> and 3)]", 4),
                ("Colour", "[<colour>]", len(COLOURS)),
                ("boolean", "[<bool>]", 2),
            )
        )
        element = component(random, known)
        literal = ", ".join(random.choices(element.literals, k=count))
        array = Type(name, name, (f"<{name}>",), (f"({literal})",), ((selector, element),))
        return array, f"array[{index}] of {element.name}"
    fields = [(f"{name.lower()}f{n}", component(random, known)) for n in range(count)]
    literal = "; ".join(f"{field}: {random.choice(of.literals)}" for field, of in fields)
    parts = tuple((f".{field}", of) for field, of in fields)
    definition = "; ".join(f"{field}: {of.name}" for field, of in fields)
    return Type(name, name, (f"<{name}>",), (f"({literal})",), parts), f"record {definition} end"


def component(random: Random, known: list[Type]) -> Type:
    """Favours the latest types, so that structures nest, while they stay small."""
    small = [candidate for candidate in known if len(candidate.literals[0]) < 60]
    return random.choice(small[-2:] if random.random() < 0.35 else small)
