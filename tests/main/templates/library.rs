//! Templates that look at the program, and a language's library.

use super::errors;
use crate::support::{Ran, Scratch};

const GRAMMAR: &str = include_str!("tiny.y");
const SETTINGS: &str = include_str!("tiny.ron");

fn language(grammar: &str, program: &str) -> Scratch {
    let scratch = Scratch::with("p.tiny", program);
    scratch.write("tiny.l", include_str!("tiny.l"));
    scratch.write("tiny.y", grammar);
    scratch.write("tiny.ron", SETTINGS);
    scratch
}

fn run_with(grammar: &str, program: &str) -> Ran {
    language(grammar, program).run("phasekit run p.tiny --language tiny")
}

fn run(program: &str) -> Ran {
    run_with(GRAMMAR, program)
}

fn rpn(grammar: &str, program: &str) -> serde_json::Value {
    let command = "lex-phase p.tiny --language tiny | parse-phase | rpn-phase --format json";
    serde_json::from_str(&language(grammar, program).run(command).exits(0).output).unwrap()
}

fn routines(program: &str) -> Vec<String> {
    let file = rpn(GRAMMAR, program);
    let rows = file["routines"].as_array().into_iter().flatten();
    rows.map(|row| row["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn lists_are_counted_and_their_items_taken_apart() {
    run("unpack a, b, c = (1, (2), 3); table x: c + b, y: x + a; table; say y;").prints("6\n");
}

#[test]
fn a_condition_tests_marks_declarations_and_texts() {
    run("enum red; let n = 1; say red; say known n; say known m; say same a a; say same a b;")
        .prints("red\ntrue\nfalse\nthe same\nother\n");
    run("say same none b;").prints("nil\n");
}

#[test]
fn a_mark_is_hidden_as_any_meaning_is() {
    run("enum red; def f(red) = red; say f(1); say red;").prints("1\nred\n");
}

#[test]
fn a_template_can_forbid_a_program() {
    let ran = run("say 1;\nunpack\na, b, c, d = 1;\nsay e;").exits(1);
    assert_eq!(
        errors(&ran),
        [
            "3: `a , b , c , d` are too many names",
            "4: `e` is not declared"
        ]
    );
}

#[test]
fn a_program_sees_the_prelude_and_may_hide_it() {
    run("say quadruple(ten); say early(1); say yes; say known ten;").prints("40\n12\nyes\ntrue\n");
    run("def double(n) = 0; let ten = 1; say quadruple(ten); say twice 4; say double(4);")
        .prints("4\n8\n0\n");
}

#[test]
fn a_mark_of_the_prelude_holds_inside_a_group() {
    let pattern = "group[ if($2 is member)[ $4 drop ] else[ $4 bind($2) ] ]";
    run_with(
        &GRAMMAR.replace("$4 bind($2)", pattern),
        "let yes = 1; say yes;",
    )
    .prints("yes\n");
}

#[test]
fn loading_finds_a_mistake_in_the_prelude() {
    let scratch = language(&GRAMMAR.replace("n + 10", "m + 10"), "");
    let ran = scratch.run("lex-phase p.tiny --language tiny");
    assert_eq!(errors(&ran), ["39: `m` is not declared"]);
}

#[test]
fn the_report_shows_the_library() {
    let scratch = language(GRAMMAR, "say 1;");
    scratch
        .run("phasekit report --language tiny -o report.md")
        .exits(0);
    let report = scratch.read("report.md").replace('\\', "");
    for part in [
        "first (any)",
        "<operand 1> :tuple expect 0 []",
        "def double(n)",
        "is marked as member",
    ] {
        assert!(report.contains(part), "{part}: {report}");
    }
}

#[test]
fn a_generated_program_prints_through_the_library() {
    let grammar = (GRAMMAR.replace("{ $2 write }", "{ $2 drop }")).replace(
        "%private",
        "%builtin \"emit\" (any) { write nil } %private \"emit\"",
    );
    let scratch = language(&format!("{grammar}def show(n) = emit(n);"), "");
    scratch
        .run("phasekit new language mine --from ./tiny")
        .exits(0);
    assert!(scratch.read("mine/fixtures/first.mine").contains("show"));
    assert_ne!(scratch.read("mine/fixtures/first.out"), "");
}

#[test]
fn variants_do_not_lose_the_library() {
    let ran = language(GRAMMAR, "").run("phasekit new variants lab --count 2 --from tiny");
    ran.says("its library is written in the words and forms that a variant changes");
}

#[test]
fn a_private_name_is_neither_seen_nor_suggested() {
    let ran = run("say double(1);\nsay quadrupl(1);").exits(1);
    assert_eq!(
        errors(&ran),
        [
            "1: `double` is not declared",
            "2: `quadrupl` is not declared"
        ]
    );
    assert_eq!(ran.errors.matches("did you mean").count(), 1);
    assert!(
        ran.errors.contains("did you mean `quadruple`"),
        "{}",
        ran.errors
    );
}

#[test]
fn only_the_needed_definitions_get_code() {
    assert!(routines("say yes; say ten;").is_empty());
    assert_eq!(routines("say twice 1;"), ["double"]);
    assert_eq!(routines("say quadruple(1);"), ["double", "quadruple"]);
    assert_eq!(routines("say early(1);"), ["early", "late"]);
    assert_eq!(routines("say early(1); fun early(n) = n;"), ["early"]);
}

#[test]
fn a_definition_that_declares_nothing_always_runs() {
    run_with(&format!("{GRAMMAR}say ten;"), "say 1;").prints("10\n1\n");
}

#[test]
fn a_fault_in_the_prelude_is_shown_at_the_programs_call() {
    let ran = run("say 1;\nsay apply(2, 3);").exits(1);
    assert!(errors(&ran)[0].starts_with("2: "), "{}", ran.errors);
    assert!(ran.errors.contains("p.tiny:2"), "{}", ran.errors);
}

#[test]
fn a_third_section_with_no_directive_is_no_library() {
    let (rules, _) = GRAMMAR.split_once("%builtin").unwrap();
    let grammar =
        rules.replace("library(double) $2 1 apply", "$2") + "int main() { return 7 % 2; }";
    run_with(&grammar, "say 1;").prints("1\n");
}

#[test]
fn a_mistake_is_told_at_its_line_whatever_the_program() {
    for (right, wrong, message) in [
        (
            "{ $2 write }",
            "{ $1 $2 write }",
            "`$1` is the token `say`, which has no code",
        ),
        ("{ $2 write }", "{ $3 write }", "`$3` is the token `;`"),
        (
            "{ $2 write }",
            "{ $2.2 write }",
            "`expr` may have no child 2",
        ),
        ("{ $2 write }", "{ $1.1 write }", "`Say` is a token"),
        ("{ $2 write }", "{ $2.0 write }", "counted from 1"),
        ("{ $2 write }", "{ index write }", "only inside `$n[ ... ]`"),
        ("{ $2 write }", "{ else[ ] }", "must follow"),
        ("{ $2 write }", "{ if($2)[ ] }", "expected `is`, `=`"),
        ("{ $2 write }", "{ if($2 > 1)[ ] }", "only numbers"),
        (
            "{ $2 write }",
            "{ error('no `{}`') }",
            "the child whose text",
        ),
        (
            "{ $2 write }",
            "{ @a Jump if($2 = 'x')[ @a: ] }",
            "one branch of an `if`",
        ),
        (
            "{ $2 write }",
            "{ $2 :a 2 make write }",
            "takes 1 value more",
        ),
        (
            "{ $2 write }",
            "{ lambda[ ] write }",
            "must leave its result",
        ),
        ("{ $2 write }", "{ $2[ $ write ] 1 }", "leaves 1 value"),
        ("{ $4 bind($2) }", "{ bind($2) }", "takes 1 value more"),
        ("$.3 bind", "$.4 bind", "`entry` may have no child 4"),
        (
            "else[ false ]",
            "",
            "one branch of this `if` leaves 1 value",
        ),
        (
            "library(double)",
            "library(doubel)",
            "library has no `doubel`",
        ),
        (
            "%private \"double\"",
            "%private \"doubel\"",
            "library has no `doubel`",
        ),
        (
            "%private \"double\"",
            "%private double",
            "expected `%builtin`",
        ),
        ("%builtin", "%bultin", "expected `%builtin`"),
        ("(any) {", "(integer) {", "unknown type"),
        ("(any) {", "{", "the types of the operands"),
        (
            "expect 0 []",
            "expect 0",
            "a builtin leaves its result or nothing",
        ),
        (
            "{ :tuple expect",
            "{ $1 $1 drop :tuple expect",
            "once each and in order",
        ),
        (
            "0 [] }",
            "0 [] } %builtin \"first\" (any) { }",
            "for these types already",
        ),
        (
            "%prelude statement",
            "%prelude statment",
            "no rule named `statment`",
        ),
        ("let ten = 10;", "let ten = ?;", "`?`"),
        ("let ten = 10;", "let ten 10;", "expected `=`"),
        ("n + 10", "m + 10", "`m` is not declared"),
    ] {
        let line = GRAMMAR.lines().position(|line| line.contains(right));
        let ran = run_with(&GRAMMAR.replacen(right, wrong, 1), "");
        let first = errors(&ran).into_iter().next().unwrap_or_default();
        let is_told = first.starts_with(&format!("{}: ", line.unwrap() + 1))
            && first.contains(message)
            && ran.errors.contains("tiny.y:");
        assert!(is_told, "{wrong}: {}", ran.errors);
    }
}

#[test]
fn a_late_global_that_the_prelude_never_defines_is_a_mistake() {
    let scratch = language(&GRAMMAR.replace("n + 10", "n + eleven"), "");
    scratch.write(
        "tiny.ron",
        SETTINGS.replace("names:", "globals: \"late\", names:"),
    );
    let ran = scratch.run("phasekit run p.tiny --language tiny");
    assert_eq!(errors(&ran), ["39: the language's library has no `eleven`"]);
}

#[test]
fn templates_are_refused_with_dynamic_scope() {
    let scratch = language(GRAMMAR, "");
    scratch.write("tiny.ron", SETTINGS.replace("checks", "scope"));
    let ran = scratch.run("lex-phase p.tiny --language tiny");
    assert_eq!(
        errors(&ran),
        ["6: templates cannot be run with `scope: \"dynamic\"`"]
    );
}
