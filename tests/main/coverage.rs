//! Generated cases, and `phasekit coverage`: a student who leaves a construct out must be noticed.

use std::fs;

use crate::support::{Ran, SUM, Scratch, files_in, project};

const NOTHING: &str = "the cases leave nothing untested";

/// An assignment in `lab`, and what `new assignment` said of it.
fn attempted(language: &str) -> (Scratch, Ran) {
    let scratch = Scratch::new();
    if let Some(stem) = language.strip_prefix('/') {
        for extension in ["l", "y", "ron"] {
            let path = project().join(stem).with_extension(extension);
            let name = format!("own/{}", path.file_name().unwrap().display());
            scratch.write(&name, fs::read(&path).unwrap());
        }
    }
    let name = if language.starts_with('/') {
        "own"
    } else {
        language
    };
    let ran = scratch
        .run(&format!("phasekit new assignment lab --language {name}"))
        .exits(0);
    (scratch, ran)
}

/// One whose cases have noticed a mutant of each template and operator.
fn generated(language: &str) -> Scratch {
    let (scratch, ran) = attempted(language);
    ran.shows(NOTHING);
    scratch
}

/// One whose cases reach every production and token, though they may miss a mutant.
fn reaching(language: &str) -> Scratch {
    let (scratch, ran) = attempted(language);
    for missed in ["  production", "  token", "  phase", "things untested"] {
        assert!(!ran.output.contains(missed), "{}", ran.output);
    }
    scratch
}

/// Breaks the grammar's text, so that the proof does not rest on the generator's own mutants.
fn assert_noticed(scratch: &Scratch, name: &str, mistakes: &[(&str, &str)]) {
    let path = format!("lab/grammar/{name}.y");
    let (right, test) = (
        scratch.read(&path),
        "phasekit test lab/cases --language lab/grammar",
    );
    scratch.run(test).exits(0);
    for (old, new) in mistakes {
        assert!(right.contains(old), "{old}");
        scratch.write(&path, right.replace(old, new));
        let ran = scratch.run(test);
        assert!(
            ran.output.contains("FAIL"),
            "`{new}` for `{old}`\n{}",
            ran.errors
        );
    }
}

fn assert_faults(scratch: &Scratch, kinds: &str) {
    for kind in kinds.split_whitespace() {
        assert!(
            scratch.path(&format!("lab/cases/{kind}-1.err")).exists(),
            "{kind}"
        );
    }
}

#[test]
fn the_default_cases_show_the_classic_mistakes_and_are_the_same_on_every_run() {
    let scratch = generated("z99");
    let mistakes = [
        (
            "\"Caret\" power        { $1 $3 $2 }",
            "\"Caret\" power { $3 $1 $2 }",
        ),
        ("@end JF @top Jump @end:", "@end JF @end:"),
        ("{ $2 u$1 }", "{ $2 }"),
        ("$3[ $ read ]", "$3[ $ 1 = ]"),
    ];
    assert_noticed(&scratch, "z99", &mistakes);
    assert_faults(
        &scratch,
        "lex-unknown-character parse-missing-token parse-unexpected-token rpn-bad-constant \
         rpn-duplicate-name rpn-type-mismatch rpn-undeclared-name exec-bad-input exec-overflow \
         exec-division-by-zero exec-end-of-input exec-unassigned-variable",
    );
    scratch.run("phasekit new assignment again").exits(0);
    let cases = |lab: &str| {
        let files = files_in(&scratch.path(lab).join("cases"), "").into_iter();
        files
            .map(|file| fs::read(file).unwrap())
            .collect::<Vec<_>>()
    };
    assert!(cases("lab") == cases("again"));

    let settings = scratch.read("again/grammar/z99.ron");
    let truncating = settings.replace(
        "extension:",
        "machine: (division: \"truncate\"), extension:",
    );
    scratch.write("again/grammar/z99.ron", truncating);
    scratch
        .run("phasekit test again/cases --language again/grammar")
        .exits(1);
}

#[test]
fn a_basic_that_lacks_a_statement_is_noticed() {
    let scratch = generated("/grammar/examples/basic");
    let mistakes = [
        ("{ $1 $3 = }", "{ $1 drop }"),
        ("{ $2 Jump }", "{ }"),
        ("{ $2 @end JF $4 @end: }", "{ $4 }"),
        ("{ $2 @end JF $4 @end: }", "{ }"),
        ("= @top Jump @end:", "= @end:"),
        ("{ $2[ $ read ] }", "{ $2[ $ drop ] }"),
        ("{ 0 halt }", "{ }"),
    ];
    assert_noticed(&scratch, "basic", &mistakes);
    assert_faults(
        &scratch,
        "lex-openstring rpn-undefined-label rpn-name-mismatch",
    );
}

const LOOP: &str = "{ @top: $2 @end JF $4 @top Jump @end: }";

#[test]
fn a_pl0_without_loops_is_noticed() {
    let scratch = generated("/grammar/examples/pl0");
    let mistakes = [
        (LOOP, "{ }"),
        (LOOP, "{ $2 @end JF $4 @end: }"),
        ("call($2) drop", ""),
    ];
    assert_noticed(&scratch, "pl0", &mistakes);
    assert_faults(&scratch, "rpn-assign-to-constant");
}

#[test]
fn a_hunt_finds_the_loops_that_the_cases_lack() {
    let scratch = Scratch::with("lab/one.pl0", "! 1.\n");
    for extension in ["l", "y", "ron"] {
        let path = project().join(format!("grammar/examples/pl0.{extension}"));
        let text = fs::read_to_string(path).unwrap();
        scratch.write(&format!("lab/hidden/pl0.{extension}"), &text);
        scratch.write(
            &format!("student/pl0.{extension}"),
            text.replace(LOOP, "{ }"),
        );
    }
    scratch.write(
        "lab/assignment.ron",
        r#"(language: "hidden/pl0", hand_in: "language")"#,
    );
    let ran = scratch
        .run("phasekit grade lab student --trust --hunt")
        .exits(0);
    ran.shows("differs from the reference on this program")
        .shows("while ");
}

#[test]
fn a_copy_of_the_small_c_can_be_copied_again() {
    let scratch = Scratch::new();
    scratch.run("phasekit new language own --from c").exits(0);
    scratch
        .run("phasekit new language copy --from own")
        .exits(0);
    assert_ne!(scratch.read("copy/fixtures/first.out"), "");
}

#[test]
#[ignore = "takes half a minute in a debug build"]
fn a_copy_of_the_small_c_gets_an_assignment() {
    let (scratch, _) = attempted("/grammar/examples/c");
    let mistakes = [
        ("$5 @continue Jump @break:", "$5 @break:"),
        ("$1 $3 $2 = $1", "$3 = $1"),
    ];
    assert_noticed(&scratch, "c", &mistakes);
}

#[test]
fn the_other_languages_get_cases_too() {
    for language in ["calc", "ls"] {
        generated(language);
    }
    reaching("/tests/variants/downto/downto");
    for variant in ["elif", "fortran", "lisp", "match", "ukrainian"] {
        generated(&format!("/tests/variants/{variant}/{variant}"));
    }
}

#[test]
fn what_hand_written_cases_leave_untested_is_listed() {
    let scratch = Scratch::with("lab/sum.z99", SUM);
    let unseen = "program p var a: int; begin a = 1; if a < 2 then a = 3 - 1; fi; end.";
    scratch.write("lab/unseen.z99", unseen);
    let ran = scratch.run("phasekit coverage lab").exits(0);
    let ran = (ran.shows("token Repeat `repeat`"))
        .shows("production `input: \"Read\"")
        .shows("\"Fi\"`: no case notices if it does nothing")
        .shows("operator `-`: no case notices `+` in place of `-`")
        .shows("phase `parse` has no faulty case")
        .shows("error `division-by-zero` of `exec`");
    assert!(
        !ran.output.contains("operator `+`: no case notices `*`"),
        "{}",
        ran.output
    );

    scratch.write("lab/assignment.ron", r#"(phases: ["lex"])"#);
    let ran = scratch.run("phasekit coverage lab").shows("token Repeat");
    assert!(!ran.output.contains("production"), "{}", ran.output);
}
