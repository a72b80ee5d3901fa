//! The mark of one answer, and the settings that bear on it.

use serde::{Deserialize, Serialize};

use super::finding::Finding;
use super::skills::Facts;
use base::source::names::named_enum;
use base::source::{Position, Source};
use pipeline::alignment;

/// The part of a score that positions earn, where they count.
const POSITIONS_SHARE: f64 = 0.2;
/// The part of its score that an answer keeps when it has slips of form.
pub(crate) const SLIP_SHARE: f64 = 0.95;

#[derive(Debug, PartialEq, Serialize)]
pub struct Mark {
    /// From 0 to 1, and 1 just when there are no findings.
    pub score: f64,
    pub findings: Vec<Finding>,
    #[serde(skip)]
    pub verdict: Verdict,
    /// The end of a failed program's standard error. It may be empty.
    #[serde(skip)]
    pub detail: String,
    /// Whether the last findings are slips of form.
    #[serde(skip)]
    pub(crate) has_slips: bool,
    /// What an answer with a mistake says, from which its skills are told.
    #[serde(skip)]
    pub(crate) facts: Facts,
}

named_enum! {
    /// How a case went. The code of its first finding says more.
    pub enum Verdict as "verdict" {
        Passed = "passed",
        /// The answer is right, but for slips of form.
        Untidy = "untidy",
        /// The answer earns some of the marks.
        Partial = "partial",
        Wrong = "wrong",
        /// The answer is not a file of this phase.
        Unreadable = "unreadable",
        /// There is no answer.
        Missing = "missing",
        /// The student's program crashed or met a limit.
        Failed = "failed",
    }
}

/// How closely an answer must follow the reference.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Strictness {
    /// Whether the lines and columns of tokens count.
    pub positions: bool,
    /// If not, a tree may leave out punctuation and single-child chains.
    pub exact_tree: bool,
    /// Whether the abstract tree is asked for, whatever `exact_tree` says.
    pub abstract_tree: bool,
    /// Whether RPN of another shape is right if it behaves as the reference does.
    pub rpn_by_behaviour: bool,
    /// Whether kinds of token may have other names, and be coarser or finer than ours.
    pub own_names: bool,
}

impl Default for Strictness {
    fn default() -> Self {
        Self {
            positions: false,
            exact_tree: true,
            abstract_tree: false,
            rpn_by_behaviour: false,
            own_names: false,
        }
    }
}

/// Where an answer came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    File,
    /// The standard output of a student's phase. That of `exec` may be the program's own.
    Printed,
    /// What a student's whole program printed, made into a run file.
    Program,
    /// Our four phases, run in a student's language.
    Language,
}

impl Mark {
    pub(crate) fn new(score: f64, findings: impl IntoIterator<Item = Finding>) -> Self {
        Self {
            score,
            findings: Vec::from_iter(findings),
            verdict: match score {
                1.0.. => Verdict::Passed,
                ..=0.0 => Verdict::Wrong,
                _ => Verdict::Partial,
            },
            detail: String::new(),
            has_slips: false,
            facts: Facts::default(),
        }
    }

    /// Names and charges the slips of form that were mended before the answer was compared.
    pub(crate) fn with_slips(mut self, slips: Vec<Finding>) -> Self {
        if slips.is_empty() {
            return self;
        }
        self.findings.extend(slips);
        self.score *= SLIP_SHARE;
        self.has_slips = true;
        if self.verdict == Verdict::Passed {
            self.verdict = Verdict::Untidy;
        }
        self
    }

    /// For a case that has no answer to score. `verdict` says why.
    pub(crate) fn unanswered(verdict: Verdict, finding: Option<Finding>) -> Self {
        Self {
            verdict,
            ..Self::new(0.0, finding)
        }
    }

    pub(super) fn quoting(mut self, program: &Source) -> Self {
        for finding in &mut self.findings {
            finding.finish(program);
        }
        self
    }

    /// Scores positions apart. `pairs` has the expected and the found position of each right
    /// token, out of `total` tokens.
    pub(super) fn with_positions(mut self, total: usize, pairs: Vec<[Position; 2]>) -> Self {
        // A student may number a program's files in any way.
        let is_wrong = |[ours, theirs]: &&[Position; 2]| ours.within(0) != theirs.within(0);
        let wrong = Vec::from_iter(pairs.iter().filter(is_wrong));
        let right = pairs.len() - wrong.len();
        // Capped, or padding could earn by its positions what it loses by its content.
        let share = alignment::score(total, total - right).min(self.score);
        let score = self.score - POSITIONS_SHARE * (self.score - share);
        if let Some(&&[expected, found]) = wrong.first() {
            let show = |Position { line, column, .. }| match line {
                0 => "no position".to_owned(),
                _ => format!("line {line}, column {column}"),
            };
            let count = wrong.len();
            let text =
                format!("{count} of {total} tokens are given a wrong position, first this one");
            let finding = Finding::new("wrong-position", text)
                .at(expected)
                .contrast(show(expected), show(found))
                .hint("lines and columns count from 1, columns in characters");
            self.findings.push(finding);
        }
        Self::new(score, self.findings)
    }
}
