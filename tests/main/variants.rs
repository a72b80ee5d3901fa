//! Languages that are three text files and no Rust: the examples, and variants such as courses set.

use std::fs;

use crate::support::{Scratch, project};

/// A language must also load with no warning.
fn passes(language: &str, fixtures: &str) {
    let result = Scratch::new()
        .command(&format!("phasekit test {fixtures} --language {language}"))
        .current_dir(project())
        .output()
        .unwrap();
    assert!(
        result.status.success() && result.stderr.is_empty(),
        "{language}\n{}",
        String::from_utf8_lossy(&[result.stdout, result.stderr].concat())
    );
}

#[test]
fn the_examples_pass_their_fixtures() {
    for name in ["pl0", "basic", "c", "tiger", "lox", "scheme"] {
        let fixtures = format!("grammar/examples/fixtures/{name}");
        passes(&format!("grammar/examples/{name}"), &fixtures);
    }
}

#[test]
fn ml_passes_its_fixtures() {
    passes("grammar/examples/ml", "grammar/examples/fixtures/ml");
}

#[test]
fn the_right_side_of_andalso_is_a_tail_call() {
    let program = "fun down n = n = 0 orelse (n > 0 andalso down (n - 1))\n\
                   val _ = print (Bool.toString (down 30000))";
    let scratch = Scratch::with("loop.mine", program);
    scratch.run("phasekit new language mine --from ml").exits(0);
    let line = "phasekit run loop.mine --language mine --max-memory 1M";
    scratch.run(line).prints("true");
}

#[test]
fn the_variants_pass_their_fixtures() {
    for entry in fs::read_dir(project().join("tests/variants")).unwrap() {
        let folder = format!("tests/variants/{}", entry.unwrap().file_name().display());
        passes(&folder, &folder);
    }
}
