//! Phase files that pass through a student's own types, and through other libraries.

use std::fs;

use grading::compare::{phase_files, rewrite};
use phasekit::{Format, Source};
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::Serialize;

use crate::support::{Scratch, program, project};

#[allow(dead_code, reason = "the example has a `main` of its own")]
#[path = "../../course-notes/examples/own_types.rs"]
mod example;

/// `value` in each way that `ron` and `serde_json` offer.
fn spellings(value: &impl Serialize) -> Vec<String> {
    let ron = ron::Options::default().without_recursion_limit();
    let mut texts = vec![
        serde_json::to_string(value).unwrap(),
        serde_json::to_string_pretty(value).unwrap(),
        ron.to_string(value).unwrap(),
    ];
    for has_names in [false, true] {
        for extensions in [
            Extensions::empty(),
            Extensions::IMPLICIT_SOME,
            Extensions::UNWRAP_VARIANT_NEWTYPES,
        ] {
            let layout = PrettyConfig::new().struct_names(has_names);
            texts.push((ron.to_string_pretty(value, layout.extensions(extensions))).unwrap());
        }
    }
    texts
}

#[track_caller]
fn assert_means(theirs: &str, ours: &str) {
    let [theirs_read, ours_read] = [theirs, ours].map(|text| {
        rewrite(&Source::new("f", text), Format::Json).unwrap_or_else(|error| panic!("{error}"))
    });
    assert_eq!(theirs_read, ours_read, "{theirs}");
}

#[test]
fn the_manual_shows_the_example() {
    let read = |name| fs::read_to_string(project().join("course-notes").join(name)).unwrap();
    assert!(read("file-formats.md").contains(&read("examples/own_types.rs")));
}

#[test]
fn plain_types_read_each_file_and_write_one_that_we_read() {
    let phases = ["lex-phase p.z99", "parse-phase", "rpn-phase", "exec-phase"];
    for statements in ["a = 2; if a > 1 then write(a * (3 + 4)); fi;", "a = ;"] {
        let scratch = Scratch::with("p.z99", program(statements));
        for count in 1..=phases.len() {
            let pipeline = phases[..count].join("|");
            let [ron, json] = ["ron", "json"]
                .map(|format| scratch.run(&format!("{pipeline} --format {format}")).output);
            let files: [example::PhaseFile; 2] = [
                ron::from_str(&ron).unwrap(),
                serde_json::from_str(&json).unwrap(),
            ];
            for theirs in files.iter().flat_map(spellings) {
                let [expected, actual] = [&ron, &theirs].map(|text| Source::new("f", text));
                assert_eq!(phase_files(&expected, &actual).unwrap(), None, "{theirs}");
            }
        }
    }
}

#[test]
fn a_kind_may_be_a_variant_of_an_enum() {
    #[derive(Clone, Copy, Serialize)]
    enum Kind {
        Ident,
        None,
        Operator,
        Parse,
        #[serde(rename = "statementList")]
        StatementList,
    }
    #[derive(Serialize)]
    struct Token {
        kind: Kind,
        text: &'static str,
    }
    #[derive(Serialize)]
    struct Branch {
        rule: Option<Kind>,
        children: Vec<Token>,
    }
    #[derive(Serialize)]
    struct Item {
        kind: Kind,
        word: &'static str,
    }
    #[derive(Serialize)]
    struct Fault {
        phase: Kind,
        expected: Vec<Kind>,
    }
    #[derive(Serialize)]
    #[serde(untagged)]
    enum File {
        Tree { tree: Branch },
        Rpn { code: Vec<Item>, errors: Vec<Fault> },
    }
    let tree = Branch {
        rule: Some(Kind::StatementList),
        children: [Kind::Ident, Kind::None]
            .map(|kind| Token { kind, text: "a" })
            .into(),
    };
    let code = vec![Item {
        kind: Kind::Operator,
        word: "+",
    }];
    let errors = vec![Fault {
        phase: Kind::Parse,
        expected: vec![Kind::Ident, Kind::None],
    }];
    for (file, ours) in [
        (
            File::Tree { tree },
            r#"(tree: (rule: "statementList", children: [
                (kind: "Ident", text: "a"), (kind: "None", text: "a")]))"#,
        ),
        (
            File::Rpn { code, errors },
            r#"(code: [(kind: "operator", word: "+")],
                errors: [(phase: "parse", expected: ["Ident", "None"])])"#,
        ),
    ] {
        for theirs in spellings(&file) {
            assert_means(&theirs, ours);
        }
    }
}

#[test]
fn null_stands_for_any_optional_field() {
    let theirs = r#"{"format": null, "language": null, "tokens": null, "tree": null,
        "source": {"name": null, "encoding": null, "text": null},
        "errors": [{"phase": null, "code": null, "message": null, "line": 3, "column": null,
            "length": null, "expected": null, "hint": null, "notes": [{"line": null}]}],
        "settings": {"scope": null, "strict_numbers": null, "numbers": {"exponent": null}},
        "types": [{"name": "t", "kind": "set", "of": null, "members": null}],
        "scopes": [{"name": "s", "level": null, "parent": null}], "labels": null,
        "identifiers": [{"name": "a", "type": "int", "mode": null}], "steps": null,
        "code": [{"kind": "variable", "word": "a", "id": null, "line": null}]}"#;
    let ours = r#"(errors: [(line: 3, notes: [()])], types: [(name: "t", kind: "set")],
        scopes: [(name: "s")], identifiers: [(name: "a", type: "int")],
        code: [(kind: "variable", word: "a")])"#;
    assert_means(theirs, ours);
}

#[test]
fn what_gson_writes_is_read() {
    let theirs = r#"{"format":1.0,"source":{"encoding":"UTF-8"},
        "labels":[{"name":"l0","address":1.0}],
        "code":[{"kind":"OPERATOR","word":"\u003d","line":1.2E7}]}"#;
    let ours = r#"(labels: [(name: "l0", address: 1)],
        code: [(kind: "operator", word: "=", line: 12000000)])"#;
    assert_means(theirs, ours);
}
