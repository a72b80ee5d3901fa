//! `lambda`, `apply`, `bind` and `group` in a statically typed language. The fixtures of Lox,
//! Scheme and ML try them without types.

use crate::support::{Ran, Scratch};

const KEYWORDS: &str = "%%\nfn \"Fn\"\nval \"Val\"\nrec \"Rec\"\nrun \"Run\"\n";
const FORMS: &str = r#"
statement
    : "Val" "Name" annotation "Is" expr "Semi" { $5 bind($2, $3) }
    | "Rec" "Begin" statements "End"           { group[ $3 ] }
    ;
expr
    : "Fn" "Open" parameters "Close" block  { lambda[ $3 $5 0 ] }
    | "Run" "Name" "Open" arguments "Close" { apply($2, $4) }
    ;
"#;

fn run(settings: &str, program: &str) -> Ran {
    let scratch = Scratch::with("p.toy", program);
    let lex = include_str!("templates/toy.l").replacen("%%\n", KEYWORDS, 1);
    let ron = include_str!("templates/toy.ron").replacen('(', &format!("({settings}"), 1);
    scratch.write("toy.l", lex);
    scratch.write("toy.y", include_str!("templates/toy.y").to_owned() + FORMS);
    scratch.write("toy.ron", ron);
    scratch.run("phasekit run p.toy --language toy")
}

#[track_caller]
fn fails(settings: &str, program: &str, message: &str) {
    let errors = run(settings, program).exits(1).errors;
    assert!(errors.contains(message), "{errors}");
}

#[test]
fn a_typed_variable_is_captured_with_its_type() {
    let program = r#"
        fun counter(int n, str unit) {
            var float sum = 0.5;
            val add = fn(int by) { n = n + by; sum = sum + n; return unit; };
            say run add(1), run add(2), n, sum;
        }
        counter(10, "kg");"#;
    run("", program).prints("kg\nkg\n13\n24.5\n");
    let misfit = r#"{ val n = 1; val f = fn() { n = "one"; }; }"#;
    fails("", misfit, "error[type-mismatch]");
}

#[test]
fn a_typed_parameter_is_checked_on_entry() {
    let program = r#"val f = fn(int n) { return n * 2; }; say run f(4); say run f("4");"#;
    let ran = run("", program).exits(1);
    assert_eq!(ran.output, "8\n");
    assert!(ran.errors.contains("type-mismatch"), "{}", ran.errors);
}

#[test]
fn each_run_of_a_declaration_makes_a_new_variable() {
    let program = "val first = fn() {}; val last = first;
        for i = 1 to 3 { val own = i * 10; last = fn() { return own + i; }; if i == 1 { first = last; } }
        say run first(), run last();";
    run("", program).prints("14\n34\n");
}

#[test]
fn the_names_of_a_group_see_one_another() {
    let program = "{ rec {
        val even = fn(int n) { if n == 0 { return 1; } return run odd(n - 1); };
        val odd = fn(int n) { if n == 0 { return 0; } return run even(n - 1); };
    } say run even(7); }";
    run("", program).prints("0\n");
    let stale = "for i = 1 to 2 { rec { if i == 2 { say run f(); } val f = fn() {}; } }";
    fails("", stale, "error[unassigned-variable]");
    let early = "say f(); rec { fun f(): int { return 1; } }";
    fails("", early, "`f` is not declared");
}

#[test]
fn redeclaring_hides_a_name_but_not_in_one_group() {
    let program = "val a = 1; val old = fn() { return a; }; val a = a + 1; say a, run old();";
    run("redeclare: true,", program).prints("2\n1\n");
    fails("", program, "`a` is declared twice");
    let twice = "rec { val a = 1; val a = 2; }";
    fails("redeclare: true,", twice, "`a` is declared twice");
}

#[test]
fn a_function_value_uses_nothing_that_ends_with_a_call() {
    let global = "fun one(): int { return 1; } val f = fn() { return run one(); }; say run f();";
    run("", global).prints("1\n");
    let reference = "fun f(ref int n) { val g = fn() { return n; }; }";
    fails("", reference, "a function value cannot use `n`");
    let local = "fun f() { fun g() {} val h = fn() { g(); }; }";
    fails("", local, "a function value cannot call `g`");
}
