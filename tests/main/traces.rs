//! `lex-phase --trace` and `parse-phase --trace`.

use crate::support::{SUM, Scratch, program};

/// The rows of a trace, with single spaces.
fn rows(table: &str) -> Vec<String> {
    let row = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    table.lines().map(row).collect()
}

fn sums(text: &str) -> Scratch {
    let scratch = Scratch::with("text", text);
    let lexer = "%x NOTE\n%%\nif \"If\"\n[a-z]+ \"Name\"\n\\+ \"Plus\"\n\\+\\+ \"Twice\"\n\
                 # <NOTE>;\n<NOTE>[a-z]+ <INITIAL>;\n[ ] ;\n";
    scratch.write("sums.l", lexer);
    let grammar = "%%\nsum: sum \"Plus\" \"Name\" | sum \"Twice\" | \"Name\" | \"If\" ;\n";
    scratch.write("sums.y", grammar);
    scratch
}

#[test]
fn the_lexer_tells_who_won_and_why() {
    let ran = sums("if iffy++#if?").run("lex-phase text --language sums --trace");
    let rows = rows(&ran.exits(1).errors);
    for row in [
        "1:1 `if` If (line 3) Name (line 4): a later rule",
        "1:3 ` ` skip (line 9)",
        "1:4 `iffy` Name (line 4) If (line 3): only `if`",
        "1:8 `++` Twice (line 6) Plus (line 5): only `+`",
        "1:11 `if` <NOTE> skip (line 8)",
        "1:13 `?` none",
    ] {
        assert!(rows.contains(&row.to_owned()), "no {row} in {rows:#?}");
    }
}

#[test]
fn the_parser_shows_each_move() {
    let ran = sums("a+b").run("lex-phase text --language sums | parse-phase --trace");
    let expected = [
        "$ a + b $ shift Name",
        "$ Name + b $ reduce sum: Name",
        "$ sum + b $ shift Plus",
        "$ sum Plus b $ shift Name",
        "$ sum Plus Name $ reduce sum: sum Plus Name",
        "$ sum $ accept",
    ];
    let rows = rows(&ran.exits(0).errors);
    assert_eq!(rows[rows.len() - expected.len()..], expected);
}

#[test]
fn a_syntax_error_ends_the_trace() {
    let ran = sums("a+").run("lex-phase text --language sums | parse-phase --trace");
    let rows = rows(&ran.exits(1).errors);
    let last = rows.iter().position(|row| row == "$ sum Plus $ error");
    assert!(rows[last.unwrap() + 1].starts_with("error["), "{rows:#?}");
}

#[test]
fn traces_leave_the_pipeline_as_it_was() {
    let pipeline = "lex-phase sum.z99 --trace | parse-phase --trace | rpn-phase | exec-phase";
    let ran = Scratch::with("sum.z99", SUM).run(pipeline).exits(0);
    assert_eq!(ran.says("accept").output, "7\n");
}

#[test]
fn rows_stay_short_however_deep_the_program() {
    let deep = format!("a = {}1{};", "(".repeat(300), ")".repeat(300));
    let scratch = Scratch::with("deep.z99", program(&deep));
    let ran = scratch.run("lex-phase deep.z99 | parse-phase --trace");
    let errors = ran.exits(0).says("( ( …").says("accept").errors;
    assert!(errors.lines().all(|row| row.chars().count() < 250));
}

#[test]
fn flex_rules_compete_only_where_they_apply() {
    let scratch = Scratch::with("text", "ab ab");
    let lexer = "%%\n^ab return FIRST;\na/b return A;\n[a-z] return LETTER;\n\" \" ;\n%%\n";
    scratch.write("g.l", lexer);
    scratch.write("g.y", "%token FIRST A LETTER\n%%\ns: FIRST A LETTER ;\n");
    let rows = rows(
        &scratch
            .run("lex-phase text --language g --trace")
            .exits(0)
            .errors,
    );
    for start in [
        "1:1 `ab` FIRST (line 2) A (line 3): a later rule; LETTER (line 4): only `a`",
        "1:4 `a` A (line 3) LETTER (line 4): only `a`",
    ] {
        assert!(
            rows.iter().any(|row| row.starts_with(start)),
            "no {start} in {rows:#?}"
        );
    }
}
