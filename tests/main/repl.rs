//! `phasekit repl`, with its entries piped in.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Ran, SUM, Scratch, project};

fn repl(language: &str, lines: impl AsRef<[u8]>) -> Ran {
    let scratch = Scratch::new();
    scratch.copy("grammar");
    scratch.feed(&format!("phasekit repl --language {language}"), lines)
}

/// The session prints `output`, and reports one fault with each of `codes`.
#[track_caller]
fn fails(language: &str, lines: &str, output: &str, codes: &[&str]) -> Ran {
    let ran = repl(language, lines).exits(1);
    let reports = ran.errors.split("error[").skip(1);
    let found = Vec::from_iter(reports.filter_map(|report| report.split(']').next()));
    assert_eq!(
        (&*ran.output, &found[..]),
        (output, codes),
        "{}",
        ran.errors
    );
    ran
}

#[test]
fn an_entry_is_declarations_statements_an_expression_or_a_program() {
    repl("z99", "a, b: int; x: real\na = 7; x = a / 2;\nx\na < x\n").prints("3.5\nfalse\n");
    repl("z99", format!("{SUM}a + 1")).prints("7\n8\n");
}

#[test]
fn an_entry_that_ends_too_early_goes_on() {
    let lines = "a: int\na =\n\n0\nrepeat\na = a + 1; write(a);\nuntil a < 2\n";
    repl("z99", lines).prints("1\n2\n");
    fails("z99", "1 +\n", "", &["unexpected-token"]).says("end of the file");
}

#[test]
fn variables_survive_a_fault_in_each_phase() {
    let lines = "a, b: int\na = 1\n?\na = = 2\na = c\na = 5; b = a / 0; a = 6\na\nb\n";
    let codes = [
        "unknown-character",
        "unexpected-token",
        "undeclared-name",
        "division-by-zero",
        "unassigned-variable",
    ];
    let ran = fails("z99", lines, "5\n", &codes);
    ran.says("<stdin>:3:1").says("<stdin>:6:14");
}

#[test]
fn an_entry_runs_once_and_reads_the_lines_after_it() {
    let lines = "a, b: int\nread(a, b); write(a)\n20\n22\na + b\na + b\n";
    repl("z99", lines).prints("20\n42\n42\n");
}

#[test]
fn a_declaration_replaces_one_whose_names_it_all_repeats() {
    repl("z99", "a: int\na = 1\na: real\na = 0.5\na\n").prints("0.5\n");
    fails(
        "z99",
        "a: int\na = 1\na: bool\na\n",
        "",
        &["unassigned-variable"],
    );
    fails(
        "z99",
        "a, b: int\nb = 2\na: real\nb\n",
        "2\n",
        &["duplicate-name"],
    );
}

#[test]
fn commands_show_the_last_entry_alone() {
    repl("z99", "a: int\na = 1\n\n:rpn\n:vars\n:q\na\n")
        .prints("a 1 =\nname  type  value\n----  ----  -----\na     int       1\n");
    let ran = repl("z99", "a: int\n2 * 3\n:tokens\n:tree\n:help\n").exits(0);
    assert!(!ran.output.contains("Colon") && !ran.output.contains("repl_"));
    ran.shows("Star").shows("multOp").shows("statementList");
    let codes = ["no-stage", "unknown-command", "unknown-command"];
    fails("z99", ":tree\n:t\n:tokns\n", "", &codes).says("`:tokens`");
}

#[test]
fn each_answer_comes_before_the_next_line_is_needed() {
    let scratch = Scratch::new();
    let mut command = scratch.command("phasekit repl --language z99");
    let mut child = command.spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "6 * 7").unwrap();
    let mut answer = String::new();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut answer).unwrap();
    assert_eq!(answer, "42\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn entries_may_come_from_windows() {
    let text = "\u{FEFF}1 +\r\n2\r\n4";
    repl("z99", text).prints("3\n4\n");
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    repl("z99", wide).prints("3\n4\n");
}

#[test]
fn an_endless_entry_and_a_language_without_templates_are_refused() {
    let lines = format!("1 +{}", "\n".repeat(1_000));
    repl("z99", lines).exits(2).says("limit of 1000 lines");
    repl("pascal", "").exits(2).says("phasekit run");
}

#[test]
fn calc_keeps_values_of_any_type_and_its_predefined_names() {
    let lines = "pi\npi = 3\nx = pi = 3\ny = nothing\nif x then x = 0.5\nelse x = 1\nx * 2.0\npi\n";
    let output = "3.14159265359\npi=3\nx=true\nx=0.5\n1.0\n3\n";
    fails("calc", lines, output, &["unassigned-variable"]);
}

#[test]
fn ls_keeps_the_names_of_a_bare_declaration_and_not_those_of_a_block() {
    let lines = "int a;\na := 4294967296 * 4294967296\n{ int a, b;\na := 1; write a }\nb\na + 1\n";
    fails(
        "ls",
        lines,
        "1\n18446744073709551617\n",
        &["undeclared-name"],
    );
}

#[test]
fn functions_carry_over_and_can_be_corrected() {
    let lines = "\
int calls;
int f(int n) {
  calls++; /* a comment
  of two lines */
  return n < 2 ? 1 : n + f(n - 1);
}
void show(int n) { printf(\"%d!\\n\", f(n)); }
show(4)
int f(int n) { return n < 2 ? 1 : n * f(n - 1); }
show(4);
calls
:rpn
";
    repl("grammar/examples/c", lines).prints("10!\n24!\n4\ncalls write\n");
}

#[test]
fn a_fault_in_a_function_quotes_the_entry_that_defined_it() {
    let lines = "int f(int n) { return 1 / n; }\nf(1)\nf(0)\n";
    let ran = fails("grammar/examples/c", lines, "1\n", &["division-by-zero"]);
    ran.says("1 | int f(int n)").says("called at line 3");
}

#[test]
fn a_language_of_lines_keeps_its_strings() {
    let lines = "a$ = \"x\"\nfor i = 1 to 3\na$ = a$ + \"y\"\nnext i\na$\nprint a$; i\n";
    repl("grammar/examples/basic", lines).prints("xyyy\nxyyy4\n");
    let lines = "top: n = 1\ngoto top\nn\n";
    fails("grammar/examples/basic", lines, "1\n", &["undefined-label"]);
}

#[test]
fn a_variable_keeps_the_type_of_its_first_store() {
    let scratch = Scratch::new();
    let read = |extension| {
        std::fs::read_to_string(project().join("grammar/z99").with_extension(extension)).unwrap()
    };
    scratch.write("n.l", read("l"));
    scratch.write("n.ron", read("ron"));
    scratch.write("n.y", read("y").replace("declare($1, $3)", "declare($1)"));
    let ran = scratch.feed("phasekit repl --language n", "a: int\na = true\na = 1\na\n");
    assert_eq!(ran.exits(1).says("type-mismatch").output, "true\n");
}

#[test]
fn a_comment_of_a_start_state_goes_on() {
    let scratch = Scratch::new();
    scratch.write(
        "n.l",
        "%x COMMENT\n%%\n\\+ \"Plus\"\n[0-9]+ \"Number\"\n\\{ <COMMENT>;\n\
         <COMMENT>\\} <INITIAL>;\n<COMMENT>[^}] ;\n[\\x20\\n]+ ;\n",
    );
    scratch.write(
        "n.y",
        "%%\nprogram: sum { $1 write } ;\nsum: \"Number\" | sum \"Plus\" \"Number\" { $1 $3 + } ;\n",
    );
    scratch.write("n.ron", "(constants: {\"Number\": \"int\"})");
    let ran = scratch.feed("phasekit repl --language n", "1 { a\n2 } + 3\n");
    ran.prints("4\n");
}

#[test]
fn the_prelude_serves_every_entry() {
    let lines = "var a = 1;\nprint a + 1;\nvar s = \"x\";\nprint s + \"y\";\n";
    repl("grammar/examples/lox", lines).prints("2\nxy\n");
}

#[test]
fn a_value_that_ended_with_its_entry_is_refused_until_it_is_made_again() {
    let lines = "fun f() { return 1; } print f();\nprint 2;\nprint f();\n\
                 { var f = 3; print f; }\nvar f = 4;\nprint f;\n";
    fails(
        "grammar/examples/lox",
        lines,
        "1\n2\n3\n4\n",
        &["not-carried"],
    )
    .says("`f` ended");
}

#[test]
fn a_list_that_leaves_a_value_is_no_form_of_an_entry() {
    let lines = "val n = 2 + 3;\nprint (Int.toString n);\n";
    repl("grammar/examples/ml", lines).prints("5");
}
