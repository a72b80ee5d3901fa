//! A program that `test`, `check`, `grade` or `explore` runs stays in a scratch folder.

use crate::support::Scratch;

const ADDS: &str = "var a, b: integer;
begin assign(input, 'sum.in'); reset(input); read(a, b); writeln(a + b) end.";

/// Every command that runs `lab/a.EXTENSION` for the user.
fn commands(extension: &str) -> [String; 4] {
    [
        "phasekit test lab".to_owned(),
        format!("phasekit check lab/a.{extension} lab/a.out"),
        "phasekit grade lab student --phases exec".to_owned(),
        format!("phasekit explore lab/a.{extension} -o page.html"),
    ]
}

#[test]
fn no_path_leads_out() {
    let scratch = Scratch::with("docs/notes", "precious");
    scratch.write("lab/a.out", "1\n");
    scratch.write("student/a.out", "1\n");
    let absolute = scratch.path("docs/notes").display().to_string();
    let mut paths = vec![absolute.replace('\\', "/"), "../docs/notes".to_owned()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../docs", scratch.path("lab/link")).unwrap();
        paths.push("link/notes".to_owned());
    }
    for path in paths {
        let pascal = format!("var f: text; begin {{$I-}} assign(f, '{path}'); rewrite(f) end.");
        let script = format!("try: {{ File@remove(\"{path}\") }} catch: e {{}}");
        for (extension, text) in [("pas", pascal), ("mt0", script)] {
            let program = format!("lab/a.{extension}");
            scratch.write(&program, text);
            for command in commands(extension) {
                let ran = scratch.run(&command);
                assert!(
                    (ran.output + &ran.errors).contains("outside-folder"),
                    "{command}: {path}"
                );
                assert_eq!(scratch.read("docs/notes"), "precious");
            }
            std::fs::remove_file(scratch.path(&program)).unwrap();
        }
    }
}

#[test]
fn no_method_of_a_script_reaches_out() {
    let scratch = Scratch::with("secret.mt0", "<% 1");
    scratch.write("lab/data", "");
    for call in [
        "File@cd(\"..\")",
        "File@exists(\"$:/phasekit\")",
        "File@read_contents(\"#:/../secret.mt0\")",
        "File@copy_to(\"data\", \"../made\")",
        "File@rename(\"data\", \"../made\")",
        "File@mkdirs(\"new/../../made\")",
        "File@for_each(\"..\", f: p -> p)",
        "(new: File(\"../secret.mt0\")).open()",
        "load(\"../secret\")",
        "load(\"$:/modules/../phasekit\")",
    ] {
        scratch.write("lab/a.mt0", call);
        scratch
            .run("phasekit test lab --bless")
            .exits(1)
            .shows("outside-folder");
        assert!(!scratch.path("made").exists() && !scratch.path("lab/a.err").exists());
    }
}

#[test]
fn a_program_changes_only_copies() {
    let script = r#"<% File@read_contents("data/n")
File@write_contents("data/n", "new")
File@rename("data", "moved")
<% [File@exists("data/m"), File@read_contents("moved/m"), File@read_contents("moved/n")]
<% [File@remove("moved"), File@exists("a.out"), File@exists("a.mt0")]"#;
    let printed = "old\n{false, more, new}\n{3, false, true}\n";
    let scratch = Scratch::with("lab/a.mt0", script);
    scratch.write("lab/data/n", "old");
    scratch.write("lab/data/m", "more");
    scratch.write("lab/a.out", printed);
    scratch.write("student/a.out", printed);
    for command in commands("mt0") {
        scratch.run(&command).exits(0);
        assert_eq!(scratch.read("lab/data/n"), "old");
        assert!(!scratch.path("lab/moved").exists());
    }
}

#[test]
fn the_file_that_a_contest_program_writes_is_its_output() {
    let redirected = ADDS.replace("read(", "assign(output, 'sum.out'); rewrite(output); read(");
    let scratch = Scratch::with("sum.pas", redirected);
    scratch.write("sum.in", "2 3");
    scratch.write("sum.out", "5\n");
    scratch
        .run("phasekit test . --bless")
        .prints("1 passed, 0 failed\n");
    scratch.write("sum.in", "2 4");
    scratch.run("phasekit test .").exits(1).shows("+6");
    assert_eq!(scratch.read("sum.out"), "5\n");
}

#[test]
fn a_students_code_finds_the_data_of_the_case_and_nothing_else() {
    let scratch = Scratch::with("lab/sum.pas", ADDS);
    scratch.write("lab/sum.in", "2 3");
    scratch.write("lab/other.in", "2 3");
    for (text, code) in [
        (ADDS.replace("a + b", "b + a + 0"), 0),
        (ADDS.replace("sum.in", "other.in"), 1),
    ] {
        scratch.write("mine.pas", text);
        scratch
            .run("lex-phase mine.pas | parse-phase | rpn-phase -o mine.rpn.json")
            .exits(0);
        scratch
            .run("phasekit check lab/sum.pas mine.rpn.json --rpn-by-behaviour")
            .exits(code);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn only_a_run_that_uses_files_needs_a_temporary_folder() {
    let scratch = Scratch::with("plain.pas", "begin end.");
    scratch.write("sum.pas", ADDS);
    let bless = |program| {
        scratch.capped(
            4096,
            &format!("TMPDIR=absent phasekit test {program} --bless"),
        )
    };
    bless("plain.pas").exits(0);
    bless("sum.pas").exits(1).shows("scratch-folder");
}

#[test]
fn a_run_cannot_fill_the_disk() {
    let scratch = Scratch::with("a.mt0", "File@read_contents(\"large\")");
    let large = std::fs::File::create(scratch.path("large")).unwrap();
    large.set_len(257 << 20).unwrap();
    scratch
        .run("phasekit test .")
        .exits(1)
        .shows("over the limit of 256 MiB");
}
