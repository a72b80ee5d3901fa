//! The files that `phasekit grade` writes, read as a spreadsheet, CI or Gradescope reads them.

use std::collections::BTreeMap;
use std::fs;

use quick_xml::events::Event;
use serde_json::Value;

use crate::support::{SUM, Scratch, files_in, program};

const MARKUP: &str = "<script>&\u{1}\u{ffff}";
const ALL_REPORTS: &str = "--csv marks.csv --junit junit.xml --html pages";

/// Three cases for `exec`, one of them hidden, and three students who hand in run files.
fn class() -> Scratch {
    let scratch = Scratch::with("lab/sum.z99", SUM);
    scratch.write("lab/eight.z99", program("a = 8; write(a);"));
    scratch.write("lab/secret.z99", program("a = 424242; write(a);"));
    let settings = r#"(title: "Lab <1>", phases: ["exec"], max_score: 10, hidden: ["secret"],
        all_or_nothing: true)"#;
    scratch.write("lab/assignment.ron", settings);
    hand_in(&scratch, "correct", &["7", "8", "424242"]);
    hand_in(&scratch, "markup", &["7", MARKUP, "0"]);
    hand_in(&scratch, "unfinished", &["7"]);
    scratch
}

fn hand_in(scratch: &Scratch, student: &str, outputs: &[&str]) {
    for (case, output) in ["sum", "eight", "secret"].iter().zip(outputs) {
        let run = serde_json::json!({ "output": format!("{output}\n") });
        scratch.write(&format!("class/{student}/{case}.run.json"), run.to_string());
    }
}

fn grade(scratch: &Scratch, arguments: &str) {
    let command = format!("phasekit grade lab {arguments}");
    scratch.run(&command).exits(0);
}

/// Each element's name and attributes. The reader refuses tags that do not match.
fn elements(xml: &str) -> Vec<(String, BTreeMap<String, String>)> {
    let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                let attributes = tag.attributes().map(Result::unwrap);
                let attributes = attributes.map(|one| (text(one.key.0), text(&one.value)));
                elements.push((text(tag.name().0), attributes.collect()));
            }
            Event::Eof => return elements,
            _ => {}
        }
    }
}

#[test]
fn the_gradebook_has_a_row_for_each_student_and_no_formula() {
    let scratch = class();
    hand_in(&scratch, "=1+1, без помилок", &["7", "8"]);
    grade(&scratch, "--class class --csv out/marks.csv");
    assert_eq!(
        scratch.read("out/marks.csv"),
        "\u{feff}student,score,max_score,exec\n\
         \"'=1+1, без помилок\",6.67,10,6.67\n\
         correct,10,10,10\n\
         markup,3.33,10,3.33\n\
         unfinished,3.33,10,3.33\n"
    );
}

#[test]
fn junit_counts_agree_with_its_tests() {
    let scratch = class();
    scratch.write(
        "class/damaged.zip",
        crate::submissions::zip_of(&[("../up", b"")]),
    );
    grade(&scratch, "--class class --junit junit.xml");
    let elements = elements(&scratch.read("junit.xml"));
    let all = |wanted: &'static str| elements.iter().filter(move |(name, _)| name == wanted);
    let counts = |(_, tag): &(_, BTreeMap<_, String>)| {
        ["name", "tests", "failures", "errors"]
            .map(|key| &*tag[key])
            .join(" ")
    };
    assert_eq!(counts(&elements[0]), "Lab &lt;1&gt; 12 4 3");
    assert_eq!(
        all("testsuite").map(counts).collect::<Vec<_>>(),
        [
            "correct 3 0 0",
            "damaged 3 0 3",
            "markup 3 2 0",
            "unfinished 3 2 0"
        ]
    );
    assert_eq!(
        ["testcase", "failure", "error"].map(|name| all(name).count()),
        [12, 4, 3]
    );
}

#[test]
fn gradescope_gets_tests_that_add_up() {
    let scratch = class();
    grade(&scratch, "class/markup --gradescope results/results.json");
    let results: Value = serde_json::from_str(&scratch.read("results/results.json")).unwrap();
    assert_eq!(results["score"], 3.33);
    assert_eq!(
        results["output"],
        "Lab <1>\n\nexec: passed 1 of 2 visible cases"
    );
    assert_eq!(results["output_format"], "text");
    assert_eq!(results["test_output_format"], "text");

    let tests = results["tests"].as_array().unwrap();
    let column = |field| {
        tests
            .iter()
            .map(|test| test[field].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        column("name")[..4],
        [
            "exec: eight",
            "exec: sum",
            "exec: hidden case 1",
            "exec points: eight"
        ]
    );
    assert_eq!(column("status")[..3], ["failed", "passed", "failed"]);
    assert_eq!(column("visibility")[..2], ["visible"; 2]);
    assert_eq!(column("visibility")[2..], ["after_published"; 4]);
    assert_eq!(column("max_score"), [0.0, 0.0, 0.0, 3.3333, 3.3334, 3.3333]);
    assert_eq!(column("score"), [0.0, 0.0, 0.0, 0.0, 0.0, 3.33]);
    assert!(tests[0]["output"].as_str().unwrap().contains("<script>"));
}

#[test]
fn a_class_gets_no_gradescope_mark() {
    let scratch = class();
    let ran = scratch.run("phasekit grade lab --class class --gradescope results.json");
    ran.exits(2).says("one submission");
    let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
    assert_eq!(results.get("score"), None);
}

#[test]
fn a_students_text_stays_text_and_a_hidden_case_stays_hidden() {
    let scratch = class();
    grade(&scratch, &format!("--class class {ALL_REPORTS}"));
    for file in ["junit.xml", "pages/student-markup.html"] {
        let text = scratch.read(file);
        assert!(text.contains("&lt;script&gt;&amp;"), "{file}");
        assert!(text.contains("hidden case 1"), "{file}");
        for unwanted in ["<script", "<1>", "\u{1}", "secret", "424242"] {
            assert!(!text.contains(unwanted), "{file} holds {unwanted:?}");
        }
    }
    assert!(!scratch.read("junit.xml").contains('\u{ffff}'));
}

#[test]
fn the_overview_has_the_class_figures_and_links_to_every_page() {
    let scratch = class();
    hand_in(&scratch, "index #1 & 100%", &["7", "8", "0"]);
    grade(&scratch, "--class class --html pages");
    let overview = scratch.read("pages/index.html");
    let pages = files_in(&scratch.path("pages"), "html");
    assert_eq!(pages.len(), 5);
    for page in &pages[1..] {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(overview.contains(&format!("href=\"{name}\"")), "{name}");
    }
    let pieces = overview
        .split('<')
        .filter_map(|piece| piece.split_once('>'));
    let words: Vec<_> = pieces
        .flat_map(|(_, text)| text.split_whitespace())
        .collect();
    let text = words.join(" ");
    for figure in [
        "Students 4 Mean 5.83 of 10 Median 5 of 10 Full marks 1 of 4",
        "index #1 &amp; 100% markup exec 2 of 4",
        "secret (hidden case 1) exec 3 of 4 eight exec 2 of 4",
    ] {
        assert!(text.contains(figure), "no {figure:?} in {text}");
    }
}

#[test]
fn the_main_reason_is_the_costliest_mistake_and_neither_the_first_nor_the_commonest() {
    let scratch = Scratch::with("lab/assignment.ron", r#"(phases: ["exec"])"#);
    for (case, output) in [("a", "1"), ("b", "2"), ("c", "3"), ("d", "40")] {
        let statements = format!("a = {}; write(a);", &output[..1]);
        scratch.write(&format!("lab/{case}.z99"), program(&statements));
        let slip = if case == "d" { "" } else { "Done.\n" };
        let run = format!(r#"{slip}{{"output": "{output}\n"}}"#);
        scratch.write(&format!("ann/{case}.run.json"), run);
    }
    let ran = scratch.run("phasekit grade lab ann --html pages").exits(0);
    ran.shows("exec: Wrong output");
    let page = scratch.read("pages/student-ann.html");
    assert!(page.contains("<h3>Other text around the data"), "{page}");
    assert!(page.contains("<strong>Wrong output</strong>"), "{page}");
}

#[test]
fn regrading_one_student_spares_every_other_page() {
    let scratch = class();
    hand_in(&scratch, "ann lee", &["7", "8", "0"]);
    scratch.write("pages/student-correct.html", "the instructor's own");
    grade(&scratch, "--class class --html pages");
    let read = |page| (fs::read(&page).unwrap(), page);
    let before = files_in(&scratch.path("pages"), "")
        .into_iter()
        .skip(1)
        .map(read);
    let before = Vec::from_iter(before);
    hand_in(&scratch, "ann_lee", &["0", "0", "0"]);
    grade(&scratch, "class/correct class/ann_lee --html pages");
    for (content, page) in &before {
        assert_eq!(&fs::read(page).unwrap(), content, "{}", page.display());
    }
    assert_eq!(files_in(&scratch.path("pages"), "").len(), before.len() + 2);
    let index = scratch.read("pages/index.html");
    assert!(index.contains("href=\"student-markup.html\""));
    assert!(!index.contains("href=\"student-correct.html\""));
}

#[test]
fn a_run_that_fails_leaves_the_earlier_reports() {
    let scratch = class();
    grade(&scratch, &format!("--class class {ALL_REPORTS}"));
    let reports = [
        "marks.csv",
        "junit.xml",
        "pages/index.html",
        "pages/student-correct.html",
    ];
    let before = reports.map(|report| scratch.read(report));
    let ran = scratch.run(&format!("phasekit grade lab --class clas {ALL_REPORTS}"));
    ran.exits(2).says("`clas`");
    fs::remove_file(scratch.path("pages/student-markup.html")).unwrap();
    fs::create_dir(scratch.path("pages/student-markup.html")).unwrap();
    let ran = scratch.run(&format!("phasekit grade lab class/markup {ALL_REPORTS}"));
    ran.exits(2)
        .says("cannot write `pages/student-markup.html`");
    assert_eq!(reports.map(|report| scratch.read(report)), before);
}

#[test]
#[cfg(unix)]
fn a_report_is_written_through_a_link() {
    let scratch = class();
    scratch.write("kept.csv", "an earlier run");
    std::os::unix::fs::symlink("kept.csv", scratch.path("marks.csv")).unwrap();
    grade(&scratch, "class/correct --csv marks.csv");
    assert!(scratch.read("kept.csv").ends_with("correct,10,10,10\n"));
}

#[test]
fn a_report_replaces_no_file_of_the_assignment_and_no_foreign_page() {
    let scratch = class();
    scratch
        .run("lex-phase lab/sum.z99 -o lab/sum.tokens.json")
        .exits(0);
    scratch.write("site/index.html", "<!DOCTYPE html>the course");
    let files = [
        files_in(&scratch.path("lab"), ""),
        vec![scratch.path("site/index.html")],
    ]
    .concat();
    let contents = || Vec::from_iter(files.iter().map(|file| fs::read(file).unwrap()));
    let before = contents();
    for file in &files {
        for flag in ["--csv", "--junit", "--gradescope", "--html"] {
            let mut command = scratch.command(&format!("phasekit grade lab class/correct {flag}"));
            assert_eq!(command.arg(file).output().unwrap().status.code(), Some(2));
        }
    }
    let ran = scratch.run("phasekit grade lab class/correct --html site");
    ran.exits(2).says("`site/index.html` exists");
    assert_eq!(contents(), before);
}

#[test]
fn a_report_overwrites_neither_a_zip_nor_another_report() {
    let scratch = class();
    let zip = "PK\u{3}\u{4}a submission";
    scratch.write("first.zip", zip);
    for flag in ["--csv", "--junit", "--gradescope"] {
        let ran = scratch.run(&format!(
            "phasekit grade lab {flag} first.zip class/correct"
        ));
        ran.exits(2).says("`first.zip` exists");
        assert_eq!(scratch.read("first.zip"), zip);
    }
    let ran = scratch.run("phasekit grade lab class/correct --csv out --junit ./out");
    ran.exits(2).says("named for two reports");
}
