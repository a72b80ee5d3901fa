"""A seeded random generator goes in; a flex file that uses most of flex's notation comes out."""

from __future__ import annotations

from random import Random

ALPHABET = 'aabbcAB01 \n\n+-]"\\/'
TOKENS = ("WORD", "NUMBER", "SIGN", "OTHER")
STATES = ("INITIAL", "SHARED", "APART")
SIMPLE = r"""
    a b c A 0 1 . \n \+ - \x61 \142 \\ \/ [ab] [^a] [^b\n] [a-c] [A-B0-1] [-+] []a]
    ["/] [\]\\] [[:alpha:]] [[:digit:]+] [^[:space:]] [[:upper:]] [[:punct:]]
    [[:^alnum:]] [a-c]{-}[b] [a]{+}[01] (?i:a) (?-i:b) (?s:.) "+" "\""
"""
CHARACTERS = (*SIMPLE.split(), "[ a]", '" "', r"(\ )")
STRINGS = ('"ab"', '"a b"', '"+-"', '"]/"', r'"\\\n"', "(?x: a b )")
REPEATS = ("*", "+", "?", "{2}", "{1,2}", "{2,}")
MAIN = r"""
int main(int count, char **paths) {
    yyout = fopen("/dev/null", "w");
    for (int index = 1; index < count; index++) {
        yyin = fopen(paths[index], "r");
        for (int kind; (kind = yylex());) {
            printf("%d:", kind);
            for (int at = 0; at < yyleng; at++) printf("%02x", yytext[at]);
            printf(" ");
        }
        printf("\n");
        fclose(yyin);
        yylex_destroy();
        yyout = fopen("/dev/null", "w");
    }
}
"""


def generate(random: Random) -> str:
    lines = ["%option noyywrap stack", "%s SHARED", "%x APART", "%{"]
    lines += [f"enum {{ BEFORE = 255, {', '.join(TOKENS)} }};", "#define GIVE(t) return t", "%}"]
    if random.random() < 0.3:
        lines.append("%option case-insensitive")
    names: list[str] = []
    for number in range(random.randrange(4)):
        lines.append(f"PART_{number}  {pattern(random, [], 0)}")
        names.append(f"{{PART_{number}}}")
    lines.append("%%")
    for _ in range(random.randint(2, 9)):
        if random.random() < 0.15:
            inner = [f"  {rule(random, names)}" for _ in range(2)]
            lines += [f"<{random.choice(STATES)}>{{", *inner, "}"]
        else:
            states = random.choice(("", "", "", "", "<*>", "<APART>", "<SHARED,APART>"))
            lines.append(states + rule(random, names))
    if random.random() < 0.8:
        # Else most texts would end unseen, in a start condition with no way out.
        lines.append("<SHARED,APART>.  { BEGIN(INITIAL); return OTHER; }")
    return "\n".join([*lines, "%%", MAIN])


def rule(random: Random, names: list[str]) -> str:
    body, one = pattern(random, names, 1), random.choice(CHARACTERS)
    # Flex itself goes wrong where both sides of a `/` vary in length, or the left one is empty.
    special = (
        f"^{body}  {action(random)}",
        f"{one}({body})$  {action(random)}",
        f"{one}({body})/{random.choice(STRINGS)}  {action(random)}",
        f"{one}/{body}  {action(random)}",
        f"{body}  |\n{one}  {action(random)}",
        f"({body})[ab][bc]  {{ yyless(yyleng - 1); return OTHER; }}",
        # Such a pattern is compiled once for each first character, so a long one is slow.
        f"{one}  return yytext[0];",
        f"[-+ab]?{random.choice(STRINGS)}  {{ return *yytext; }}",
    )
    return random.choice(special) if random.random() < 0.4 else f"{body}  {action(random)}"


def pattern(random: Random, names: list[str], depth: int) -> str:
    def piece() -> str:
        if depth and random.random() < 0.2:
            atom = f"({pattern(random, names, depth - 1)})"
        else:
            atom = random.choice(random.choice((CHARACTERS, CHARACTERS, STRINGS, names or STRINGS)))
        return atom + (random.choice(REPEATS) if random.random() < 0.3 else "")

    def sequence() -> str:
        return "".join(piece() for _ in range(random.choice((1, 1, 2, 3))))

    return "|".join(sequence() for _ in range(random.choice((1, 1, 2))))


def action(random: Random) -> str:
    token, state = random.choice(TOKENS), random.choice(STATES)
    actions = (
        f"return {token};",
        f"{{ /* }} return 0; */ (void)\"}}\"; (void)'{{';\n    return ({token}); }}",
        f"{{ GIVE({token}); }}",
        f"{{ BEGIN({state}); return {token}; }}",
        f"BEGIN {state};",
        f"{{ yy_push_state({state}); BEGIN(SHARED); return {token}; }}",
        "return '+';",
        ";",
        "",
    )
    return random.choice(actions)
