//! All of `fixtures/`, and `phasekit test` itself.

use crate::support::{SUM, Scratch, program, project};

#[test]
fn every_fixture_passes() {
    let result = Scratch::new()
        .command("phasekit test")
        .current_dir(project())
        .output()
        .unwrap();
    let report = [result.stdout, result.stderr].concat();
    assert!(
        result.status.success(),
        "{}",
        String::from_utf8_lossy(&report)
    );
}

#[test]
fn each_kind_of_expectation_can_fail_and_be_blessed() {
    let wrong = [
        ("out", "8\n", "-8\n    +7"),
        ("out", "7\r\n", "-7\\r"),
        ("err", "exec 4\n", "+(no error)"),
        ("kinds", "Program Var", "word 2"),
        ("postfix", "a 1 2 + 3 * = a write", "+a 1 2 3 * +"),
        ("tokens.ron", "(tokens: [])", "\"Program\""),
        (
            "tree.json",
            r#"{"tree": {"rule": "program", "children": []}}"#,
            "declareList",
        ),
        ("rpn.ron", "", "--bless"),
        ("rpn.json", "{", "p.rpn.json:1"),
        ("run.ron", "(output: \"7\\n\")", "value: \"7\""),
    ];
    for (extension, content, shown) in wrong {
        let scratch = Scratch::with("fixtures/deep/p.z99", SUM);
        let path = format!("fixtures/deep/p.{extension}");
        scratch.write("fixtures/deep/p.out", "7\n");
        scratch.write(&path, content);
        scratch
            .run("phasekit test")
            .exits(1)
            .shows(&path)
            .shows(shown)
            .shows("0 passed, 1 failed");
        let verb = if extension == "err" {
            "removed"
        } else {
            "wrote"
        };
        scratch
            .run("phasekit test --bless")
            .prints(&format!("{verb} {path}\n1 passed, 0 failed\n"));
        scratch.run("phasekit test").prints("1 passed, 0 failed\n");
    }
}

#[test]
fn blessing_gives_a_bare_program_its_results() {
    let scratch = Scratch::with("p.z99", program("read(a); write(a);\na = a / 0;"));
    scratch.write("p.in", "3");
    scratch.run("phasekit test .").exits(1).shows("+exec 5");
    scratch.run("phasekit test . --bless").exits(0);
    assert_eq!(
        [scratch.read("p.out"), scratch.read("p.err")],
        ["3\n", "exec 5\n"]
    );
}

#[test]
fn steps_paths_layout_and_absent_positions_are_not_compared() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.out", "7\n");
    let run = r#"(language: "elsewhere/z99", source: (name: "other.z99"), steps: 1,
        output: "7\n", variables: [(name: "a", type: "int", value: "7")])"#;
    scratch.write("p.run.ron", run);
    let tokens = scratch.run("lex-phase p.z99 --format json").output;
    scratch.write(
        "p.tokens.json",
        tokens.replace("\"line\": 4", "\"line\": 9"),
    );
    scratch.run("phasekit test .").exits(1).shows("line: 9");

    let mut tokens: serde_json::Value = serde_json::from_str(&tokens).unwrap();
    for token in tokens["tokens"].as_array_mut().unwrap() {
        token
            .as_object_mut()
            .unwrap()
            .retain(|field, _| field == "kind" || field == "text");
    }
    scratch.write("p.tokens.json", tokens.to_string());
    scratch
        .run("phasekit test . --bless")
        .prints("1 passed, 0 failed\n");
    assert_eq!(scratch.read("p.run.ron"), run);
}

#[test]
fn a_filter_chooses_fixtures_and_finding_none_is_a_failure() {
    let scratch = Scratch::with("good.Z99", program("a = 1;"));
    scratch.write("bad.z99", "?");
    scratch.write("lib/module.z99", "?");
    scratch
        .run("phasekit test .")
        .exits(1)
        .shows("1 passed, 1 failed");
    scratch
        .run("phasekit test . --filter good")
        .prints("1 passed, 0 failed\n");
    scratch
        .run("phasekit test good.Z99")
        .prints("1 passed, 0 failed\n");
    scratch
        .run("phasekit test . --filter module")
        .exits(2)
        .says("no fixture");
    Scratch::new()
        .run("phasekit test .")
        .exits(2)
        .says("no fixture");
}

#[test]
fn an_expectation_without_a_program_is_a_failure() {
    let scratch = Scratch::with("p.z99", program("a = 1;"));
    scratch.write("q.tree.ron", "");
    scratch
        .run("phasekit test .")
        .exits(1)
        .shows("q.tree.ron has no program");
}

#[test]
fn a_language_of_ones_own_finds_programs_by_its_extension() {
    let scratch = Scratch::with("cases/p.mine", SUM.replace("write", "print"));
    scratch.write("cases/p.out", "7\n");
    scratch.copy("grammar");
    scratch.write(
        "mine.l",
        scratch
            .read("grammar/z99.l")
            .replace("write \"", "print \""),
    );
    scratch.write("mine.y", scratch.read("grammar/z99.y"));
    scratch.write(
        "mine.ron",
        scratch
            .read("grammar/z99.ron")
            .replace("\"z99\"", "\"mine\""),
    );
    scratch
        .run("phasekit test cases --language mine")
        .prints("1 passed, 0 failed\n");
}
