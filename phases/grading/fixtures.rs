//! Holds a case against the expectations beside it, for `phasekit test`, or writes over them.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use itertools::Itertools;
use rayon::prelude::*;

use super::case::{Case, Companion, Found, Outcome, languages_of};
use super::compare;
use base::files::postfix::{has_legend, without_legend};
use base::files::{Format, PhaseFile, Token, write_whole};
use base::source::{
    Diagnostic, Encoding, Error, Phase, Severity, Source, limits, path_as_typed, render,
};

/// What to do about an expectation that the program does not meet.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Compare,
    Bless,
}

/// One thing to tell about a case. A case that passes has none.
pub enum Finding {
    /// An expectation is not met. `-` marks its lines in the diff, and `+` the actual ones.
    Differs {
        path: PathBuf,
        diff: String,
    },
    Wrote(PathBuf),
    Removed(PathBuf),
    /// The case cannot be judged, or ends in a way that no expectation can state.
    Broken(Error),
    /// A fault of a file that is no case. Its message names the file.
    Unsound(Diagnostic),
}

/// The verdict on a case, with what its program did.
#[derive(Default)]
pub struct Tested {
    /// The case's [title](Case::title), or the path of an unsound file.
    pub title: String,
    pub findings: Vec<Finding>,
    pub output: Vec<u8>,
    /// The first error as `NAME.err` states it. Empty if there is none.
    pub error: String,
}

/// A verdict for each case, in their order; then a failure for each refused program, each stray
/// file, and each grammar whose conflicts are not those that it declares.
pub fn test_all(found: &Found, mode: Mode) -> Vec<Tested> {
    let cases = &found.cases;
    let mut all: Vec<_> = cases.par_iter().map(|case| test(case, mode)).collect();
    for (program, cause) in &found.refused {
        let complaint = format!("was not run: {}", cause.message());
        all.push(Tested::unsound(program, "unknown-language", &complaint));
    }
    for stray in &found.strays {
        all.push(Tested::unsound(
            stray,
            "no-program",
            "has no program beside it",
        ));
    }
    for language in languages_of(cases) {
        for (file, warnings) in &language.warnings {
            let miscounts = warnings.iter().filter(|it| it.code == "conflict-count");
            let findings = Vec::from_iter(miscounts.map(|it| {
                let message = format!("{}:{}: {}", file.name, it.line, it.message);
                Finding::Unsound(Diagnostic::new(&it.code, message))
            }));
            all.extend((!findings.is_empty()).then(|| Tested::of(file.name.clone(), findings)));
        }
    }
    all
}

/// Runs a case and holds each of its expectations against the outcome.
pub fn test(case: &Case, mode: Mode) -> Tested {
    let fixture = match Fixture::run(case, mode) {
        Ok(fixture) => fixture,
        Err(error) => return Tested::of(case.title(), vec![Finding::Broken(error)]),
    };
    let judge = |kind| (fixture.judge(kind)).unwrap_or_else(|error| Some(Finding::Broken(error)));
    let own = Companion::expectations().filter(|kind| case.is_first || kind.is_of_run());
    Tested {
        title: case.title(),
        findings: own.filter_map(judge).collect(),
        output: fixture.output().to_vec(),
        error: fixture.outcome.error_line().trim_end().to_owned(),
    }
}

impl Tested {
    fn of(title: String, findings: Vec<Finding>) -> Self {
        Self {
            title,
            findings,
            ..Self::default()
        }
    }

    fn unsound(path: &Path, code: &str, complaint: &str) -> Self {
        let title = path_as_typed(path);
        let fault = Diagnostic::new(code, format!("{title} {complaint}"));
        Self::of(title, vec![Finding::Unsound(fault)])
    }

    /// The first finding that makes it fail.
    pub fn failure(&self) -> Option<&Finding> {
        let is_done = |it: &&Finding| matches!(it, Finding::Wrote(_) | Finding::Removed(_));
        self.findings.iter().find(|finding| !is_done(finding))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Differs { path, diff } => {
                let (path, diff) = (path_as_typed(path), diff.trim_end_matches('\n'));
                write!(out, "{path} differs (-expected +actual)\n{diff}")
            }
            Self::Wrote(path) => write!(out, "wrote {}", path_as_typed(path)),
            Self::Removed(path) => write!(out, "removed {}", path_as_typed(path)),
            Self::Broken(error) => error.fmt(out),
            Self::Unsound(fault) => fault.message.fmt(out),
        }
    }
}

struct Fixture<'a> {
    case: &'a Case,
    outcome: Outcome,
    mode: Mode,
}

impl<'a> Fixture<'a> {
    fn run(case: &'a Case, mode: Mode) -> Result<Self, Error> {
        let outcome = case.run(case.source()?, limits::FIXTURE_STEPS)?;
        let fixture = Self {
            case,
            outcome: outcome.ended_normally()?,
            mode,
        };
        if mode == Mode::Bless {
            fixture.expect_input_found()?;
        }
        Ok(fixture)
    }

    fn judge(&self, companion: Companion) -> Result<Option<Finding>, Error> {
        let path = self.case.path_of(companion);
        let expected = self.case.read(companion)?;
        if !self.applies(companion, expected.as_deref()) {
            return Ok(None);
        }
        let actual = self.actual(companion)?;
        let difference =
            self.difference(companion, expected.as_deref().unwrap_or_default(), &actual);
        if self.mode == Mode::Compare {
            return Ok(difference?.map(|diff| Finding::Differs { path, diff }));
        }

        // A program that ends well gets its `.out` even if it prints nothing.
        let lacks_output =
            companion == Companion::Output && expected.is_none() && self.first_error().is_none();
        if matches!(difference, Ok(None)) && !lacks_output {
            return Ok(None);
        }
        if let Some(other) = self.case.namesake() {
            let (path, other) = (path_as_typed(&path), path_as_typed(&other));
            let message = format!("cannot bless `{path}`, which belongs to `{other}` too");
            let fault = Diagnostic::new("shared-expectation", message);
            return Err(fault.hint("rename one of the two programs").into());
        }
        if companion == Companion::Error && actual.is_empty() {
            fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, &cause))?;
            return Ok(Some(Finding::Removed(path)));
        }
        write_whole(&path, |out| out.write_all(&actual))?;
        Ok(Some(Finding::Wrote(path)))
    }

    /// A run that lacks its input says nothing of the program, so it must not replace a `.out`.
    fn expect_input_found(&self) -> Result<(), Error> {
        let expected = self.case.read(Companion::Output)?.unwrap_or_default();
        let is_replaced = self.applies(Companion::Output, Some(&expected))
            && compare::output(&expected, self.output()).is_some();
        let cause = match &self.outcome.missing {
            _ if expected.is_empty() || !is_replaced => return Ok(()),
            Some(path) => format!("did not find `{}`", path_as_typed(path)),
            // It may have asked whether its file exists, or failed to find a module.
            None if self.output().is_empty() && self.outcome.data_files.usage.uses_files => {
                "looked for files and printed nothing".to_owned()
            }
            None => return Ok(()),
        };
        let path = path_as_typed(&self.case.path_of(Companion::Output));
        let message = format!("`{path}` is left as it was, since the program {cause}");
        let hint = format!("give the program its input, or delete `{path}` to bless this run");
        Err(Diagnostic::new("missing-input", message).hint(hint).into())
    }

    /// What the program has printed, or else written to a file `NAME.out`.
    fn output(&self) -> &[u8] {
        match (self.outcome.run.output(), &self.outcome.output_file) {
            ([], Some(written)) => written,
            (printed, _) => printed,
        }
    }

    /// A missing `.err` expects no error and a missing `.out` no output. The rest are optional.
    fn applies(&self, companion: Companion, expected: Option<&[u8]>) -> bool {
        match companion {
            Companion::Input => false,
            // A PSM file is a program, and no expectation: `--bless` must not write over it.
            Companion::Postfix if expected.is_some_and(is_psm) => false,
            Companion::Error => true,
            Companion::Output => {
                (self.first_error()).is_none_or(|error| error.phase == Some(Phase::Exec))
            }
            Companion::Kinds | Companion::Postfix => {
                expected.is_some_and(|bytes| !bytes.is_empty() || self.mode == Mode::Bless)
            }
            Companion::File(..) => expected.is_some(),
        }
    }

    /// What the companion would hold if it were blessed.
    fn actual(&self, companion: Companion) -> Result<Vec<u8>, Error> {
        let Outcome { compiled, run, .. } = &self.outcome;
        let text = match companion {
            Companion::Input => Ok(String::new()),
            Companion::Output => return Ok(self.output().to_vec()),
            Companion::Error => Ok(self.outcome.error_line()),
            Companion::Kinds => Ok(kinds_by_line(compiled.tokens.tokens())),
            Companion::Postfix => compiled.rpn.to_text(Format::Postfix),
            Companion::File(Phase::Lex, format) => compiled.tokens.to_text(format),
            Companion::File(Phase::Parse, format) => compiled.tree.to_text(format),
            Companion::File(Phase::Rpn, format) => compiled.rpn.to_text(format),
            Companion::File(Phase::Exec, format) => run.to_text(format),
        };
        let text =
            text.map_err(|cause| Error::io("make", &self.case.path_of(companion), &cause))?;
        Ok(text.into_bytes())
    }

    fn difference(
        &self,
        companion: Companion,
        expected: &[u8],
        actual: &[u8],
    ) -> Result<Option<String>, Error> {
        let name = path_as_typed(&self.case.path_of(companion));
        let files = [expected, actual].map(|bytes| Source::decode(&name, bytes, Encoding::UTF_8));
        let [stated, made] = files.each_ref().map(Source::text);
        Ok(match companion {
            Companion::Input | Companion::Output => compare::output(expected, actual),
            Companion::Error => self.error_difference(stated, made),
            // A file may state the words and labels alone.
            Companion::Postfix if !has_legend(stated) => {
                compare::words(stated, without_legend(made))
            }
            Companion::Kinds | Companion::Postfix => compare::words(stated, made),
            Companion::File(..) if expected.is_empty() => {
                Some("it is empty; `--bless` fills it\n".to_owned())
            }
            Companion::File(..) => compare::phase_files(&files[0], &files[1])?,
        })
    }

    /// Shows the error itself too, since `exec 7` does not say what went wrong.
    fn error_difference(&self, expected: &str, actual: &str) -> Option<String> {
        let is_met = self.outcome.ends_as(expected);
        let [expected, actual] = [expected, actual].map(|text| match text.trim() {
            "" => "(no error)".to_owned(),
            text => text.split_whitespace().join(" "),
        });
        let header = &self.outcome.run.header;
        let first = header.errors.get(..1).unwrap_or_default();
        (!is_met).then(|| {
            let error = render(first, &header.source, Severity::Error, false);
            format!("-{expected}\n+{actual}\n{error}")
        })
    }

    fn first_error(&self) -> Option<&Diagnostic> {
        self.outcome.run.errors().first()
    }
}

/// One line of kinds for each source line that has tokens.
fn kinds_by_line(tokens: &[Token]) -> String {
    let lines = tokens.chunk_by(|left, right| left.line == right.line);
    let kinds = lines.map(|line| line.iter().map(Token::kind).join(" ") + "\n");
    kinds.collect()
}

fn is_psm(bytes: &[u8]) -> bool {
    pipeline::psm::is_psm(Source::decode("", bytes, Encoding::UTF_8).text())
}
