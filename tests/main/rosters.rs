//! A class with a roster: matching, variants, and the sheets of Canvas and Moodle.

use crate::support::{Ran, Scratch, program};

/// Each variant has a case `one`, which no other variant's answer fits.
const ANSWERS: [&str; 3] = ["a 9 5 - 1 - =", "b 2 3 4 * + =", "x 1.5 ="];
const GRADE: &str = "phasekit grade lab --class class --roster roster.csv --csv marks.csv";

fn course(roster: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::with("roster.csv", roster);
    for (statement, number) in ["a = 9 - 5 - 1;", "b = 2 + 3 * 4;", "x = 1.5;"]
        .iter()
        .zip(1..)
    {
        let settings = format!("(title: \"Variant {number}\", phases: [\"rpn\"])");
        scratch.write(&format!("lab/v0{number}/assignment.ron"), settings);
        scratch.write(&format!("lab/v0{number}/one.z99"), program(statement));
    }
    scratch
}

fn hand_in(scratch: &Scratch, folder: &str, variant: usize) {
    scratch.write(&format!("class/{folder}/one.postfix"), ANSWERS[variant - 1]);
}

fn gradebook(scratch: &Scratch) -> String {
    scratch.read("marks.csv").replace('\u{feff}', "")
}

fn refused(roster: &str) -> Ran {
    let scratch = course(roster);
    hand_in(&scratch, "ann", 1);
    let ran = scratch.run(GRADE).exits(2);
    assert!(!scratch.path("marks.csv").exists());
    ran
}

#[test]
fn a_regraded_student_replaces_their_own_page_and_not_a_namesakes() {
    let scratch = course("id,name,variant\n1,Ann Lee,1\n2,Ann Lee,1\n");
    hand_in(&scratch, "1", 1);
    hand_in(&scratch, "2", 2);
    scratch.run(&format!("{GRADE} --html pages")).exits(0);
    let pages = || [1, 2].map(|id| scratch.read(&format!("pages/student-Ann-Lee-{id}.html")));
    let before = pages();
    hand_in(&scratch, "2", 1);
    let again = "phasekit grade lab class/2 --roster roster.csv --html pages";
    scratch.run(again).exits(0);
    assert_eq!(pages()[0], before[0]);
    assert_ne!(pages()[1], before[1]);
}

#[test]
fn each_student_is_marked_against_their_own_variant() {
    let scratch = course(
        "id,name,email,variant\n007,Ann Lee,al@x.edu,v01\n8,\"Núñez, José\",jn@x.edu,2\n\
         9,Шевченко Тарас Григорович,ts@x.edu,V3\n10,=Bo,bo@x.edu,01\n11,Cy Ray,cy@x.edu,Варіант 2\n",
    );
    hand_in(&scratch, "7", 1);
    hand_in(&scratch, "jose_nunez", 2);
    hand_in(&scratch, "Тарас Шевченко_55_assignsubmission_file_", 3);
    hand_in(&scratch, "CY", 2);
    let ran = scratch.run(&format!("{GRADE} --html pages --junit all.xml"));
    (ran.exits(0).shows("4 students, 3 variants: mean 100.00"))
        .shows("1 student handed in nothing:\n  =Bo <bo@x.edu>");
    assert_eq!(
        gradebook(&scratch),
        "student,score,max_score,rpn,id,email,variant\nAnn Lee,100,100,100,007,al@x.edu,v01\n\
         \"Núñez, José\",100,100,100,8,jn@x.edu,v02\n\
         Шевченко Тарас Григорович,100,100,100,9,ts@x.edu,v03\n\
         '=Bo,absent,100,,10,bo@x.edu,v01\nCy Ray,100,100,100,11,cy@x.edu,v02\n"
    );
    assert!(
        scratch
            .read("pages/index.html")
            .contains("<li><bdi>=Bo</bdi>")
    );
    assert!(
        !scratch
            .read("pages/student-Cy-Ray-11.html")
            .contains("Variant 1")
    );
    assert!(
        scratch
            .read("all.xml")
            .contains(r#"name="variant" value="v03""#)
    );
}

#[test]
fn a_roster_reads_the_same_however_it_was_saved() {
    let plain = "id,name,email,variant\n7,Іван Ткач,it@x.edu,2\n";
    let utf16 = format!("\u{feff}{}", plain.replace(',', "\t").replace('\n', "\r\n"));
    let saved: [(Vec<u8>, &str); 6] = [
        (plain.into(), ""),
        (utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        (encoding_rs::WINDOWS_1251.encode(plain).0.into(), "--encoding cp1251"),
        ("sep=;\r\n Variant ;E-mail;Last name;First name;Student ID;;\r\n;;;;;;\r\n2.0;it@x.edu;Ткач;Іван;7;;\r\n".into(), ""),
        ("\u{feff}Група 1,,,,\n\n№,ПІБ,Пошта,Варіант,ID\n1,\"Іван  Ткач \",it@x.edu,2,7".into(), ""),
        ("Language,Name,Email address,ID,Variant\nuk,Іван Ткач,it@x.edu,7,v02\n".into(), ""),
    ];
    for (roster, flag) in saved {
        let scratch = course(roster);
        hand_in(&scratch, "ткачіван", 2);
        scratch.run(&format!("{GRADE} {flag}")).exits(0);
        assert!(gradebook(&scratch).ends_with("\nІван Ткач,100,100,100,7,it@x.edu,v02\n"));
    }
}

#[test]
fn a_faulty_roster_is_refused_at_its_line() {
    for (roster, line, message) in [
        (
            "id,name,variant\n7,Ann,1\n\n\n007,Bo,2\n",
            5,
            "the id `007` is also on line 2",
        ),
        (
            "name,variant\nAnn,1\nBo,v4\n",
            3,
            "`lab` has no variant `v4`",
        ),
        (
            "name,variant\nLee, Ann,1\n",
            2,
            "more cells than there are headings",
        ),
        ("name,variant\n\"Ann,1\nBo,2\n", 2, "is not closed"),
        ("id,variant\n1.2E+11,1\n", 2, "has rounded the id"),
        (
            "name,variant,Variant\nAnn,1,2\n",
            1,
            "two columns are headed",
        ),
        ("Ann,1\n", 1, "no column of names"),
        ("name,variant\n", 1, "lists no student"),
    ] {
        refused(roster)
            .says(message)
            .says(&format!("roster.csv:{line}"));
    }
    refused("").says("no column of names");
    refused("PK\0\0").says("is not text");
    refused("name\nAnn\n").says("`lab` holds variants");
}

#[test]
fn nobody_is_guessed_and_nobody_vanishes() {
    let scratch = course(
        "id,name,variant\n1,Ann Lee,1\n2,Ann Lee,2\n3,Bo Ek,\n4,Cy Ray,1\n5,Di Fox,1\n6,Ed Orr,1\n",
    );
    hand_in(&scratch, "Ann Lee_2_assignsubmission_file", 2);
    for folder in [
        "leeann",
        "Bo Ek",
        "4",
        "Cy Ray",
        "zed",
        "Di Fox_6_assignsubmission_file",
    ] {
        hand_in(&scratch, folder, 1);
    }
    (scratch.run(GRADE).exits(2))
        .says("it may be `Ann Lee (1)` or `Ann Lee (2)`")
        .says("error[no-variant]: `Bo Ek` is unmarked")
        .says("both `4` and `Cy Ray` fit one student")
        .says("error[unmatched-submission]: `zed` is unmarked")
        .says("the roster gives the id `6` to `Ed Orr`");
    let book = gradebook(&scratch);
    assert!(
        book.contains("\nAnn Lee (1),absent,100,,1,,v01\nAnn Lee (2),100,"),
        "{book}"
    );
    assert_eq!(book.matches(",unmarked,").count(), 6, "{book}");
}

#[test]
fn a_roster_without_names_keeps_those_of_the_download() {
    let scratch = course("id,variant\n12,2\n");
    scratch.write("class/leeann_12_900_one.postfix", ANSWERS[1]);
    scratch.run(GRADE).exits(0);
    assert!(gradebook(&scratch).ends_with("\nleeann,100,100,100,12,,v02\n"));
}

#[test]
fn a_variant_may_be_a_language() {
    let scratch = Scratch::with("roster.csv", "name,language\nann,Z99\nbo,ls\n");
    scratch.write(
        "lab/assignment.ron",
        r#"(phases: ["exec"], hidden: ["two"])"#,
    );
    scratch.write("lab/one.z99", program("a = 7; write(a);"));
    scratch.write("lab/two.ls", "9 - 4\n");
    scratch.write("class/ann/one.out", "7\n");
    scratch.write("class/bo/two.out", "5\n");
    scratch.run(GRADE).exits(0);
    assert!(gradebook(&scratch).ends_with("ann,100,100,100,,,z99\nbo,100,100,100,,,ls\n"));
}

#[test]
fn variants_must_have_the_same_points() {
    let scratch = course("name,variant\nann,1\nbo,2\n");
    scratch.write(
        "lab/v02/assignment.ron",
        r#"(phases: ["rpn"], max_score: 10)"#,
    );
    hand_in(&scratch, "ann", 1);
    (scratch.run(GRADE).exits(2)).says("`v01` has rpn 100; `v02` has rpn 10");
}

const CANVAS: &str = "\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),Lab 1 (12),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,5.00,10.00,(read only)
\"Lee, Ann\",101,007,al,A,4.00,,80.00
\"Lee, Ann\",102,008,al2,A,5.00,1.00,100.00
\"Ek, Bo\",103,009,be,A,EX,3.00,
\"Student, Test\",104,,f00,A,,,
";

#[test]
fn canvas_gets_its_own_sheet_back() {
    let scratch = course(CANVAS);
    scratch.write(
        "variants.csv",
        "email,id,variant\n,7,1\nal2@x.edu,,2\n,9,3\n,99,1\n",
    );
    hand_in(&scratch, "leeann_102_assignsubmission_file", 2);
    let wrong = "class/leeann_101_assignsubmission_file/one.postfix";
    scratch.write(wrong, "a 9 5 1 - - =");
    let grade = format!("{GRADE} --roster variants.csv");
    (scratch.run(&grade).exits(2)).says("`Quiz (11)` or `Lab 1 (12)`");
    (scratch.run(&format!("{grade} --column lab1")).exits(0))
        .shows("1 student handed in nothing:\n  Ek, Bo\n")
        .shows("column `Lab 1 (12)`");
    let filled = (CANVAS.replace("4.00,,", "4.00,5.79,")).replace("5.00,1.00,", "5.00,10.00,");
    assert_eq!(gradebook(&scratch), filled);
    let onto_roster = grade.replace("marks.csv", "./roster.csv");
    (scratch.run(&onto_roster).exits(2)).says("is the roster");
    assert_eq!(scratch.read("roster.csv"), CANVAS);
}

#[test]
fn the_marks_of_another_assignment_are_never_replaced() {
    let sheet = |heading: &str, mark: &str| {
        format!("Student,ID,{heading},variant\nPoints Possible,,5,\nAnn,1,{mark},1\n")
    };
    refused("Student,ID,SIS Login ID,Quiz (11),variant\nAnn,1,a,,1\n")
        .says("no row `Points Possible`");
    refused(&sheet("Quiz (11)", "4")).says("cannot tell which column");
    for (heading, mark, filled) in [
        (
            "Quiz (11)",
            "",
            "Student,ID,Quiz (11)\nPoints Possible,,5\nAnn,1,5.00\n",
        ),
        (
            "Variant 1 (11)",
            "4",
            "Student,ID,Variant 1 (11)\nPoints Possible,,5\nAnn,1,5.00\n",
        ),
        (
            "Total",
            "4",
            "Student,ID,Total,Variant 1\nPoints Possible,,5,100\nAnn,1,4,100.00\n",
        ),
    ] {
        let scratch = course(sheet(heading, mark));
        hand_in(&scratch, "ann", 1);
        scratch.run(GRADE).exits(0);
        assert_eq!(gradebook(&scratch), filled);
        // Marking again adds no second column.
        scratch.write("roster.csv", filled);
        let again = GRADE.replace("grade lab", "grade lab/v01");
        if !heading.starts_with("Quiz") {
            scratch.run(&again).exits(0);
            assert_eq!(gradebook(&scratch), filled);
        }
    }
}

#[test]
fn moodle_gets_its_worksheet_back_with_comments() {
    let headings =
        "Identifier;Full name;Grade;Maximum Grade;Last modified (grade);Feedback comments;Variant";
    let scratch = course(format!(
        "{headings}\nParticipant 1;Ann Lee;;20,00;-;Well done;1\nParticipant 2;Bo Ek;3,00;20,00;-;old;2\n\
         Participant 3;=Cy;;20,00;-;;2\n"
    ));
    scratch.write("lab/v02/hidden/secret.z99", program("a = 4321;"));
    hand_in(&scratch, "Ann Lee_1_assignsubmission_file", 1);
    scratch.write("class/Cy_3_assignsubmission_file/one.postfix", "b <b> =");
    // A namesake who is not in the worksheet.
    hand_in(&scratch, "Bo Ek_9_assignsubmission_file", 2);
    scratch.run(GRADE).exits(2).says("the roster has no id `9`");
    let book = gradebook(&scratch);
    let start = format!(
        "{headings}\nParticipant 1;Ann Lee;20,00;20,00;-;Well done<br>Automatic mark: 100 of 100<br>\
         rpn: 100 of 100;1\nParticipant 2;Bo Ek;3,00;20,00;-;old;2\nParticipant 3;'=Cy;"
    );
    assert!(book.starts_with(&start), "{book}");
    assert!(
        !["<b>", "secret", "4321"]
            .iter()
            .any(|text| book.contains(text)),
        "{book}"
    );
    scratch.write("roster.csv", &book);
    scratch.run(GRADE).exits(2);
    assert_eq!(gradebook(&scratch), book);
}

#[cfg(target_os = "linux")]
#[test]
fn no_program_reads_any_variant_or_the_roster() {
    let scratch = course("name,variant\nann,1\n");
    scratch.write("lab/v02/key.txt", "PRIVATE");
    let [key, roster] = ["lab/v02/key.txt", "roster.csv"].map(|name| scratch.path(name));
    let script = format!("cat {} {} >&2; exit 3", key.display(), roster.display());
    scratch.write("class/ann/rpn-phase.sh", script);
    let ran = scratch.run(GRADE).exits(0);
    assert_eq!(
        ran.output.matches("Permission denied").count(),
        2,
        "{ran:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_class_of_thirty_goes_from_either_download_to_its_gradebook() {
    let canvas: fn(usize) -> [String; 2] = |id| {
        let row = format!("\"Lee, Ann\",{id},,,{}", id % 3 + 1);
        [row, format!("leeann_LATE_{id}_9{id}_one-1.postfix")]
    };
    let moodle: fn(usize) -> [String; 2] = |id| {
        let row = format!("Participant {id},Ann Lee,,10.00,{}", id % 3 + 1);
        [
            row,
            format!("Ann Lee_{id}_assignsubmission_file_/one.postfix"),
        ]
    };
    for (top, student) in [
        (
            "Student,ID,Section,Lab (1),Variant\nPoints Possible,,,10,",
            canvas,
        ),
        ("Identifier,Full name,Grade,Maximum Grade,Variant", moodle),
    ] {
        let (mut roster, mut files) = (top.to_owned(), Vec::new());
        for id in 100..130 {
            let [row, file] = student(id);
            roster += &format!("\n{row}");
            // All hand in the answer to the first variant, which is right for every third.
            files.push(file);
        }
        let scratch = course(roster);
        let files = Vec::from_iter(files.iter().map(|name| (&**name, ANSWERS[0].as_bytes())));
        scratch.write("download.zip", crate::submissions::zip_of(&files));
        let grade = GRADE.replace("--class class", "--class download.zip --html pages");
        scratch
            .run(&grade)
            .exits(0)
            .shows("30 students, 3 variants");
        let page = scratch.read("pages/index.html");
        assert_eq!(
            page.matches(">late<").count(),
            if top.starts_with("Student") { 30 } else { 0 }
        );
        let book = gradebook(&scratch);
        let rows = book.lines().skip(top.lines().count());
        let marks = rows.map(|row| row.split(',').find(|it| it.contains('.')));
        let is_full = Vec::from_iter(marks.map(|mark| mark.unwrap() == "10.00"));
        assert_eq!(
            is_full,
            Vec::from_iter((100..130).map(|id| id % 3 == 0)),
            "{book}"
        );
        assert_eq!(
            std::fs::read_dir(scratch.path("pages")).unwrap().count(),
            31
        );
    }
}
