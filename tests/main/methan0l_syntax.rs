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
        ("18446744073709551616", "bad-constant"),
        ("while: 1, 2 {}", "loop-header"),
        ("for: a.b, [] {}", "loop-variable"),
    ] {
        let ran = run(&format!("x = 1\n{text}")).exits(1);
        ran.says(&format!("error[{code}]")).says("p.mt0:2:");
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
