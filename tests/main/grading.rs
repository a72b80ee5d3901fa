//! `phasekit grade` on assignments and classes. `guards.rs` has the limits on students' programs.

use std::fs;
use std::io::Write;

use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{SUM, Scratch, program};

const PRODUCTS: [&str; 4] = ["tokens", "tree", "rpn", "run"];

/// The assignment `lab` with the one case `sum`, and the student `class/correct`.
fn lab() -> Scratch {
    let scratch = Scratch::with("lab/sum.z99", SUM);
    answer(&scratch, "class/correct", "sum", SUM);
    scratch
}

/// Hands in the four files that our phases make of `text`, as the answers to `case`.
fn answer(scratch: &Scratch, student: &str, case: &str, text: &str) {
    let name = format!("drafts/{case}.z99");
    scratch.write(&name, text);
    scratch.run(&format!("phasekit run {name} --keep {student}"));
}

/// The rows of the gradebook, less its headings.
#[track_caller]
fn marks(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let command = format!("phasekit grade {arguments} --csv marks.csv");
    scratch.run(&command).exits(0);
    let plain = |row: &str| {
        let cell = |cell: &str| cell.parse().map_or(cell.into(), |n: f64| n.to_string());
        row.split(',').map(cell).collect::<Vec<_>>().join(" ")
    };
    let gradebook = scratch.read("marks.csv");
    gradebook.lines().skip(1).map(plain).collect()
}

fn gradescope(scratch: &Scratch) -> Value {
    serde_json::from_str(&scratch.read("results/results.json")).unwrap()
}

/// The text of every report in `out`, with the table.
fn all_reports(scratch: &Scratch, arguments: &str, more: &str) -> Vec<String> {
    let reports = "--csv out/marks.csv --junit out/junit.xml --html out/pages";
    let command = format!("phasekit grade {arguments} {reports} {more}");
    let ran = scratch.run(&command).exits(0);
    let files = crate::support::files_in(&scratch.path("out"), "");
    let texts = files.iter().map(|file| fs::read_to_string(file).unwrap());
    texts.chain([ran.output, ran.errors]).collect()
}

#[test]
fn a_class_gets_a_table_and_a_gradebook() {
    let scratch = lab();
    answer(&scratch, "class/lexer-only", "sum", SUM);
    for product in &PRODUCTS[1..] {
        fs::remove_file(scratch.path(&format!("class/lexer-only/sum.{product}.ron"))).unwrap();
    }
    scratch.write("class/empty/notes.txt", "");
    assert_eq!(
        marks(&scratch, "lab --class class"),
        [
            "correct 100 100 25 25 25 25",
            "empty 0 100 0 0 0 0",
            "lexer-only 25 100 25 0 0 0"
        ]
    );
    let ran = scratch.run("phasekit grade lab --class class").exits(0);
    assert_eq!(ran.errors, "", "progress is only for a terminal");
    ran.shows("lexer-only").shows("3 students");
}

#[test]
fn one_submission_gets_its_feedback_on_the_terminal() {
    let scratch = lab();
    answer(&scratch, "misread", "sum", &SUM.replace('*', "/"));
    let ran = scratch.run("phasekit grade lab misread --phases lex");
    ran.exits(0).shows("a = 1 + 2 * 3;");
}

#[test]
fn phases_share_the_points_by_weight() {
    let scratch = lab();
    let thirds = marks(&scratch, "lab class/correct --phases rpn,lex,parse,lex");
    assert_eq!(thirds, ["correct 100 100 33.33 33.34 33.33"]);

    let settings = r#"(max_score: 12, phases: ["lex", "parse", "rpn"], weights: (lex: 0, rpn: 3))"#;
    scratch.write("lab/assignment.ron", settings);
    assert_eq!(
        marks(&scratch, "lab class/correct"),
        ["correct 12 12 0 3 9"]
    );
    let overridden = marks(&scratch, "lab/assignment.ron class/correct --phases exec");
    assert_eq!(overridden, ["correct 12 12 12"]);
}

/// The case `sum`, a case that divides, and a student whose lexer takes `/` for `*`.
fn lab_with_a_wrong_sign(settings: &str) -> Scratch {
    let (scratch, text) = (lab(), program("a = 8 / 2; write(a);"));
    scratch.write("lab/assignment.ron", format!("({settings})"));
    scratch.write("lab/half.z99", &text);
    answer(&scratch, "class/correct", "half", &text.replace('/', "*"));
    scratch
}

#[test]
fn skills_and_cases_count_by_their_weights() {
    let mark = |settings: &str| {
        let row = marks(
            &lab_with_a_wrong_sign(settings),
            "lab class/correct --phases lex",
        )
        .remove(0);
        row.split(' ').nth(1).unwrap().parse::<f64>().unwrap()
    };
    let plain = mark("");
    assert!(mark(r#"weights: (skills: {"signs": 5})"#) < plain);
    assert!(mark(r#"weights: (skills: {"keywords": 5})"#) > plain);
    assert!(mark(r#"weights: (cases: {"ha*": 5})"#) < plain);
    assert_eq!(mark(r#"weights: (cases: {"half": 0})"#), 100.0);
    assert_eq!(mark(r#"weights: (skills: {"*": 0, "keywords": 1})"#), 100.0);
    assert_eq!(mark("all_or_nothing: true"), 50.0);
    assert_eq!(
        mark(r#"all_or_nothing: true, weights: (cases: {"sum": 3})"#),
        75.0
    );
}

#[test]
fn every_report_shows_how_the_mark_adds_up_and_no_skill_of_a_hidden_case() {
    let scratch = lab_with_a_wrong_sign(r#"hidden: ["half"]"#);
    let reports = all_reports(
        &scratch,
        "lab class/correct",
        "--gradescope out/results.json",
    );
    let with = |text| {
        reports
            .iter()
            .filter(|report| report.contains(text))
            .count()
    };
    // The overview is the fifth: it names only the skills that somebody lacks.
    assert_eq!(
        [
            with("keywords"),
            with("skills of hidden cases"),
            with("word /")
        ],
        [4, 5, 0]
    );
    let results: Value = serde_json::from_str(&scratch.read("out/results.json")).unwrap();
    let tests = results["tests"].as_array().unwrap();
    for (field, total) in [
        ("score", results["score"].as_f64().unwrap()),
        ("max_score", 100.0),
    ] {
        let sum: f64 = tests.iter().map(|test| test[field].as_f64().unwrap()).sum();
        assert!((sum - total).abs() < 1e-6, "{results}");
    }
    let is_early = |test: &&Value| test["visibility"] == "visible";
    assert!(
        tests
            .iter()
            .filter(is_early)
            .all(|test| test["max_score"] == 0.0)
    );
}

#[test]
fn what_the_starter_does_earns_nothing() {
    let scratch = lab_with_a_wrong_sign(r#"phases: ["lex"]"#);
    let text = scratch.read("lab/half.z99");
    for starter in ["lab/starter", "lab/.starter"] {
        answer(&scratch, starter, "sum", SUM);
        answer(&scratch, starter, "half", &text.replace('/', "*"));
    }
    assert_eq!(marks(&scratch, "lab class/correct"), ["correct 0 100 0"]);
    assert_eq!(marks(&scratch, "lab lab/starter"), ["starter 0 100 0"]);

    // One who works in `starter` is held against the untouched copy.
    answer(&scratch, "lab/.starter", "sum", &SUM.replace('*', "/"));
    assert_ne!(marks(&scratch, "lab lab/starter"), ["starter 0 100 0"]);
}

#[test]
fn rounding_never_gives_full_marks_to_a_mistake() {
    let scratch = lab();
    scratch.write("lab/light.z99", SUM);
    let settings =
        r#"(max_score: 1, phases: ["lex"], all_or_nothing: true, weights: (cases: {"sum": 999}))"#;
    scratch.write("lab/assignment.ron", settings);
    answer(&scratch, "one-slip", "sum", SUM);
    assert_eq!(marks(&scratch, "lab one-slip"), ["one-slip 0.99 1 0.99"]);
}

#[test]
fn a_faulty_program_counts_up_to_the_phase_that_rejects_it() {
    let faulty = program("a = ;");
    let scratch = Scratch::with("lab/faulty.z99", &faulty);
    answer(&scratch, "correct", "faulty", &faulty);
    assert_eq!(marks(&scratch, "lab correct"), ["correct 100 100 50 50"]);
    let ran = scratch.run("phasekit grade lab correct --phases exec");
    ran.exits(2).says("no case reaches `exec`");

    // Rejecting earns nothing without accepting.
    scratch.write("lab/sum.z99", SUM);
    scratch.write("lab/assignment.ron", "(all_or_nothing: true)");
    assert_eq!(
        marks(&scratch, "lab correct"),
        ["correct 12.5 100 12.5 0 0 0"]
    );
}

#[test]
fn a_lab_on_parsing_does_not_run_its_programs() {
    let endless = program("a = 1; repeat write(a); until a < 2;");
    let scratch = Scratch::with("lab/endless.z99", endless);
    scratch.write("correct/notes.txt", "");
    scratch.run("lex-phase lab/endless.z99 -o correct/endless.tokens.json");
    assert_eq!(
        marks(&scratch, "lab correct --phases lex,parse"),
        ["correct 50 100 50 0"]
    );
}

#[test]
fn zips_and_moodle_folders_are_ordinary() {
    let scratch = lab();
    let zip = |name: &str| {
        scratch.write(name, "");
        let mut zip = ZipWriter::new(fs::File::create(scratch.path(name)).unwrap());
        for product in PRODUCTS {
            let text = scratch.read(&format!("class/correct/sum.{product}.ron"));
            for (folder, text) in [("Lab 1/", &*text), ("__MACOSX/Lab 1/._", "\0\x05")] {
                let entry = format!("{folder}SUM.{product}.RON");
                zip.start_file(entry, SimpleFileOptions::default()).unwrap();
                zip.write_all(text.as_bytes()).unwrap();
            }
        }
        zip.finish().unwrap();
    };
    zip("class/zipped.ZIP");
    zip("class/from moodle_4711_assignsubmission_file_/work.zip");
    assert_eq!(
        marks(&scratch, "lab --class class --phases lex,exec"),
        [
            "correct 100 100 50 50",
            "from moodle 100 100 50 50",
            "zipped 100 100 50 50"
        ]
    );
}

#[test]
fn students_and_the_assignment_may_lie_within_each_other() {
    let scratch = lab();
    answer(&scratch, "lab/class/correct", "sum", SUM);
    scratch.write("lab/class/correct/own-test.z99", SUM);
    let full = ["correct 100 100 100"];
    assert_eq!(
        marks(&scratch, "lab --class ./lab/class --phases lex"),
        full
    );

    scratch.write("class/lab/sum.z99", SUM);
    for _ in 0..2 {
        let arguments = "class/lab --class class --phases lex --html class/pages";
        assert_eq!(marks(&scratch, arguments), full);
    }
}

#[test]
fn hidden_cases_count_and_leak_nothing() {
    let scratch = lab();
    let secret = "program p var zebra: int; begin zebra = 424242 - 1; write(zebra); end.";
    scratch.write("lab/unseen/giraffe.z99", secret);
    answer(
        &scratch,
        "class/correct",
        "giraffe",
        &secret.replace('-', "+"),
    );
    let reports = || {
        all_reports(
            &scratch,
            "lab class/correct",
            "--gradescope out/results.json",
        )
    };
    let secrets = ["giraffe", "unseen", "zebra", "42424"];
    let (shown, marks_shown) = (reports().concat(), scratch.read("out/marks.csv"));
    assert!(secrets.iter().all(|secret| shown.contains(secret)));

    scratch.write("lab/assignment.ron", r#"(hidden: ["unseen"])"#);
    fs::remove_file(scratch.path("out/marks.csv")).unwrap();
    // The overview is the instructor's, and names every case.
    let overview = |text: &String| *text == scratch.read("out/pages/index.html");
    for report in reports().iter().filter(|text| !overview(text)) {
        let leak = secrets.iter().find(|secret| report.contains(**secret));
        assert_eq!(leak, None, "{report}");
    }
    assert_eq!(scratch.read("out/marks.csv"), marks_shown);
    let results = scratch.read("out/results.json");
    assert!(results.contains("hidden case 1") && results.contains("after_published"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_phase_cannot_pass_a_hidden_case_on_through_its_errors() {
    let scratch = Scratch::with("lab/giraffe.z99", SUM.replace("sum", "zebra"));
    scratch.write(
        "echoes/lex-phase.py",
        "import sys\nsys.exit(print(open(sys.argv[1]).read(), file=sys.stderr) or 3)\n",
    );
    let command = "phasekit grade lab echoes --phases lex --trust";
    scratch.run(command).exits(0).shows("zebra");
    scratch.write("lab/assignment.ron", r#"(hidden: ["*"])"#);
    let output = scratch.run(command).exits(0).output;
    assert!(
        !output.contains("zebra") && !output.contains("giraffe"),
        "{output}"
    );
}

#[test]
fn reports_are_the_same_on_any_number_of_threads() {
    let scratch = lab();
    for number in 0..10 {
        let text = SUM.replace(
            "2 * 3",
            &"2 - "
                .repeat(number)
                .chars()
                .chain(['3'])
                .collect::<String>(),
        );
        answer(&scratch, &format!("class/terms-{number}"), "sum", &text);
    }
    let on = |threads| {
        let line = "phasekit grade lab --class class --csv marks.csv --junit junit.xml";
        let ran = scratch
            .command(line)
            .env("RAYON_NUM_THREADS", threads)
            .output();
        let table = String::from_utf8(ran.unwrap().stdout).unwrap();
        [table, scratch.read("marks.csv"), scratch.read("junit.xml")]
    };
    let alone = on("1");
    assert_eq!(alone[1].lines().count(), 12);
    assert_eq!(alone, on("7"));
}

#[test]
fn a_users_language_is_found_beside_the_assignment() {
    let scratch = Scratch::new();
    scratch.write(
        "lab/sums.l",
        "%%\n[0-9]+ \"Number\"\n\\+ \"Plus\"\n[ \\n]+ ;\n",
    );
    let rules = "top: sum { $1 write } ;\nsum: sum \"Plus\" \"Number\" { $1 $3 + } | \"Number\" ;";
    scratch.write("lab/sums.y", format!("%start top\n%%\n{rules}\n"));
    scratch.write(
        "lab/sums.ron",
        r#"(extension: "sum", constants: {"Number": "int"})"#,
    );
    scratch.write("lab/three.sum", "1 + 2\n");
    let ran = scratch.run("phasekit run lab/three.sum --language lab/sums --keep correct");
    ran.prints("3\n");

    let full = ["correct 100 100 25 25 25 25"];
    scratch
        .run("phasekit grade lab correct")
        .exits(2)
        .says("give `language`");
    assert_eq!(marks(&scratch, "lab correct --language lab/sums"), full);
    scratch.write("lab/assignment.ron", r#"(language: "sums")"#);
    scratch.write("sums.y", "not the assignment's");
    assert_eq!(marks(&scratch, "lab correct"), full);
}

#[test]
fn bad_settings_are_named_and_reach_gradescope() {
    let scratch = lab();
    for (settings, message) in [
        ("(wieghts: ())", "did you mean `weights`?"),
        ("(weights: (lexer: 2))", "unknown field `lexer`"),
        ("(weights: (lex: -1))", "expected a number from 0"),
        ("(max_score: NaN)", "expected a number from 0"),
        ("(max_score: 0)", "no points to give"),
        ("(phases: [])", "no points to give"),
        (r#"(phases: ["prase"])"#, "did you mean `parse`?"),
        (r#"(hidden: ["smu"])"#, "did you mean `sum`?"),
        (
            r#"(hidden_visibility: "visible")"#,
            "take it out of `hidden`",
        ),
        (r#"(weights: (cases: {"smu": 2}))"#, "did you mean `sum`?"),
        (r#"(weights: (skills: {"kewords": 2}))"#, "keywords, "),
        (r#"(weights: (skills: {"*": 0}))"#, "has the weight 0"),
        (r#"(language: "z98")"#, "unknown language"),
        ("(limits: (seconds: 0))", "seconds"),
        ("(title: ", "assignment.ron:1:"),
    ] {
        scratch.write("lab/assignment.ron", settings);
        scratch.write("results/results.json", r#"{"output": "an earlier run"}"#);
        let command = "phasekit grade lab class/correct --gradescope results/results.json";
        scratch.run(command).exits(2).says(message);
        let output = gradescope(&scratch)["output"].to_string();
        assert!(
            output.contains("Nothing was graded"),
            "{settings}: {output}"
        );
        assert!(!output.contains("smu"), "{output}");
    }
}

#[test]
fn bad_calls_are_named_and_reach_gradescope() {
    let scratch = lab();
    fs::create_dir(scratch.path("nobody")).unwrap();
    for (arguments, message) in [
        ("lab", "no submission"),
        ("lab --class nobody", "found no submission in `nobody`"),
        (
            "lab class/correct --phases lex,prase",
            "did you mean `parse`?",
        ),
        ("lba class/correct", "cannot read `lba`"),
        ("nobody class/correct", "found no program"),
    ] {
        let command = format!("phasekit grade {arguments} --gradescope results/results.json");
        scratch.run(&command).exits(2).says(message);
        let results = gradescope(&scratch);
        assert!(results["output"].to_string().contains(message), "{results}");
        assert_eq!(results.get("score"), None);
        fs::remove_dir_all(scratch.path("results")).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_killed_run_keeps_the_reports_and_tells_gradescope() {
    use std::time::{Duration, Instant};

    let scratch = lab();
    let reports =
        "--csv marks.csv --junit junit.xml --html pages --gradescope results/results.json";
    scratch
        .run(&format!("phasekit grade lab class/correct {reports}"))
        .exits(0);
    let complete =
        ["marks.csv", "junit.xml", "pages/index.html"].map(|name| (name, scratch.read(name)));

    scratch.write("sleeps/lex-phase.py", "import time\ntime.sleep(60)\n");
    let line = format!("phasekit grade lab sleeps --trust {reports}");
    let mut grader = scratch.command(&line).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    let has_begun = || {
        scratch
            .read("results/results.json")
            .contains("before it finished")
    };
    while !has_begun() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(grader.try_wait().unwrap().is_none());
    grader.kill().unwrap();
    grader.wait().unwrap();
    for (name, text) in complete {
        assert_eq!(scratch.read(name), text);
    }
    assert!(
        gradescope(&scratch)["output"]
            .to_string()
            .contains("before it finished")
    );
}
