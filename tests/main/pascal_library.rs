//! What Pascal's built-ins refuse, before a run and during it. Their results are fixtures.

use crate::support::{Ran, Scratch};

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
