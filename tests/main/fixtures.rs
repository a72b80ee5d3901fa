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
        ("out", "7\r", "-7\\r"),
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
        ["3\n", "exec 5 division-by-zero\n"]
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

#[test]
fn an_out_file_may_be_saved_as_windows_saves_it() {
    let scratch = Scratch::with("p.pas", "begin writeln(7); writeln end.");
    let saved: [&[u8]; 3] = [
        b"7\r\n\r\n",
        b"\xEF\xBB\xBF7\n\n",
        b"\xFF\xFE7\0\r\0\n\0\r\0\n\0",
    ];
    for content in saved {
        scratch.write("p.out", content);
        for command in ["phasekit test .", "phasekit test . --bless"] {
            scratch.run(command).prints("1 passed, 0 failed\n");
        }
    }
    scratch.write("p.pas", "begin writeln(7, #13) end.");
    scratch.write("p.out", "7\n");
    scratch.run("phasekit test .").exits(1).shows("+7\\r");
}

#[test]
fn blessing_spares_the_output_of_a_program_that_lacks_its_input() {
    for (name, text, cause) in [
        (
            "p.pas",
            "begin assign(input, 'input.txt'); reset(input) end.",
            "input.txt",
        ),
        (
            "p.pas",
            "var a: integer; begin read(a); writeln(a) end.",
            "p.in",
        ),
        (
            "p.pas",
            "uses sysutils; begin if fileexists('a') then writeln(5) end.",
            "printed nothing",
        ),
        ("p.mt0", "<% File@read_contents(\"input.txt\")", "input.txt"),
    ] {
        let scratch = Scratch::with(name, text);
        scratch.write("p.out", "5\n");
        scratch.run("phasekit test . --bless").exits(1).shows(cause);
        assert_eq!(scratch.read("p.out"), "5\n");
        assert!(!scratch.path("p.err").exists());
    }
}

#[test]
fn an_expectation_of_two_programs_is_not_blessed() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.pas", "begin writeln(3) end.");
    scratch.write("p.out", "7\n");
    for command in ["phasekit test . --bless", "phasekit test p.pas --bless"] {
        scratch.run(command).exits(1).shows("p.z99` too");
        assert_eq!(scratch.read("p.out"), "7\n");
    }
}

#[test]
fn an_err_file_may_hold_the_code_and_blessing_writes_it() {
    let scratch = Scratch::with("p.z99", program("a = 1"));
    scratch.run("phasekit test . --bless").exits(0);
    assert_eq!(scratch.read("p.err"), "parse 5 missing-token\n");
    scratch.write("p.err", "parse 5\r\n");
    (scratch.run("phasekit test . --bless")).prints("1 passed, 0 failed\n");
    for wrong in ["parse 5 overflow", "parse", "parse 5 missing-token too"] {
        scratch.write("p.err", wrong);
        scratch
            .run("phasekit test .")
            .exits(1)
            .shows("+parse 5 missing-token");
    }
}

#[test]
fn a_junit_report_is_written_whatever_the_verdicts() {
    let scratch = Scratch::with("f/a&b.z99", SUM);
    scratch.write("f/a&b.out", "7\n");
    scratch.run("phasekit test f --junit out/r.xml").exits(0);
    assert!(
        scratch
            .read("out/r.xml")
            .contains(r#"<testcase name="f/a&amp;b.z99" classname="f"/>"#)
    );
    scratch.write("f/a&b.out", "<8>\x01\n");
    scratch.write("f/a&b.2.out", "");
    scratch.write("f/stray.out", "");
    scratch.run("phasekit test f --junit out/r.xml").exits(1);
    let report = scratch.read("out/r.xml");
    for part in [
        r#"tests="3" failures="2" errors="1""#,
        "-&lt;8&gt;\\u{1}",
        r#"type="no-program""#,
    ] {
        assert!(report.contains(part), "{report}");
    }
    scratch.run("phasekit test f --junit f/a&b.z99").exits(2);
    assert_eq!(scratch.read("f/a&b.z99"), SUM);
}

#[test]
fn a_new_language_declares_its_conflicts() {
    let scratch = Scratch::new();
    for (origin, count) in [
        ("z99", 0),
        ("calc", 0),
        ("ls", 0),
        ("pl0", 0),
        ("basic", 0),
        ("c", 0),
        ("tiger", 0),
        ("lox", 0),
        ("scheme", 0),
        ("ml", 0),
        ("pascal", 1),
    ] {
        let name = format!("my{origin}");
        scratch
            .run(&format!("phasekit new language {name} --from {origin}"))
            .exits(0);
        let grammar = scratch.read(&format!("{name}/{name}.y"));
        let declared = grammar.lines().filter(|line| line.starts_with("%expect "));
        assert_eq!(Vec::from_iter(declared), [format!("%expect {count}")]);
        scratch
            .run(&format!("phasekit test {name} --language {name}"))
            .prints("1 passed, 0 failed\n");
        assert!(
            scratch
                .read(&format!("{name}/.gitattributes"))
                .contains("fixtures/** -text")
        );
    }
}

#[test]
fn conflicts_other_than_the_declared_ones_fail() {
    let scratch = Scratch::new();
    scratch.run("phasekit new language mine").exits(0);
    let grammar = scratch.read("mine/mine.y");
    let shift =
        r#"statement: "Write" "Ident" { $2 write } | "Write" "Ident" "Semi" "Semi" { $2 write } ;"#;
    let reduce = r#"statement: one | other ; one: "Write" "Ident" { $2 write } ; other: "Write" "Ident" { $2 write } ;"#;
    for (declared, added, failure) in [
        ("%expect 1", "", "0 shift/reduce conflicts, but declares 1"),
        (
            "%expect 0",
            shift,
            "1 shift/reduce conflict, but declares 0",
        ),
        ("%expect 1", shift, ""),
        ("", shift, ""),
        (
            "%expect-rr 0",
            shift,
            "1 shift/reduce conflict, but declares 0",
        ),
        ("%expect-rr 1", reduce, ""),
        (
            "%expect 0",
            reduce,
            "1 reduce/reduce conflict, but declares 0",
        ),
    ] {
        scratch.write(
            "mine/mine.y",
            grammar.replace("%expect 0", declared) + added,
        );
        let ran = scratch.run("phasekit test mine --language mine");
        ran.exits(i32::from(!failure.is_empty())).shows(failure);
    }
    scratch
        .run("phasekit new language copy --from mine")
        .exits(0);
    assert!(scratch.read("copy/copy.y").contains("%expect-rr 1\n"));
    scratch.run("phasekit test copy --language copy").exits(0);
}

#[test]
fn coverage_lists_what_no_fixture_reaches_and_counts_faulty_ones() {
    let scratch = Scratch::with("p.z99", SUM);
    let missed = || {
        scratch
            .run("phasekit test . --bless --coverage")
            .exits(0)
            .output
    };
    let (token, production) = ("token Read `read`", ": 'read' '(' identList ')'");
    let before = missed();
    assert!(
        before.contains(token) && before.contains(production),
        "{before}"
    );
    assert!(!before.to_lowercase().contains("write"), "{before}");
    scratch.write("q.z99", program("read(a); a = = 1;"));
    let after = missed();
    assert!(!after.to_lowercase().contains("read"), "{after}");

    scratch.write("r.pas", "begin while false do end.");
    scratch.write("s.mt0", "<% 1");
    let all = missed();
    for part in [
        "pascal: the fixtures",
        "methan0l: the fixtures",
        "token Repeat",
    ] {
        assert!(all.contains(part), "{all}");
    }
    let pascal = all.split("pascal:").nth(1).unwrap().split("z99:").next();
    assert!(!pascal.unwrap().contains("While"), "{all}");
}
