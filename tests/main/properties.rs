//! Seeded properties of the files and of arithmetic.

use std::io;

use grading::compare::rewrite;
use phasekit::{Format, Language, Options, PhaseFile, RunFile, Source, exec, lex, parse, rpn};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{Scratch, files_in, program, project};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(99),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The run of a program, and its four files in `format`.
fn phases(source: &Source, language: &Language, format: Format) -> (RunFile, [String; 4]) {
    let tokens = lex(source, language);
    let tree = parse(&tokens, language);
    let code = rpn(&tree, language).unwrap();
    let options = Options::default().max_steps(100_000);
    let run = exec(&code, &mut "3 2 1".as_bytes(), &mut io::sink(), &options).unwrap();
    let files: [&dyn PhaseFile; 4] = [&tokens, &tree, &code, &run];
    let texts = files.map(|file| file.to_text(format).unwrap());
    (run, texts)
}

fn assert_files_survive(source: &Source, language: &Language) {
    for ron in phases(source, language, Format::Ron).1 {
        let json = rewrite(&Source::new("file.ron", &ron), Format::Json).unwrap();
        assert_eq!(
            rewrite(&Source::new("file.json", &json), Format::Ron).unwrap(),
            ron
        );
    }
}

#[test]
fn the_files_of_every_fixture_survive_ron_to_json_to_ron() {
    let language = Language::find("z99").unwrap();
    let programs = files_in(&project().join("fixtures"), "z99");
    assert!(!programs.is_empty());
    for path in programs {
        assert_files_survive(&Source::open(path).unwrap(), &language);
    }
}

#[test]
fn the_files_of_any_text_survive_ron_to_json_to_ron() {
    let language = Language::find("z99").unwrap();
    let statement =
        expression().prop_map(|expression| format!("x = {}; write(x);", expression.text(0)));
    proptest!(seeded(64), |(body in prop_oneof![statement, "[\\x00-\\x7F\u{85}\u{2028}ї😀]{0,30}"])| {
        assert_files_survive(&Source::new("p.z99", &program(&body)), &language);
    });
}

#[test]
fn expressions_give_what_a_direct_evaluator_gives() {
    let language = Language::find("z99").unwrap();
    proptest!(seeded(500), |(expression in expression())| {
        let expected = expression.value();
        // An int is printed in full, and must be accepted as an int.
        let target = if matches!(expected, Some(Number::Int(_))) { "b" } else { "x" };
        let text = program(&format!("a = 3; {target} = {}; write({target});", expression.text(0)));
        let run = phases(&Source::new("p.z99", &text), &language, Format::Json).0;
        let printed = String::from_utf8_lossy(run.output());
        let failed_in = run.errors().first().and_then(|error| error.phase());
        prop_assert_eq!(failed_in, expected.is_none().then_some(phasekit::Phase::Exec), "{}", text);
        match expected {
            Some(Number::Int(int)) => prop_assert_eq!(printed.trim(), int.to_string(), "{}", text),
            Some(Number::Real(real)) => {
                let rounded: f64 = format!("{real:.14e}").parse().unwrap();
                prop_assert_eq!(printed.trim().parse(), Ok(rounded), "{}", text);
            }
            None => prop_assert_eq!(printed, ""),
        }
    });
}

#[test]
fn damaged_files_never_cause_a_panic() {
    let source = Source::open(project().join("tests/formats/1/sample.z99")).unwrap();
    let language = Language::find("z99").unwrap();
    let rests = ["parse-phase | rpn-phase | ", "rpn-phase | ", ""];
    let mut files = vec![(include_str!("../formats/1/sample.postfix").to_owned(), "")];
    for format in [Format::Ron, Format::Json] {
        files.extend(phases(&source, &language, format).1.into_iter().zip(rests));
    }
    let scratch = Scratch::with("input", "3");
    proptest!(seeded(200), |(file in 0..files.len(), kind in 0..6, places: [Index; 2])| {
        let (text, rest) = &files[file];
        let pipeline = format!("{rest}exec-phase --input input --max-steps 10000");
        let ran = scratch.feed(&pipeline, damaged(text, kind, places));
        prop_assert!(matches!(ran.code, Some(0..=2)), "{:?}", ran);
        prop_assert!(!ran.errors.contains("panicked") && !ran.errors.contains("overflowed"), "{:?}", ran);
    });
}

/// Most of these leave the syntax whole, so that the damage reaches the phase itself.
fn damaged(text: &str, kind: i32, [first, second]: [Index; 2]) -> String {
    let separators: &[char] = match kind {
        0..=2 if text.lines().count() > 2 => &['\n'],
        3 if text.contains('"') => &['"'],
        _ => &[' '],
    };
    let mut pieces: Vec<&str> = text.split_inclusive(separators).collect();
    let (here, there) = (first.index(pieces.len()), second.index(pieces.len()));
    match kind {
        0 => drop(pieces.remove(here)),
        1 => pieces.insert(here, pieces[there]),
        2 => pieces.swap(here, there),
        3 => pieces[here] = pieces[there],
        4 => pieces[here] = second.get::<&str>(&["0, ", "4294967295, ", "-1, ", "\"\", "]),
        _ => pieces.truncate(here),
    }
    pieces.concat()
}

#[derive(Clone, Debug)]
enum Expression {
    Atom(&'static str),
    Signed(char, Box<Expression>),
    Binary(Box<Expression>, char, Box<Expression>),
}

#[derive(Clone, Copy)]
enum Number {
    Int(i64),
    Real(f64),
}

fn expression() -> impl Strategy<Value = Expression> {
    let atoms = &[
        "a",
        "0",
        "1",
        "2",
        "7",
        "010",
        "63",
        "9223372036854775807",
        ".5",
        "2.",
        "0.1",
    ][..];
    select(atoms).prop_map(Expression::Atom).prop_recursive(4, 16, 2, |inner| {
        let signed = (select(&['-', '+'][..]), inner.clone());
        let binary = (inner.clone(), select(&['+', '-', '*', '/', '^'][..]), inner);
        prop_oneof![
            1 => signed.prop_map(|(sign, operand)| Expression::Signed(sign, operand.into())),
            4 => binary.prop_map(|(left, operator, right)| Expression::Binary(left.into(), operator, right.into())),
        ]
    })
}

impl Expression {
    /// Written with no more brackets than a place of this rank needs.
    fn text(&self, place: u8) -> String {
        let (rank, text) = match self {
            Self::Atom(text) => (4, text.to_string()),
            Self::Signed(sign, operand) => (3, format!("{sign}{}", operand.text(4))),
            Self::Binary(left, '^', right) => (2, format!("{} ^ {}", left.text(3), right.text(2))),
            Self::Binary(left, operator, right) => {
                let rank = u8::from(matches!(operator, '*' | '/'));
                (
                    rank,
                    format!("{} {operator} {}", left.text(rank), right.text(rank + 1)),
                )
            }
        };
        if rank < place {
            format!("({text})")
        } else {
            text
        }
    }

    /// The value by the rules of `course-notes/z99.md`, or `None` for a run-time error.
    fn value(&self) -> Option<Number> {
        match self {
            Self::Atom("a") => Some(Number::Int(3)),
            Self::Atom(text) => Some(
                text.parse()
                    .map_or_else(|_| Number::Real(text.parse().unwrap()), Number::Int),
            ),
            Self::Signed('+', operand) => operand.value(),
            Self::Signed(_, operand) => apply(Number::Int(-1), '*', operand.value()?),
            Self::Binary(left, operator, right) => apply(left.value()?, *operator, right.value()?),
        }
    }
}

fn apply(left: Number, operator: char, right: Number) -> Option<Number> {
    if let (Number::Int(left), Number::Int(right)) = (left, right) {
        let (left, right) = (i128::from(left), i128::from(right));
        let exact = match operator {
            '+' => Some(left + right),
            '-' => Some(left - right),
            '*' => Some(left * right),
            '/' => (left.checked_rem(right)? == 0).then(|| left / right),
            _ if left.abs() == 1 => Some(if right % 2 == 0 { 1 } else { left }),
            _ if right < 0 => None,
            _ => Some(left.checked_pow(right.min(200) as u32)?),
        };
        if let Some(exact) = exact {
            return exact.try_into().ok().map(Number::Int);
        }
    }
    let [left, right] = [left, right].map(|number| match number {
        Number::Int(int) => int as f64,
        Number::Real(real) => real,
    });
    let result = match operator {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        '/' => left / right,
        _ => left.powf(right),
    };
    result.is_finite().then_some(Number::Real(result))
}
