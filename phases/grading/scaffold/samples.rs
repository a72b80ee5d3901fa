//! A language goes in; the first cases of an assignment come out.

use std::sync::Arc;

use crate::hunt::{Hunt, Trial};
use base::source::{Diagnostic, Error, Phase};
use language::Language;

pub(super) struct Sample {
    pub name: String,
    pub text: String,
    pub input: Vec<u8>,
}

/// The name, the program and the input of a fixture.
type Fixture = (&'static str, &'static str, &'static str);

macro_rules! fixture {
    ($folder:literal, $name:literal, $extension:literal) => {
        ($name, fixture!(@file $folder, $name, $extension), "")
    };
    ($folder:literal, $name:literal, $extension:literal, with input) => {
        ($name, fixture!(@file $folder, $name, $extension), fixture!(@file $folder, $name, "in"))
    };
    (@file $folder:literal, $name:literal, $extension:literal) => {
        include_str!(concat!("samples/", $folder, "/", $name, ".", $extension))
    };
}

/// For a built-in language: fixtures that bring out each classic mistake, and a fault for each phase.
const CHOSEN: &[(&str, &[Fixture])] = &[
    (
        "z99",
        &[
            fixture!("z99", "comparisons", "z99"),
            fixture!("z99", "identifier-rules", "z99"),
            fixture!("z99", "left-associative", "z99"),
            fixture!("z99", "mean-of-magnitudes-fraction", "z99", with input),
            fixture!("z99", "nested-if", "z99"),
            fixture!("z99", "nested-repeat", "z99"),
            fixture!("z99", "precedence-and-brackets", "z99"),
            fixture!("z99", "unary-signs", "z99"),
            fixture!("z99", "lex-unknown-character", "z99"),
            fixture!("z99", "parse-missing-semicolon", "z99"),
            fixture!("z99", "rpn-undeclared-in-dead-code", "z99"),
            fixture!("z99", "exec-division-by-zero", "z99"),
        ],
    ),
    (
        "calc",
        &[
            fixture!("calc", "arithmetic-precedence", "calc"),
            fixture!("calc", "conditional-definition", "calc"),
            fixture!("calc", "if-expression-extent", "calc"),
            fixture!("calc", "int-division-floors", "calc"),
            fixture!("calc", "logic-precedence", "calc"),
            fixture!("calc", "number-forms", "calc"),
            fixture!("calc", "real-printing", "calc"),
            fixture!("calc", "while-factorial", "calc"),
            fixture!("calc", "lex-lone-tilde", "calc"),
            fixture!("calc", "parse-missing-else", "calc"),
            fixture!("calc", "rpn-int-constant-too-large", "calc"),
            fixture!("calc", "exec-mixed-int-and-real", "calc"),
        ],
    ),
    (
        "ls",
        &[
            fixture!("ls", "condition-means-positive", "ls"),
            fixture!("ls", "crossing-the-word-size", "ls"),
            fixture!("ls", "floor-division-and-remainder", "ls"),
            fixture!("ls", "guarded-power", "ls", with input),
            fixture!("ls", "identifier-rules", "ls"),
            fixture!("ls", "precedence-and-associativity", "ls"),
            fixture!("ls", "shadowing", "ls"),
            fixture!("ls", "variables-start-at-zero-on-each-entry", "ls"),
            fixture!("ls", "lex-lone-equals", "ls"),
            fixture!("ls", "parse-no-unary-minus", "ls"),
            fixture!("ls", "rpn-name-out-of-scope", "ls"),
            fixture!("ls", "exec-division-by-zero-unused", "ls"),
        ],
    ),
    (
        "pascal",
        &[
            fixture!("pascal", "case-and-dangling-else", "pas"),
            fixture!("pascal", "for-loops", "pas"),
            fixture!("pascal", "lexical-forms", "pas"),
            fixture!("pascal", "nested-scopes", "pas"),
            fixture!("pascal", "operators-precedence", "pas"),
            fixture!("pascal", "parameter-modes", "pas"),
            fixture!("pascal", "records-with", "pas"),
            fixture!("pascal", "static-arrays", "pas"),
            fixture!("pascal", "error-illegal-character", "pas"),
            fixture!("pascal", "error-missing-semicolon", "pas"),
            fixture!("pascal", "error-undeclared-identifier", "pas"),
            fixture!("pascal", "runtime-index-out-of-range", "pas"),
        ],
    ),
    (
        "methan0l",
        &[
            fixture!("methan0l", "assignment", "mt0"),
            fixture!("methan0l", "precedence", "mt0"),
            fixture!("methan0l", "if-else", "mt0"),
            fixture!("methan0l", "for-loop", "mt0"),
            fixture!("methan0l", "function-default-args", "mt0"),
            fixture!("methan0l", "scope-is-dynamic", "mt0"),
            fixture!("methan0l", "class-basics", "mt0"),
            fixture!("methan0l", "try-catch-flow", "mt0"),
            fixture!("methan0l", "error-bad-escape", "mt0"),
            fixture!("methan0l", "error-missing-operand", "mt0"),
            fixture!("methan0l", "error-assign-to-literal", "mt0"),
            fixture!("methan0l", "error-uncaught-exception", "mt0"),
        ],
    ),
];

/// For a language that others start from: a short program that reads nothing.
const FIRST: &[(&str, Fixture)] = &[
    ("z99", fixture!("z99", "nested-repeat", "z99")),
    ("calc", fixture!("calc", "while-factorial", "calc")),
    ("ls", fixture!("ls", "shadowing", "ls")),
    ("pascal", fixture!("pascal", "for-loops", "pas")),
    ("methan0l", fixture!("methan0l", "for-loop", "mt0")),
    ("basic", fixture!("basic", "for-next", "bas")),
    ("c", fixture!("c", "recursion", "c")),
];

/// Fixtures where some were chosen, else programs generated from the grammar.
pub(super) fn of(language: &Arc<Language>) -> Result<Vec<Sample>, Error> {
    let chosen = CHOSEN.iter().find(|(name, _)| *name == language.name());
    let samples = match chosen {
        Some((_, fixtures)) => fixtures.iter().map(Sample::of_fixture).collect(),
        None => generate(language),
    };
    if samples.is_empty() {
        let message = format!("cannot generate a program of `{}`", language.name());
        let hint = "any folder of your own programs is an assignment: give it to `phasekit grade`";
        return Err(Diagnostic::new("no-cases", message).hint(hint).into());
    }
    Ok(samples)
}

/// The fixture of a new language, which is a `copy` of `origin`.
pub(super) fn first(origin: &str, copy: &Arc<Language>) -> Result<Sample, Error> {
    match FIRST
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(origin))
    {
        Some((_, fixture)) => Ok(Sample::of_fixture(fixture)),
        None => Ok(of(copy)?.swap_remove(0)),
    }
}

/// Trials for a machine go through every phase. The last few end in an error.
fn generate(language: &Arc<Language>) -> Vec<Sample> {
    let hunt = Hunt::new(language, Phase::Exec, &[], 1);
    let sample = |(Trial { text, input }, number)| Sample {
        name: format!("generated-{number:02}"),
        text,
        input,
    };
    hunt.trials().iter().cloned().zip(1..).map(sample).collect()
}

impl Sample {
    fn of_fixture(&(name, text, input): &Fixture) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            input: input.into(),
        }
    }
}
