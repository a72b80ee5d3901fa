//! Spellings of C and C++ in a flex file. The expected tokens are those of flex 2.6.4 and gcc.

use crate::flex::lex;

/// `kinds` has a letter for each word of `if do x`.
#[track_caller]
fn check(prologue: &str, action: &str, epilogue: &str, kinds: &str) {
    let file = format!("%{{\n{prologue}\n%}}\n%%\n[a-z]+ {action}\n%%\n{epilogue}\n");
    let output = lex(&file, "if do x").exits(0).output;
    let output: serde_json::Value = serde_json::from_str(&output).unwrap();
    let tokens = output["tokens"].as_array().unwrap().iter();
    let found = String::from_iter(tokens.map(|token| token["kind"].as_str().unwrap()));
    assert_eq!(found, kinds, "{file}");
}

#[test]
fn macros_and_conditions_are_read_in_the_order_of_the_file() {
    check(
        "#define ON",
        "{\n#ifdef ON\n return A;\n#else\n return B;\n#endif\n}",
        "",
        "AAA",
    );
    check(
        "#define LEVEL 2",
        "{\n#if LEVEL > 2\n return A;\n#elif defined(LEVEL) && !defined OFF\n return B;\n#else\n return C;\n#endif\n}",
        "",
        "BBB",
    );
    check(
        "#ifdef LEX_ONLY\n#define GIVE(t) puts(#t)\n#else\n#define GIVE(t) return t\n#endif",
        "GIVE(B);",
        "",
        "BBB",
    );
    check(
        "#if 0\n#if 1\n#define T A\n#else\n#define T B\n#endif\n#else\n#define T C\n#endif",
        "return T;",
        "",
        "CCC",
    );
    check(
        "#define T A\n#undef T\n#define T B",
        "return T;",
        "#undef T\n#define T C",
        "BBB",
    );
    check(
        "",
        "{\n#ifdef LATE\n return A;\n#endif\n return B; }",
        "#define LATE",
        "BBB",
    );
    check(
        "#ifndef FLEX_SCANNER\n#define T A\n#else\n#define T B\n#endif",
        "return T;",
        "",
        "BBB",
    );
    check(
        "#define T_if A\n#define T_do B\n#define WORD(w) if (!strcmp(yytext, #w)) \\\n return T_##w",
        "{ WORD(if); WORD(do); return C; }",
        "",
        "ABC",
    );
    check(
        "#define WORDS(X) X(if, A) X(do, B)\n#define ROW(w, t) {#w, t},\nstruct { char *w; int t; } rows[] = { WORDS(ROW) };",
        "{ for (int i = 0; i < 2; i++) if (!strcmp(rows[i].w, yytext)) return rows[i].t; return C; }",
        "",
        "ABC",
    );
    check(
        "#define LAST(first, ...) (__VA_ARGS__)\n#define A A",
        "return LAST(B, C, A);",
        "",
        "AAA",
    );
    check(
        "#define GIVE(t) do { if (yyleng > 1) return t; } while (0)",
        "{ GIVE(A); return B; }",
        "",
        "AAB",
    );
}

#[test]
fn declarations_of_c_are_read_without_the_headers() {
    check(
        "int kind();",
        "return kind(yytext, 1);",
        "int kind(s, n) char *s; { return s[n] == 'f' ? A : B; }",
        "ABB",
    );
    check(
        "typedef struct word { const char *text; enum yytokentype token; } Word;\nstatic const Word words[] = { {\"if\", A}, {\"do\", B}, {0} };",
        "{ const Word *w; for (w = words; w->text; ++w) if (!strcmp(w->text, yytext)) return (int) w->token; return C; }",
        "",
        "ABC",
    );
    check(
        r#"static struct word { char *text; int token; } word[] = { {.token = A, .text = "if"}, {.text = "do", .token = B} };"#,
        "{ for (size_t i = 0; i < sizeof(word) / sizeof(struct word); i++) if (!strcmp(word[i].text, yytext)) return word[i].token; return C; }",
        "",
        "ABC",
    );
    check(
        "char *words[] = { \"if\", \"do\" }; int kinds[] = { A, B };\n#define COUNT(a) (sizeof a / sizeof *a)",
        "{ int i = COUNT(words); while (i--) if (strcmp(words[i], yytext) == 0) return kinds[i]; return C; }",
        "",
        "ABC",
    );
    check(
        r#"struct { char *text; int token; } rows[] = { "if", A, "do", B, 0, 0 };"#,
        "{ for (int i = 0; rows[i].text; i++) if (!strcmp(rows[i].text, yytext)) return rows[i].token; return C; }",
        "",
        "ABC",
    );
    check(
        "int by_letter[128] = { ['i'] = A, ['d'] = B };",
        "return by_letter[*yytext] ? by_letter[*yytext] : C;",
        "",
        "ABC",
    );
    check(
        "enum size { SHORT = 1, LONG } size;",
        "{ size = yyleng; switch (size) { case LONG: return A; default: break; } return (size) == SHORT ? B : C; }",
        "",
        "AAB",
    );
    check(
        "",
        "{ int new = yyleng >> 1, class = 010; if (new << 3 == class) goto two; return B; two: return A; }",
        "",
        "AAB",
    );
    check(
        "",
        r#"{ double d = 1.5e-3; void (*f)(void *) = free; f(0); return *yytext == '\151' ? A : B; }"#,
        "",
        "ABB",
    );
}

#[test]
fn everyday_cpp_is_read_too() {
    check(
        "#include <map>\n#include <string>\nstatic const std::map<std::string, int> words{{\"if\", A}, {\"do\", B}};",
        "{ if (auto it = words.find(yytext); it != words.end()) return it->second; return C; }",
        "",
        "ABC",
    );
    check(
        "#include <string>\nusing namespace std;\nnamespace lexer { int kind(const string &s, int other = C) { return s == \"if\" ? A : other; } }",
        "{ string s(yytext); return lexer::kind(s); }",
        "",
        "ACC",
    );
    check(
        "#include <iostream>\n#include <algorithm>\n#include <vector>\nstd::vector<std::pair<int, int>> all;",
        r#"{ std::sort(all.begin(), all.end(), [](auto a, auto b) { return a < b; }); std::cerr << "" << std::flush; return static_cast<int>(B); }"#,
        "",
        "BBB",
    );
    check(
        "#include <cstdio>\nenum class Size : char { A = 1, B };",
        "return static_cast<int>(Size::B) == yyleng ? A : B;",
        "",
        "AAB",
    );
    check(
        "#include <string>\ntemplate <class T> T *make(T t) { return new T(t); }",
        "{ delete make<int>(1);\n#ifdef __cplusplus\n return A;\n#endif\n return B; }",
        "",
        "AAA",
    );
}

#[test]
fn code_past_a_limit_is_refused_where_a_run_reaches_it() {
    let doubling = (0..40).map(|level| format!("#define M{} M{level}; M{level}\n", level + 1));
    let deep = format!("return {}A{};", "(".repeat(500), ")".repeat(500));
    for (prologue, action) in [
        (String::from_iter(doubling), "M40;"),
        (String::new(), &deep),
    ] {
        let file = format!("%{{\n{prologue}\n%}}\n%%\na {action}\nb return B;\n");
        lex(&file, "a").exits(2).says("not-followed");
        lex(&file, "b").exits(0);
    }
}
