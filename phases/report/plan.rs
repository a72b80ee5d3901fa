//! The test plan: what each fixture covers, what it should give and what it gave.

use std::collections::HashMap;
use std::io;
use std::path::Path;

use indexmap::IndexSet;

use base::files::Token;
use base::files::document::Document;
use base::files::table::Table;
use base::source::names::{counted, shortened};
use base::source::{Encoding, Error, Source, path_as_typed};
use grading::case::{Case, Companion, Found};
use grading::coverage::{Reach, Tally, reach};
use grading::fixtures::{self, Finding, Mode, Tested};

const HEADINGS: [&str; 6] = [
    "fixture", "covers", "input", "expected", "actual", "verdict",
];
/// The keywords and signs that a row names.
const MOST_COVERED: usize = 8;
const LONGEST_CELL: usize = 48;

/// The fixtures of one language, after their run.
pub(crate) struct Plan {
    pub fixtures: Vec<Fixture>,
    /// What `phasekit test` fails beside them, such as an expectation without a program.
    unsound: Vec<Tested>,
    reaches: Vec<Reach>,
}

pub(crate) struct Fixture {
    pub case: Case,
    /// Its program's path below the folder, with the number of its input.
    pub title: String,
    pub tested: Tested,
    pub tokens: Vec<Token>,
}

impl Plan {
    pub fn run(folder: &Path, found: Found) -> Result<Self, Error> {
        let reaches = reach(&found.cases)?;
        let mut verdicts = fixtures::test_all(&found, Mode::Compare).into_iter();
        let cases = found.cases.into_iter().zip(&mut verdicts);
        let fixtures = (cases.map(|(case, tested)| Fixture::new(folder, case, tested))).collect();
        let unsound = verdicts.collect();
        Ok(Self {
            fixtures,
            unsound,
            reaches,
        })
    }

    pub fn failures(&self) -> impl Iterator<Item = (&str, &Tested)> {
        let own = self.fixtures.iter().map(|one| (&*one.title, &one.tested));
        let others = self.unsound.iter().map(|tested| (&*tested.title, tested));
        (own.chain(others)).filter(|(_, tested)| tested.failure().is_some())
    }

    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        document.heading(2, "Test plan")?;
        if self.fixtures.is_empty() {
            return document.paragraph("The folder has no fixtures in this language.");
        }
        let mut users: HashMap<String, usize> = HashMap::new();
        for spelling in self.fixtures.iter().flat_map(Fixture::spellings) {
            *users.entry(spelling).or_default() += 1;
        }
        let passed = self.fixtures.iter().filter(|one| one.is_passed()).count();
        document.paragraph(&format!(
            "Passed: {passed} of {}. A row names the keywords and signs of its program that the \
             fewest others use. ↵ is the end of a line.",
            counted(self.fixtures.len(), "test")
        ))?;
        let rows = self.fixtures.iter().map(|fixture| fixture.row(&users));
        document.table(&Table::new(&HEADINGS, rows))?;
        for (title, tested) in self.failures() {
            document.heading(3, &format!("Failed: {title}"))?;
            let findings = Vec::from_iter(tested.findings.iter().map(Finding::to_string));
            document.preformatted(&crate::excerpt(&findings.join("\n")))?;
        }
        document.heading(3, "Coverage")?;
        self.reaches.iter().try_for_each(|reach| {
            write_tally("productions", &reach.productions, document)?;
            write_tally("kinds of token", &reach.token_kinds, document)
        })
    }
}

fn write_tally(what: &str, tally: &Tally, document: &mut Document) -> io::Result<()> {
    let (reached, total) = (tally.reached, tally.total());
    let summary = format!("The fixtures reach {reached} of {total} {what}.");
    if tally.missed.is_empty() {
        return document.paragraph(&summary);
    }
    document.paragraph(&(summary + " None reaches these:"))?;
    document.preformatted(&tally.missed.join("\n"))
}

impl Fixture {
    fn new(folder: &Path, case: Case, tested: Tested) -> Self {
        let mut title = path_as_typed(case.program.strip_prefix(folder).unwrap_or(&case.program));
        title.extend(case.number.iter().map(|it| format!(" (input {it})")));
        let tokens = (case.source()).map(|source| pipeline::lex(&source, &case.language).tokens);
        Self {
            tokens: tokens.unwrap_or_default(),
            case,
            title,
            tested,
        }
    }

    pub fn is_passed(&self) -> bool {
        self.tested.failure().is_none()
    }

    /// Why it has no result, as an endless loop has none.
    pub fn breakdown(&self) -> Option<&Error> {
        self.tested.findings.iter().find_map(|one| match one {
            Finding::Broken(error) => Some(error),
            _ => None,
        })
    }

    /// The text of a file beside the program. It is empty if there is none.
    pub fn text_of(&self, companion: Companion) -> String {
        decoded(&self.case.read(companion).ok().flatten().unwrap_or_default())
    }

    /// The keywords and signs in its program.
    pub fn spellings(&self) -> IndexSet<String> {
        let tokens = self.tokens.iter().map(|it| (it.kind(), it.text()));
        let mut tokens = IndexSet::<_>::from_iter(tokens);
        tokens.retain(|(kind, text)| {
            !text.trim().is_empty() && !self.case.language.spellings(kind).is_empty()
        });
        tokens.iter().map(|(_, text)| text.to_lowercase()).collect()
    }

    /// `users` counts the fixtures that have each keyword and sign.
    fn row(&self, users: &HashMap<String, usize>) -> [String; 6] {
        let error = self.text_of(Companion::Error);
        let covers = match error.split_whitespace().next() {
            Some("lex") => "a lexical error".to_owned(),
            Some("parse") => "a syntax error".to_owned(),
            Some("rpn") => "a semantic error".to_owned(),
            Some("exec") => "a run-time error".to_owned(),
            _ => {
                let mut spellings = Vec::from_iter(self.spellings());
                spellings.sort_by_key(|spelling| users[spelling]);
                spellings.truncate(MOST_COVERED);
                spellings.join(" ")
            }
        };
        let actual = match self.breakdown() {
            Some(error) => error.message().to_owned(),
            None => result(&decoded(&self.tested.output), &self.tested.error),
        };
        [
            self.title.clone(),
            covers,
            cell(&self.text_of(Companion::Input)),
            result(&self.text_of(Companion::Output), &error),
            actual,
            if self.is_passed() { "passed" } else { "FAILED" }.to_owned(),
        ]
    }
}

/// `error` is as in a `.err`: a phase, a line and perhaps a code.
fn result(output: &str, error: &str) -> String {
    let error = match Vec::from_iter(error.split_whitespace())[..] {
        [] if output.is_empty() => return "no output".to_owned(),
        [] => return cell(output),
        [phase, line] => format!("{phase} error on line {line}"),
        [phase, line, code] => format!("{phase} error on line {line}: {code}"),
        _ => cell(error),
    };
    match output.is_empty() {
        true => error,
        false => format!("{}, then {error}", cell(output)),
    }
}

fn cell(text: &str) -> String {
    let lines = Vec::from_iter(text.trim_end().lines().take(LONGEST_CELL));
    shortened(&lines.join(" ↵ "), LONGEST_CELL)
}

pub(crate) fn decoded(bytes: &[u8]) -> String {
    Source::decode("", bytes, Encoding::UTF_8).text().to_owned()
}
