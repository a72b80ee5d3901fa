"""The forms of expressions and statements. `<kind>` is a hole for an expression of that kind.

`<=kind>` is a variable that may be changed, and `<$kind>` one that is read.

No form reaches a difference that `course-notes/pascal.md` lists. Every real is a double in fpc
too, since a literal or an integer only ever meets a real variable; and no expression has an
effect, so the order of evaluation never shows. fpc makes the sum of two unsigned operands a
`qword`, where the specification has an `int64`, so sums and products are cast.
"""

RELATIONS = ("=", "<>", "<", "<=", ">", ">=")

EXPRESSIONS: dict[str, tuple[str, ...]] = {
    "int": (
        "int64(<int> + <int>)",
        "(<int> - <int>)",
        "int64(<int> mod 65521 * (<int> mod 46337))",
        "(<int> - <int> mod 1000 * -3 + <int> div 2)",
        "(<int> div (<int> and 7 + 1))",
        "(<int> div (-1 - <int> and 7))",
        "(<int> mod (<int> and 255 + 2))",
        "(<int> and <int>)",
        "(<int> or <int>)",
        "(<int> xor <int>)",
        "(-<int>)",
        # Without the cast, fpc drops a `shortint(…)` around the `not` of a small subrange.
        "int64(not <$int>)",
        "(<$int> shl (<int> and 7))",
        "(<$int> shr (<int> and 15) and $FFFFFFFF)",
        "abs(<int> mod 1000000)",
        "sqr(int64(<int>) mod 30000)",
        "byte(<int>)",
        "shortint(<int>)",
        "word(<int>)",
        "integer(<int>)",
        "ord(<bool>)",
        "ord(<char>)",
        "ord(<colour>)",
        "length(<string>)",
        "pos(<char>, <string>)",
        "pos(<string>, <string>)",
        "round(Tame(<real>))",
        "trunc(Tame(<real>))",
        "Total([<int> mod 99, <int> mod 999])",
        "Total(row)",
        "high(row)",
    ),
    "real": (
        "(<real> + <real>)",
        "(<real> - <real>)",
        "(<real> * <real>)",
        "(<real> / (abs(<real>) + 0.5))",
        "(<real> * 2.5 - <int>)",
        "(<int> + <real> / 4)",
        "Tame(<$int> / (<int> and 63 + 1))",
        "(-<real>)",
        "abs(<real>)",
        "sqr(Tame(<real>))",
        "sqrt(abs(<real>))",
        "Tame(int(<real>))",
        "Tame(frac(<real>))",
    ),
    "bool": (
        *(f"(<int> {relation} <int>)" for relation in RELATIONS),
        *(f"(<{kind}> <relation> <{kind}>)" for kind in ("real", "char", "colour", "bool")),
        "(<string> <relation> <string>)",
        "(<char> <relation> <string>)",
        "(<real> <relation> <int>)",
        "(<bool> and <bool>)",
        "(<bool> or <bool>)",
        "(<bool> xor <bool>)",
        "(<bool> or not <bool> and <bool>)",
        "(not <bool>)",
        "odd(<int>)",
        "(<int> mod 70 in <$numbers>)",
        "(<int> and 63 in <numbers>)",
        "(<char> in <letters>)",
        "(<colour> in [Red, Blue..Cyan])",
        "(<numbers> <= <numbers>)",
        "(<letters> >= <letters>)",
        "(<numbers> = <numbers>)",
    ),
    "char": (
        "chr(32 + <int> and 63)",
        "char(97 + <int> and 15)",
        "upcase(<char>)",
        "lowercase(<char>)",
        "succ(chr(64 + <int> and 31))",
        "Letter(<string>, <int>)",
    ),
    "colour": ("Colour(<int> and 3)", "succ(Colour(<int> and 3))", "pred(high(Colour))"),
    "string": (
        "(<string> + <string>)",
        "(<string> + <char>)",
        "(<char> + <char>)",
        "concat(<string>, '-', <string>)",
        "copy(<string>, <int> mod 6, <int> mod 9)",
        "upcase(<string>)",
        "lowercase(<$string>)",
        "stringofchar(<char>, <int> and 7)",
    ),
    "numbers": (
        *(f"(<numbers> {operator} <numbers>)" for operator in ("+", "-", "*", "><")),
        "(<$numbers> + [byte(<int> and 63), byte(<int> and 15)..byte(<int> and 31)])",
    ),
    "letters": (
        *(f"(<letters> {operator} <letters>)" for operator in ("+", "-", "*")),
        "(<$letters> + [<char>, 'c'..<char>])",
    ),
}

LITERALS: dict[str, tuple[str, ...]] = {
    "int": ("0", "1", "2", "3", "10", "255", "1000", "(-1)", "(-128)", "$7F", "maxint", "Limit"),
    "bool": ("true", "false"),
    "char": ("'a'", "'Q'", "'0'", "#33"),
    "colour": ("Red", "Blue", "Ochre"),
    "string": ("'ab'", "'Hello, world'", "'c''d'", "Title"),
}

WRITTEN = (
    "<int>",
    "<int>:<int> and 15",
    "<real>",
    "<real>:<int> and 31",
    "Tame(<real>):0:<int> and 7",
    "Tame(<real>):<int> and 15:<int> and 3",
    "<bool>",
    "<bool>:7",
    "<char>:<int> and 3",
    "<colour>",
    "<colour>:8",
    "<string>",
    "<string>:<int> and 15",
)

# `<counter>` is a variable that nothing else changes; `<body>` is run at most four times.
LOOPS = (
    "for <counter> := <int> and 1 to <int> and 3 do begin<body>end",
    "for <counter> := 2 downto <int> mod 2 do begin<body>end",
    "for <counter> := 1 to 3 do begin<body>end",
    "for <counter> in (<numbers> + [3]) * [1..4] do begin<body>end",
    "<counter> := 0; while (<counter> < 3) and <bool> do begin inc(<counter>);<body>end",
    "<counter> := 3; repeat dec(<counter>);<body>until (<counter> = 0) or <bool>",
)

BRANCHES = (
    "if <bool> then begin<block>end",
    "if <bool> then begin<block>end else begin<block>end",
    "if <bool> then if <bool> then begin<block>end else begin<block>end",
    "case <int> mod 8 of -7..-2, 0: begin<block>end; 1, 3..5: begin<block>end else<block>end",
    "case <colour> of Red, Cyan: begin<block>end; Green..Blue: begin<block>end; end",
    "case <char> of 'a'..'z': begin<block>end; '0'..'9', ' ': ; otherwise<block>end",
    "case <$string> of 'ab', '': begin<block>end; 'Pascal': ; else<block>end",
)

CHANGES = (
    "delete(<=string>, <int> mod 6, <int> mod 5)",
    "insert(<char> + '+', <=string>, <int> mod 9)",
    "str(<int>:<int> and 7, <=string>)",
    # At most 7 bytes, since fpc's `str` of a real can overrun a short string.
    "str(Tame(<real>) / 10000:0:2, <=string>)",
    "include(<=numbers>, <int> and 63)",
    "exclude(<=letters>, <char>)",
    "<=real> += <int> mod 100",
    "<=real> /= 4",
    "<=numbers> -= <numbers>",
)

# These change global variables or print, so no function has them.
EFFECTS = (
    "setlength(row, 1 + <int> and 7)",
    "row[(<int> and 255) mod length(row)] := <int> mod 1000",
    "alias := row",
    "row := copy(alias)",
    "inc(alias[0], <int> mod 50)",
    "dec(row[high(row)])",
    "val(<string>, parsed, code); writeln(parsed, ' ', code)",
    "for letter1 in <$string> do write(ord(letter1) mod 10); writeln",
)

# These may well stop the program, which must then stop in the same way.
RISKS = (
    "<=int> := <$int>",
    "inc(<=int>, <$int> and 127)",
    "writeln(<int> div (<$int> and 1))",
    "writeln(row[<$int> and 3])",
    "writeln(succ(<$colour>))",
    "writeln(sqrt(<real>):0:3)",
    "writeln(ord(chr(<$int> mod 400)))",
    "writeln(int64(<$int>) * 4000000000000000000)",
    "halt(<int> and 63 + 2)",
)

# Written by the programs that use `math` and `sysutils`.
FROM_UNITS = (
    "max(int64(<int>), int64(<int>)), ' ', sign(int64(<int>))",
    "min(<real>, <real>), sign(<real>)",
    "floor(Tame(<real>)), ' ', ceil(Tame(<real>))",
    "(<int> and 7 + 1) ** (<int> and 7)",
    "inttostr(<int>) + inttohex(int64(<int>) and $FFFFFF, <int> and 7 + 1)",
    "strtointdef(<string>, -1)",
    "trim(<string>), trimleft(<string>), trimright(<string>), uppercase(<string>)",
    "stringreplace(<string>, <char>, <string>, [rfReplaceAll, rfIgnoreCase])",
    "floattostr(Tame(<real>))",
    "floattostrf(Tame(<real>), ffFixed, 15, <int> and 3)",
    "format('%6d|%-7s|%.3s|%9.3f', [int64(<int>), <string>, <string>, Tame(<real>)])",
)

PRELUDE = """\
function Tame(x: real): real;
begin if abs(x) < 1000000 then Tame := x else Tame := 0.75 end;
"""

HELPERS = (
    """\
function Letter(const s: string; n: int64): char;
begin if s = '' then exit('?'); Letter := s[1 + (n and 255) mod length(s)] end;
""",
    """\
function Total(const a: array of integer): int64;
var n: integer;
begin Result := 0; for n in a do Result += n end;
""",
)
