//! The example that runs LS by its equations, against the pipeline.

use std::fs;

use phasekit::{Format, Language, Options, PhaseFile, Source, exec, lex, parse, read_tree, rpn};

use crate::support::{files_in, project};

#[allow(dead_code, reason = "the example has a `main` of its own")]
#[path = "../../course-notes/examples/denotational.rs"]
mod example;

#[test]
fn the_equations_give_the_output_and_the_faulty_line_of_every_fixture() {
    let ls = Language::find("ls").unwrap();
    let mut compared = 0;
    for path in files_in(&project().join("fixtures/ls"), "ls") {
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let tree = parse(&lex(&Source::open(&path).unwrap(), &ls), &ls);
        let (code, mut expected) = (rpn(&tree, &ls).unwrap(), Vec::new());
        let run = exec(&code, &mut &input[..], &mut expected, &Options::default()).unwrap();

        let tree = read_tree(&Source::new("tree", &tree.to_text(Format::Ron).unwrap())).unwrap();
        let mut output = Vec::new();
        let faulty_line = match tree.root() {
            Some(root) => {
                compared += 1;
                let outcome = example::program(root, &input[..], &mut output);
                outcome.err().map(|(_, line)| line)
            }
            None => tree.errors()[0].line(),
        };
        let expected_line = run.errors().first().and_then(|fault| fault.line());
        assert_eq!((output, faulty_line), (expected, expected_line), "{path:?}");
    }
    assert!(compared >= 20, "{compared}");
}
