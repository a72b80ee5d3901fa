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
    for name in ["pl0", "basic", "c", "lox"] {
        let fixtures = format!("grammar/examples/fixtures/{name}");
        passes(&format!("grammar/examples/{name}"), &fixtures);
    }
}

#[test]
fn the_variants_pass_their_fixtures() {
    for entry in fs::read_dir(project().join("tests/variants")).unwrap() {
        let folder = format!("tests/variants/{}", entry.unwrap().file_name().display());
        passes(&folder, &folder);
    }
}
