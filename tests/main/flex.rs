//! Lex files written for flex. `tests/oracles/flex` holds random ones against flex itself.

use crate::support::{Ran, Scratch};

pub fn lex(file: &str, text: &str) -> Ran {
    let scratch = Scratch::with("own.l", file);
    scratch.write("own.y", "%token A B C\n%%\nstart: ;\n");
    scratch.feed("lex-phase --language own --format json", text)
}

/// The tokens, each as `KIND=text`.
pub fn tokens(ran: Ran) -> String {
    let file: serde_json::Value = serde_json::from_str(&ran.exits(0).output).unwrap();
    let tokens = file["tokens"].as_array().unwrap().iter();
    let shown = tokens.map(|token| {
        ["kind", "text"]
            .map(|field| token[field].as_str().unwrap())
            .join("=")
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn check(file: &str, text: &str, expected: &str) {
    let ran = lex(file, text);
    assert!(!ran.errors.contains("unknown-action"), "{}", ran.errors);
    assert_eq!(tokens(ran), expected, "{file}");
}

#[test]
fn patterns_mean_what_they_do_in_flex() {
    check(
        "D [0-9]\n%%\n{D}+|{D}+\".\"{D}+ return A;\n#.* ;\n",
        "1.5 #2\n3",
        "A=1.5 A=3",
    );
    check(
        "%option caseless\n%%\n\"if\" |\ndo return A;\n[[:alpha:]]+ return B;\n",
        "IF Do dot",
        "A=IF A=Do B=dot",
    );
    check(
        "%%\n^a return A;\na$ return B;\na return C;\n",
        "aaa\na",
        "A=a C=a B=a A=a",
    );
    check(
        "%%\n[0-9]+/\"..\" return A;\n[0-9]+\".\"? return B;\n",
        "12..3.",
        "A=12 B=3.",
    );
    check(
        "%%\n[a-z\\x80-\\xff]+ return A;\n\"+\" return B;\n",
        "café+я",
        "A=café B=+ A=я",
    );
}

#[test]
fn a_token_is_found_in_every_style_of_action() {
    for action in [
        "return A ;",
        "{ printf(\"}return B;\"); /* return B; */\n  return(A); }",
        "{ if (yyleng > 8) { yyerror(\"long\"); } count++; return A; }",
        "{ if (debug) return A; else return A; }",
        "return yy::parser::make_A(yytext, place);",
        "{ return yy::parser::token::A; }",
        "return TOKEN(A);",
        "{ GIVE(A) }",
    ] {
        let macros = "#define TOKEN(t) (yylval.token = t)\n#define GIVE(t) \\\n { n++; return t; }";
        check(&format!("%{{\n{macros}\n%}}\n%%\nx {action}\n"), "x", "A=x");
    }
    check(
        "%%\n[-+]=? return yytext[0];\n\\n return '\\n';\n",
        "-+=\n",
        "'-'=- '+'=+= '\\n'=\n",
    );
}

#[test]
fn actions_steer_the_scanner() {
    let nested = "%x IN\n%%\n<*>\"(\" yy_push_state(IN);\n<IN>{\n  \")\" yy_pop_state();\n}\n[a-z] return A;\n";
    check(nested, "a(b(c)d)e", "A=a A=e");
    check("%%\na yymore();\nb return B;\n", "aabb", "B=aab B=b");
    check(
        "%x S\n%%\na { yyless(0); BEGIN S; }\n<S>a+ return A;\n",
        "aa",
        "A=aa",
    );
    check("%%\na return A;\nq yyterminate();\n", "aqa", "A=a");
    check("%%\na return A;\n<<EOF>> return B;\n", "a", "A=a B=");
}

#[test]
fn an_action_that_reports_an_error_makes_a_lexical_one() {
    lex("%%\na return A;\n. { yyerror(\"stray sign\"); }\n", "a?")
        .exits(1)
        .says("1:2")
        .says("stray sign");
    lex("%option nodefault\n%%\na return A;\n", "a?")
        .exits(1)
        .says("no token starts with `?`");
    lex(
        "%x S\n%%\n# BEGIN(S);\n<S><<EOF>> { yyerror(\"open comment\"); return 0; }\n",
        "#a",
    )
    .exits(1)
    .says("open comment");
    lex("%%\na { yyless(0); }\n", "a")
        .exits(1)
        .says("error[limit]");
}

#[test]
fn a_run_that_reaches_what_cannot_be_followed_is_refused_at_its_line() {
    let macros = "%{\n#define GIVE if (other()) return A\n%}";
    let functions = "void check() { if (other()) yyerror(\"long\"); }\n\
        void yyerror(char *s) { exit(1); }";
    for action in [
        "REJECT;",
        "{ unput('a'); }",
        "{ unput(yytext[0]); }",
        "{ if (other()) exit(1); return A; }",
        "{ other() && (abort(), 0); return A; }",
        "{ check(); return A; }",
        "{ if (is_type(yytext)) return A; return B; }",
        "{ if (a) return A; else if (b) return A; }",
        "{ if (quiet) break; return A; }",
        "{ if (a) return A; yy_push_state(0); return A; }",
        "{ if (--depth == 0) yy_pop_state(); }",
        "{ GIVE; }",
        "{ int kind = find(); return kind; }",
        "return lookup(yytext);",
        "BEGIN(saved);",
        "yyless(n);",
        "yyless(3);",
        "{ other(yytext); return strcmp(yytext, \"xy\") ? A : B; }",
        "{ yyin = fopen(yytext, \"r\"); }",
        "exit(0);",
    ] {
        let file = format!("{macros}\n%%\na return A;\nxy {action}\n%%\n{functions}\n");
        let ran = lex(&file, "axy").exits(2);
        let ran = ran.says("error[not-followed]: own.l:6: cannot follow");
        assert_eq!(ran.output, "", "{action}");
        let unreached = lex(&file, "a").says("warning[unknown-action]");
        assert_eq!(tokens(unreached), "A=a");
    }
}

#[test]
fn functions_that_call_each_other_share_their_steps() {
    let file = |last: &str| {
        let functions = format!("void odd() {{ even(); }}\nvoid even() {{ if (n) odd(); {last} }}");
        format!("%%\na even();\nb odd();\n%%\n{functions}\n")
    };
    check(&file(""), "ab", "");
    let ran = lex(&file("if (m) exit(1);"), "b").exits(2);
    ran.says("own.l:3: cannot follow a condition");
}

#[test]
fn code_outside_the_actions_can_refuse_a_run() {
    for (head, line) in [
        ("%x S\n%%\n if (n) BEGIN(S);", 3),
        ("%x S\n%%\n%{ if (n) BEGIN(S);\n%}", 3),
        ("%x S\n%{\n#define YY_USER_INIT if (n) BEGIN(S);\n%}\n%%", 5),
        (
            "%{\n#define YY_USER_ACTION if (++n > 9) exit(1);\n%}\n%%",
            5,
        ),
    ] {
        let ran = lex(&format!("{head}\na return A;\n"), "a").exits(2);
        ran.says(&format!("error[not-followed]: own.l:{line}:"));
    }
}

#[test]
fn every_command_refuses_such_a_run_and_the_grammar_can_be_studied() {
    let scratch = Scratch::with("own.l", "%%\nb REJECT;\n. return A;\n");
    scratch.write("own.y", "%token A\n%%\nstart: A;\n");
    scratch.write("p.txt", "b");
    for command in ["lex-phase", "phasekit run", "phasekit explore"] {
        let ran = scratch.run(&format!("{command} p.txt --language own"));
        ran.exits(2).says("error[not-followed]: own.l:2:");
    }
    scratch
        .run("phasekit grammar own")
        .exits(0)
        .shows("LALR(1)");
}

#[test]
fn what_surely_happens_is_followed() {
    for action in [
        "{ yylval.A = 1; return A; }",
        "{ if (!(p = malloc(9))) exit(1); return A; }",
        "{ p = strdup(yytext); if (p == NULL) abort(); return A; }",
        "{ for (;;) if (done()) break; return A; }",
        "{\n#ifdef DEBUG\n puts(yytext);\n#endif\n return A; }",
        "do { return A; } while (0);",
        "{ if (a) return A; else if (b) return A; else return A; }",
    ] {
        check(&format!("%%\nx {action}\n"), "x", "A=x");
    }
    let states = "%s S T\n%%\ns yy_push_state(S);\nt { yy_pop_state(); yy_push_state(T); }\n\
        p yy_pop_state();\n<INITIAL>a return A;\n<S>a return B;\n<T>a return C;\n";
    check(states, "satapa", "B=a C=a A=a");
    lex(states, "p").exits(1).says("`yy_pop_state`");
    check(
        "%x S\n%%\ns BEGIN(S);\n<S><<EOF>> BEGIN(INITIAL);\n<<EOF>> return B;\n",
        "s",
        "B=",
    );
    check(
        "H ^#\nE ;$\n%%\n{H}a return A;\nb{E} return B;\n",
        "#a#ab;b;\n",
        "A=#a B=b;",
    );
    check(
        "%option header-file=\"./lex.h\" caseless\n%%\na return A;\n",
        "A",
        "A=A",
    );
    lex(
        "%x S\n%%\na return A;\n%%\nint main() { if (n) BEGIN(S); yylex(); }",
        "a",
    )
    .exits(2)
    .says("`BEGIN` in `main`");
    lex("%%\na fail();\n%%\nvoid fail() { exit(1); }\n", "a")
        .exits(1)
        .says("1:1");
}

#[test]
fn a_rule_that_never_matches_is_warned_of() {
    lex("%%\n[a-z]+ return A;\nif return B;\n", "")
        .exits(0)
        .says("own.l:3")
        .says("never matches");
}

#[test]
fn a_mistake_is_named_at_its_line() {
    for (rule, cause) in [
        ("{DIGT} return A;", "`DIGIT`"),
        ("{LOOP} return A;", "uses itself"),
        ("<S>a return A;", "`S` is not declared"),
        ("(a return A;", "never closed"),
        ("[z-a] return A;", "runs backwards"),
        ("+ return A;", "nothing to repeat"),
        ("a { return A;", "never closed"),
        ("a |", "no action follows"),
    ] {
        let file = format!("DIGIT [0-9]\nLOOP a{{LOOP}}\n%%\nb return B;\n{rule}\n");
        lex(&file, "").exits(2).says("own.l:5").says(cause);
    }
}
