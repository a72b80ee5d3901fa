"""Short programs on one topic each, for what cannot stand in the general ones: another mode, a
unit, a `goto` out of a routine.

A topic is a text with holes. `<name>` is filled by one of the forms of that name, and
`<statements>` by a row of the topic's statements. A line `{file NAME}` starts a further file.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from random import Random

from phrases import Phrase, optional

HOLE = re.compile(r"<([a-z]+)>")
Forms = dict[str, tuple[str, ...]]

# The first form of each name is its simplest. Every `<int>` fits 16 bits.
COMMON: Forms = {
    "int": (
        "a",
        "b",
        "<number>",
        "((<int> + <int>) div 2)",
        "(<int> mod 100 * (<int> mod 100))",
        "(<int> div <positive>)",
        "(<int> mod <positive>)",
        "(-<int>)",
        "ord(<char>)",
    ),
    "number": ("0", "1", "7", "100", "255", "1000", "(-3)", "(-128)", "12345"),
    "positive": ("1", "2", "3", "5", "8", "13"),
    "bool": ("odd(a)", "(<int> < <int>)", "(<char> <> <char>)", "(not <bool>)", "true"),
    "char": ("c", "'a'", "'Z'", "' '", "chr(48 + abs(<int>) mod 70)"),
    "real": ("x", "(x * <int>)", "(<real> / <positive>)", "(<real> - <int>)", "sqrt(abs(<real>))"),
    "text": ("'ab'", "'Pascal'", "' to be, or not '", "'abcAB ab'", "'it''s'", "'a,b,,c'"),
}
VARIABLES = "a, b: integer; c: char; x: real;"
START = "a := <number>; b := <number>; c := 'k'; x := 0.375;"
ASSIGNMENTS = ("a := <int>", "b := <int>", "c := <char>", "x := <real> / 1000")


@dataclass(frozen=True)
class Topic:
    text: str
    statements: tuple[str, ...]
    forms: Forms = field(default_factory=dict)

    def program(self, random: Random) -> Phrase:
        forms = {**COMMON, "statement": self.statements * 3 + ASSIGNMENTS, **self.forms}

        def fill(text: str, depth: int) -> Phrase:
            pieces = HOLE.split(text)
            return Phrase([hole(it, depth) if n % 2 else it for n, it in enumerate(pieces)])

        def hole(name: str, depth: int) -> Phrase:
            if name == "statements":
                count = random.randint(8, 16)
                return Phrase([optional("\n  ", hole("statement", 4), ";") for _ in range(count)])
            choices = [form for form in forms[name] if depth > 0 or f"<{name}>" not in form]
            return Phrase(fill(random.choice(choices), depth - 1).parts, name)

        return fill(self.text, 4)


def main_block(declarations: str, start: str = "", end: str = "") -> str:
    return f"{declarations}\nvar {VARIABLES}\nbegin {START} {start}<statements>\n  {end}\nend.\n"


ISO = Topic(
    main_block(
        "{$mode iso}\nprogram generated(input, output);\n"
        "var name: packed array [1..6] of char; row: array [1..9] of char;\n"
        "  i: integer; f: file of integer;",
        "name := 'Wirth '; for i := 1 to 9 do row[i] := chr(96 + i);",
    )
    + "{file input}\n<line>\n<line>\n<line>\n",
    (
        "writeln(<item>, <item>, <item>)",
        "writeln(<item>:<positive>, <item>:<positive>)",
        "writeln(<real>:<positive>:<positive>, <real>:<positive> + 10)",
        "if not eof then begin read(c); writeln(ord(c), eof) end",
        "if not eof then writeln(eoln, ord(input^))",
        "if not eof then get(input)",
        "if not eof then readln",
        "rewrite(f); f^ := <int>; put(f); write(f, b); reset(f); get(f); writeln(f^, eof(f))",
        "pack(row, 1 + <int> mod 4, name)",
        "unpack(name, row, 1 + <int> mod 4); writeln(row[<int> mod 9 + 1])",
        "page(output)",
        "x := <int> / 2; writeln(round(x), trunc(x))",
        "writeln(ord(^L), maxint)",
    ),
    {
        "item": ("<int>", "<bool>", "<char>", "<real>", "<text>", "name"),
        "line": ("", "ab", " 12 x", "z"),
    },
)

TURBO = Topic(
    main_block("{$mode <mode>}\nvar i: integer; row: array [1..2] of integer; s: string[5];"),
    (
        "writeln(<int>, <bool>, <char>, <int>:<positive>, <real>:0:<positive>)",
        "writeln(maxint, sizeof(row), ' ', <int> * 1000)",
        "s := <text>; writeln(s, length(s))",
        "for i := 1 to <positive> do write(i)",
        "if <bool> and <bool> and <bool> then a := b * 9",
    ),
    {"mode": ("tp", "fpc")},
)

TURBO_LOOPS = Topic(
    main_block("{$mode tp}\nvar i: integer; row: array [1..2] of integer;"),
    (
        "for i := 1 to 20 do begin write(i, ' '); if i < 15 then i := i + <positive> mod 5 end",
        "for i := 9 downto <positive> do begin write(i); if <bool> then i := i div 2 end",
        "for row[1] := 1 to <positive> do for row[2] := row[1] to 3 do write(row[1], row[2])",
        "writeln",
    ),
)

GOTO_OUT = Topic(
    f"""\
<mode>
program generated(output);
label 1, 9;
var {VARIABLES} rounds: integer;
procedure outer(depth: integer);
  label 2;
  var own: array [1..2] of integer;
  function inner(n: integer): integer;
  begin
    write(n:2);
    if <bool> and <bool> then goto <label>;
    a := <int>;
    if n > 0 then inner := 1 + inner(n - 1) else inner := 0
  end;
begin
  own[1] := depth; own[2] := 0;
  if depth > 0 then outer(depth - 1);
  own[2] := 1 + inner(<positive> mod 4);
  if <bool> and <bool> and <bool> then goto 1;
2: writeln(own[1]:3, own[2]:3)
end;
begin {START} rounds := 0;
1: rounds := rounds + 1;
  if rounds > 4 then goto 9;<statements>
9: writeln(rounds:3, a:7)
end.
""",
    ("outer(<positive> mod 3)", "a := a div 2 + rounds"),
    {"mode": ("{$modeswitch nonlocalgoto}", "{$mode iso}"), "label": ("2", "2", "2", "1", "9")},
)

VARIANTS = Topic(
    main_block(
        "type Cell = <packing>record head: <whole>; case tag: byte of\n"
        "  0: (wide: int64); 1: (one: <whole>; two: <whole>);\n"
        "  2: (letter: char; case boolean of false: (three: <whole>); true: (four: <whole>));\n"
        "  3: (bytes: array [0..7] of byte)\nend;\nvar u, v: Cell;"
    ),
    (
        "u.<field> := <int> and 127",
        "u.wide := int64(<int>) * 1000003 * <int>",
        "u.letter := <char>",
        "with u do bytes[<int> and 7] := <int> and 255",
        "v := u; writeln(v.<field>, ' ', v.wide)",
        "writeln(u.<field>, ' ', u.<field>, ' ', ord(u.letter), ' ', sizeof(u))",
    ),
    {
        "packing": ("", "packed "),
        "whole": ("byte", "shortint", "word", "smallint", "longint", "cardinal"),
        "field": ("one", "two", "three", "four", "head", "bytes[<int> and 7]"),
    },
)

SINGLE = Topic(
    main_block("var s, t: single; i: integer;", "s := 0.1; t := 3;"),
    (
        "s := <real> / 1000",
        "t := <single> / 64",
        "for i := 1 to 300 do s := s + t / 512",
        "x := <single>; writeln(x)",
        "writeln(s, t:12, ' ', s:0:<positive>, s < t, s = x)",
    ),
    {"single": ("s", "t", "(<single> + <single>)", "(<single> - t)", "(s / (abs(s) + 1) * t)")},
)

RANDOM = Topic(
    main_block("var i: integer;"),
    (
        "randseed := abs(<int>)",
        # The bound's type chooses the overload, and fpc narrows one such as `a mod 1` by folding.
        "writeln(random(abs(a)), ' ', random(b), ' ', random(<positive>))",
        "writeln(random(a + 1), ' ', random(int64(abs(b)) * 1000000007))",
        "x := random; writeln(x:0:9)",
        "for i := 1 to 700 do a := random(<positive>); writeln(a)",
    ),
)

UNITS = Topic(
    main_block("uses <units>;\n{$I shared.inc}", end="<ending>")
    + """\
{file shared.inc}
const Included = <number>;
{file first.pas}
unit first;
interface
const Name = 'first';
var count: integer;
function Step(n: integer): integer;
implementation
var hidden: integer = <number>;
function Step(n: integer): integer;
begin inc(count); Step := (n + hidden) mod 1000 end;
initialization count := <number>; writeln('first starts')
finalization writeln('first ends ', count); flush(output)
end.
{file second.pas}
unit second;
interface
const Name = 'second';
function Step(n: integer): integer;
implementation
uses first;
var hidden: integer = <number>;
function Step(n: integer): integer;
begin Step := first.Step(n) - hidden end;
begin writeln(Name, ' starts ', count)
end.
""",
    (
        "writeln(<unit>Name, ' ', Included)",
        "a := <unit>Step(<int>); writeln(a)",
        "count := <int>",
    ),
    {
        "units": ("first, second", "second, first"),
        "unit": ("", "first.", "second."),
        "ending": ("", "halt(3)"),
    },
)

LIBRARY = Topic(
    main_block(
        "{$H+}{$modeswitch arrayoperators}\nuses sysutils, strutils, math;\n"
        "var s, part: string; row: array of integer; n: integer; reals: array [1..3] of double;",
        "s := <text>; row := [4, 8]; reals[1] := 1; reals[2] := x; reals[3] := a;",
    ),
    (
        "s := LeftStr(<string>, 30)",
        "writeln('[', <string>, ']')",
        "writeln('[', <string>, ']')",
        "writeln(<answer>)",
        "writeln(<answer>)",
        "for part in s.Split([',', ' ']) do write('[', part, ']'); writeln",
        "row := row + [<int>]; for n in concat(row, row) do write(n, ' '); writeln",
        "x := <statistic>(reals); writeln(x:0:4)",
    ),
    {
        "string": (
            "s",
            "ansistring(<text>)",
            "LeftStr(<string>, <positive>)",
            "RightStr(<string>, <positive>)",
            "MidStr(<string>, <positive>, <positive>)",
            "QuotedStr(<string>)",
            "AnsiUpperCase(<string>)",
            "ReverseString(<string>)",
            "DupeString(<string>, <int> mod 3)",
            "PadLeft(<string>, <positive>)",
            "PadRight(<string>, <positive>)",
            "ReplaceStr(<string>, 'a', <string>)",
            "IfThen(<bool>, <string>, <string>)",
            "ExtractWord(<positive>, <string>, [' ', ','])",
            "BoolToStr(<bool>, <bool>)",
            "FormatFloat(<picture>, <real>)",
            "IntToBin(abs(<int>), <positive>)",
            "s.Trim.ToUpper",
        ),
        "answer": (
            "sign(CompareText(<string>, <string>)), sign(CompareStr(<string>, <string>))",
            "SameText(<string>, <string>), AnsiContainsText(<string>, <text>)",
            "AnsiStartsStr(<string>, <string>), AnsiEndsStr(<string>, <string>)",
            "PosEx('a', <string>, <positive>), ' ', RPos('ab', <string>)",
            "WordCount(<string>, [' ', ','])",
            "InRange(a, -5, 200), EnsureRange(b, 0, 100), MaxIntValue(row)",
            "hi(word(<int>)), ' ', lo(word(<int>)), ' ', PopCnt(word(<int>))",
            "binStr(a, <positive>), ' ', hexStr(b, <positive>)",
            "NativeUInt(abs(<int>)) + PtrUInt(<positive>), ' ', ParamCount",
        ),
        "picture": ("'0'", "'0.00'", "'#,##0.0'", "'000'", "'0.##'"),
        "statistic": ("sum", "mean", "stddev", "popnstddev", "minvalue", "maxvalue"),
    },
)

TOPICS = {
    "iso": ISO,
    "turbo": TURBO,
    "turbo-loops": TURBO_LOOPS,
    "goto-out": GOTO_OUT,
    "variants": VARIANTS,
    "single": SINGLE,
    "random": RANDOM,
    "units": UNITS,
    "library": LIBRARY,
}
