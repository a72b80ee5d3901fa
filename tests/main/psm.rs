//! Reading and running PSM files, beyond what `fixtures/psm` shows.

use crate::support::{Ran, Scratch};

const VARIABLES: &str = ".vars(; n int; x float; b bool; s string; )";

/// `; ` stands for a line end.
fn file(sections: &str, code: &str) -> String {
    format!(".target: PSM; {sections}; .code(; {code}; )\n").replace("; ", "\n")
}

/// The rows start on line 9.
fn run(code: &str, input: &str) -> Ran {
    Scratch::with("p.postfix", file(VARIABLES, code)).feed("exec-phase p.postfix", input)
}

#[test]
fn operators_give_the_values_of_the_specification() {
    for (code, value) in [
        ("7 int; -2 int; % math_op", "-1"),
        ("-7.5 float; 2 int; % mult_op", "0.5"),
        ("5.5 float; 0.1 float; % math_op", "0.0999999999999997"),
        ("7 int; 2.0 float; / mult_op", "3.5"),
        ("1e20 float; f2i conv", "100000000000000000000"),
        ("1e15 float", "1000000000000000.0"),
        ("0.0001 float", "0.0001"),
        ("0.0 float; NEG math_op", "-0.0"),
        (
            "\" 12345678901234567890 \" string; s2i conv",
            "12345678901234567890",
        ),
        ("false bool; TRUE bool; < rel_op", "true"),
        ("a string; ab string; < rel_op", "true"),
        (
            "\"a // b\" string # c; п'ять string // d; + add_op",
            "a // bп'ять",
        ),
        ("NEG string", "NEG"),
        ("1 int; 2 int; + math_op; DUP stack_op; * math_op", "9"),
        ("n r-val; n l-val; 4 int; = assign_op", "4"),
        ("1 int; n r-val; POP stack_op", "1"),
    ] {
        run(&format!("{code}; OUT out_op"), "").prints(&format!("{value}\n"));
    }
}

#[test]
fn a_row_that_must_fail_does_so_only_when_it_runs() {
    for (code, message) in [
        (
            "1 int; + math_op",
            "takes 2 operands, but the stack holds 1",
        ),
        ("1 int; true bool; + math_op", "an int and a bool"),
        ("1.0 float; 0 int; % math_op", "division by zero"),
        ("1e308 float; 10 int; * math_op", "overflow"),
        ("n r-val; 1 int; = assign_op", "needs an `l-val`"),
        ("1.5 float; i2f conv", "needs an int, found a float"),
        ("1.5 string; s2i conv", "`1.5` is not an int"),
        (
            "true bool; m7 label; JT jt",
            "`m7` has no address and no mark",
        ),
        ("JMP jump", "needs a label"),
        ("n l-val; IN inp_op", "the input has ended"),
        ("RET RET", "main file"),
    ] {
        let line = 10 + code.split("; ").count();
        let ran = run(&format!("1 int; OUT out_op; {code}"), "").exits(1);
        (ran.shows("1\n").says(message)).says(&format!("p.postfix:{line}:"));
        let passed = format!("true bool; end label; JT jt; {code}; end label; : colon");
        run(&passed, "").prints("");
    }
}

#[test]
fn input_is_read_a_line_at_a_time() {
    let reads = ["n", "x", "b", "s"].map(|it| format!("{it} l-val; IN in; {it} r-val; OUT out"));
    run(&reads.join("; "), " -3 \r\n2\r\nTrue\r\n a b").prints("-3\n2.0\ntrue\n a b\n");
    run(&reads[0], "1 2\n").exits(1).says("`1 2` is not an int");
}

#[test]
fn one_loop_may_take_what_another_has_left() {
    let count = |step, test, label| {
        format!(
            "n l-val; n r-val; {step} int; + add_op; = assign_op; n r-val; {test} op; {label} label; JT jt"
        )
    };
    let (up, down) = (
        count(1, "1000 int; <", "up"),
        count(-1, "997 int; >", "down"),
    );
    let piles = format!("n l-val; 0 int; = assign_op; up label; n r-val; 2 int; * mult_op; {up}");
    run(&format!("{piles}; down label; OUT out; {down}"), "").prints("1998\n1996\n1994\n");
    let endless = format!("{piles}; down label; POP stack_op; down label; JMP jump");
    run(&endless, "").exits(1).says("over the limit");
}

#[test]
fn a_function_may_hand_back_nothing_and_its_errors_name_its_file() {
    let calls = "9 int; 0 int; f CALL; OUT out; 9 int; 4 int; f CALL; OUT out; -1 int; f CALL";
    let scratch = Scratch::with("p.postfix", file(".funcs(; f float 1; )", calls));
    let body = "n r-val; end label; JF jf; n r-val; 0.5 float; ^ pow_op; RET; end label";
    scratch.write("p$f.postfix", file(VARIABLES, body));
    let ran = scratch.run("phasekit run p.postfix").exits(1);
    ran.shows("9\n2.0\n").says("p$f.postfix:14:1");

    scratch.write("p$f.postfix", file(VARIABLES, "y r-val"));
    let ran = scratch.run("exec-phase p.postfix").exits(1);
    assert_eq!(ran.output, "");
    ran.says("`y` is not declared").says("p$f.postfix:9:1");

    scratch.write("q.postfix", scratch.read("p.postfix"));
    let ran = scratch.run("exec-phase q.postfix").exits(1);
    ran.says("no file `q$f.postfix`");
}

#[test]
fn an_unknown_spelling_shows_the_rule_that_maps_it() {
    let text = file(
        ".names(; n number; )",
        "n l-val; 2 number; <- op; n r-val; say io",
    );
    let scratch = Scratch::with("p.postfix", &text);
    let mut rules = String::new();
    for (shown, rule) in [
        (".names -> .SECTION", ".names -> .vars"),
        ("number -> TYPE", "number -> float"),
        ("<- op -> LEXEME CLASS", "<- op -> = assign_op"),
        ("io -> CLASS", "IO -> out_op # any letter case"),
    ] {
        scratch.run("exec-phase p.postfix").exits(1).says(shown);
        rules += &format!("{rule}\n");
        scratch.write("psm.map", &rules);
    }
    scratch.run("exec-phase p.postfix").prints("2.0\n");
    (scratch.run("phasekit run p.postfix --no-files")).prints("2.0\n");
    scratch.write("p.map", "number float");
    let ran = scratch.run("exec-phase p.postfix").exits(1);
    ran.says("p.map:1:1");
    let piped = Scratch::new().feed("exec-phase", &text).exits(1);
    piped.says("unknown section");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = file("# Рік", "\"Привіт, Віро\" string; OUT out_op");
    let cp1251 = encoding_rs::WINDOWS_1251.encode(&text).0.into_owned();
    let untidy = text
        .replace(" string", "\tstring")
        .replace('\n', " \t\r\n\r\n");
    let scratch = Scratch::with("p.postfix", format!("\u{FEFF}\r\n{untidy}"));
    scratch.run("exec-phase p.postfix").prints("Привіт, Віро\n");
    scratch.write("p.postfix", cp1251);
    (scratch.run("exec-phase p.postfix").exits(2)).says("--encoding");
    (scratch.run("exec-phase p.postfix --encoding cp1251")).prints("Привіт, Віро\n");
    scratch.write("phasekit.ron", "(encoding: \"cp1251\")");
    scratch.run("exec-phase p.postfix").prints("Привіт, Віро\n");
}

#[test]
fn test_runs_only_a_psm_file_that_stands_alone() {
    let scratch = Scratch::with("p.postfix", file("", "INP inp_op; OUT out_op"));
    scratch.write("p.1.in", "a\n");
    scratch.write("p.2.in", "b\n");
    scratch.write("p$f.postfix", file("", "RET"));
    let source = scratch.read("p.postfix");
    scratch.run("phasekit test . --bless").exits(0);
    scratch
        .run("phasekit test .")
        .prints("2 passed, 0 failed\n");
    assert_eq!(scratch.read("p.2.out"), "b\n");
    assert_eq!(scratch.read("p.postfix"), source);
    scratch.write("p.2.out", "c\n");
    (scratch.run("phasekit test .").exits(1)).shows("1 passed, 1 failed");
}

#[test]
fn test_leaves_a_psm_file_beside_a_program_alone() {
    let psm = file("", "2 int; OUT out_op");
    let scratch = Scratch::with("p.postfix", &psm);
    scratch.write(
        "p.z99",
        "program p var a : int; begin a = 2; write(a); end.",
    );
    scratch.run("phasekit test . --bless").exits(0);
    assert_eq!(scratch.read("p.postfix"), psm);
    (scratch.run("phasekit test .")).prints("1 passed, 0 failed\n");
}

#[test]
fn the_explorer_shows_the_file_and_its_run() {
    let scratch = Scratch::with("p.postfix", file("", "6 int; 7007 int; * math_op; OUT out"));
    scratch.run("phasekit explore p.postfix -o p.html").exits(0);
    let page = scratch.read("p.html");
    assert!(page.contains("math_op") && page.contains("42042"));
}
