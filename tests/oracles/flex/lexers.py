"""A random flex file, of a few habits and rules with random patterns, and texts to run it on."""

from __future__ import annotations

from random import Random

from habits import HABITS, Part
from patterns import ALPHABET, Patterns

PLAIN_TOKENS = ("WORD", "NUMBER", "SIGN", "OTHER")
STATES = ("INITIAL", "SHARED", "APART")
PREFIXES = (*[""] * 5, "  ", "<*>", "<APART>", "<SHARED,APART>", "<SHARED,\nAPART>")
HEAD = """%option noyywrap stack
%s SHARED
%x APART
%{
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include "case.tab.h"
#define GIVE(t) return t"""
PIECES_OF_A_TEXT = 400


def generate(random: Random, texts: int) -> tuple[str, list[str]]:
    parts = [habit(random) for habit in random.sample(HABITS, random.randint(0, 5))]
    # Last, so that a habit's rule wins over a random one of the same length.
    parts.append(notation(random, random.randint(2, 4 if parts else 9)))
    lines = [
        HEAD,
        *(part.declarations for part in parts),
        "%}",
        *(part.definitions for part in parts),
        "%%",
        *(part.entry for part in parts),
        *(part.rules for part in parts),
        "%%",
        *(part.functions for part in parts),
    ]
    phrases = [phrase for part in parts for phrase in part.phrases] or list(ALPHABET)

    def piece() -> str:
        return random.choice(phrases if random.random() < 0.4 else ALPHABET)

    samples = ["".join(piece() for _ in range(PIECES_OF_A_TEXT)) for _ in range(texts)]
    return "".join(f"{line}\n" for line in lines if line), samples


def notation(random: Random, size: int) -> Part:
    dialect = random.choice(("posix-compat", "lex-compat")) if random.random() < 0.2 else ""
    patterns = Patterns(random, dialect)
    definitions = [f"%option {dialect}"] if dialect else []
    if random.random() < 0.3:
        before = random.choice(("", 'header-file="./lex.h" ', 'outfile="./lex.yy.c" 8bit '))
        option = random.choice(("case-insensitive", "caseless", "CaseLess", "nocaseful"))
        definitions.append(f"%option {before}{option}")
    parts = [patterns.definition() for _ in range(random.randrange(4))]
    for number, part in enumerate(parts):
        definitions.append(f"PART_{number}  {part}")
        patterns.definitions.append(f"{{PART_{number}}}")
    rules: list[str] = []
    for _ in range(size):
        if random.random() < 0.15:
            inner = [f"  {rule(patterns)}" for _ in range(2)]
            rules += [f"<{random.choice(STATES)}>{{", *inner, "}"]
        else:
            states = random.choice(PREFIXES)
            # Before the first rule, an indented line is C.
            rules.append((states if rules else states.lstrip()) + rule(patterns))
    if random.random() < 0.8:
        # Else most texts would end unseen, in a start condition with no way out.
        rules.append("<SHARED,APART>.  { BEGIN(INITIAL); return OTHER; }")
    return Part(definitions="\n".join(definitions), rules="\n".join(rules))


def rule(patterns: Patterns) -> str:
    random = patterns.random
    body, one = patterns.pattern(1), patterns.character()
    # Flex itself goes wrong where the left side of a `/` is empty, and at `%{` after `|`.
    special = (
        f"^{body}  {action(random)}",
        f"{one}({body})$  {action(random)}",
        f"{one}({body})/{patterns.string()}  {action(random)}",
        f"{one}/{body}  {action(random)}",
        f"{one}({body})/{patterns.pattern(0)}  {action(random)}",
        f"{body}  |\n{one}  {action(random).replace('%', '')}",
        f"({body})[ab][bc]  {{ yyless(yyleng - 1); return OTHER; }}",
        f"{one}  return yytext[0];",
        f"[-+ab]?{patterns.string()}  {{ return *yytext; }}",
    )
    return random.choice(special) if random.random() < 0.4 else f"{body}  {action(random)}"


def action(random: Random) -> str:
    token, state = random.choice(PLAIN_TOKENS), random.choice(STATES)
    actions = (
        f"return {token};",
        f"{{ /* }} return 0; */ (void)\"}}\"; (void)'{{';\n    return ({token}); }}",
        f"{{ GIVE({token}); }}",
        f"{{ BEGIN({state}); return {token}; }}",
        f"BEGIN {state};",
        f"{{ yy_push_state({state}); BEGIN(SHARED); return {token}; }}",
        f"%{{\n  return {token};\n%}}",
        "return '+';",
        ";",
        "",
    )
    return random.choice(actions)
