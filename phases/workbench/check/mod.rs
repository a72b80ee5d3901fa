//! Compares a student's FIRST sets, FOLLOW sets and LL(1) table with the grammar's own.
//!
//! `answers` reads their file, and `reasons` tells why a wrong entry is wrong.

mod answers;
mod cell;
mod chains;
mod grid;
mod names;
mod reasons;
mod slips;

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use serde::Serialize;

use super::Workbench;
use super::spellings::Aliases;
use answers::Answers;
use base::files::document::Document;
use base::source::names::{counted, named_enum, one_of};
use base::source::{Error, Source, limits};
use cell::Expansion;
use reasons::Reasons;
use tables::grammar::{RuleId, Symbol, TokenId};

/// What is wrong in a file of answers, and how much of it is right.
#[derive(Serialize)]
pub struct Check {
    /// FIRST, then FOLLOW, then the table, each by rule.
    pub findings: Vec<Finding>,
    /// One for each kind that the file has an entry of.
    pub scores: Vec<Score>,
    /// The name of the file.
    #[serde(skip)]
    pub file: String,
    /// The lines that were skipped as its title.
    #[serde(skip)]
    pub titles: Vec<u32>,
}

#[derive(Serialize)]
pub struct Finding {
    pub code: Code,
    pub message: String,
    /// In the answers. For an entry that is left out, that of the nearest one before it.
    pub line: u32,
    pub set: Kind,
    pub rule: String,
    pub token: String,
    /// The production that shows it. Whatever is missing has one.
    pub production: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Code {
    Missing,
    Extra,
}

named_enum! {
    pub enum Kind as "kind of entry" {
        First = "first",
        Follow = "follow",
        Ll1 = "ll1",
    }
}

/// An entry is a set, or a cell. It counts if it holds something, or should.
#[derive(Serialize)]
pub struct Score {
    pub set: Kind,
    pub right: usize,
    pub entries: usize,
    /// Those of the entries that hold something, and should be blank.
    #[serde(skip)]
    pub surplus: usize,
}

/// What a set holds, and what a column of the table is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    Token(TokenId),
    Empty,
}

/// A set, or a cell with its column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    kind: Kind,
    rule: RuleId,
    column: Option<Member>,
}

/// One thing that stands in a place: a member of a set, or a column with a production in its cell.
type Claim = (Member, Option<Expansion>);

impl Workbench {
    /// It fails on a line that it cannot read, on a file with no entry, and at `limits::FINDINGS`.
    pub fn check(&self, file: &Source, aliases: Aliases) -> Result<Check, Error> {
        let answers = Answers::read(file, self, aliases)?;
        let mut check = Check {
            findings: Vec::new(),
            scores: Vec::new(),
            file: file.name.clone(),
            titles: answers.titles.clone(),
        };
        let reasons = Reasons::new(self);
        for set in Kind::ALL {
            if let Some(score) = self.check_kind(set, &answers, &reasons, &mut check.findings)? {
                check.scores.push(score);
            }
        }
        Ok(check)
    }

    /// None if the answers have no entry of this kind.
    fn check_kind(
        &self,
        set: Kind,
        answers: &Answers,
        reasons: &Reasons,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Score>, Error> {
        let given = || {
            answers
                .entries
                .iter()
                .filter(|(place, _)| place.kind == set)
        };
        let Some(mut line) = given().map(|(_, entry)| entry.line).min() else {
            return Ok(None);
        };
        let (key, nothing) = (self.key(set), BTreeSet::new());
        let places = BTreeSet::from_iter(key.keys().chain(given().map(|(place, _)| place)));
        let (mut right, mut entries, mut surplus) = (0, 0, 0);
        for &place in places {
            let entry = answers.entries.get(&place);
            let typed = entry.map_or(&nothing, |entry| &entry.claims);
            let due = key.get(&place).unwrap_or(&nothing);
            line = entry.map_or(line, |entry| entry.line);
            if typed.is_empty() && due.is_empty() || entry.is_none() && self.is_made_up(place.rule)
            {
                continue;
            }
            entries += 1;
            surplus += usize::from(due.is_empty());
            right += usize::from(typed == due);
            let missing = due.difference(typed).map(|claim| (Code::Missing, claim));
            let extra = typed.difference(due).map(|claim| (Code::Extra, claim));
            for (code, claim) in missing.chain(extra) {
                if findings.len() == limits::FINDINGS {
                    return Err(limits::exceeded("the check", limits::FINDINGS, "findings").into());
                }
                let (text, production) = reasons.of(code, place, claim);
                let fault = match code {
                    Code::Missing if entry.is_none() => "is left out, and should hold",
                    Code::Missing => "lacks",
                    Code::Extra => "should not hold",
                };
                let (title, subject) = (reasons.title(place), reasons.subject(claim));
                findings.push(Finding {
                    code,
                    message: format!("{title} {fault} {subject}: {text}"),
                    line,
                    set,
                    rule: self.grammar.rules[place.rule].name.clone(),
                    token: reasons.name(claim.0).to_owned(),
                    production: production.map(|production| production.0),
                });
            }
        }
        Ok(Some(Score {
            set,
            right,
            entries,
            surplus,
        }))
    }

    /// The right answers of one kind.
    fn key(&self, kind: Kind) -> BTreeMap<Place, BTreeSet<Claim>> {
        let Self { grammar, sets, .. } = self;
        if kind == Kind::Ll1 {
            let cells = self
                .predictions()
                .into_iter()
                .map(|((rule, token), productions)| {
                    let member = Member::Token(token);
                    let claim = |&one| (member, Some(Expansion::of(grammar, one)));
                    (
                        Place::cell(rule, member),
                        productions.iter().map(claim).collect(),
                    )
                });
            return cells.collect();
        }
        let by_rule = if kind == Kind::First {
            &sets.first
        } else {
            &sets.follow
        };
        let set = |rule: RuleId| {
            let tokens = by_rule[rule]
                .iter_set_bits(..)
                .map(TokenId)
                .map(Member::Token);
            let has_empty = kind == Kind::First && grammar.is_nullable(&[Symbol::Rule(rule)]);
            let members = tokens.chain(has_empty.then_some(Member::Empty));
            (
                Place::set(kind, rule),
                members.map(|member| (member, None)).collect(),
            )
        };
        grammar.rule_ids().map(set).collect()
    }

    /// Whether the rule is one that its file does not name, so that nobody asks for its entries.
    fn is_made_up(&self, rule: RuleId) -> bool {
        let name = &self.grammar.rules[rule].name;
        name.starts_with("$@") || self.reading.made.iter().any(|(made, _)| made == name)
    }
}

impl Place {
    fn set(kind: Kind, rule: RuleId) -> Self {
        let column = None;
        Self { kind, rule, column }
    }

    fn cell(rule: RuleId, column: Member) -> Self {
        let (kind, column) = (Kind::Ll1, Some(column));
        Self { kind, rule, column }
    }
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::First, Self::Follow, Self::Ll1];

    pub fn title(self) -> &'static str {
        ["FIRST", "FOLLOW", "the LL(1) table"][self as usize]
    }
}

impl Check {
    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        let Self { file, findings, .. } = self;
        document.caption(2, "Answers")?;
        if !findings.is_empty() {
            let line = |one: &Finding| format!("{file}:{}: {}", one.line, one.message);
            document.lines(findings.iter().map(line))?;
        }
        let mut summary = Vec::from_iter(self.scores.iter().map(|score| {
            let noun = if score.set == Kind::Ll1 {
                "cell"
            } else {
                "set"
            };
            let entries = counted(score.entries, noun);
            format!("{}: {} of {entries} right", score.set.title(), score.right)
        }));
        let is_unchecked = |&kind: &Kind| self.scores.iter().all(|score| score.set != kind);
        let unchecked = Kind::ALL.into_iter().filter(is_unchecked);
        if self.scores.len() < Kind::ALL.len() {
            let kinds = one_of(unchecked.map(|kind| kind.title().to_owned()));
            summary.push(format!("not checked: {file} has no entry of {kinds}"));
        }
        if !self.titles.is_empty() {
            let noun = if self.titles.len() == 1 {
                "line"
            } else {
                "lines"
            };
            let lines = Vec::from_iter(self.titles.iter().map(u32::to_string)).join(", ");
            summary.push(format!("skipped as a title: {noun} {lines} of {file}"));
        }
        document.lines(summary)
    }
}
