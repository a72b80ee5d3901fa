//! `phasekit grade --hunt`, on the test class's correct solution with one mistake put into it.

use std::fs;

use crate::support::{Ran, SUM, Scratch, files_in, program, project};

const FOUND: &str = "differs from the reference on this program";

/// An assignment of one case, which has no `-`, and a student who hands in one `phase`.
fn class(phase: &str, mistake: Option<(&str, &str)>) -> Scratch {
    let scratch = Scratch::with("lab/sum.z99", SUM);
    for file in files_in(&project().join("tests/class/correct"), "py") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let mut code = fs::read_to_string(&file).unwrap();
        if let Some((right, wrong)) = mistake.filter(|_| name.starts_with(phase)) {
            assert!(code.contains(right), "{name} has no {right:?}");
            code = code.replacen(right, wrong, 1);
        }
        scratch.write(&format!("student/{name}"), code);
    }
    scratch
}

fn grade(scratch: &Scratch, flags: &str) -> Ran {
    let command = format!("phasekit grade lab student --trust --csv marks.csv {flags}");
    scratch.run(&command).exits(0)
}

/// The tokens of the Z99 program that was found.
fn found_in(ran: &Ran) -> Vec<&str> {
    let (_, after) = ran.output.split_once(FOUND).expect(&ran.output);
    let words = after
        .split_whitespace()
        .skip_while(|&word| word != "program");
    words.take_while(|&word| word != "end.").collect()
}

const RIGHT_ASSOCIATIVE: (&str, &str) = (
    "        while self.peek() in ADD_OPS:\n",
    r#"        if self.peek() == "Minus":
            sign, start = node("addOp", self.take("Minus")), self.next
            self.term()
            is_chain, self.next = self.peek() == "Minus", start
            right = self.arithm_expression() if is_chain else self.term()
            left = node("arithmExpression", left, sign, right)
        while self.peek() in ADD_OPS:
"#,
);

#[test]
fn a_right_associative_minus_is_found_where_the_cases_miss_it() {
    let scratch = class("parse", Some(RIGHT_ASSOCIATIVE));
    let fixed = grade(&scratch, "--phases parse");
    assert!(!fixed.output.contains(FOUND));
    let marks = scratch.read("marks.csv");
    assert!(marks.contains("student,100"), "{marks}");

    let hunted = grade(&scratch, "--phases parse --hunt").shows("associativ");
    let tokens = found_in(&hunted);
    assert_eq!(tokens.iter().filter(|&&word| word == "-").count(), 2);
    assert!(tokens.len() <= 20, "{tokens:?}");
    assert_eq!(scratch.read("marks.csv"), marks);
    assert_eq!(
        grade(&scratch, "--phases parse --hunt").output,
        hunted.output
    );
}

#[test]
fn nothing_is_found_in_a_correct_solution() {
    let ran = grade(&class("", None), "--phases lex,rpn --hunt --seed 7");
    assert!(!ran.output.contains(FOUND), "{}", ran.output);
}

#[test]
fn a_hidden_case_is_no_model() {
    // This parser fails on one name, so a trial that was grown from the case would be found.
    let mistake = (
        "        self.tokens = tokens\n",
        "        self.tokens = tokens\n        assert 'swordfish' not in str(tokens)\n",
    );
    let scratch = class("parse", Some(mistake));
    scratch.write(
        "lab/secret.z99",
        program("a = 1;").replace("x:", "swordfish:"),
    );
    let open = grade(&scratch, "--phases parse --hunt");
    assert!(found_in(&open).contains(&"swordfish"), "{}", open.output);

    scratch.write("lab/assignment.ron", r#"(hidden: ["secret"])"#);
    let hidden = grade(&scratch, "--phases parse --hunt");
    assert!(!hidden.output.contains("swordfish"), "{}", hidden.output);
}

#[test]
fn a_phase_that_hangs_ends_its_hunt_early() {
    let mistake = (
        "        self.tokens = tokens\n",
        "        self.tokens = tokens\n        while 'Minus' in str(tokens): pass\n",
    );
    let scratch = class("parse", Some(mistake));
    scratch.write("lab/assignment.ron", "(limits: (seconds: 1))");
    let ran = grade(&scratch, "--phases parse --hunt");
    let tokens = found_in(&ran);
    assert!(tokens.contains(&"-"), "{}", ran.output);
}

#[cfg(unix)]
#[test]
fn a_mistake_in_a_translator_of_pascal_is_found_and_shrunk() {
    let case = "var a: integer;\nbegin\n  a := 7;\n  writeln(a + 2)\nend.\n";
    let scratch = Scratch::with("lab/sum.pas", case);
    let ours = crate::support::binaries().join("rpn-phase");
    let script = format!(
        "'{}' \"$1\" --format json | sed 's/\"u-\"/\"not\"/'",
        ours.display()
    );
    scratch.write("student/rpn-phase.sh", script);
    let ran = grade(&scratch, "--phases rpn --hunt");
    assert!(scratch.read("marks.csv").contains("student,100"));
    let (_, found) = ran.output.split_once(FOUND).expect(&ran.output);
    let (program, _) = found.split_once("end .").unwrap();
    assert!(
        program.contains('-') && program.split_whitespace().count() <= 20,
        "{found}"
    );
}
