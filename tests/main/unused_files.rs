//! Files of a submission that count for nothing: each is named, and none is taken for the answer.

use crate::guards::{FULL, GRADE, lab};
use crate::submissions::zip_of;
use crate::support::{SUM, Scratch, files_in, project};

fn with_files(names: &[&str]) -> Scratch {
    let scratch = lab("");
    for name in names {
        scratch.write(&format!("class/student/{name}"), "");
    }
    scratch
}

#[test]
fn a_near_miss_gets_the_name_that_counts() {
    let pairs = [
        ("sum.postfix.txt", "sum.postfix"),
        ("sum (1).postfix", "sum.postfix"),
        ("sum - Copy.postfix", "sum.postfix"),
        ("smu.postfix", "sum.postfix"),
        ("sum.token.json", "sum.tokens.json"),
        ("sum.z99.tree.ron", "sum.tree.ron"),
        ("sum.tree", "sum.tree.json"),
        ("sum_run.json", "sum.run.json"),
        ("lexphase.py", "lex-phase.py"),
        ("a/lex-phase.py.txt", "lex-phase.py"),
    ];
    let scratch = with_files(&pairs.map(|(name, _)| name));
    let ran = scratch.run("phasekit grade lab class/student");
    pairs.iter().fold(ran, |ran, (name, meant)| {
        ran.shows(&format!(
            "`{name}` was not used: the name that counts is `{meant}`"
        ))
    });
}

#[test]
fn a_whole_program_and_a_language_have_near_misses_too() {
    for (hand_in, names, meant) in [
        ("program", &["run.py.txt"][..], "`run.py`"),
        (
            "language",
            &["mine.l", "mine.y.txt", "mine.ron"],
            "`mine.y`",
        ),
    ] {
        let scratch = with_files(names);
        scratch.write("lab/assignment.ron", format!("(hand_in: {hand_in:?})"));
        let ran = scratch.run("phasekit grade lab class/student").shows(meant);
        assert_eq!(ran.output.matches("not used").count(), 1, "{ran:?}");
    }
}

#[test]
fn every_report_names_them_and_none_names_a_hidden_case() {
    let scratch = with_files(&["sum.out.txt", "secrte.out"]);
    scratch.write("lab/hidden/secret.z99", SUM);
    scratch.write("class/other/sum.out", "7\n");
    let reports = "--html out/pages --junit out/junit.xml --gradescope out/results.json";
    scratch.write("out/.keep", "");
    let one = scratch.run(&format!("{GRADE} {reports}")).exits(0);
    let class = scratch.run("phasekit grade lab --class class --phases exec");
    let mut texts = vec![one.output, class.output];
    for file in ["html", "xml", "json"]
        .iter()
        .flat_map(|kind| files_in(&scratch.path("out"), kind))
    {
        texts.push(std::fs::read_to_string(file).unwrap());
    }
    assert_eq!(texts.len(), 6);
    for text in texts {
        assert!(
            text.contains("sum.out.txt") && text.contains("secrte.out"),
            "{text}"
        );
        assert!(!text.contains("secret"), "{text}");
    }
}

#[test]
fn helpers_and_clutter_are_not_named_and_a_long_list_is_cut() {
    let scratch = with_files(&["exec-phase.py", "machine.py", "lib/words.txt", ".gitignore"]);
    assert!(!scratch.run(GRADE).output.contains("not used"));
    scratch.write("class/student/sum.run.json", "");
    scratch.write("class/student/report.pdf", "");
    scratch
        .run(GRADE)
        .shows("not used: `report.pdf`, `sum.run.json`\n");

    let scratch = with_files(&["sum.out", ".DS_Store"]);
    for number in 10..40 {
        scratch.write(&format!("class/student/{number}.png"), "");
    }
    scratch.run(GRADE).shows("`19.png` and 20 more");
}

#[test]
fn files_in_and_beside_an_uploaded_zip_are_named() {
    let scratch = with_files(&["report.pdf"]);
    let zip = zip_of(&[("sum.out", b"7\n"), ("old/sum (2).out", b"8\n")]);
    scratch.write("class/student/work.zip", zip);
    let ran = scratch.run(GRADE).shows(FULL);
    ran.shows("`old/sum (2).out` was not used")
        .shows("not used: `report.pdf`\n");
}

#[test]
fn an_untouched_starter_gives_way_to_the_work_wherever_it_lies() {
    for (hand_in, name) in [("phases", "exec-phase.py"), ("program", "run.py")] {
        for (starter, work) in [
            ("starter", "work"),
            ("starter", "a"),
            ("Given", "my/own/work"),
        ] {
            let scratch = lab("");
            scratch.write("lab/assignment.ron", format!("(hand_in: {hand_in:?})"));
            for (folder, helper) in [
                ("lab/starter".to_owned(), "pass\n"),
                (format!("class/student/{starter}"), "pass\r\n"),
                (format!("class/student/{work}"), "print(7)"),
            ] {
                scratch.write(&format!("{folder}/{name}"), "import helper");
                scratch.write(&format!("{folder}/helper.py"), helper);
            }
            scratch
                .run(GRADE)
                .shows(FULL)
                .shows(&format!("not used: `{starter}/{name}`"));
            scratch.write(&format!("class/student/{starter}/helper.py"), "print(8)");
            scratch.run(GRADE).exits(2).says("different programs");
        }
    }
}

#[test]
fn an_untouched_starter_language_gives_way_too() {
    let scratch = lab("");
    scratch.write("lab/assignment.ron", "(hand_in: \"language\")");
    for extension in ["l", "y", "ron"] {
        let of =
            |name| std::fs::read(project().join(format!("grammar/{name}.{extension}"))).unwrap();
        scratch.write(&format!("lab/starter/mine.{extension}"), of("ls"));
        scratch.write(&format!("class/student/starter/mine.{extension}"), of("ls"));
        scratch.write(&format!("class/student/work/z99.{extension}"), of("z99"));
    }
    scratch.run("phasekit grade lab class/student").shows(FULL);
}

#[test]
fn our_starter_gives_way_even_if_the_assignment_has_none() {
    let scratch = lab("");
    scratch
        .run("phasekit new assignment given --language ls")
        .exits(0);
    for name in [
        "lex-phase.py",
        "parse-phase.py",
        "exec-phase.py",
        "phase.py",
    ] {
        let text = scratch.read(&format!("given/starter/{name}"));
        scratch.write(&format!("class/student/starter/{name}"), text);
    }
    scratch.write("class/student/work/exec-phase.py", "print(7)");
    scratch.run(GRADE).exits(0).shows(FULL);
    let lexer = "class/student/starter/lex-phase.py";
    let begun = scratch
        .read(lexer)
        .replace("KINDS = {", r#"KINDS = {"?": "Ask", "#);
    scratch.write(lexer, begun);
    scratch.run(GRADE).exits(2).says("different programs");
}
