//! RPN that a student wrote: a bare file, the blackboard form, and the faults of each.

use serde_json::{Value, json};

use crate::support::{Scratch, files_in, project};

/// An RPN file with no header and no positions, whose label `l0` stands at `address`.
fn file(code: &str, address: u32) -> String {
    let item = |word: &str| {
        let kind = match word {
            "a" | "b" => "variable",
            "1" | "2" | "true" => "constant",
            "l0" | "l1" => "label",
            _ => "operator",
        };
        json!({"kind": kind, "word": word})
    };
    let file = json!({
        "identifiers": [{"name": "a", "type": "int"}],
        "constants": [{"text": "1", "type": "int"}, {"text": "true", "type": "bool"}],
        "labels": [{"name": "l0", "address": address}],
        "code": code.split(' ').map(item).collect::<Value>(),
    });
    file.to_string()
}

#[test]
fn a_bare_file_runs() {
    Scratch::new()
        .feed("exec-phase", file("a 1 1 + = true l0 JF a write", 10))
        .prints("2\n");
}

#[test]
fn a_fault_names_its_item_and_nothing_runs() {
    let faults = [
        ("1 +", 6, "`+`"),
        ("l1 Jump", 5, "`l1`"),
        ("1", 5, "`1`"),
        ("a wirte", 6, "`write`?"),
        ("b write", 5, "`b`"),
        ("a true =", 7, "`=`"),
        ("1 1 =", 7, "`=`"),
        ("true 1 JF", 7, "`JF`"),
    ];
    for (code, address, named) in faults {
        let ran = Scratch::new().feed("exec-phase", file(&format!("a 1 = a write {code}"), 0));
        let ran = ran.exits(1).says(&format!("item {address}")).says(named);
        assert_eq!(ran.output, "");
    }
}

#[test]
fn a_label_beyond_the_code_is_refused() {
    Scratch::new()
        .feed("exec-phase", file("l0 Jump", 3))
        .exits(1)
        .says("`l0`");
}

#[test]
fn the_blackboard_form_runs() {
    let scratch = Scratch::new();
    scratch
        .feed("exec-phase", "x 1 2 / = x write")
        .prints("0.5\n");
    scratch
        .feed(
            "exec-phase",
            "k 1 = k write k k 1 + = k 3 < l0 JF l1 Jump\nl0=17 l1=3\n",
        )
        .prints("1\n2\n");
    scratch
        .feed("exec-phase", "x 1 + +")
        .exits(1)
        .says("item 3")
        .says("`+`");
}

#[test]
fn our_own_blackboard_form_is_read_back() {
    let programs = files_in(&project().join("fixtures/z99"), "postfix");
    let nested: Vec<_> = programs
        .iter()
        .filter(|path| {
            path.file_name()
                .unwrap()
                .to_string_lossy()
                .starts_with("nested")
        })
        .collect();
    assert!(!nested.is_empty());
    for path in nested {
        let output = std::fs::read_to_string(path.with_extension("out")).unwrap();
        Scratch::new()
            .feed("exec-phase", std::fs::read(path).unwrap())
            .prints(&output);
    }
}
