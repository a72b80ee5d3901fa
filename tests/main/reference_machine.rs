//! The reference stack machine and the real one give the same results.

use std::collections::BTreeSet;
use std::{fs, io};

use exec::reference::StackMachine;
use fastrand::Rng;
use phasekit::{Language, Options, PhaseFile, Source};

use crate::support::{files_in, project};

const MAX_STEPS: u64 = 100_000;
const PROGRAMS: usize = 600;

/// Runs a program on both machines, and gives the code of its run-time error, or `""` for none.
///
/// It gives nothing for a program that has a static error, or that meets a limit of the real machine.
fn compare(source: &Source, language: &Language, input: &str) -> Option<String> {
    let code = pipeline::compile(source, language).ok()?.rpn;
    let verified = base::words::verify(&code).ok();
    let verified = verified.filter(|_| code.errors().is_empty())?;
    let options = Options::default().max_steps(MAX_STEPS);
    let real = phasekit::exec(&code, &mut input.as_bytes(), &mut io::sink(), &options).unwrap();
    let error = real.errors().first();
    if error.is_some_and(|error| error.code().ends_with("limit")) {
        return None;
    }

    let mut reference = StackMachine::new(&verified, input);
    let fault = reference.run(2 * MAX_STEPS).err();
    let about = format!("{}\nwith the input {input:?}", source.text());
    assert_eq!(reference.output.as_bytes(), real.output(), "{about}");
    assert_eq!(
        fault.map(|fault| (fault, code.code[reference.address].position())),
        error.map(|error| (error.code(), error.position())),
        "{about}"
    );
    assert_eq!(real.variables.len(), reference.variables().len());
    for (ours, theirs) in reference.variables().into_iter().zip(&real.variables) {
        // A run file does not spell out a long number.
        if ours.as_ref().is_none_or(|digits| digits.len() < 100) {
            assert_eq!(ours, theirs.value, "{} after {about}", theirs.name);
        }
    }
    if fault.is_none() {
        assert_eq!(reference.steps, real.steps, "{about}");
    }
    Some(fault.unwrap_or_default().to_owned())
}

#[test]
fn the_machines_agree_on_the_fixtures() {
    for name in ["z99", "calc", "ls"] {
        let language = Language::find(name).unwrap();
        let programs = files_in(&project().join("fixtures").join(name), name);
        let compared = programs.iter().filter_map(|path| {
            let input = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
            compare(&Source::open(path).ok()?, &language, &input)
        });
        assert!(compared.count() >= 20, "few fixtures of {name} have run");
    }
}

/// Compares random sentences of `grammar`, which must end in each of the ways in `endings`.
fn compare_generated(name: &str, grammar: &Grammar, endings: &[&str]) {
    let (language, mut random) = (Language::find(name).unwrap(), Rng::with_seed(14));
    let mut found = Vec::new();
    for _ in 0..PROGRAMS {
        let text = sentence("PROGRAM", grammar, 9, &mut random);
        let input = sentence("INPUT", grammar, 4, &mut random);
        found.extend(compare(&Source::new("generated", &text), &language, &input));
    }
    assert!(found.len() > PROGRAMS / 2, "only {} have run", found.len());
    let found = BTreeSet::from_iter(found.iter().map(String::as_str));
    assert_eq!(found, BTreeSet::from_iter(endings.iter().copied()));
}

/// Each symbol with its alternatives, between bars. The first alternative must not recurse.
type Grammar = [(&'static str, &'static str)];

fn sentence(symbol: &str, grammar: &Grammar, depth: usize, random: &mut Rng) -> String {
    let Some((_, rule)) = grammar.iter().find(|(name, _)| *name == symbol) else {
        return symbol.to_owned();
    };
    let is_flat = !rule.contains(symbol);
    let alternatives = rule
        .split('|')
        .take(if depth > 0 || is_flat { usize::MAX } else { 1 });
    let chosen = random.choice(Vec::from_iter(alternatives)).unwrap();
    let parts = chosen.split_whitespace();
    Vec::from_iter(parts.map(|part| sentence(part, grammar, depth.saturating_sub(2), random)))
        .join(" ")
}

#[test]
fn the_machines_agree_on_generated_z99() {
    let grammar = [
        (
            "PROGRAM",
            "program p var i, j, k, n: int; x, y: real; b: bool; begin i = INT ; j = INT ; x = REAL ; y = REAL ; n = 0; STEP STEP STEP end.",
        ),
        (
            "STEP",
            "write( NAME ); | x = SUM ; write(x); | y = SUM ; | i = WHOLE ; | j = WHOLE ; write(j); | b = TEST ; | read( NAME ); \
            | if TEST then STEP STEP fi; | if SUM then STEP fi; | repeat STEP n = n + 1; until n < 3;",
        ),
        ("NAME", "i | j | x | y | i | j | k | b"),
        (
            "TEST",
            "SUM < SUM | SUM <= SUM | SUM > SUM | SUM >= SUM | SUM == SUM | SUM <> SUM",
        ),
        (
            "SUM",
            "NUMBER | NUMBER | ( SUM OPERATOR SUM ) | ( SUM OPERATOR SUM ) | ( - SUM ) | ( + SUM )",
        ),
        (
            "WHOLE",
            "INT | i | j | ( WHOLE OPERATOR WHOLE ) | ( - WHOLE )",
        ),
        ("OPERATOR", "+ | - | * | / | ^"),
        ("NUMBER", "INT | REAL | i | j | x | y"),
        (
            "INT",
            "0 | 1 | 2 | 3 | 6 | 7 | 63 | (0-1) | (0-7) | 9007199254740993 | 9223372036854775807",
        ),
        (
            "REAL",
            "0.0 | .5 | 2. | 0.1 | (0-2.5) | 0.00001 | 123456789012345678.0",
        ),
        (
            "INPUT",
            "3 | -7 INPUT | 0 INPUT | 2.5 INPUT | true INPUT | 1e308 INPUT",
        ),
    ];
    let endings = [
        "",
        "bad-input",
        "division-by-zero",
        "end-of-input",
        "not-a-number",
        "overflow",
        "type-mismatch",
        "unassigned-variable",
    ];
    compare_generated("z99", &grammar, &endings);
}

#[test]
fn the_machines_agree_on_generated_calc() {
    let grammar = [
        ("PROGRAM", "i = INT x = REAL n = 0 STEP STEP STEP"),
        (
            "STEP",
            "v = ANY | i = WHOLE | x = FRACTION | b = TEST | if TEST then STEP else STEP \
            | while not (n = 3) do STEP n = n + 1 end",
        ),
        (
            "WHOLE",
            "INT | i | ( WHOLE OPERATOR WHOLE ) | ( - WHOLE ) | ( if TEST then WHOLE else ANY )",
        ),
        (
            "FRACTION",
            "REAL | x | pi | ( FRACTION OPERATOR FRACTION ) | ( - FRACTION )",
        ),
        (
            "TEST",
            "( INT = i ) | ( WHOLE = WHOLE ) | ( FRACTION = FRACTION ) | ( TEST = TEST ) \
            | ( TEST and TEST ) | ( TEST or TEST ) | ( not TEST ) | ANY",
        ),
        (
            "ANY",
            "i | x | v | b | TEST | ( ANY OPERATOR ANY ) | ( ANY and ANY ) | ( not ANY ) | ( - ANY )",
        ),
        ("OPERATOR", "+ | - | * | /"),
        (
            "INT",
            "0 | 1 | 2 | 7 | (0-1) | (0-7) | 9223372036854775807 | (0-9223372036854775807-1)",
        ),
        (
            "REAL",
            "0.0 | 0.5 | 2.0 | 0.00001 | (0.0-2.5) | 1000000000000.0",
        ),
    ];
    let endings = [
        "",
        "division-by-zero",
        "overflow",
        "type-mismatch",
        "unassigned-variable",
    ];
    compare_generated("calc", &grammar, &endings);
}

#[test]
fn the_machines_agree_on_generated_ls() {
    let grammar = [
        ("PROGRAM", "{ int a, b, n; a := SUM ; STEP ; STEP ; STEP }"),
        (
            "STEP",
            "write SUM | a := SUM | b := SUM | read b | if ( SUM ) STEP \
            | while (3 - n) { STEP ; n := n + 1 } | { int a; STEP ; STEP }",
        ),
        (
            "SUM",
            "NUMBER | a | b | ( SUM OPERATOR SUM ) | ( SUM OPERATOR SUM )",
        ),
        ("OPERATOR", "+ | - | * | / | %"),
        (
            "NUMBER",
            "0 | 1 | 2 | 7 | (0-1) | (0-7) | 9223372036854775807 | (0-9223372036854775808) | 100000000000000000000",
        ),
        (
            "INPUT",
            "3 | -7 INPUT | 2.5 INPUT | 99999999999999999999 INPUT",
        ),
    ];
    let endings = ["", "bad-input", "division-by-zero", "end-of-input"];
    compare_generated("ls", &grammar, &endings);
}
