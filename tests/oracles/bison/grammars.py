"""A random bison file with its lexer and sample sentences. A sentence has a character for a token.

Random rules seldom make an idiom, so most grammars grow from a skeleton that has one.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

Rules = dict[str, list[list[str]]]

CHARACTERS = "abc+*;?"
SPELLINGS = {"A": "a", "B": "b", "C": "c", "'+'": "+", "'*'": "*", "';'": ";", "YYUNDEF": "?"}
NUMBERS_OF_A = {"%token A": 258, "%token A 300": 300, "%token A 0x12d": 301}
ASSOCIATIVITIES = ("%left", "%right", "%nonassoc", "%precedence")
SKELETONS = (
    # Operators.
    "r0: r0 '+' r0 | r0 '*' r0 | '+' r0 %prec C | A",
    # A shift and two reductions on one token.
    "r0: r1 '+' A | r2 '+' B | A '+' C / r1: A %prec B / r2: A %prec C",
    # LR(1), but not LALR(1).
    "r0: A r1 '+' | B r2 '+' | A r2 '*' | B r1 '*' / r1: C / r2: C",
    # A cyclic start.
    "r0: | r0 r1 / r1: | A ';' | B",
    # Recovery.
    "r0: | r0 r1 / r1: A '+' B ';' | C r0 '*' | error ';'",
    "r0: r1 | r0 ';' r1 / r1: A r2 B | error / r2: C | r2 '+' C | r2 error C",
    # The end of the input in a rule.
    "r0: | r0 r1 r2 / r1: A | r1 '+' A / r2: ';' | YYEOF",
    "r0: r1 YYEOF / r1: A | r1 B",
)
VERDICTS = (
    *("YYACCEPT;", "return 0;", "STOP;", "do <% YYACCEPT; %> while (0);"),
    *("YYABORT;", "return 1;", "YYERROR;", 'yyerror("no"); YYERROR;'),
    "\n#ifdef STOP\nYYABORT;\n#else\nYYACCEPT;\n#endif\n",
)
SETTINGS = {
    "lr.type": ("ielr", "canonical-lr"),
    "lr.default-reduction": ("most", "consistent", "accepting"),
    "parse.lac": ("full", "none"),
}
RECOVERIES = ("yyerrok;", "yyerrok;", "yyclearin;", "yyerrok; yyclearin;", "RESUME();")
PROLOGUE = """%{
int yylex(void);
void yyerror(const char *);
#define STOP YYACCEPT
#define RESUME() do { yyerrok; } while (0)
%}"""
LONGEST_SENTENCE = 14


class Case(NamedTuple):
    grammar: str
    lexer: str
    sentences: list[str]
    #: The workbench, like a textbook, has no states after the end of the input.
    has_textbook_states: bool
    names_error: bool


def generate(random: Random, sentences: int) -> Case:
    rules = random_rules(random)
    used = {
        word
        for productions in rules.values()
        for words in productions
        for word in symbols_of(words)
    }
    declarations, names = declare_tokens(random)
    settings = {name: random.choice(it) for name, it in SETTINGS.items() if random.random() < 0.1}
    defines = [f"%define {name} {value}" for name, value in settings.items()]
    lines = [PROLOGUE, *defines, *declarations, *precedences(random, names), "%%"]
    for rule, productions in rules.items():
        if random.random() < 0.05:
            lines.append(f'#line {random.randint(1, 99)} "older.y"')
        written = [write(random, words, names) for words in productions]
        lines.append(f"{rule}: {' | '.join(written)} ;")
    returned = random.choice(("A", str(NUMBERS_OF_A[declarations[0]])))
    lexer = f"%%\na return {returned};\nb return B;\nc return C;\n[+*;?] return yytext[0];\n"
    samples = dict.fromkeys(sentence(random, rules) for _ in range(3 * sentences))
    chosen = list(samples)[:sentences]
    has_textbook_states = "YYEOF" not in used and "lr.type" not in settings
    return Case("\n".join(lines) + "\n", lexer, chosen, has_textbook_states, "error" in used)


def random_rules(random: Random) -> Rules:
    """Any rule may be useless or cyclic, but the start is productive, or bison would refuse it."""
    tokens = random.sample(["A", "B", "C", "'+'", "'*'", "error"], random.randint(2, 6))
    tokens += [rare for rare in ("YYEOF", "YYUNDEF") if random.random() < 0.1]

    def production(symbols: list[str]) -> list[str]:
        words = random.choices(symbols, k=random.choice([0, 1, 1, 2, 2, 3, 3, 4]))
        return words + (["%prec", random.choice(tokens)] if random.random() < 0.15 else [])

    rules: Rules = {}
    if random.random() < 0.6:
        for rule in random.choice(SKELETONS).split(" / "):
            name, body = rule.split(":")
            rules[name] = [words.split() for words in body.split("|")]
        additions = random.choices(list(rules), k=random.randrange(3))
    else:
        rules = {f"r{number}": [] for number in range(random.randint(1, 6))}
        rules["r0"].append(production(tokens))
        additions = [name for name in rules for _ in range(random.randint(1, 4))]
    for name in additions:
        rules[name].insert(random.randint(0, len(rules[name])), production([*tokens, *rules]))
    return rules


def declare_tokens(random: Random) -> tuple[list[str], dict[str, str]]:
    """The declarations, and the other names that they give to tokens."""
    lines = [random.choice(list(NUMBERS_OF_A)), '%token B "a b" C']
    names = {"B": random.choice(("B", '"a b"')), "error": random.choice(("error", "YYerror"))}
    if random.random() < 0.5:
        lines.append('%token END 0 "end of file"')
        names["YYEOF"] = random.choice(("END", '"end of file"'))
    if random.random() < 0.3:
        names["'+'"] = "PLUS"
    return lines, names


def precedences(random: Random, names: dict[str, str]) -> list[str]:
    tokens = ["A", "B", "C", "'+'", "'*'", "error"]
    unranked = random.sample(tokens, random.choice((0, 2, 4, 5, 6, 6)))
    # Only its number makes PLUS the lexer's `+`.
    declared = {**names, "'+'": "PLUS 43"} if "'+'" in names else names
    lines = ["%token PLUS 43"] if "'+'" in names and "'+'" not in unranked else []
    while unranked:
        size = random.randint(1, 2)
        level = [declared.get(token, token) for token in unranked[:size]]
        # After a name, a string would be read as its alias.
        level.sort(key=lambda name: not name.startswith('"'))
        lines.append(" ".join([random.choice(ASSOCIATIVITIES), *level]))
        unranked = unranked[size:]
    switches = ["%no-default-prec", "%default-prec"]
    return lines + random.sample(switches, random.choice((0, 0, 0, 0, 1, 2)))


def write(random: Random, production: list[str], names: dict[str, str]) -> str:
    words = [names.get(word, word) for word in production]
    symbols = symbols_of(production)
    if symbols and random.random() < 0.05:
        action = random.choice(("", "", random.choice(VERDICTS)))
        words.insert(random.randrange(len(symbols)), f"{{ {action} }}")
    if "error" in symbols and random.random() < 0.5:
        words.append(f"{{ {random.choice(RECOVERIES)} }}")
    elif random.random() < 0.04:
        words.append(f"{{ {random.choice(VERDICTS)} }}")
    return " ".join(words) or random.choice(("", "%empty"))


def symbols_of(production: list[str]) -> list[str]:
    return production[:-2] if "%prec" in production else production


def sentence(random: Random, rules: Rules) -> str:
    """Derived from the rules as far as a few steps go, and half of the time with slips."""
    pending, text = ["r0"], []
    for _ in range(60):
        if not pending:
            break
        symbol = pending.pop()
        if symbol in rules:
            pending += reversed(symbols_of(random.choice(rules[symbol])))
        elif symbol == "error":
            text += random.choices(CHARACTERS, k=random.randrange(3))
        elif symbol != "YYEOF":
            text.append(SPELLINGS[symbol])
    for _ in range(random.choice((0, 0, 0, 1, 1, 3))):
        at = random.randint(0, len(text))
        text[at : at + random.randrange(2)] = random.choices(CHARACTERS, k=random.randrange(2))
    return "".join(text[:LONGEST_SENTENCE])
