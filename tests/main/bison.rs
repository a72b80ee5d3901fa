//! Grammars that were written for bison, with their flex lexers.

use std::fs;

use crate::support::{Ran, Scratch, files_in, project};

const LEX: &str = "%%\n[0-9]+ return NUMBER;\n[ \\n] ;\n. return yytext[0];\n";
const YACC: &str = "%token NUMBER\n%%\nsum: NUMBER | sum '+' NUMBER\n";

/// Each folder of `tests/pairs`, with the warnings that bison too has for it. The parser that flex
/// and bison make of it accepts `good.txt`, and finds an error in line 2 of `bad.txt`.
const PAIRS: [(&str, &[&str]); 6] = [
    ("calculator", &[]),
    ("cpp-driver", &[]),
    ("json", &[]),
    ("mini-c", &[]),
    ("old-yacc", &[]),
    (
        "robot",
        &[
            "conflict",
            "cyclic-rule",
            "unproductive-rule",
            "unreachable-rule",
        ],
    ),
];

/// A pair in a folder of its own, each of its two files saved by `save`.
fn pair(name: &str, save: fn(&str) -> Vec<u8>) -> Scratch {
    let scratch = Scratch::new();
    for file in files_in(&project().join("tests/pairs").join(name), "") {
        let text = fs::read_to_string(&file).unwrap();
        match file.file_name().unwrap().to_str().unwrap() {
            input if input.ends_with(".txt") => scratch.write(input, text),
            own => scratch.write(&format!("pair/{own}"), save(&text)),
        }
    }
    scratch
}

fn parse(yacc: &str, input: &str) -> Ran {
    let scratch = Scratch::with("own.l", LEX);
    scratch.write("own.y", yacc);
    scratch.write("input", input);
    scratch.run("lex-phase input --language own.y | parse-phase")
}

#[test]
fn pairs_are_read_as_they_are() {
    for (name, expected) in PAIRS {
        let scratch = pair(name, |text| text.into());
        let run = |input| scratch.run(&format!("lex-phase {input} --language pair | parse-phase"));
        let errors = run("good.txt").exits(0).errors;
        let mut warnings: Vec<&str> = (errors.lines())
            .filter_map(|line| Some(line.strip_prefix("warning[")?.split_once(']')?.0))
            .collect();
        warnings.sort_unstable();
        warnings.dedup();
        assert_eq!(warnings, expected, "{name}: {errors}");
        run("bad.txt").exits(1).says("bad.txt:2:");
    }
}

#[test]
fn a_pair_from_windows_gives_the_same_tree_and_lines() {
    let run = |save| pair("robot", save).run("lex-phase good.txt --language pair | parse-phase");
    let plain = run(|text| text.into()).exits(0).says("robot.y:13:1");
    let windows = run(|text| {
        (encoding_rs::WINDOWS_1251
            .encode(&text.replace('\n', "\r\n"))
            .0)
            .into()
    });
    assert_eq!(
        (windows.output, windows.errors),
        (plain.output, plain.errors)
    );
}

#[test]
fn a_character_is_not_the_token_of_that_name() {
    let ran =
        pair("robot", |text| text.into()).run("lex-phase good.txt --language pair --format json");
    let file: serde_json::Value = serde_json::from_str(&ran.exits(0).output).unwrap();
    assert_eq!(file["tokens"][1]["kind"], "A");
    assert_eq!(file["tokens"][2]["kind"], "'A'");
}

#[test]
fn a_pair_may_have_two_names() {
    let scratch = Scratch::with("lexer.ll", LEX);
    scratch.write("parser.yy", YACC);
    scratch.write("input", "1 + 2");
    let run = |name| scratch.run(&format!("lex-phase input --language {name} | parse-phase"));
    for name in ["parser.yy", "parser", "lexer.ll", "."] {
        run(name).exits(0).shows("rule: \"sum\"");
    }
    scratch.write("older.l", "%%\n. ;\n");
    let unsure = scratch.run("lex-phase input --language parser.yy");
    unsure.exits(2).says("`lexer.ll` or `older.l`");
    run("parser.yy,lexer.ll").exits(0);
    run("lexer.ll,parser.yy").exits(0);
    scratch.write("older.y", YACC);
    run("parser.yy").exits(0);
}

#[test]
fn an_action_between_symbols_is_an_empty_rule() {
    let yacc = "%token NUMBER\n%%\ntop: NUMBER '+'\n| { a(); } NUMBER '-' { b(); }\n";
    parse(yacc, "1 +")
        .exits(0)
        .says("`$@1: %empty`")
        .says("own.y:4:3");
}

#[test]
fn a_syntax_error_names_aliases_and_never_the_error_token() {
    let yacc = "%token NUMBER \"a numeral\"\n%%\nsum: NUMBER | sum '+' NUMBER | sum '+' error\n";
    parse(yacc, "1 +")
        .exits(1)
        .says("expected a numeral, found");
}

#[test]
fn a_token_that_no_rule_returns_is_only_a_warning() {
    parse(&format!("%token LATER\n{YACC}| LATER"), "1")
        .exits(0)
        .says("warning[undefined-token]");
}

#[test]
fn a_cycle_that_the_table_takes_ends_in_an_error() {
    let yacc = "%token NUMBER\n%start top\n%%\nb: a\ntop: '(' c ')'\na: b | NUMBER\nc: a\n";
    parse(yacc, "(1)").exits(1).says("warning[cyclic-rule]");
    let scratch = Scratch::with("own.l", LEX);
    scratch.write("own.y", yacc);
    let traced = "lex-phase --language own | parse-phase --trace";
    scratch.feed(traced, "(1)").exits(1);
}

#[test]
fn an_action_that_surely_ends_the_parse_gives_the_verdict() {
    let with = |action: &str, input| {
        let functions = "void yyerror(char *s) { exit(0); }";
        let rules = format!("top: NUMBER '+' | NUMBER '-' {{ {action} }}");
        parse(
            &format!("%token NUMBER\n%%\n{rules}\n%%\n{functions}"),
            input,
        )
    };
    for action in [
        "YYERROR;",
        "YYABORT;",
        "exit(1);",
        "return 1;",
        "yyerror(\"no\");",
    ] {
        with(action, "1 -")
            .exits(1)
            .says("error[rejected]")
            .says("own.y:3");
        with(action, "1 +").exits(0);
    }
    for action in [
        "YYACCEPT;",
        "do <% YYACCEPT; %> while (0);",
        "puts(\"valid\"); exit(0);",
        "return 0;",
    ] {
        with(action, "1 -").exits(0);
        with(action, "1 1").exits(1);
        with(action, "1 - 1").exits(0);
    }
    for action in [
        "if ($1) YYERROR;",
        "if ($1) yyerror(\"no\");",
        "if ($1) yyclearin;",
    ] {
        with(action, "1 -").exits(2).says("own.y:3: cannot follow");
        with(action, "1 +").exits(0);
    }
    with("p = malloc(9); if (!p) { yyerror(\"full\"); }", "1 -").exits(0);
}

#[test]
fn a_parse_that_bison_would_steer_otherwise_is_refused() {
    let two_ways = "%%\ntop: a '+' '+' | b '+' '-' | '-'; a: NUMBER; b: NUMBER";
    for (yacc, input, line) in [
        (&*format!("%glr-parser\n{two_ways}"), "1 + -", 2),
        (&format!("%skeleton \"glr.c\"\n{two_ways}"), "1 + -", 2),
        ("%%\ntop: '-' | %?{ ok } NUMBER", "1", 3),
    ] {
        let yacc = format!("%token NUMBER\n{yacc}\n");
        let refusal = format!("error[not-followed]: own.y:{line}:");
        parse(&yacc, input).exits(2).says(&refusal);
        parse(&yacc, "-").exits(0);
        Scratch::with("own.y", yacc)
            .run("phasekit grammar own.y")
            .exits(0);
    }
    parse("%%\ntop: '-'", "1")
        .exits(2)
        .says("own.l:2: cannot follow");
}

#[test]
fn a_precedence_declaration_may_number_its_token() {
    parse(
        "%token NUMBER\n%left PLUS 43\n%%\ne: NUMBER | e PLUS e",
        "1 + 2",
    )
    .exits(0);
}

#[test]
fn mistakes_are_shown_at_their_places() {
    for (yacc, place, message) in [
        ("%{\nint a;\n%%\n", "1:1", "C code is not closed"),
        ("%%\na: 'b' { puts(\"}\");\n", "2:8", "block is not closed"),
        ("%%\na: 'b\n", "2:4", "quote is not closed"),
        ("%%\na: /* b\n", "2:4", "comment is not closed"),
        ("%token <a B\n", "1:8", "type is not closed"),
        ("\n%tokn A\n", "2:1", "did you mean `%token`?"),
        ("%token A\na: A\n", "2:1", "a declaration or `%%`"),
        ("%token A\n%%\n", "2:3", "expected a rule"),
        ("%token A\n%%\nA: 'a'\n", "3:1", "cannot have a rule"),
        (
            "%left A\n%right A\n%%\na: A\n",
            "2:8",
            "has a precedence already",
        ),
        ("%start b\n%%\na: 'a'\n", "1:8", "has no rule"),
        ("%%\na: 'a' %empty\n", "2:8", "has symbols"),
        ("%%\na: ('a')\n", "2:4", "found `(`"),
        (
            "%token NUMBER\n%%\na: {} NUMBR\n",
            "3:7",
            "did you mean `NUMBER`?",
        ),
    ] {
        let scratch = Scratch::with("own.l", LEX);
        scratch.write("own.y", yacc);
        let ran = scratch.run("lex-phase --language own").exits(2);
        ran.says(&format!("own.y:{place}")).says(message);
    }
}
