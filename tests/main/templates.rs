//! The template notation: what it can say, and how mistakes in programs and templates are told.

mod checker;
mod library;

use std::fs;

use crate::support::{Ran, Scratch, program, project};

const GRAMMAR: &str = include_str!("templates/toy.y");

fn run_with(grammar: &str, program: &str) -> Ran {
    let scratch = Scratch::with("p.toy", program);
    scratch.write("toy.l", include_str!("templates/toy.l"));
    scratch.write("toy.y", grammar);
    scratch.write("toy.ron", include_str!("templates/toy.ron"));
    scratch.run("lex-phase p.toy --language toy | parse-phase | rpn-phase | exec-phase")
}

/// `output` has a space for each line end.
#[track_caller]
fn prints(program: &str, output: &str) {
    run_with(GRAMMAR, program).prints(&(output.replace(' ', "\n") + "\n"));
}

/// Each error as `LINE: message`.
fn errors(ran: &Ran) -> Vec<String> {
    let lines: Vec<&str> = ran.errors.lines().collect();
    let located = lines.windows(2).filter_map(|pair| {
        let (_, message) = pair[0].strip_prefix("error[")?.split_once("]: ")?;
        let line = pair[1].split_once("--> ")?.1.split(':').nth(1)?;
        Some(format!("{line}: {message}"))
    });
    located.collect()
}

#[track_caller]
fn refused(program: &str, expected: &[&str]) {
    assert_eq!(errors(&run_with(GRAMMAR, program).exits(1)), expected);
}

#[test]
fn a_while_loop_takes_three_lines_of_lex_and_one_of_yacc() {
    let own = |file: &str| fs::read_to_string(project().join("grammar").join(file)).unwrap();
    let rule = r#"statement: "While" expression "Do" statementList "Semi" "Od" { @top: $2 @end JF $4 @top Jump @end: } ;"#;
    let keywords = "\n%%\nwhile \"While\"\ndo \"Do\"\nod \"Od\"\n";
    let source = program(
        "a = 0; while a < 2 do b = 0; while b < a + 1 do b = b + 1; write(b); od; a = a + 1; od;",
    );
    let scratch = Scratch::with("p.z99", source);
    scratch.write("mine.l", own("z99.l").replacen("\n%%\n", keywords, 1));
    scratch.write("mine.y", own("z99.y") + rule);
    scratch.write("mine.ron", own("z99.ron"));
    scratch
        .run("lex-phase p.z99 --language mine | parse-phase | rpn-phase | exec-phase")
        .prints("1\n1\n2\n");
}

#[test]
fn names_are_declared_in_every_way() {
    prints(
        "var int a = 1, b; b = 2; { var float a = 2.5; say a; } say A, b;",
        "2.5 1 2",
    );
    prints(
        "LET s = \"a\\tb\"; let s = s + greeting; const n = 2; const x: float = 1.5; say s, n * x;",
        "a\tbhello 3",
    );
    prints("var int greeting = 1; say greeting;", "1");
}

#[test]
fn repeated_children_and_items_get_fresh_labels() {
    prints("twice { var int n = 1; if n == 1 { say n; } }", "1 1");
    prints("var int a = 1, b = 0, c = 2; each a, b, c;", "a c");
}

#[test]
fn constructs_lend_their_labels_and_hidden_variables() {
    prints(
        "let n = 3; for i = 1 to n { n = 0; for j = 0 to 9 step 2 { if i < j { break; } say i * 10 + j; } }",
        "10 20 22 30 32",
    );
    prints(
        "for i = 1 to 3 { if i == 1 { say 10; } elif i == 2 { say 20; } else { say 30; } }",
        "10 20 30",
    );
    prints(
        "for i = 1 to 4 { switch i { case 1 { say 1; } default { say 0; break; } case 3 { switch \"x\" { case \"y\" { say 9; } } say 3; } } }",
        "1 0 0 3 0",
    );
    prints(
        "let n = 0; again: n = n плюс 1; if n < 3 { goto Again; } goto out; say 0; out: say n;",
        "3",
    );
}

#[test]
fn functions_recurse_and_may_be_called_before_they_are_defined() {
    prints(
        "say even(10), fact(5);
            fun even(int n): int { if n == 0 { return 1; } return odd(n - 1); }
            fun odd(int n): int { if n == 0 { return 0; } return even(n - 1); }
            fun fact(int n): int { fact = 1; if 1 < n { fact = n * fact(n - 1); } }",
        "1 120",
    );
    prints(
        "fun outer(ref int a) { fun inner() { a = a + 1; return; } inner(); inner(); } let n = 1; outer(n); say n;",
        "3",
    );
    prints(
        "fun loud(): int { say 7; return 1; } say 1 == 2 && loud() == 1, не 1 == 2 && loud() == 1;",
        "false 7 true",
    );
    // Each call has its own hidden bound.
    prints(
        "fun f(int n) { for i = 1 to n { f(n - 1); say n; } } f(2);",
        "1 2 1 2",
    );
}

#[test]
fn mistakes_with_names_are_told_once_each_and_in_order() {
    refused(
        "fun f() { say inside; }\nvar int a, a;\n{ let b = 1; } twice { say b + 1; }\nconst c = 1;\nc = 2;\nvar void v;\nfun a() { } a(); a = 1;",
        &[
            "1: `inside` is not declared",
            "2: `a` is declared twice",
            "3: `b` is not declared",
            "5: `c` is a constant, so it cannot change",
            "6: the variable `v` cannot be of type `void`",
            "7: `a` is declared twice",
        ],
    );
}

#[test]
fn mistakes_with_types_are_told_in_the_terms_of_the_source() {
    refused(
        "let n = 1;\nn = \"s\";\nsay n <> \"s\";\nif \"s\" { }\nfun f(): int { return \"s\"; }\nsay \"\\q\";",
        &[
            "2: cannot store a value of type str in the int variable `n`",
            "3: `<>` cannot take int and str",
            "4: a condition must be a bool or a number, found str",
            "5: cannot return a value of type str from the int function `f`",
            "6: unknown escape `\\q`; a backslash is written `\\\\`",
        ],
    );
}

#[test]
fn mistakes_with_functions_are_told() {
    refused(
        "fun f(int a): int { return; } fun p(ref int a) { return 1; } let n = 0; const c = 1;
         say f(1, missing);\nsay f(\"s\");\nsay p(n);\nn(); g();\nsay f;\np(c); p(1);\nreturn;",
        &[
            "1: `f` must return a value",
            "1: `p` has no result, so it cannot return a value",
            "2: `f` takes 1 argument, found 2",
            "2: `missing` is not declared",
            "3: argument 1 of `f` must be of type int, found str",
            "4: `p` has no result to use here",
            "5: `n` is a variable, not a function",
            "5: `g` is not declared",
            "6: `f` is a function, not a variable",
            "7: `c` is a constant, so it cannot change",
            "7: `p` needs a variable to refer to, found the constant `1`",
            "8: `return` can stand only inside a function",
        ],
    );
}

#[test]
fn a_function_that_runs_to_its_end_needs_a_result() {
    refused(
        "fun f(): int {\n}\nsay f();",
        &["2: the function `f` has been given no value to return"],
    );
}

#[test]
fn a_jump_needs_somewhere_to_go_in_its_own_function() {
    refused(
        "here: break;\nfor i = 1 to 2 { fun f() { break;\ngoto here; } }\nhere:\nsay 1 * \"s\";",
        &[
            "1: `break` can stand only inside `for` or `switch`",
            "2: `break` can stand only inside `for` or `switch`",
            "3: the label `here` is not defined",
            "4: the label `here` is defined twice",
            "5: `*` needs two numbers, found int and str",
        ],
    );
}

#[test]
fn a_mistake_in_a_template_is_told_at_its_line_on_loading() {
    for (right, wrong, message) in [
        ("{ $2 $2 }", "{ $2 $9 }", "there is no `$9`"),
        ("{ $2 $2 }", "{ $$ = $2; }", "not C"),
        ("{ $2 $2 }", "{ @out Jump }", "`@out` is never placed"),
        ("{ $2 $2 }", "{ @a: @a: }", "placed twice"),
        ("{ $2 $2 }", "{ $2 jump }", "unknown word `jump`"),
        ("{ $2 $2 }", "{ scope[ $2 }", "expected `]`"),
        ("{ $2 $2 }", "{ scope[ $ ] }", "needs a child's number"),
        ("{ $2 $2 }", "{ 'open }", "not closed"),
        ("{ $2 $2 }", "{ 99999999999999999999 drop }", "too large"),
        ("{ $2 $2 }", "{ declare($2, integer) }", "unknown type"),
        ("{ $2 $2 }", "{ $2[ @a: ] @a Jump }", "no meaning out here"),
        ("{ $2 $2 }", "{ true JF }", "needs a label"),
        (
            "{ @^break Jump }",
            "{ @^brake Jump }",
            "no template has a `@brake`",
        ),
        (
            "{ $1 $3 = }",
            "{ $1 $3 }",
            "this leaves 2 values, but another `statement` leaves nothing",
        ),
        (
            "{ call($1, $3) } ;",
            "{ call($1, $3) 1 + @a @a: } ;",
            "must be followed by",
        ),
        (
            "@no: false @end:",
            "@no: @end:",
            "one way to `@end` leaves 1 value",
        ),
    ] {
        let line = GRAMMAR.lines().position(|line| line.contains(right));
        let ran = run_with(&GRAMMAR.replacen(right, wrong, 1), "");
        let first = errors(&ran).into_iter().next().unwrap_or_default();
        let is_told =
            first.starts_with(&format!("{}: ", line.unwrap() + 1)) && first.contains(message);
        assert!(is_told, "{wrong}: {}", ran.errors);
    }
}
