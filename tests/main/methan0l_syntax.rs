//! The hard spots of Methan0l's grammar, its REPL, and its launch.

use crate::support::{Ran, Scratch};

fn run(text: &str) -> Ran {
    Scratch::with("p.mt0", text).run("phasekit run p.mt0 --max-steps 100000")
}

fn repl(flags: &str, lines: &str) -> Ran {
    let scratch = Scratch::with("twice.mt0", "twice = fun: n -> 2 * n\n");
    scratch.feed(&format!("phasekit repl --language methan0l {flags}"), lines)
}

#[test]
fn seven_tokens_start_an_expression_when_first_on_a_line() {
    run("a = 5 -2 %% a  a = 5\n-2 %% a  a = 5; -2 %% a  a = 5 /*\n*/ -2 %% a  a = 5 /**/ -2 %% a  a = 5\n+2 %% a")
        .prints("355537");
    run("n = 1 m = n\n++n %% n :: m\n[7].for_each(f: x -> %% x)").prints("217");
}

#[test]
fn open_operands_and_commas_go_to_the_innermost_form() {
    run(r#"<% "a" :: typename: 1 :: "b""#).prints("aString\n");
    run("<% [f: x -> x, 2].size() :: [1 == 1 ? 2 : 3, 4]").prints("1{2, 4}\n");
    run("x = [1, 2, 3, 4] x[~0] x[->5] <% x[0..4..2]").prints("{2, 4}\n");
    run("if: false 1 -> y else: 2 -> y <% y").prints("2\n");
}

#[test]
fn faults_are_reported_on_their_lines() {
    for (text, code) in [
        ("/* open\n\n", "bad-token"),
        ("'ї'", "bad-token"),
        ("\"a\n\\q\"", "bad-token"),
        ("1 // no comment", "unexpected-token"),
        ("a = 1, b = 2", "missing-token"),
        ("{ , }", "unexpected-token"),
        ("{ xs = list: 1, }", "unexpected-token"),
        ("try: {} catch: (e {}", "missing-token"),
        ("class ScrollBar {a => 1}", "unexpected-token"),
        ("18446744073709551616", "bad-constant"),
        ("while: 1, 2 {}", "loop-header"),
        ("for: a.b, [] {}", "loop-variable"),
    ] {
        let ran = run(&format!("x = 1\n{text}")).exits(1);
        ran.says(&format!("error[{code}]")).says("p.mt0:2:");
    }
}

#[test]
fn a_faulty_escape_is_a_lexical_error_in_every_kind_of_literal() {
    let faulty = r#"\x \xg \x\n \400 \777 \8 \l \u \u123 \u123g \u12\" \uD800 \udfff \U0000004
        \U0000D800 \U00110000 \U00200000 \U01000000 \UF0000000"#;
    let literals = faulty.split_whitespace().flat_map(|escape| {
        [
            format!("\"{escape}\""),
            format!("$\"{escape} {{}}\" 1"),
            format!("'{escape}'"),
        ]
    });
    let too_long = [r"'\u0080'", r"'\U00000100'", r"'\x411'", r"'\1011'"].map(String::from);
    for literal in literals.chain(too_long) {
        let ran = Scratch::with("p.mt0", &literal).run("lex-phase p.mt0");
        ran.exits(1).says("error[bad-token]").says("p.mt0:1:1");
    }
}

#[test]
fn a_script_gets_its_arguments_and_finds_modules_beside_itself() {
    let scratch = Scratch::with("app/m.mt0", "n = 7");
    scratch.write("app/p.mt0", "import: \"m\" <% n :: get_launch_args()[1..3]");
    scratch
        .run("phasekit run app/p.mt0 -- one --two")
        .prints("7{one, --two}\n");
    scratch
        .run("lex-phase app/p.mt0 | parse-phase | rpn-phase | exec-phase -- a b")
        .prints("7{a, b}\n");
}

#[test]
fn the_repl_keeps_and_lists_what_is_defined() {
    let lines = "class: P {\nx => 4\n}\n:load twice.mt0\nn = 1 +\n2\n1 / 0\n<% twice(n) + new: P().x\n:vars\n:classes\n";
    let ran = repl("", lines).exits(1).says(":7:");
    ran.shows("10\n").shows("twice  Function").shows("\nP ");
    repl("", ":load missing.mt0\n").exits(1).says("missing.mt0");
    repl("", "on_exit({ <% 2 })\n<% \"a\nb\"\nexit()\n<% 3\n").prints("a\nb\n2\n");
}

#[test]
fn the_calculator_numbers_and_recalls_results() {
    let lines = "2 + 3\n@1 * @_\nif: true { <% 0 }\nreset_cas()\n7\n:calc\n8\nenable_cas_mode(true)\n@_ + 2\n";
    repl("--calculator", lines).prints("@1 = 5\n@2 = 25\n0\n@1 = 7\n@2 = 9\n");
}

#[test]
fn the_calculator_recalls_by_a_name_where_the_sign_cannot_be_infix() {
    let lines = "i = 1\n20\n@0 + @i\n-@i * @2\n@i\nclass: A { i => method: () -> 7 }\nA@i()\nif: true { <% @i }\n";
    repl("--calculator", lines).prints("@1 = 1\n@2 = 20\n@3 = 21\n@4 = -20\n@5 = 1\n@6 = 7\n1\n");
    for missing in ["@_", "@0", "5\n@2", "5\n1 + @unset", "5\nreset_cas()\n@1"] {
        repl("--calculator", missing)
            .exits(1)
            .says("run-time-error");
    }
    repl("--calculator", "try: @3 catch: e <% e").prints("there is no result `@3`\n");
}

#[test]
fn the_calculator_shows_no_float_as_zero_that_is_not() {
    let lines = "0.00000012\n[-0.0000005, 0.0000006, 0.0]\n<% @1\n";
    let output = "@1 = 1.200000e-7\n@2 = {-5.000000e-7, 0.000001, 0.000000}\n0.000000\n";
    repl("--calculator", lines).prints(output);
}

#[test]
fn a_command_may_start_with_a_slash() {
    let lines = "/load twice.mt0\n/* no command */\n/cas\n(twice(4)\n/twice(1))\n/q\n1\n";
    repl("", lines).prints("@1 = 4\n");
    repl("", "/help").prints(&repl("", ":help").output);
    repl("", "/nothing").exits(1).says("unknown-command");
}
