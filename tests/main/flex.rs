//! Lex files written for flex. `tests/oracles/flex` holds random ones against flex itself.

use crate::support::{Ran, Scratch};

fn lex(file: &str, text: &str) -> Ran {
    let scratch = Scratch::with("own.l", file);
    scratch.write("own.y", "%token A B C\n%%\nstart: ;\n");
    scratch.feed("lex-phase --language own --format json", text)
}

/// The tokens, each as `KIND=text`.
fn tokens(ran: Ran) -> String {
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
fn check(file: &str, text: &str, expected: &str) {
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
fn what_cannot_be_known_is_warned_of_at_its_line() {
    let ran = lex(
        "%%\n\n[a-z]+ { if (is_type(yytext)) return A; return B; }\n",
        "t",
    );
    assert_eq!(
        tokens(ran.says("own.l:3").says("to return `B` always")),
        "B=t"
    );
    let skip = "void skip() { int c; while ((c = input()) != '*' || input() != '/'); }";
    let ran = lex(
        &format!("%%\n\"/*\" skip();\n[a-z] return A;\n%%\n{skip}\n"),
        "a/*b*/c",
    );
    assert_eq!(tokens(ran.says("own.l:2").says("`input()`")), "A=a A=c");
    lex("%%\n[a-z]+ return lookup(yytext);\n", "t")
        .exits(1)
        .says("own.l:2");
    lex("%{\n#define LOOP LOOP LOOP\n%}\n%%\na { LOOP; }\n", "").says("own.l:5");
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
