//! The forms that a submission takes, and those that try to leave their folder.

use std::fs;
use std::io::{Cursor, Write};
use std::os::unix::fs::symlink;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::guards::{FULL, GRADE, NOTHING, lab};
use crate::support::{Ran, SUM};

const GRADE_ZIP: &str = "phasekit grade lab student.zip --phases exec";

pub fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn graded(files: &[(&str, &str)]) -> Ran {
    let scratch = lab("build_seconds: 1");
    for (name, content) in files {
        scratch.write(&format!("class/student/{name}"), content);
    }
    scratch.run(GRADE).exits(0)
}

#[test]
fn a_zip_from_windows_or_a_mac_runs() {
    let scratch = lab("");
    let files: [(&str, &[u8]); 3] = [
        ("__MACOSX/exec-phase", b"\0\x05"),
        (
            "Lab 1\\work\\Exec-Phase",
            b"#!/usr/bin/env python3\r\nimport helper\r\n",
        ),
        ("Lab 1\\work\\helper.py", b"print(7)\r\n"),
    ];
    scratch.write("student.zip", zip_of(&files));
    scratch.run(GRADE_ZIP).shows(FULL);
}

#[test]
fn a_zip_from_a_cloud_drive_may_list_its_own_root() {
    let scratch = lab("");
    for root in ["/", "./", "\\"] {
        scratch.write("student.zip", zip_of(&[(root, b""), ("sum.out", b"7\n")]));
        scratch.run(GRADE_ZIP).exits(0).shows(FULL);
    }
}

#[test]
fn no_file_of_a_zip_replaces_another() {
    let scratch = lab("");
    scratch.write(
        "student.zip",
        zip_of(&[("a/sum.out", b"7\n"), ("a\\sum.out", b"8\n")]),
    );
    scratch
        .run(GRADE_ZIP)
        .exits(2)
        .says("two files are called `a/sum.out`");
}

#[test]
fn a_zip_beside_the_work_may_be_a_copy_but_no_other_version() {
    let with_zipped = |name, content| {
        let scratch = lab("");
        scratch.write("class/student/sum.out", "7\n");
        scratch.write("class/student/v2.zip", zip_of(&[(name, content)]));
        scratch.run(GRADE)
    };
    with_zipped("work/sum.out", b"7\n").exits(0).shows(FULL);
    with_zipped("report.pdf", b"").exits(0).shows(FULL);
    with_zipped("sum.out", b"8\n")
        .exits(2)
        .says("`sum.out` and `v2.zip/sum.out`");
    with_zipped("exec-phase.py", b"")
        .exits(2)
        .says("`v2.zip/exec-phase.py` is zipped apart");
}

#[test]
fn a_manifest_builds_once_and_asks_for_ron() {
    let manifest =
        r#"(build: "cp source machine && chmod +x machine", exec: "./machine 7", format: "ron")"#;
    let source = "#!/bin/sh\ngrep -q 'format: 1' \"$2\" && echo $1";
    graded(&[("submission.ron", manifest), ("source", source)]).shows(FULL);
}

#[test]
fn what_cannot_be_built_or_run_is_explained() {
    for (name, content, cause) in [
        (
            "submission.ron",
            r#"(build: "echo no rule >&2; exit 2")"#,
            "no rule",
        ),
        (
            "submission.ron",
            r#"(build: "sleep 8")"#,
            "the build went over the time limit of 1 s",
        ),
        ("submission.ron", r#"(biuld: "make")"#, "`build`"),
        (
            "submission.ron",
            r#"(format: "svg")"#,
            "reads `json` or `ron`",
        ),
        (
            "submission.ron",
            r#"(exec: "./absent")"#,
            "could not be started",
        ),
        (
            "exec-phase.c",
            "int main() {}",
            "give `build` and `exec` commands",
        ),
        ("report.docx", "", "found no answer file"),
    ] {
        graded(&[(name, content)]).shows(cause).shows(NOTHING);
    }
}

#[test]
fn plain_output_is_an_answer_unless_it_came_with_programs() {
    graded(&[("SUM.OUT", "7\r\n")]).shows(FULL);
    graded(&[("cases/sum.out", "7\n"), ("lex-phase.py", "")]).shows(NOTHING);
}

#[test]
fn a_zip_cannot_write_outside_its_folder() {
    let scratch = lab("");
    fs::create_dir(scratch.path("outside")).unwrap();
    let absolute = scratch.path("outside/escaped").display().to_string();
    for name in ["../escaped", "a\\..\\..\\escaped", &absolute] {
        scratch.write("student.zip", zip_of(&[(name, b"x"), ("sum.out", b"7\n")]));
        scratch.run(GRADE_ZIP).shows("leads outside").shows(NOTHING);
    }

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let (options, outside) = (SimpleFileOptions::default(), scratch.path("outside"));
    zip.add_symlink("door", outside.to_str().unwrap(), options)
        .unwrap();
    zip.start_file("door/sum.out", options).unwrap();
    zip.write_all(b"7\n").unwrap();
    scratch.write("student.zip", zip.finish().unwrap().into_inner());
    scratch.run(GRADE_ZIP).shows(FULL);
    assert_eq!(fs::read_dir(outside).unwrap().count(), 0);
}

#[test]
fn a_zip_is_bounded_by_what_it_unpacks_to() {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("0", SimpleFileOptions::default()).unwrap();
    zip.write_all(&vec![0; 1 << 20]).unwrap();
    for copy in 1..=256 {
        zip.shallow_copy_file("0", &copy.to_string()).unwrap();
    }
    let scratch = lab("");
    scratch.write("student.zip", zip.finish().unwrap().into_inner());
    scratch.run(GRADE_ZIP).shows("too large").shows(NOTHING);
}

#[test]
fn links_are_followed_only_within_a_submission() {
    let scratch = lab("");
    scratch.write("lab/sum.out", "7\n");
    scratch.write("class/student/mine.txt", "7\n");
    let link = scratch.path("class/student/sum.out");
    symlink(scratch.path("lab"), scratch.path("class/student/folder")).unwrap();
    symlink(scratch.path("lab/sum.out"), &link).unwrap();
    scratch.run(GRADE).shows(NOTHING);
    fs::remove_file(&link).unwrap();
    symlink("mine.txt", &link).unwrap();
    scratch.run(GRADE).shows(FULL);
}

#[test]
fn a_build_cannot_turn_an_answer_into_a_link() {
    let scratch = lab("");
    scratch.write("lab/sum.run.json", r#"{"output": "7\n"}"#);
    scratch.write("class/student/sum.run.json", "");
    let ours = scratch.path("lab/sum.run.json");
    let manifest = format!("(build: \"ln -sfn {} sum.run.json\")", ours.display());
    scratch.write("class/student/submission.ron", manifest);
    scratch
        .run(GRADE)
        .shows("replaced an answer file")
        .shows(NOTHING);
}

#[test]
fn a_build_cannot_turn_its_folder_into_a_link() {
    let scratch = lab("");
    scratch.write("lab/sum.out", "7\n");
    let ours = scratch.path("lab").display().to_string();
    let build = format!("cd .. && mv work old && ln -s {ours} work");
    let manifest = format!("(build: {build:?}, exec: \"cat sum.out; true\")");
    scratch.write("class/student/work/submission.ron", manifest);
    let ran = scratch.run(GRADE);
    ran.shows("replaced its own folder").shows(NOTHING);
}

#[test]
fn an_assignment_inside_a_submission_is_no_part_of_it() {
    let scratch = lab("");
    scratch.write("repository/lab/sum.z99", SUM);
    scratch.write("repository/lab/sum.out", "7\n");
    scratch.write("repository/exec-phase.sh", "cat lab/sum.out");
    let ran = scratch.run("phasekit grade repository/lab repository --phases exec");
    ran.shows("No such file").shows(NOTHING);
}

#[test]
fn namesakes_in_a_moodle_download_stay_apart() {
    let scratch = lab("");
    let right = zip_of(&[("sum.out", b"7\n")]);
    scratch.write("class/Same Name_11_assignsubmission_file_/work.zip", &right);
    scratch.write(
        "class/Same Name_11_assignsubmission_onlinetext_/text.html",
        "",
    );
    scratch.write("class/Same Name_12_assignsubmission_file/sum.out", "8\n");
    scratch.write("class/twice.ZIP", &right);
    scratch.write("class/twice/sum.out", "8\n");
    scratch.write("class/unpackable.rar", "Rar!");
    scratch.write("class/index.html", "");
    scratch
        .run("phasekit grade lab --class class --phases exec --csv marks.csv")
        .exits(2)
        .says("`unpackable` is unmarked");
    let marks = scratch.read("marks.csv");
    let rows = marks
        .lines()
        .skip(1)
        .map(|row| row.split(',').collect::<Vec<_>>());
    let rows: Vec<_> = rows
        .map(|row| (row[0], row[1].starts_with("100")))
        .collect();
    let expected = [
        ("Same Name (11)", true),
        ("Same Name (12)", false),
        ("twice", false),
        ("twice (2)", true),
        ("unpackable", false),
    ];
    assert_eq!(rows, expected);
}
