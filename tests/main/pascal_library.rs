//! What Pascal's built-ins refuse, before a run and during it. Their results are fixtures.

use crate::support::{Ran, Scratch, files_in, project};

fn run(statements: &str, flags: &str) -> Ran {
    let program = format!(
        "uses crt, math, sysutils;
         var n: integer; x: real; s: ansistring; a: array of integer; p: pointer;
         begin {statements} end."
    );
    Scratch::with("p.pas", program).run(&format!("phasekit run p.pas{flags}"))
}

#[test]
fn a_misused_builtin_says_what_it_takes() {
    for (statement, message) in [
        ("n := max(1)", "`max` takes 2 arguments, found 1"),
        ("s := copy(s)", "`copy` takes 2 or 3 arguments, found 1"),
        ("setlength(a, 1, 2)", "takes 2 arguments, found 3"),
        ("n := random(x)", "expected an integer, found `real`"),
        ("inc(x)", "expected an ordinal variable, found `real`"),
        ("new(p)", "expected a typed pointer, found `pointer`"),
        ("delete('abc', 1, 1)", "expected a variable"),
        ("s := chr(300)", "outside the range of `char`"),
        ("x := sqrt(x:2)", "cannot have a width"),
    ] {
        run(statement, "").exits(1).says(message);
    }
}

#[test]
fn a_failing_builtin_has_the_number_that_fpc_gives() {
    for (statement, message) in [
        ("x := arcsin(2)", "207: `arcsin(2)` is not a real number"),
        ("n := trunc(1e19)", "207: `trunc(1E+19)` does not fit"),
        ("n := 3 ** 50", "207: `3 ** 50` does not fit"),
        ("x := power(0, -1)", "208: `power(0, -1)` has no finite"),
        ("x := exp(1000)", "205: `exp(1000)` is too large"),
        ("n := strtoint('5 ')", "106: `5 ` is not an integer"),
        ("s := format('%d%d', [1])", "106: `format` was given 1"),
        ("fillchar(n, maxint, 0)", "201: `fillchar` of 2147483647"),
    ] {
        run(statement, "").exits(1).says(message);
    }
}

#[test]
fn a_huge_size_meets_the_limit_on_memory() {
    for statement in [
        "setlength(a, high(int64))",
        "setlength(s, high(int64))",
        "s := stringofchar('x', high(int64))",
        "s := inttohex(1, high(int64))",
        "s := format('%99999999999999999999d', [1])",
    ] {
        run(statement, "").exits(1).says("memory-limit");
    }
}

#[test]
fn a_run_with_a_limit_on_steps_does_not_wait() {
    run(
        "repeat delay(maxint); sleep(maxint) until false",
        " --max-steps 1000",
    )
    .exits(1)
    .says("steps");
}

#[test]
fn every_definition_that_is_written_in_pascal_is_sound() {
    let mut uses = Vec::new();
    for file in files_in(&project().join("phases/pascal/units"), "pas") {
        for line in std::fs::read_to_string(file).unwrap().lines() {
            let mut words = line.split([' ', '(', ':', ';']);
            match (words.next(), words.next()) {
                (_, Some(name)) if name.starts_with('_') => {}
                (Some("function" | "procedure"), Some(name)) => {
                    uses.push(format!("p := pointer(@{name})"))
                }
                (Some("type" | "const"), Some(name)) => uses.push(format!("n := sizeof({name})")),
                _ => {}
            }
        }
    }
    assert!(uses.len() > 200);
    let program = format!(
        "uses crt, math, sysutils, strutils, dateutils, types, dos;
         var p: pointer; n: integer; begin {} end.",
        uses.join(";\n")
    );
    Scratch::with("p.pas", program)
        .run("phasekit run p.pas")
        .exits(0);
}

#[test]
fn a_program_gets_only_the_overload_that_it_calls() {
    let program = "uses math; var a: array[1..2] of real; begin writeln(mean(a)) end.";
    let rpn = Scratch::with("p.pas", program)
        .run("lex-phase p.pas | parse-phase | rpn-phase --format text");
    let labels = rpn
        .output
        .split_whitespace()
        .filter(|word| word.starts_with(char::is_uppercase) && word.ends_with(':'));
    assert_eq!(Vec::from_iter(labels), ["Mean:", "Sum:"]);
}

#[test]
fn the_library_and_the_program_do_not_see_each_other() {
    let program = "{$mode tp} uses strutils; var copy, length: integer;
        begin writeln(rightstr('lemonade', 3)) end.";
    Scratch::with("p.pas", program)
        .run("phasekit run p.pas")
        .prints("ade\n");
    run("s := _InBase(1, 1, 1)", "")
        .exits(1)
        .says("is not declared");
    run("s := dupestring(s, 2)", "")
        .exits(1)
        .says("uses strutils;");
}

#[test]
fn a_fault_in_the_library_is_shown_at_the_call() {
    run("n := strtoint64('x')", "")
        .exits(1)
        .says("is not an integer")
        .says("p.pas:3:");
    run("{$C+} assert(n > 0, 'no items')", "").says("no items");
}

#[test]
fn a_program_has_its_arguments() {
    run(
        "writeln(paramcount, paramstr(2), paramstr(3), paramstr(-1))",
        " -- a b",
    )
    .prints("2b\n");
}
