//! Methan0l's RPN: what the translator refuses, what the verifier refuses, and how it is marked.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Scratch, files_in, project};

const PROGRAM: &str = "scale = fun: n, by => 2 -> n * by
for: (i, 1..9) {
    try: { if: i > 3 break! } catch: e <% e
    <% scale(i) - 1 :: \"!\"
}
";

/// A dynamic RPN file with no header and no positions, whose label `l0` stands at `address`.
fn file(code: &str, address: u32) -> String {
    let item = |word: &str| {
        let kind = match word {
            "a" | "b" => "variable",
            "nil" | "true" | "0" | "1" | "2" | "-1" => "constant",
            "l0" => "label",
            _ => "operator",
        };
        json!({"kind": kind, "word": word})
    };
    let file = json!({
        "settings": {"scope": "dynamic"},
        "identifiers": [],
        "constants": [],
        "labels": [{"name": "l0", "address": address}],
        "code": code.split_whitespace().map(item).collect::<Value>(),
    });
    file.to_string()
}

#[test]
fn a_bare_file_runs() {
    let code = file("2 a -> 1 += drop a print 0 truth print nil return", 0);
    Scratch::new().feed("exec-phase", code).prints("3\nfalse\n");
}

#[test]
fn a_setting_that_would_be_ignored_is_refused() {
    let code = file("nil return", 0).replace(r#""scope""#, r#""division":"floor","scope""#);
    let ran = Scratch::new().feed("exec-phase", code);
    ran.exits(1).says("no other setting");
}

#[test]
fn misshapen_code_is_refused_with_its_cause() {
    let faults = [
        ("", 0, "runs off the end"),
        ("1 print", 0, "runs off the end"),
        ("1 + return", 0, "the stack is empty"),
        ("a 1 = return", 0, "`value place ->`"),
        ("1 prnit", 0, "`print`?"),
        ("1 2 -> return", 0, "needs a place"),
        ("1 a list return", 0, "needs a count"),
        ("-1 list return", 0, "needs a count"),
        ("l0 return", 0, "needs a value"),
        ("a fun return", 0, "needs a routine"),
        ("l0 Jump", 2, "outside this routine"),
        ("1 l0 Jump", 0, "0 and 1 operand"),
        ("enter l0 Jump", 0, "different frames"),
        ("leave nil return", 0, "nothing to close"),
        ("enter l0 try leave nil return", 5, "inner handler"),
        ("1 l0 try drop nil return", 5, "since `try`"),
        ("0 0 a b 2 a class nil return", 0, "at most one base"),
    ];
    for (code, address, cause) in faults {
        let ran = Scratch::new().feed("exec-phase --max-steps 1000", file(code, address));
        assert_eq!(ran.exits(1).says(cause).output, "");
    }
}

#[test]
fn every_target_that_is_no_place_is_reported() {
    let text = "a + 1 = 2\n3++\n%> -a\n\"a\" += 1\nx = 1; [x] := 2\n";
    let ran = Scratch::with("p.mt0", text)
        .run("phasekit run p.mt0")
        .exits(1);
    assert_eq!(
        ran.errors.matches("not-a-place").count(),
        5,
        "{}",
        ran.errors
    );
}

#[test]
fn damaged_code_never_crashes_the_machine() {
    let mut random = fastrand::Rng::with_seed(7);
    let scratch = Scratch::new();
    let programs = files_in(&project().join("fixtures/methan0l"), "mt0");
    for path in programs.iter().step_by(6) {
        scratch.write("p.mt0", fs::read(path).unwrap());
        let written = scratch.run("lex-phase p.mt0 | parse-phase | rpn-phase --format json");
        let Ok(mut file) = serde_json::from_str::<Value>(&written.output) else {
            continue;
        };
        let Some(code) = file["code"].as_array_mut().filter(|code| !code.is_empty()) else {
            continue;
        };
        let [one, other] = [(); 2].map(|()| random.usize(..code.len()));
        code[one] = code[other].clone();
        let ran = scratch.feed("exec-phase --max-steps 20000 --no-files", file.to_string());
        assert!(
            ran.code.is_some() && !ran.errors.contains("panicked"),
            "{path:?}: {}",
            ran.errors
        );
    }
}

#[test]
fn answers_are_marked_in_every_form() {
    let scratch = Scratch::with("lab/scale.mt0", PROGRAM);
    scratch
        .run("phasekit run lab/scale.mt0 --keep class/correct")
        .exits(0);
    scratch.write("scale.mt0", PROGRAM.replace("- 1", "+ 1"));
    scratch
        .run("phasekit run scale.mt0 --keep class/wrong-sign")
        .exits(0);
    scratch
        .run("phasekit grade lab --class class --csv marks.csv")
        .exits(0);
    let marks = scratch.read("marks.csv");
    assert!(
        marks.contains("correct,100") && !marks.contains("wrong-sign,100"),
        "{marks}"
    );

    let translate = "lex-phase lab/scale.mt0 | parse-phase | rpn-phase";
    let postfix = scratch.run(&format!("{translate} --format postfix")).output;
    scratch.write(
        "relabelled.postfix",
        postfix.replace("l0", "done").replace("l1", "caught"),
    );
    scratch.write(
        "rescoped.rpn.ron",
        scratch.run(translate).output.replace("by#2", "default"),
    );
    for answer in ["relabelled.postfix", "rescoped.rpn.ron"] {
        scratch
            .run(&format!("phasekit check lab/scale.mt0 {answer}"))
            .exits(0);
    }
}

#[cfg(unix)]
#[test]
fn a_mistake_in_a_translator_is_hunted_down() {
    let scratch = Scratch::with("lab/sum.mt0", "a = 7\n<% a + 2\n");
    let ours = crate::support::binaries().join("rpn-phase");
    let script = format!(
        "'{}' \"$1\" --format json | sed 's/\"u-\"/\"~\"/'",
        ours.display()
    );
    scratch.write("student/rpn-phase.sh", script);
    scratch
        .run("phasekit grade lab student --trust --phases rpn --hunt")
        .exits(0)
        .shows("differs from the reference on this program")
        .shows("`u-`");
}

#[cfg(unix)]
#[test]
fn a_students_machine_finds_the_modules_of_a_case() {
    let scratch = Scratch::with("lab/greet.mt0", "import: \"lib/words\"\n<% greeting\n");
    scratch.write("lab/lib/words.mt0", "greeting = \"hello\"\n");
    scratch.write("lab/greet.out", "hello\n");
    scratch
        .run("phasekit test lab")
        .prints("1 passed, 0 failed\n");
    scratch.write(
        "student/exec-phase.sh",
        "cut -d '\"' -f 2 \"${1%/*}/lib/words.mt0\"",
    );
    scratch
        .run("phasekit grade lab student --trust --phases exec --csv marks.csv")
        .exits(0);
    assert!(scratch.read("marks.csv").contains("student,100"));
}
