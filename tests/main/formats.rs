//! The phase files: each format, malformed ones, deep ones, and those of earlier versions.

use grading::compare::rewrite;
use phasekit::{Format, Source};
use serde_json::Value;

use crate::support::{SUM, Scratch, program};

#[test]
fn the_format_comes_from_the_flag_then_the_extension() {
    let scratch = Scratch::with("p.z99", SUM);
    for (arguments, start) in [
        ("t.json", "{"),
        ("t.ron", "#![enable(implicit_some)]\n("),
        ("t", "#![enable(implicit_some)]\n("),
        ("t.ron --format json", "{"),
    ] {
        scratch
            .run(&format!("lex-phase p.z99 -o {arguments}"))
            .exits(0);
        assert!(
            scratch
                .read(arguments.split(' ').next().unwrap())
                .starts_with(start),
            "{arguments}"
        );
    }
    scratch
        .run("parse-phase t.ron --format text")
        .exits(0)
        .shows("statementList");
}

#[test]
fn drawings_of_a_tree_keep_tokens_as_text() {
    let scratch = Scratch::with("p.z99", program("if a <> b then a = 1; fi;"));
    scratch
        .run("lex-phase p.z99 | parse-phase --format dot")
        .exits(0)
        .shows("digraph")
        .shows("branchStatement");
    let svg = scratch
        .run("lex-phase p.z99 | parse-phase --format svg")
        .exits(0)
        .shows("</svg>")
        .shows("&lt;&gt;");
    assert!(!svg.output.contains("<>"));
}

#[test]
fn a_malformed_file_gets_its_place_and_cause() {
    let cases = [
        (
            "(tokens: [\n  (kind: \"Ident\" text: \"a\")])",
            "f:2:",
            "RON",
        ),
        ("{\"tokens\": [\n  {\"kind\": }]}", "f:2:12", "JSON"),
        (
            "(tokens: [\n  (kind: \"Ident\", txt: \"a\")])",
            "f:2:",
            "`text`?",
        ),
        ("{\n\"tokns\": []}", "f:2:", "`tokens`?"),
        (
            "(tokens: [(kind: \"Ident\")])",
            "f:1:",
            "missing field `text`",
        ),
        ("(format: 2, lexemes: [])", "`f`", "newer"),
        ("", "`f`", "empty"),
    ];
    for (content, place, cause) in cases {
        Scratch::with("f", content)
            .run("parse-phase f")
            .exits(2)
            .says(place)
            .says(cause);
    }
}

#[test]
fn a_sum_of_a_thousand_terms_passes_every_phase() {
    let scratch = Scratch::with(
        "p.z99",
        program(&format!("a = {}; write(a);", ["1"; 1000].join(" + "))),
    );
    for format in ["ron", "json"] {
        let phases = ["lex-phase p.z99", "parse-phase", "rpn-phase"]
            .map(|phase| format!("{phase} --format {format}"));
        scratch
            .run(&format!("{} | exec-phase", phases.join("|")))
            .prints("1000\n");
    }
}

#[test]
fn records_of_ron_may_have_names() {
    let code = r#"RpnFile(
        constants: [Constant(text: "7", type: "int")],
        code: [Item(kind: "constant", word: "7"), Item(kind: "operator", word: "write")],
    )"#;
    Scratch::new().feed("exec-phase", code).prints("7\n");
}

/// The samples are frozen: students' programs write these files, so they are never regenerated.
#[test]
fn files_of_format_1_are_still_read() {
    let scratch = Scratch::with("input", "3");
    scratch.copy("tests/formats/1");
    let exec = "exec-phase --input input";
    for format in ["ron", "json"] {
        let sample = |kind| format!("tests/formats/1/sample.{kind}.{format}");
        scratch
            .run(&format!(
                "parse-phase {} | rpn-phase | {exec}",
                sample("tokens")
            ))
            .prints("1.5\n");
        scratch
            .run(&format!("rpn-phase {} | {exec}", sample("tree")))
            .prints("1.5\n");
        scratch
            .run(&format!("{exec} {}", sample("rpn")))
            .prints("1.5\n");
        scratch
            .run(&format!("{exec} {}", sample("faulty")))
            .exits(1)
            .says("faulty.z99:4:3");
        let run = Source::open(scratch.path(&sample("run"))).unwrap();
        assert!(
            rewrite(&run, Format::Ron)
                .unwrap()
                .contains(r#"(name: "x", type: "real", value: "1.5")"#)
        );
    }
    scratch
        .run(&format!("{exec} tests/formats/1/sample.postfix"))
        .prints("1.5\n");
}

#[test]
fn the_tables_and_settings_of_format_1_are_still_read() {
    let scratch = Scratch::new();
    scratch.copy("tests/formats/1/richer");
    for language in ["calc", "ls", "methan0l", "pascal"] {
        let sample = format!("tests/formats/1/richer/{language}");
        scratch
            .run(&format!("exec-phase {sample}.rpn.ron"))
            .prints(&scratch.read(&format!("{sample}.out")));
    }
}

/// It has every setting, and nearly every piece of the templates' notation.
#[test]
fn a_language_and_fixtures_of_format_1_are_still_read() {
    let scratch = Scratch::new();
    scratch.copy("tests/formats/1");
    scratch
        .run("phasekit test tests/formats/1/language --language tests/formats/1/language/toy")
        .prints("3 passed, 0 failed\n");
    scratch
        .run("phasekit test tests/formats/1/assignment")
        .prints("2 passed, 0 failed\n");
}

/// The submission answers each case as if it were the sample, and so fails the hidden one.
#[test]
#[cfg(unix)]
fn an_assignment_and_a_submission_of_format_1_give_a_gradebook_of_the_same_columns() {
    let scratch = Scratch::new();
    scratch.copy("tests/formats/1");
    let frozen = |name: &str| scratch.read(&format!("tests/formats/1/{name}"));
    for name in ["sample.tokens.json", "sample.tree.json", "sample.postfix"] {
        scratch.write(&format!("submission/{name}"), frozen(name));
    }
    scratch.write("submission/sample.out", "1.5\n");
    scratch.write("submission/submission.ron", frozen("submission.ron"));
    scratch
        .run("phasekit grade tests/formats/1/assignment submission --trust --csv marks.csv")
        .exits(0);
    // The columns are frozen, and the marks are those of today's scheme.
    let gradebook = frozen("marks.csv");
    let columns = gradebook.lines().next().unwrap();
    let expected = format!("{columns}\nsubmission,12.77,20,0,0,4.77,8\n");
    assert_eq!(scratch.read("marks.csv"), expected);
}

#[test]
fn the_report_on_a_grammar_keeps_the_fields_of_format_1() {
    let scratch = Scratch::with("sum.y", include_str!("../formats/1/sum.y"));
    let report = scratch.run("phasekit grammar sum.y --format json").output;
    let [frozen, found] = [include_str!("../formats/1/sum.report.json"), &report]
        .map(|text| serde_json::from_str(text).unwrap());
    assert_has_fields(&frozen, &found);
}

/// Fields may be added, and texts reworded.
fn assert_has_fields(frozen: &Value, found: &Value) {
    match frozen {
        Value::Object(fields) => {
            (fields.iter()).for_each(|(name, field)| assert_has_fields(field, &found[name]));
        }
        Value::Array(items) => {
            (items.iter().zip(0..)).for_each(|(item, at)| assert_has_fields(item, &found[at]));
        }
        Value::String(text) => assert!(found.is_string(), "{found} in place of {text:?}"),
        _ => assert_eq!(found, frozen),
    }
}
