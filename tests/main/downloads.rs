//! A class as Canvas and Moodle hand it over, and the archives that students upload.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use crate::guards::{FULL, NOTHING, lab};
use crate::submissions::zip_of;
use crate::support::{Ran, SUM, Scratch};

type Files<'a> = &'a [(&'a str, &'a [u8])];

const RIGHT: &[u8] = b"7\n";
const WRONG: &[u8] = b"8\n";
/// 29 February 2020, at noon.
const TIME: u64 = 1_582_977_600;

/// The names are written as they are, even where `tar` would refuse them.
fn tar_of(files: Files) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_mode(0o755);
        header.set_mtime(TIME);
        header.set_cksum();
        tar.append(&header, *content).unwrap();
    }
    tar.into_inner().unwrap()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

/// The run, and each student with their score.
fn grade(scratch: &Scratch, class: &str) -> (Ran, Vec<String>) {
    let line = format!("phasekit grade lab --class {class} --phases exec --csv marks.csv");
    let ran = scratch.run(&line);
    assert!(scratch.path("marks.csv").exists(), "{}", ran.errors);
    let mut sheet = csv::Reader::from_path(scratch.path("marks.csv")).unwrap();
    let mut headings = sheet.headers().unwrap().iter();
    let score = headings.position(|heading| heading == "score").unwrap();
    let rows = sheet.records().map(Result::unwrap);
    let rows = rows.map(|row| format!("{} {}", &row[0], &row[score]));
    (ran, rows.collect())
}

/// The download gives these rows zipped or not, and in a wrapping folder or not.
#[track_caller]
fn gives(scratch: &Scratch, files: Files, rows: &[&str]) -> Ran {
    let names = Vec::from_iter(files.iter().map(|(name, _)| format!("outer/Lab 1/{name}")));
    let mut wrapped = vec![("__MACOSX/._outer", &b"\0"[..])];
    for (name, (_, content)) in names.iter().zip(files) {
        scratch.write(name, content);
        wrapped.push((name, content));
    }
    scratch.write("wrapped.zip", zip_of(&wrapped));
    scratch.write("download.zip", zip_of(files));
    for class in ["outer", "wrapped.zip", "download.zip"] {
        let (ran, found) = grade(scratch, class);
        assert_eq!(found, rows, "{class}\n{}{}", ran.output, ran.errors);
    }
    grade(scratch, "download.zip").0
}

#[test]
fn a_canvas_download_is_graded_as_it_comes() {
    let zipped = zip_of(&[("work/sum.out", RIGHT)]);
    let tarred = gzipped(&tar_of(&[("./work/sum.out", RIGHT)]));
    let files: Files = &[
        ("_104_904_sum.out", RIGHT),
        ("late_LATE_101_901_sum.out", RIGHT),
        ("same_102_902_sum.out", RIGHT),
        ("same_late_103_903_sum.out", WRONG),
        ("tarred_105_905_my_work_2.tar.gz", &tarred),
        ("typed_106_text.html", b"<p>7</p>"),
        ("zipped_107_907_work.zip", &zipped),
        ("zipped_107_908_report.pdf", b""),
        ("zipped_107_909_pictures.zip", &zip_of(&[("a.png", b"")])),
        ("гаи\u{306}_108_910_sum.out", RIGHT),
        ("sum.out", RIGHT),
    ];
    let rows = [
        "104 100",
        "late 100",
        "same (102) 100",
        "same (103) 0",
        "tarred 100",
        "typed 0",
        "zipped 100",
        "гай 100",
    ];
    let ran = gives(&lab(""), files, &rows);
    ran.exits(0).says("`sum.out` belongs to no student");
}

#[test]
fn the_newest_upload_counts_and_a_numbered_case_keeps_its_answer() {
    let scratch = lab("");
    scratch.write("lab/sum-2.z99", SUM.replace("1 + 2", "2 + 2"));
    let (right, wrong) = (br#"{"output": "7\n"}"#, br#"{"output": "8\n"}"#);
    let both = gzipped(&tar_of(&[("sum.out", RIGHT), ("sum-2.out", WRONG)]));
    let files: Files = &[
        ("a_1_99_sum.run.json", wrong),
        ("a_1_100_sum-1.run.json", right),
        ("a_1_101_sum-2.run.json", wrong),
        ("b_2_20_sum.run-1.json", wrong),
        ("b_2_21_sum.run-2.json", right),
        ("b_2_22_sum-2.run.json", right),
        ("b_2_23_sum-2-1.run.json", wrong),
        ("c_3_30_Lab-1.tar.gz", b"damaged"),
        ("c_3_31_lab-1.tar-1.gz", &both),
    ];
    gives(&scratch, files, &["a 100", "b 100", "c 100"]).exits(0);
    let part = "phasekit grade lab/sum.z99 --class download.zip --phases exec";
    scratch.run(part).exits(0).shows("mean 100.00");
}

#[test]
fn a_program_finds_its_files_under_their_own_names() {
    let program = b"import helper\nprint(helper.six + int(open('table-1.txt').read()))";
    let files: Files = &[
        ("a_1_10_exec-phase.py", b"print(8)"),
        ("a_1_11_exec-phase-2.py", program),
        ("a_1_12_helper-1.py", b"six = 6"),
        ("a_1_13_table-1.txt", b"1"),
        ("b_2_20_sum.out", WRONG),
    ];
    gives(&lab(""), files, &["a 100", "b 0"]).exits(0);
}

#[test]
fn a_moodle_download_may_have_folders_or_none() {
    let zipped = zip_of(&[("sum.out", RIGHT)]);
    let files: Files = &[
        ("A B_1_assignsubmission_file/sum.out", RIGHT),
        ("A B_2_assignsubmission_file_/sum.out", WRONG),
        ("C D_3_assignsubmission_file_sum.out", RIGHT),
        ("C D_3_assignsubmission_onlinetext_onlinetext.html", b""),
        ("E F_4_assignsubmission_onlinetext/onlinetext.html", b""),
        ("Group 1-Ґ 李_5_assignsubmission_file_work.zip", &zipped),
    ];
    let rows = [
        "A B (1) 100",
        "A B (2) 0",
        "C D 100",
        "E F 0",
        "Group 1-Ґ 李 100",
    ];
    gives(&lab(""), files, &rows).exits(0);
}

#[test]
fn a_class_of_plain_folders_may_be_packed_too() {
    let scratch = lab("");
    let files: Files = &[
        ("class/a/sum.out", RIGHT),
        ("class/a/notes_1_2_old.txt", b""),
        ("class/b.tar", &tar_of(&[("sum.out", WRONG)])),
    ];
    scratch.write("class.tgz", gzipped(&tar_of(files)));
    assert_eq!(grade(&scratch, "class.tgz").1, ["a 100", "b 0"]);
}

#[test]
fn a_download_is_no_submission() {
    let scratch = lab("");
    let files: Files = &[("a_1_10_sum.out", RIGHT), ("b_2_20_sum.out", RIGHT)];
    scratch.write("class/download.zip", zip_of(files));
    for (name, content) in files {
        scratch.write(&format!("class/{name}"), content);
    }
    for download in ["class/download.zip", "class"] {
        let ran = scratch.run(&format!("phasekit grade lab {download}"));
        ran.exits(2).says(&format!("write `--class {download}`"));
    }
    let (ran, rows) = grade(&scratch, "class");
    assert_eq!(rows, ["a 100", "b 100"]);
    ran.exits(0).says("`download.zip` belongs to no student");
}

#[test]
fn answers_to_cases_that_are_named_like_uploads_are_no_download() {
    let scratch = Scratch::new();
    for case in ["lex_1_2_a", "parse_3_4_b"] {
        scratch.write(&format!("lab/{case}.z99"), SUM);
        scratch.write(&format!("class/student/{case}.out"), RIGHT);
    }
    assert_eq!(grade(&scratch, "class").1, ["student 100"]);
}

#[test]
fn the_limits_hold_for_each_student_and_not_for_the_download() {
    let folder = |student: &str| format!("{student}_{}_assignsubmission_file", student.len());
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: String, content: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    };
    add(folder("bomb") + "/0", &vec![0; 1 << 20]);
    add(folder("climber") + "/../../escaped", b"");
    for student in ["bomb", "climber", "plain"] {
        add(folder(student) + "/sum.out", RIGHT);
    }
    for copy in 1..=256 {
        let [first, copy] = [0, copy].map(|name| format!("{}/{name}", folder("bomb")));
        zip.shallow_copy_file(&first, &copy).unwrap();
    }
    let scratch = lab("");
    scratch.write("download.zip", zip.finish().unwrap().into_inner());
    let (ran, rows) = grade(&scratch, "download.zip");
    assert_eq!(rows, ["bomb 0", "climber 0", "plain 100"]);
    ran.exits(0);
}

#[test]
fn a_tar_is_held_to_the_limits_of_a_zip() {
    let scratch = lab("");
    let graded = |tar: &[u8]| {
        scratch.write("student.tar.gz", gzipped(tar));
        scratch.run("phasekit grade lab student.tar.gz --phases exec")
    };
    let climbing = tar_of(&[("../escaped", b""), ("sum.out", RIGHT)]);
    graded(&climbing).shows("leads outside").shows(NOTHING);
    let mut header = tar::Header::new_gnu();
    header.set_path(".git/large").unwrap();
    header.set_size(257 << 20);
    header.set_cksum();
    graded(header.as_bytes()).shows("too large").shows(NOTHING);
}

#[test]
fn an_archive_that_cannot_be_opened_leaves_its_student_unmarked() {
    let tar = tar_of(&[("sum.out", RIGHT)]);
    let mut bad_checksum = gzipped(&tar);
    *bad_checksum.iter_mut().nth_back(5).unwrap() ^= 1;
    let mut locked = zip_of(&[("sum.out", RIGHT)]);
    let directory = locked.windows(4).position(|it| it == b"PK\x01\x02");
    locked[directory.unwrap() + 8] |= 1;
    locked[6] |= 1;
    let files: Files = &[
        ("a_1_10_work.rar", b"Rar!"),
        ("b_2_20_work.7z", b"7z"),
        ("b_2_21_sum.out", WRONG),
        ("c_3_30_work.zip", &locked),
        ("d_4_40_work.tgz", &bad_checksum),
        ("e_5_50_work.tar", &tar[..513]),
        ("f_6_60_work.zip", &gzipped(&tar)),
    ];
    let rows = [
        "a unmarked",
        "b unmarked",
        "c unmarked",
        "d unmarked",
        "e unmarked",
        "f 100",
    ];
    gives(&lab(""), files, &rows)
        .exits(2)
        .says("`a` is unmarked: cannot open `work.rar`")
        .says("needs a password");
}

#[test]
fn unpacking_keeps_run_bits_times_and_empty_folders() {
    let scratch = lab("");
    let test = format!("test -x tool -a -d empty -a $(date -r tool +%s) = {TIME} && echo 7");
    let files: Files = &[("exec-phase.sh", test.as_bytes()), ("tool", b"")];
    let tar = tar_of(&[files, &[("empty/", b"")]].concat());
    scratch.write("student.tar", tar);
    // A zip's time is read as in the zone that is furthest ahead.
    let time = DateTime::from_date_and_time(2020, 3, 1, 2, 0, 0).unwrap();
    let options = SimpleFileOptions::default().last_modified_time(time);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.add_directory("empty", options).unwrap();
    for (name, content) in files {
        (zip.start_file(*name, options.unix_permissions(0o755))).unwrap();
        zip.write_all(content).unwrap();
    }
    scratch.write("student.zip", zip.finish().unwrap().into_inner());
    for archive in ["student.tar", "student.zip"] {
        let line = format!("phasekit grade lab {archive} --phases exec");
        scratch.run(&line).exits(0).shows(FULL);
    }
}

#[test]
fn identical_submissions_are_noted_for_the_instructor_alone() {
    let scratch = lab("");
    let files: Files = &[
        ("copier_1_10_sum-1.out", RIGHT),
        ("other_2_20_sum.out", b"7\r\n"),
        ("packer_3_30_work.zip", &zip_of(&[("a/sum.out", RIGHT)])),
    ];
    scratch.write("download.zip", zip_of(files));
    let line = "phasekit grade lab --class download.zip --phases exec --html pages";
    let ran = scratch.run(line).exits(0);
    ran.shows("Dolos:\n  copier; packer\n\n");
    let overview = scratch.read("pages/index.html");
    assert!(overview.contains("byte-identical to packer"));
    let page = scratch.read("pages/student-copier.html");
    assert!(!page.contains("packer") && !page.contains("identical"));
}

#[test]
fn a_year_or_a_group_in_a_name_is_no_id_of_canvas() {
    let (right, wrong) = (zip_of(&[("sum.out", RIGHT)]), zip_of(&[("sum.out", WRONG)]));
    let scratch = lab("");
    scratch.write("plain/ann_2024_11_lab.zip", &right);
    scratch.write("plain/bob_2024_11_lab.zip", &wrong);
    scratch.write("plain/team_7_01_lab.zip", &right);
    scratch.write("plain/team_7_02_lab.zip", &wrong);
    let rows = [
        "ann_2024_11_lab 100",
        "bob_2024_11_lab 0",
        "team_7_01_lab 100",
        "team_7_02_lab 0",
    ];
    assert_eq!(grade(&scratch, "plain").1, rows);
}

#[test]
fn the_overview_shows_who_was_late_and_what_belongs_to_nobody() {
    let scratch = lab("");
    let files: Files = &[("ann_LATE_1_10_sum.out", RIGHT), ("a&b.pdf", b"")];
    scratch.write("download.zip", zip_of(files));
    let line = "phasekit grade lab --class download.zip --phases exec --html pages";
    scratch.run(line).exits(0);
    let overview = scratch.read("pages/index.html");
    assert!(overview.contains("<bdi>a&amp;b.pdf</bdi>"));
    assert!(overview.contains("late</"));
    assert!(!scratch.read("pages/student-ann.html").contains("b.pdf"));
}
