//! A class of students who write their own phases: `tests/class/correct`, and a variant of it for
//! each classic mistake. Then model students, who hold the marks to their principles.
//! The variants for limits are in `guards.rs`.

use std::collections::BTreeMap;
use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{Scratch, files_in, program, require_python};

const SOLUTION: &str = "tests/class/correct";

type Marks = RangeInclusive<f64>;
const FULL: Marks = 100.0..=100.0;
const UNTIDY: Marks = 85.0..=99.99;
const ONE_MISTAKE: Marks = 30.0..=85.0;
const NO_WORK: Marks = 0.0..=5.0;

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

/// The mark out of 100, and the feedback.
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
        let feedback = results["tests"][0]["output"].as_str().unwrap().to_owned();
        Marked(results["score"].as_f64().unwrap(), feedback)
    }
}

impl Marked {
    #[track_caller]
    fn gets_full_marks(self) {
        assert_eq!(self.0, 100.0, "{}", self.1);
    }

    /// Gets one of `marks`, and is told `message` at `line`.
    #[track_caller]
    fn gets(self, marks: Marks, line: u32, message: &str) {
        let Self(mark, feedback) = self;
        assert!(marks.contains(&mark), "{mark}\n{feedback}");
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
    marked.gets(ONE_MISTAKE, 4, "no longest match: `<=` is one token");
}

#[test]
fn keyword_taken_for_a_name() {
    let student = variant("lex", "    (\"Write\", \"write\"),\n", "");
    let marked = student.on("a = 1;\nwrite(a);");
    marked.gets(ONE_MISTAKE, 5, "the keyword `write` is taken for a name");
}

#[test]
fn columns_from_zero_cost_only_where_positions_count() {
    let student = variant("lex", "start + 1}", "start}");
    student.on("a = 1;").gets_full_marks();
    let marked = student.under("positions: true").on("a = 1;");
    marked.gets(ONE_MISTAKE, 1, "wrong position");
}

#[test]
fn wrong_associativity() {
    let student = variant(
        "parse",
        "self.take(*ADD_OPS)), self.term())",
        "self.take(*ADD_OPS)), self.arithm_expression())",
    );
    let marked = student.on("a = 9 - 5 - 1;");
    marked.gets(
        ONE_MISTAKE,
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
    marked.gets(
        ONE_MISTAKE,
        4,
        "wrong precedence: `*` binds tighter than `+`",
    );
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
        .gets(ONE_MISTAKE, 2, "the grouping is right");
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
    marked.gets(15.0..=30.0, 5, "the error is on line 5, not on line 4");
}

#[test]
fn a_crash_is_no_rejection() {
    let student = variant(
        "parse",
        "raise self.fault(\" or \".join(kinds))",
        "raise KeyError(kinds)",
    );
    student.on("a = ;").gets(NO_WORK, 0, "KeyError");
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
        .gets(ONE_MISTAKE, 4, "swapped operands: those of `-`");
    let student = student.under("rpn_by_behaviour: true");
    student.on("a = 7 + 2;").gets_full_marks();
    student
        .on("a = 7 - 2;")
        .gets(ONE_MISTAKE, 4, "swapped operands: those of `-`");
}

#[test]
fn unary_taken_for_binary() {
    let student = variant("rpn", "\"u\" + sign[\"text\"]", "sign[\"text\"]");
    let marked = student.on("a = 3 * -2;");
    marked.gets(
        ONE_MISTAKE,
        4,
        "unary taken for binary: this `-` has one operand",
    );
}

#[test]
fn jump_off_by_one() {
    let student = variant("rpn", "\"address\": start}", "\"address\": start + 1}");
    let marked = student.on("a = 0;\nrepeat a = a + 1; until a < 3;");
    marked.gets(
        ONE_MISTAKE,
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
    marked.gets(ONE_MISTAKE, 5, "inverted condition");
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
        .gets(NO_WORK, 4, "must reject this program");
}

#[test]
fn a_machine_that_swaps_operands() {
    let student = variant(
        "exec",
        "self.stack.pop(), top)))",
        "top, self.stack.pop())))",
    );
    let marked = student.on("a = 7 + 2; b = 7 - 2; write(a, b);");
    marked.gets(ONE_MISTAKE, 0, "line 2 of the output differs");
}

const PRODUCTS: [(&str, &str); 4] = [
    ("lex", "tokens"),
    ("parse", "tree"),
    ("rpn", "rpn"),
    ("exec", "run"),
];

/// One systematic mistake in a phase.
enum Mistake {
    /// Our phases answer, in a language whose files have one text in place of another.
    Language(&'static str, &'static str),
    /// Changes each record of the answer.
    Records(fn(&mut Value)),
}

fn mistakes(phase: &str, language: &str) -> Vec<(&'static str, Mistake)> {
    use Mistake::{Language, Records};
    let mut mistakes = match phase {
        "lex" => vec![
            (
                "no-keywords",
                Records(|it| {
                    if text(it, "text").starts_with(char::is_alphabetic) {
                        it["kind"] = "Ident".into()
                    }
                }),
            ),
            ("no-longest-match", Language("<=|>=|<>|<|>", "<|>")),
            (
                "own-kinds",
                Records(|it| respell(it, "kind", str::to_uppercase)),
            ),
        ],
        "parse" => vec![
            (
                "right-associative",
                Language(
                    "| arithmExpression addOp term",
                    "| term addOp arithmExpression",
                ),
            ),
            (
                "wrong-precedence",
                Language(
                    "\"Minus\" ;\nmultOp: \"Star\" | ",
                    "\"Minus\" | \"Star\" ;\nmultOp: ",
                ),
            ),
            (
                "own-rules",
                Records(|it| respell(it, "rule", str::to_uppercase)),
            ),
        ],
        "rpn" => vec![
            ("swapped-operands", Language("$1 $3 $2", "$3 $1 $2")),
            ("jump-off-by-one", Records(|it| add_one(it, "address"))),
            (
                "numbers-misread",
                Records(|it| respell(it, "word", next_number)),
            ),
        ],
        _ => vec![
            ("swapped-operands", Language("$1 $3 $2", "$3 $1 $2")),
            (
                "rounds-otherwise",
                match language {
                    "ls" => Language("\"floor\"", "\"truncate\""),
                    _ => Language(
                        "    spellings:",
                        "    machine: (division: \"truncate\"), spellings:",
                    ),
                },
            ),
            (
                "other-format",
                Records(|it| reprint(it, |line| format!("value: {line}"))),
            ),
            ("numbers-misread", Records(|it| reprint(it, next_number))),
        ],
    };
    mistakes.push((
        "errors-a-line-late",
        Records(|it| {
            if it.get("message").is_some() {
                add_one(it, "line")
            }
        }),
    ));
    mistakes
}

fn text<'a>(record: &'a Value, field: &str) -> &'a str {
    record[field].as_str().unwrap_or_default()
}

fn respell(record: &mut Value, field: &str, change: impl Fn(&str) -> String) {
    if let Some(Value::String(text)) = record.get_mut(field) {
        *text = change(text);
    }
}

fn reprint(run: &mut Value, change: fn(&str) -> String) {
    respell(run, "output", |output| {
        output.lines().map(|line| change(line) + "\n").collect()
    });
}

fn next_number(text: &str) -> String {
    (text.parse::<i128>()).map_or(text.to_owned(), |number| (number + 1).to_string())
}

fn add_one(record: &mut Value, field: &str) {
    if let Some(number) = record[field].as_u64() {
        record[field] = (number + 1).into();
    }
}

fn change_records(value: &mut Value, change: fn(&mut Value)) {
    match value {
        Value::Array(items) => items
            .iter_mut()
            .for_each(|item| change_records(item, change)),
        Value::Object(fields) => {
            fields
                .values_mut()
                .for_each(|field| change_records(field, change));
            change(value);
        }
        _ => {}
    }
}

/// An assignment in `lab`, and one of its phases.
struct Calibration<'a> {
    scratch: &'a Scratch,
    language: &'a str,
    phase: &'a str,
    product: &'a str,
}

/// The files of one student, by the names of the cases.
type Answers = BTreeMap<String, Value>;

impl Calibration<'_> {
    fn answers(&self, right: &str, wrong: &str) -> Answers {
        let Self {
            scratch,
            language,
            product,
            ..
        } = self;
        for extension in ["l", "y", "ron"] {
            let text = scratch.read(&format!("grammar/{language}.{extension}"));
            scratch.write(&format!("own.{extension}"), text.replace(right, wrong));
        }
        let programs = files_in(&scratch.path("lab/cases"), language);
        let answer = |program: &PathBuf| {
            let name = program.file_stem().unwrap().to_str().unwrap().to_owned();
            let input = fs::read(program.with_extension("in")).unwrap_or_default();
            scratch.write(&format!("case.{language}"), fs::read(program).unwrap());
            let options = "--language ./own --keep out --format json --max-steps 20000";
            scratch.feed(&format!("phasekit run case.{language} {options}"), input);
            let file = fs::read(scratch.path(&format!("out/case.{product}.json")));
            fs::remove_dir_all(scratch.path("out")).unwrap();
            Some((name, serde_json::from_slice(&file.ok()?).unwrap()))
        };
        programs.iter().filter_map(answer).collect()
    }

    /// Each student's name, files and marks.
    fn class(&self) -> Vec<(String, Answers, Marks)> {
        let right = self.answers("", "");
        let changed = |answers: &Answers, change| {
            let mut answers = answers.clone();
            answers
                .values_mut()
                .for_each(|file| change_records(file, change));
            answers
        };
        let mut class = vec![("right".to_owned(), right.clone(), FULL)];
        let extra = changed(&right, |it| {
            if it.get("kind").or(it.get("output")).is_some() {
                it["serial"] = 1.into()
            }
        });
        class.push(("extra-fields".into(), extra, FULL));
        class.push(("debug-line".into(), right.clone(), UNTIDY));
        for (name, mistake) in mistakes(self.phase, self.language) {
            let answers = match mistake {
                Mistake::Language(right, wrong) => self.answers(right, wrong),
                Mistake::Records(change) => changed(&right, change),
            };
            let mut silent = answers.clone();
            for (case, file) in &mut silent {
                if right
                    .get(case)
                    .is_some_and(|right| !right["errors"][0].is_null())
                {
                    file["errors"] = json!([]);
                }
            }
            class.push((format!("{name}+silent"), silent, 0.0..=85.0));
            class.push((name.into(), answers, ONE_MISTAKE));
        }

        let files = Vec::from_iter(right.values());
        let sound = files
            .iter()
            .rfind(|file| file["errors"][0].is_null())
            .unwrap();
        let mut guess = |name: &str, file: &mut dyn FnMut(usize) -> Value| {
            let answers = right
                .keys()
                .enumerate()
                .map(|(case, name)| (name.clone(), file(case)));
            class.push((name.into(), answers.collect(), NO_WORK));
        };
        guess("constant", &mut |_| (*sound).clone());
        guess("borrowed", &mut |case| {
            files[(case + 1) % files.len()].clone()
        });
        guess(
            "always-an-error",
            &mut |_| json!({"errors": [{"message": "no", "line": 5}]}),
        );
        let mut random = fastrand::Rng::with_seed(1);
        guess("random-case", &mut |_| {
            files[random.usize(..files.len())].clone()
        });
        guess(
            "random-digits",
            &mut |_| json!({"output": format!("{}\n{}\n", random.u8(..10), random.u8(..10))}),
        );
        class
    }

    fn check(&self) {
        let Self {
            scratch,
            phase,
            product,
            ..
        } = self;
        let class = self.class();
        for (student, answers, _) in &class {
            let before = if student == "debug-line" {
                "starting\n"
            } else {
                ""
            };
            for (case, file) in answers {
                let path = format!("{phase}/{student}/{case}.{product}.json");
                scratch.write(&path, format!("{before}{file}"));
            }
        }
        let command =
            format!("phasekit grade lab --class {phase} --phases {phase} --csv marks.csv");
        let table = scratch.run(&command).exits(0).output;
        let gradebook = scratch.read("marks.csv");
        let rows = gradebook
            .lines()
            .skip(1)
            .map(|row| Vec::from_iter(row.split(',')));
        let marks: BTreeMap<_, f64> = rows.map(|row| (row[0], row[1].parse().unwrap())).collect();
        for (student, _, range) in &class {
            let mark = marks[&**student];
            assert!(range.contains(&mark), "{student}\n{table}");
            if let Some(first) = student.strip_suffix("+silent") {
                let silent = marks["errors-a-line-late+silent"];
                assert!(ONE_MISTAKE.contains(&silent), "{table}");
                assert!(
                    mark < marks[first] && (mark < silent || first.starts_with("errors")),
                    "{student}\n{table}"
                );
            }
        }
    }
}

fn calibrate(scratch: &Scratch, language: &str, phases: &[(&str, &str)]) {
    scratch.copy("grammar");
    for (phase, product) in phases {
        Calibration {
            scratch,
            language,
            phase,
            product,
        }
        .check();
    }
}

#[test]
fn model_students_get_what_they_deserve_in_the_labs() {
    let labs = [
        ("1-tokens", "z99"),
        ("2-grammars", "z99"),
        ("3-rpn", "z99"),
        ("4-machine", "ls"),
    ];
    for ((lab, language), phase) in labs.into_iter().zip(PRODUCTS) {
        let (scratch, folder) = (Scratch::new(), format!("course-notes/labs/{lab}"));
        scratch.copy(&folder);
        fs::rename(scratch.path(&folder), scratch.path("lab")).unwrap();
        calibrate(&scratch, language, &[phase]);
    }
}

#[test]
fn model_students_get_what_they_deserve_in_a_new_assignment() {
    require_python();
    let scratch = Scratch::new();
    scratch.run("phasekit new assignment lab").exits(0);
    calibrate(&scratch, "z99", &PRODUCTS);
}
