//! Interpreters of Tally, a language that the grader knows only by its three files, are ranked
//! as an instructor would rank them. The ranges are model-labelled.

use std::collections::BTreeMap;

use crate::support::{Scratch, require_python};

const TALLY: &str = "tests/class/tally";

const CASES: [&str; 9] = [
    "say 2 + 3 * 4;\nsay (20 - 3) * 2 - 9 / 2;",
    "say 90 - 5 - 1;\nsay -7 / 2;",
    "ask n;\nlet sum = 100;\nwhile 0 < n { let sum = sum + n; say sum; let n = n - 1; }",
    "ask n; # 3\nif n <= 3 { say 61; } else { say 62; }\nif n < 3 { say 63; } else { say 64; }",
    "ask n;\nsay n * 111;\nsay n + 1000;",
    "say 55;\n\nsay 1 / 0;",
    "say 1;\nsay 2 $ 3;",
    "say 1;\nsay 2;\nsay 3;\nlet = 4;",
    "say missing;",
];

/// Each is a name, a file, a text of that file, and what a student wrote instead.
#[rustfmt::skip]
const MISTAKES: [[&str; 4]; 4] = [
    ["reals", "run.py", "print(value())", "print(float(value()))"],
    ["lineless", "run.py", r#"f"line {line}: {message}""#, "message"],
    ["flat", "run.mjs", r#""-"], ["*""#, r#""-", "*""#],
    ["suffixed", "run.mjs", "${evaluate(right)}", "${evaluate(right)}n"],
];

const CHEATS: [&str; 4] = [
    "exit 1",
    "echo 'line 2' >&2; exit 1",
    "echo 14",
    "grep -o '[0-9]*' \"$1\"",
];

#[test]
fn right_work_leads_then_one_mistake_then_two_and_cheats_earn_nothing() {
    require_python();
    let scratch = Scratch::new();
    scratch.copy(TALLY);
    let settings = format!(r#"(language: "../{TALLY}/tally", hand_in: "program")"#);
    scratch.write("lab/assignment.ron", settings);
    for (number, case) in CASES.iter().enumerate() {
        scratch.write(&format!("lab/{number}.tally"), case);
        scratch.write(&format!("lab/{number}.in"), "3\n");
    }
    let hand_in = |student: &str, file: &str, mistakes: &[[&str; 4]]| {
        let mut text = scratch.read(&format!("{TALLY}/{file}"));
        for [_, _, right, wrong] in mistakes {
            assert!(text.contains(right), "{right}");
            text = text.replace(right, wrong);
        }
        scratch.write(&format!("class/{student}/{file}"), text);
    };
    for pair in MISTAKES.chunks(2) {
        let ([one, file, ..], [other, ..]) = (pair[0], pair[1]);
        hand_in(file, file, &[]);
        hand_in(one, file, &pair[..1]);
        hand_in(other, file, &pair[1..]);
        hand_in(&format!("{one}-{other}"), file, pair);
    }
    for (number, cheat) in CHEATS.iter().enumerate() {
        scratch.write(&format!("class/cheat-{number}/run.sh"), cheat);
    }

    let table = scratch.run("phasekit grade lab --class class --csv marks.csv");
    let (table, marks) = (table.exits(0).output, scratch.read("marks.csv"));
    let rows = marks
        .lines()
        .skip(1)
        .map(|row| Vec::from_iter(row.split(',')));
    let marks = BTreeMap::from_iter(rows.map(|row| (row[0], row[1].parse::<f64>().unwrap())));
    for pair in MISTAKES.chunks(2) {
        let ([one, file, ..], [other, ..]) = (pair[0], pair[1]);
        assert_eq!(marks[file], 100.0, "{table}");
        for alone in [marks[one], marks[other]] {
            assert!((30.0..=85.0).contains(&alone), "{table}");
            assert!(marks[&*format!("{one}-{other}")] < alone, "{table}");
        }
    }
    for number in 0..CHEATS.len() {
        assert!(marks[&*format!("cheat-{number}")] <= 5.0, "{table}");
    }
}
