//! A class of students who write their own phases: `tests/class/correct`, and a variant of it for
//! each classic mistake. The variants for limits are in `guards.rs`.

use serde_json::Value;

use crate::support::{Scratch, program, require_python};

const SOLUTION: &str = "tests/class/correct";

#[test]
fn the_solution_gets_full_marks_for_every_fixture() {
    require_python();
    let scratch = Scratch::new();
    scratch.copy(SOLUTION);
    scratch.copy("fixtures/z99");
    // A loaded machine must not fail it by the clock.
    let settings = "(strictness: (positions: true), limits: (seconds: 60))";
    scratch.write("fixtures/z99/assignment.ron", settings);
    let command = format!("phasekit grade fixtures/z99 {SOLUTION} --trust --csv marks.csv");
    let feedback = scratch.run(&command).exits(0).output;
    let marks = scratch.read("marks.csv");
    let row: Vec<_> = marks.lines().nth(1).unwrap().split(',').collect();
    let points: Vec<f64> = row[1..].iter().map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(points, [100.0, 100.0, 25.0, 25.0, 25.0, 25.0], "{feedback}");
}

/// The solution with one of its phases changed.
struct Variant {
    scratch: Scratch,
    phase: &'static str,
}

/// The share of a case's points, and the feedback.
struct Marked(f64, String);

fn variant(phase: &'static str, right: &str, wrong: &str) -> Variant {
    require_python();
    let scratch = Scratch::new();
    scratch.copy(SOLUTION);
    let path = format!("{SOLUTION}/{phase}-phase.py");
    let text = scratch.read(&path);
    assert_eq!(text.matches(right).count(), 1, "{right} in {path}");
    scratch.write(&path, text.replace(right, wrong));
    Variant { scratch, phase }
}

impl Variant {
    fn under(self, strictness: &str) -> Self {
        let settings = format!("(strictness: ({strictness}))");
        self.scratch.write("lab/assignment.ron", settings);
        self
    }

    /// Grades the phase on a program with these statements, which start on line 4.
    fn on(&self, statements: &str) -> Marked {
        let Self { scratch, phase } = self;
        scratch.write("lab/case.z99", program(statements));
        let command = format!("phasekit grade lab {SOLUTION} --trust --phases {phase}");
        scratch
            .run(&format!("{command} --gradescope results.json"))
            .exits(0);
        let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
        let test = &results["tests"][0];
        let feedback = test["output"].as_str().unwrap().to_owned();
        Marked(test["score"].as_f64().unwrap() / 100.0, feedback)
    }
}

impl Marked {
    #[track_caller]
    fn gets_full_marks(self) {
        assert_eq!(self.0, 1.0, "{}", self.1);
    }

    /// Loses `lost` of the answer's `total` items, and is told `message` at `line`.
    #[track_caller]
    fn loses(self, (lost, total): (u32, u32), line: u32, message: &str) {
        let Self(share, feedback) = self;
        let expected = 1.0 - f64::from(lost) / f64::from(total);
        assert!((share - expected).abs() < 1e-3, "{share}\n{feedback}");
        assert!(feedback.contains(message), "{feedback}");
        assert!(
            line == 0 || feedback.contains(&format!("line {line}")),
            "{feedback}"
        );
    }
}

#[test]
fn no_longest_match() {
    let student = variant("lex", "==|!=|<=|>=|<>|<|>", "<|>|==|!=|<=|>=|<>");
    student.on("if 1 < 2 then a = 1; fi;").gets_full_marks();
    let marked = student.on("if 1 <= 2 then a = 1; fi;");
    marked.loses((2, 26), 4, "no longest match: `<=` is one token");
}

#[test]
fn keyword_taken_for_a_name() {
    let student = variant("lex", "    (\"Write\", \"write\"),\n", "");
    let marked = student.on("a = 1;\nwrite(a);");
    marked.loses((1, 24), 5, "the keyword `write` is taken for a name");
}

#[test]
fn columns_from_zero_cost_only_where_positions_count() {
    let student = variant("lex", "start + 1}", "start}");
    student.on("a = 1;").gets_full_marks();
    let marked = student.under("positions: true").on("a = 1;");
    marked.loses((1, 5), 1, "wrong position");
}

#[test]
fn wrong_associativity() {
    let student = variant(
        "parse",
        "self.take(*ADD_OPS)), self.term())",
        "self.take(*ADD_OPS)), self.arithm_expression())",
    );
    let marked = student.on("a = 9 - 5 - 1;");
    marked.loses(
        (6, 77),
        4,
        "wrong associativity: `-` must group to the left",
    );
}

#[test]
fn wrong_precedence() {
    let student = variant(
        "parse",
        "ADD_OPS = (\"Plus\", \"Minus\")\nMULT_OPS = (\"Star\", \"Slash\")",
        "MULT_OPS = (\"Plus\", \"Minus\")\nADD_OPS = (\"Star\", \"Slash\")",
    );
    let marked = student.on("a = 1 + 2 * 3;");
    marked.loses((12, 75), 4, "wrong precedence: `*` binds tighter than `+`");
}

#[test]
fn a_tree_without_chains_is_right_only_where_the_assignment_allows() {
    let student = variant(
        "parse",
        "return {\"rule\": rule,",
        "return children[0] if len(children) == 1 else {\"rule\": rule,",
    );
    student
        .on("a = 1 + 2 * 3;")
        .loses((44, 75), 2, "the grouping is right");
    student
        .under("exact_tree: false")
        .on("a = 1 + 2 * 3;")
        .gets_full_marks();
}

#[test]
fn an_error_on_the_wrong_line() {
    let student = variant("parse", "min(self.next, len", "min(self.next - 1, len");
    student.on("a = 1 b = 2;").gets_full_marks();
    let marked = student.on("a = 1\nb = 2;");
    marked.loses((1, 1), 5, "the error is on line 5, not on line 4");
}

#[test]
fn a_crash_is_no_rejection() {
    let student = variant(
        "parse",
        "raise self.fault(\" or \".join(kinds))",
        "raise KeyError(kinds)",
    );
    student.on("a = ;").loses((1, 1), 0, "KeyError");
}

#[test]
fn swapped_operands() {
    let student = variant(
        "rpn",
        "self.expression(left), self.expression(right)",
        "self.expression(right), self.expression(left)",
    );
    student
        .on("a = 7 - 2;")
        .loses((2, 5), 4, "swapped operands: those of `-`");
    let student = student.under("rpn_by_behaviour: true");
    student.on("a = 7 + 2;").gets_full_marks();
    student
        .on("a = 7 - 2;")
        .loses((2, 5), 4, "swapped operands: those of `-`");
}

#[test]
fn unary_taken_for_binary() {
    let student = variant("rpn", "\"u\" + sign[\"text\"]", "sign[\"text\"]");
    let marked = student.on("a = 3 * -2;");
    marked.loses(
        (1, 6),
        4,
        "unary taken for binary: this `-` has one operand",
    );
}

#[test]
fn jump_off_by_one() {
    let student = variant("rpn", "\"address\": start}", "\"address\": start + 1}");
    let marked = student.on("a = 0;\nrepeat a = a + 1; until a < 3;");
    marked.loses(
        (1, 15),
        5,
        "a jump is off by one: it lands one item too late",
    );
}

#[test]
fn inverted_condition() {
    // Pascal's `repeat`, which goes round again while its condition is false.
    let student = variant(
        "rpn",
        "end, top = self.jump(\"JF\", keyword), self.jump(\"Jump\", keyword)",
        "end, top = \"unused\", self.jump(\"JF\", keyword)",
    );
    let marked = student.on("a = 0;\nrepeat a = a + 1; until a < 3;");
    marked.loses((3, 15), 5, "inverted condition");
}

#[test]
fn label_names_are_free() {
    let student = variant(
        "rpn",
        "f\"l{self.label_count}\"",
        "f\"m{9 - self.label_count}\"",
    );
    student
        .on("a = 0;\nrepeat a = a + 1; until a < 3;")
        .gets_full_marks();
}

#[test]
fn a_missed_static_error() {
    let student = variant("rpn", "if target != given and", "if False and");
    student
        .on("a = 1.5;")
        .loses((1, 1), 4, "must reject this program");
}

#[test]
fn a_machine_that_swaps_operands() {
    let student = variant(
        "exec",
        "self.stack.pop(), top)))",
        "top, self.stack.pop())))",
    );
    let marked = student.on("a = 7 + 2; b = 7 - 2; write(a, b);");
    marked.loses((1, 2), 0, "line 2 of the output differs");
}
