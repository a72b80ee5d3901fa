"""The habits of students' flex files that we follow, each in several spellings.

A habit has characters and C names of its own, so that any of them can share a file.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

KEYWORDS = {"if": "IF", "iff": "IFF", "fi": "FI"}
KEYWORD_PHRASES = ("if ", "iff ", "fi ", "IF ", "Fi ", "i ", "fif ")


class Part(NamedTuple):
    """What a habit adds to each section of the file, and pieces of text that exercise it."""

    rules: str = ""
    phrases: Sequence[str] = ()
    declarations: str = ""
    definitions: str = ""
    entry: str = ""
    functions: str = ""


def constant(random: Random, name: str, value: int) -> str:
    spellings = (
        f"#define {name} {value}",
        f"#define {name} ({value - 1} + 1)",
        f"static const int {name} = {value};",
        f"enum {{ {name} = {value:#x} }};",
    )
    return random.choice(spellings)


def length_guard(random: Random) -> Part:
    length = random.choice(("yyleng", "strlen(yytext)", "(int) strlen(yytext)"))
    long = random.choice((f"{length} > LONGEST", f"LONGEST <= {length}", f"{length} + 1 >= 4"))
    actions = (
        f"if ({long}) return ERROR; return WORD;",
        f"if (!({long})) {{ return WORD; }} else {{ return ERROR; }}",
        f"return {long} ? ERROR : WORD;",
        f"int kind = WORD; if ({long}) kind = ERROR; return kind;",
        "if (is_long()) return ERROR; return WORD;",
        "CHECK_LENGTH; return WORD;",
        f"if ({long}) break; return WORD;",
        "switch (yyleng) { case 1: case 2: return WORD; case 3: break; default: return ERROR; }",
    )
    return Part(
        f"x+  {{ {random.choice(actions)} }}",
        ["x" * count + " " for count in range(1, 7)],
        f"{constant(random, 'LONGEST', random.randint(2, 4))}\nstatic int is_long(void);\n"
        f"#define CHECK_LENGTH do {{ if ({long}) return ERROR; }} while (0)",
        functions=f"static int is_long(void) {{ return {long}; }}",
    )


def buffer_guard(random: Random) -> Part:
    clear, count, add = random.choice(
        (
            ("used = 0;", "used", "text[used++] = yytext[0];"),
            ("used = 0;", "used", "text[used] = *yytext; used += yyleng;"),
            ("end = text;", "end - text", "*end++ = yytext[0];"),
            ("text[0] = '\\0';", "strlen(text)", "strcat(text, yytext);"),
        )
    )
    room = random.choice((3, 5, 4000))
    guard = f"if ({count} >= ROOM) {{ BEGIN(INITIAL); return ERROR; }}"
    return Part(
        f"'  {{ {clear} BEGIN(QUOTE); }}\n"
        f"<QUOTE>'  {{ BEGIN(INITIAL); if ({count} > ROOM - 1) return ERROR; return WORD; }}\n"
        "<QUOTE>\\n  { BEGIN(INITIAL); return ERROR; }\n"
        f"<QUOTE>.  {{ {guard} {add} }}",
        ("''", "'q'", "'qq'", "'qqqq'", "'qqqqqq'"),
        f"{constant(random, 'ROOM', room)}\nstatic char text[4096], *end;\nint used;",
        "%x QUOTE",
    )


def token_named_as_field(random: Random) -> Part:
    sets = ("yylval.id = strdup(yytext);", "(&yylval)->id = yytext;", "yylval.node.id = yyleng;")
    return Part(f"d+  {{ {random.choice(sets)} return id; }}", ("d", "dd"))


def function_result(random: Random) -> Part:
    calls = (
        "return check_type();",
        "return counted(NUMBER);",
        "return (counted(check_type()));",
        "int kind = check_type(); return kind;",
        "return by_text(yytext);",
        "return by_text(yytext + 1);",
        "return counted(yytext[0]);",
    )
    functions = (
        "int calls;\nint check_type(void) {\n#if 0\n  return SIGN;\n#endif\n  return (WORD);\n}\n"
        "int counted(int kind) { calls++; return kind; }\n"
        "int by_text(const char *s) { if (*s == 'g') return counted(SIGN); return check_type(); }"
    )
    rules, phrases = f"[gh]+  {{ {random.choice(calls)} }}", ("g ", "hg ", "gh ")
    if random.random() < 0.5:
        return Part(rules, phrases, functions)
    prototypes = "int check_type(void), counted(int);\nint by_text(const char *);"
    return Part(rules, phrases, prototypes, functions=functions)


def nested_comments(random: Random) -> Part:
    opens, deepens, closes = random.choice(
        (
            ("depth = 1;", "depth++;", "if (--depth == 0) BEGIN(INITIAL);"),
            ("++depth;", "depth += 1;", "depth -= 1; if (!depth) { BEGIN 0; }"),
            ("depth = 0;", "depth = depth + 1;", "if (depth > 0) depth--; else BEGIN(INITIAL);"),
            ("depth = 0;", "++depth;", "if (depth-- <= 0) BEGIN(INITIAL);"),
            ("depth = 1; outer = YY_START;", "depth++;", "if (--depth < 1) BEGIN(outer);"),
            ("depth = 1;", "depth++;", "depth--; BEGIN(depth ? COMMENT : INITIAL);"),
            ("depth = 1;", "step(1);", "step(-1); if (depth == 0) BEGIN(INITIAL);"),
        )
    )
    at_end = random.choice(("", "\n<COMMENT><<EOF>>  { BEGIN(INITIAL); return ERROR; }"))
    return Part(
        f'"(*"  {{ {opens} BEGIN(COMMENT); }}\n<COMMENT>"(*"  {{ {deepens} }}\n'
        f'<COMMENT>"*)"  {{ {closes} }}\n<COMMENT>.|\\n  ;{at_end}',
        ("(* a *)", "(* (* a *) b *)", "(*(*(**)*)a*)", "(*", "*)", "*)"),
        random.choice(("int depth, outer;", "static int depth = 0;\nstatic int outer;"))
        + "\nstatic void step(int by) { depth += by; }",
        "%x COMMENT",
    )


def same_text(random: Random, text: str, word: str) -> str:
    compare = random.choice(("strcmp", "strcasecmp"))
    call = random.choice((f"{compare}({text}, {word})", f"{compare}({word}, {text})"))
    return random.choice((f"{call} == 0", f"!{call}", f"0 == {call}"))


def keywords_by_comparison(random: Random) -> Part:
    tests = [(same_text(random, "yytext", f'"{word}"'), kind) for word, kind in KEYWORDS.items()]
    returns = [f"if ({test}) return {kind};" for test, kind in tests]
    actions = (
        "\n  ".join([*returns, "return WORD;"]),
        "\n  else ".join([*returns, "return WORD;"]),
        "return " + "".join(f"{test} ? {kind} : " for test, kind in tests) + "WORD;",
        f"if ({tests[0][0]} || {tests[2][0]}) return IF; return WORD;",
        'KEYWORD("if", IF) KEYWORD("fi", FI) return WORD;',
    )
    macro = f"#define KEYWORD(word, kind) if ({same_text(random, 'yytext', 'word')}) return kind;"
    return Part(f"[ifIF]+  {{ {random.choice(actions)} }}", KEYWORD_PHRASES, macro)


def keywords_by_table(random: Random) -> Part:
    rows = ", ".join(f'{{"k{word}", {kind}}}' for word, kind in KEYWORDS.items())
    words = ", ".join(f'"k{word}"' for word in KEYWORDS)
    row = "{ const char *word; int kind; }"
    ended = f"static const struct entry {row} table[] = {{ {rows}, {{NULL, 0}}, }};"
    indexed = "table[i].word", "table[i].kind"
    table, loop, (word, kind) = random.choice(
        (
            (ended, "for (int i = 0; table[i].word; i++)", indexed),
            (ended, "int i = -1; while (table[++i].word != NULL)", indexed),
            (ended, "for (const struct entry *e = table; e->word; e++)", ("e->word", "e->kind")),
            (
                f"typedef struct {row} Entry;\nEntry table[] = {{ {rows} }};",
                "size_t i; for (i = 0; i < sizeof(table) / sizeof(table[0]); ++i)",
                indexed,
            ),
            (
                f"char *words[] = {{ {words} }};\nint kinds[3] = {{ IF, IFF, FI }};",
                "for (int i = 0; i < 3; i++)",
                ("words[i]", "kinds[i]"),
            ),
        )
    )

    def search(text: str, otherwise: str) -> str:
        return f"{loop} if ({same_text(random, text, word)}) return {kind};\n  return {otherwise};"

    actions = (
        search("yytext", "WORD"),
        "int found = look_up(yytext); if (found != -1) return found; return WORD;",
        "int found; return (found = look_up(yytext)) > 0 ? found : WORD;",
    )
    return Part(
        f"k[ifIF]*  {{ {random.choice(actions)} }}",
        [f"k{phrase}" for phrase in KEYWORD_PHRASES],
        f"{table}\nstatic int look_up(const char *name) {{ {search('name', '-1')} }}",
    )


def top_block(random: Random) -> Part:
    bodies = (
        "struct tally {\n    int seen;\n};\nstatic int same(int kind) {\n    return kind;\n}",
        "static int same(int kind)\n{\nif (kind) {\nreturn kind;\n}\nreturn 0;\n}",
        "#define same(kind) kind\nstatic int unused[] = { 1, 2 };",
    )
    return Part("t  return same(SIGN);", "t", definitions=f"%top{{\n{random.choice(bodies)}\n}}")


def anchored_definitions(random: Random) -> Part:
    head, tail = random.choice((r"^[ \t]*#", "^#")), random.choice((";$", "[;:]$"))
    return Part(
        "{HEAD}e  return WORD;\ne{TAIL}  return SIGN;",
        ("\n#e", "\n #e", "#e", "^#e", "e;\n", "e;", "e;$"),
        definitions=f"HEAD  {head}\nTAIL  {tail}",
    )


def state_stack(random: Random) -> Part:
    swaps = (
        "yy_pop_state(); yy_push_state(RIGHT);",
        "yy_push_state(RIGHT); yy_push_state(LEFT); yy_pop_state();",
        "if (yy_top_state() == INITIAL) BEGIN(RIGHT);",
        "if (YY_START == LEFT) BEGIN(RIGHT); else BEGIN(LEFT);",
    )
    return Part(
        '<INITIAL,LEFT,RIGHT>"<"  yy_push_state(LEFT);\n<LEFT,RIGHT>">"  yy_pop_state();\n'
        f'<LEFT,RIGHT>"="  {{ {random.choice(swaps)} }}\n'
        "<LEFT>.  return WORD;\n<RIGHT>.  return NUMBER;",
        ("<a=a>", "<<=a>a>", "<", "=", ">", ">"),
        definitions="%x LEFT RIGHT",
    )


def first_state(random: Random) -> Part:
    """Code before the first rule runs at each call of `yylex`, and `YY_USER_INIT` only once."""
    part = Part("<FIRST>s  { BEGIN(INITIAL); return WORD; }\ns  return SIGN;", "s", "", "%s FIRST")
    spellings = (
        part._replace(entry="  BEGIN(FIRST);"),
        part._replace(entry="%{\nBEGIN FIRST;\n%}"),
        part._replace(entry="  static int started;\n  if (!started) { started = 1; BEGIN FIRST; }"),
        part._replace(declarations="#define YY_USER_INIT BEGIN(FIRST)"),
        part._replace(declarations="#define YY_USER_INIT { BEGIN(FIRST); }"),
    )
    return random.choice(spellings)


def conditional_compilation(random: Random) -> Part:
    known = random.choice(("", "#define LEVEL 1", "#define LEVEL 2", "#define LEVEL\n#undef LEVEL"))
    tests = ("ifdef LEVEL", "ifndef LEVEL", "if LEVEL > 1", "if defined(LEVEL) && !0", "if 0")

    def branches(start: str) -> str:
        middle = random.choice(("", f"#elif LEVEL == 1\n{start} SIGN;\n"))
        return f"#{random.choice(tests)}\n{start} WORD;\n{middle}#else\n{start} NUMBER;\n#endif"

    return Part(
        f"m  {{\n{branches('  return')}\n}}\nn  {{ CHOSEN }}",
        "mn",
        f"{known}\n{branches('#define CHOSEN return')}",
    )


def token_numbers(random: Random) -> Part:
    values = ("300", "0x2b", "'*' + 1", "yytext[yyleng - 1]", "toupper(yytext[0])", "(int) FIXED")
    return Part(f"w[+-]?  return {random.choice(values)};", ("w", "w+", "w-"))


def reading_ahead(random: Random) -> Part:
    actions = (
        "int c; while ((c = input()) > 0 && c != '\\n') continue;",
        "int c; do c = input(); while (c > 0 && c != '!'); if (c == '!') BEGIN(SHARED);",
        "for (;;) { int c = input(); if (c <= 0) break; if (c == '\\n') { unput(c); break; } }",
        "if (yyleng > 1) yyless(yyleng / 2); return SIGN;",
        "if (yyleng < 2) yymore(); else return SIGN;",
    )
    return Part(f"!+  {{ {random.choice(actions)} }}", ("! a\n", "!!!a!\n"))


def line_directive(random: Random) -> Part:
    return Part(definitions=f'#line {random.randint(1, 99)} "older.l"')


HABITS = (
    length_guard,
    buffer_guard,
    token_named_as_field,
    function_result,
    nested_comments,
    keywords_by_comparison,
    keywords_by_table,
    top_block,
    anchored_definitions,
    state_stack,
    first_state,
    conditional_compilation,
    token_numbers,
    reading_ahead,
    line_directive,
)
