//! `phasekit new variants`: each variant is a sound assignment, and no other's solution fits it.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, files_in};

/// The names and the contents of the files in and below a folder.
fn contents(scratch: &Scratch, folder: &str, extension: &str) -> Vec<(String, Vec<u8>)> {
    let folder = scratch.path(folder);
    let files = files_in(&folder, extension).into_iter();
    Vec::from_iter(files.map(|file| {
        let name = file.strip_prefix(&folder).unwrap().display().to_string();
        (name, fs::read(file).unwrap())
    }))
}

/// It also loads with no warning, such as that of a conflict.
#[track_caller]
fn assert_passes(scratch: &Scratch, variant: &str) {
    let line = format!("phasekit test lab/{variant}/cases --language lab/{variant}/grammar");
    let ran = scratch.run(&line).exits(0).shows(" passed, 0 failed");
    assert_eq!(ran.errors, "");
}

/// The workbench reads the grammar on the page as the variant's own.
#[track_caller]
fn assert_page_loads(scratch: &Scratch, variant: &str) {
    let page = scratch.read(&format!("lab/{variant}/LANGUAGE.md"));
    let mut sections = page.split("\n## ");
    let section = sections.find_map(|it| it.strip_prefix("Grammar"));
    scratch.write("page.txt", section.unwrap());
    let [found, own] = ["page.txt", &format!("lab/{variant}/grammar")].map(|grammar| {
        let ran = scratch.run(&format!("phasekit grammar {grammar} --format json"));
        let report: Value = serde_json::from_str(&ran.exits(0).output).unwrap();
        let productions = report["productions"].as_array().unwrap().len();
        (
            report["rules"].clone(),
            report["nullable"].clone(),
            productions,
        )
    });
    assert_eq!(found, own);
}

fn with_tiny_language() -> Scratch {
    let scratch = Scratch::new();
    let lex = "%%\n(?i)кажи \"Say\"\n[0-9] \"Digit\"\n- \"Minus\"\n#[^\\n]* ;\n[ \\n]+ ;\n";
    let yacc = r#"%%
line: "Say" value { $2 write } ;
value: "Digit" | "Digit" "Minus" "Digit" { $1 $3 $2 } ;
"#;
    let settings = r#"(extension: "own", constants: {"Digit": "int"})"#;
    scratch.write("own.l", lex);
    scratch.write("own.y", yacc);
    scratch.write("own.ron", settings);
    scratch
}

#[test]
fn variants_print_alike_and_take_only_their_own_programs() {
    let scratch = Scratch::new();
    let ran = scratch.run("phasekit new variants lab");
    ran.exits(0).shows("wrote 3 variants of z99");
    let roster = scratch.read("lab/roster.csv");
    assert_eq!(roster, "name,id,email,variant\n,,,v01\n,,,v02\n,,,v03\n");
    let outputs = contents(&scratch, "lab/v01/cases", "out");
    assert!(outputs.len() > 3);
    for (own, other) in [("v01", "v02"), ("v02", "v03"), ("v03", "v01")] {
        assert_passes(&scratch, own);
        assert_page_loads(&scratch, own);
        assert_eq!(
            contents(&scratch, &format!("lab/{own}/cases"), "out"),
            outputs
        );
        // This one has no comment, which alone would set the variants apart.
        let program = format!("lab/{own}/cases/generated-02.{own}");
        for language in ["z99", &format!("lab/{other}/grammar")] {
            let line = format!("lex-phase {program} --language {language} | parse-phase");
            scratch.run(&line).exits(1);
        }
        let page = scratch.read(&format!("lab/{own}/LANGUAGE.md"));
        for part in [
            "program  →  ",
            "=  →  ",
            "to the end of the line",
            "\n      →  ",
            "It prints",
        ] {
            assert!(page.contains(part), "no {part:?} in\n{page}");
        }
        assert!(page.contains("true  false"), "{page}");
    }
}

#[test]
fn precedence_and_settings_are_carried_over() {
    let scratch = Scratch::new();
    let lex = "%%\nprint \"print\"\n[a-z]+ \"name\"\n[0-9] \"digit\"\n- \"-\"\n\\^ \"^\"\n\\s+ ;\n";
    let yacc = r#"%left "-"
%right "^"
%%
line: "print" sum { $2 write } ;
sum: "digit" | "name" | sum "-" sum { $1 $3 $2 } | sum "^" sum { $1 $3 $2 } | "-" sum %prec "^" { $2 u$1 } ;
"#;
    let settings = r#"(extension: "own", names: ["name"], constants: {"digit": "int"},
        predefined: {"a": "7"}, machine: (numbers: (minus: "~")))"#;
    scratch.write("own.l", lex);
    scratch.write("own.y", yacc);
    scratch.write("own.ron", settings);
    let line = "phasekit new variants lab --from own --count 2 --hand-in program";
    scratch.run(line).exits(0);
    for variant in ["v01", "v02"] {
        assert_passes(&scratch, variant);
        assert_page_loads(&scratch, variant);
    }
    assert!(scratch.path("lab/v02/starter/run.py").is_file());
    let settings = scratch.read("lab/v02/grammar/v02.ron");
    assert!(
        settings.contains(r#"{"a": "7"}"#) && settings.contains(r#""~""#),
        "{settings}"
    );
}

#[test]
fn a_variant_depends_on_the_seed_and_not_on_the_count() {
    let scratch = with_tiny_language();
    for arguments in [
        "lab --count 2",
        "more --count 3",
        "other --count 2 --seed 2",
    ] {
        let line = format!("phasekit new variants {arguments} --from own");
        scratch.run(&line).exits(0);
    }
    assert_passes(&scratch, "v02");
    let second = |folder| contents(&scratch, &format!("{folder}/v02"), "");
    assert_eq!(second("lab"), second("more"));
    assert_ne!(second("lab"), second("other"));
    assert!(
        scratch
            .read("lab/v02/LANGUAGE.md")
            .contains("in any letter case")
    );
}

#[test]
fn what_cannot_be_varied_is_refused_and_nothing_is_written() {
    let scratch = with_tiny_language();
    for (arguments, message) in [
        ("--from own --count 500", "distinct variants of `own`"),
        ("--from pascal", "written in Rust"),
        ("--from methan0l", "written in Rust"),
        ("--from z98", "z99"),
        ("--count 0", "--count"),
    ] {
        let ran = scratch.run(&format!("phasekit new variants lab {arguments}"));
        ran.exits(2).says(message);
        assert!(!scratch.path("lab").exists());
    }
    scratch
        .run("phasekit new variants .")
        .exits(2)
        .says("is not empty");
}

#[test]
fn some_name_begins_with_a_keyword_of_the_variant() {
    let scratch = Scratch::new();
    scratch.run("phasekit new variants lab").exits(0);
    for own in ["v01", "v02", "v03"] {
        let lexer = scratch.read(&format!("lab/{own}/grammar/{own}.l"));
        let keywords = lexer
            .lines()
            .filter_map(|rule| Some(rule.split_once(" \"")?.0));
        let keywords = Vec::from_iter(keywords.filter(|it| it.chars().all(char::is_alphabetic)));
        let cases = contents(&scratch, &format!("lab/{own}/cases"), own);
        let text = String::from_iter(cases.iter().map(|it| String::from_utf8_lossy(&it.1)));
        let mut declared = text
            .lines()
            .filter_map(|line| line.trim().split_once(" : "));
        let is_found = declared.any(|(name, _)| keywords.iter().any(|it| name.starts_with(it)));
        assert!(is_found, "{keywords:?}\n{text}");
    }
}
