//! Builtins that are chosen by their operands' types, `demand` and `void`.

use super::{GRAMMAR, errors, run_with};

const LIBRARY: &str = r#"
%%
%builtin "+" (string, int) { string concat }
%builtin "+" (int, string) { $1 string $2 concat }
%builtin "+" (bool, string) { $1 @no JF 'yes' @end Jump @no: 'no' @end: $2 concat }
%builtin "kind" (int) { drop 'whole' }
%builtin "kind" (real) { drop 'real' }
%builtin "half" (real) { 2.0 / }
%builtin "quote" (int, int) { '<' $1 string concat $2 string concat }
%builtin "beep" () { 'beep' write }
"#;

fn grammar() -> String {
    let strict = "{ $2 demand(bool, 'a condition') @next JF $3 @done";
    GRAMMAR.replacen("{ $2 @next JF $3 @done", strict, 1) + LIBRARY
}

#[test]
fn an_operator_takes_the_builtin_that_fits_or_else_its_word() {
    let program = r#"say "n=" + 1, 2 + "b", 1 + 2, "a" + "b", 1 + (2 + "c") + 3;"#;
    run_with(&grammar(), program).prints("n=1\n2b\n3\nab\n12c3\n");
}

#[test]
fn a_conversion_is_put_between_operands_that_have_labels() {
    let program = r#"say (1 < 2 && 2 < 1) + ((1 < 2 && 2 < 3) + "!"), quote(1, 2);"#;
    run_with(&grammar(), program).prints("noyes!\n<12\n");
}

#[test]
fn a_call_takes_the_builtin_that_fits_unless_a_function_hides_it() {
    let program = "say kind(1), kind(1.5), half(3); beep(); { fun beep() { say 0; } beep(); }";
    run_with(&grammar(), program).prints("whole\nreal\n1.5\nbeep\n0\n");
}

#[test]
fn misfits_are_told_at_their_lines() {
    let program =
        "say half(\"s\");\nsay half(1, 2);\nsay beep();\nif 1 { }\nsay 1.5 + \"s\";\nsay half;";
    assert_eq!(
        errors(&run_with(&grammar(), program).exits(1)),
        [
            "1: argument 1 of `half` must be of type float, found str",
            "2: `half` takes 1 argument, found 2",
            "3: a value is needed here, but this has none",
            "4: a condition must be of type bool, found int",
            "5: `+` cannot take float and str",
            "6: `half` is a function, not a variable",
        ]
    );
}

#[test]
fn what_is_demanded_of_an_any_is_checked_as_the_code_runs() {
    let ran = run_with(&grammar(), "say 1;\nif greeting { }").exits(1);
    assert_eq!(ran.output, "1\n");
    assert!(errors(&ran)[0].starts_with("2: "), "{}", ran.errors);
}
