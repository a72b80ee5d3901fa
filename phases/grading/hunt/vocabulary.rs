//! Sample texts for each kind of token of a language, and the way to lay tokens out as a program.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};
use smol_str::SmolStr;

use super::program::Trial;
use base::files::Token;
use base::source::Source;
use language::Language;
use pipeline::lex;

/// Tried before any random text, since people read what a hunt finds.
const PLAIN: [&str; 12] = [
    "a", "b", "c", "x", "1", "2", "3", "0", "7", "0.5", "2.0", "1.25",
];
const SAMPLES_OF_A_RULE: usize = 6;
const LONGEST_SAMPLE: usize = 40;
const LINE_WIDTH: usize = 72;

pub(super) struct Vocabulary {
    /// The tokens of each kind, plainest first.
    kinds: BTreeMap<SmolStr, Vec<Token>>,
    /// The kinds that have only a few spellings: keywords, operators and punctuation.
    closed: BTreeSet<SmolStr>,
    /// Texts for each rule of the lex file, also for those that skip their text.
    pub samples: Vec<Vec<String>>,
    blank: &'static str,
    /// What may stand between two lines of tokens.
    pub line_end: &'static str,
}

impl Vocabulary {
    pub fn new(language: &Language, models: &[Trial], random: &mut Rng) -> Self {
        let lexed = |text: &str| lex(&Source::new("", text), language);
        let rules = language.lexicon.rules.iter();
        let samples: Vec<Vec<String>> = rules
            .map(|rule| match rule.spellings.as_slice() {
                [] => samples_of(rule.regex(), random),
                spellings => spellings.to_vec(),
            })
            .collect();

        // The lexer says what kind a text is: a sample of the rule for names may be a keyword.
        let texts = (PLAIN.into_iter())
            .chain(samples.iter().flatten().map(String::as_str))
            .chain(models.iter().map(|model| model.text.as_str()));
        let mut kinds: BTreeMap<SmolStr, Vec<Token>> = BTreeMap::new();
        let mut seen = BTreeSet::new();
        for token in texts.flat_map(|text| lexed(text).tokens) {
            if seen.insert((token.kind.clone(), token.text.clone())) {
                kinds.entry(token.kind.clone()).or_default().push(token);
            }
        }

        let is_skipped = |text: &&str| {
            let file = lexed(text);
            file.tokens.is_empty() && file.header.errors.is_empty()
        };
        let blank = [" ", "\t", "\n"].into_iter().find(is_skipped);
        let is_closed = |kind: &&SmolStr| !language.spellings(kind).is_empty();
        Self {
            closed: kinds.keys().filter(is_closed).cloned().collect(),
            kinds,
            samples,
            blank: blank.unwrap_or_default(),
            line_end: Some("\n").filter(is_skipped).or(blank).unwrap_or_default(),
        }
    }

    /// The known tokens of a kind, plainest first.
    pub fn tokens(&self, kind: &str) -> &[Token] {
        self.kinds.get(kind).map_or(&[], Vec::as_slice)
    }

    pub fn is_closed(&self, kind: &str) -> bool {
        self.closed.contains(kind)
    }

    /// A token of a kind. A name is mostly one of `context`, where it is likely to be declared.
    pub fn pick(&self, kind: &str, context: &[Token], random: &mut Rng) -> Option<Token> {
        let known = self.tokens(kind);
        if self.is_closed(kind) {
            return random.choice(known).cloned();
        }
        let is_name =
            |token: &&Token| token.kind == kind && token.text.starts_with(char::is_alphabetic);
        let names: Vec<&Token> = context.iter().filter(is_name).collect();
        if !names.is_empty() && random.u8(..10) > 0 {
            return random.choice(names).cloned();
        }
        // The lesser of two draws favours the plain ones.
        let draws = [(); 2].map(|()| random.choice(0..known.len()));
        Some(known[draws[0].min(draws[1])?].clone())
    }

    /// The text of a program. Lines end after a `;`, or where they grow long.
    pub fn write(&self, tokens: &[Token]) -> String {
        let mut text = String::new();
        let mut line_start = 0;
        for (index, token) in tokens.iter().enumerate() {
            text += &token.text;
            let is_last = index + 1 == tokens.len();
            if token.text.ends_with('\n') {
                line_start = text.len();
            } else if is_last || token.text == ";" || text.len() - line_start > LINE_WIDTH {
                text += self.line_end;
                line_start = text.len();
            } else {
                text += self.blank;
            }
        }
        text
    }
}

/// Random texts that a regular expression matches, shortest first.
fn samples_of(pattern: &str, random: &mut Rng) -> Vec<String> {
    let Ok(pattern) = regex_syntax::parse(pattern) else {
        return Vec::new();
    };
    let mut samples = vec![String::new(); SAMPLES_OF_A_RULE];
    for text in &mut samples {
        sample(&pattern, text, random);
    }
    samples.retain(|text| !text.is_empty());
    samples.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    samples.dedup();
    samples
}

fn sample(pattern: &Hir, text: &mut String, random: &mut Rng) {
    if text.len() > LONGEST_SAMPLE {
        return;
    }
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => {}
        HirKind::Literal(literal) => *text += &String::from_utf8_lossy(&literal.0),
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.ranges();
            let is_member = |character: &char| {
                (ranges.iter()).any(|range| (range.start()..=range.end()).contains(character))
            };
            let typeable: Vec<char> = (' '..='~').chain(['\t', '\n']).filter(is_member).collect();
            let first = ranges.first().map(|range| range.start());
            text.extend(random.choice(typeable).or(first));
        }
        HirKind::Repetition(repetition) => {
            let count = repetition.min.saturating_add(random.u32(..3));
            for _ in 0..count.min(repetition.max.unwrap_or(u32::MAX)) {
                sample(&repetition.sub, text, random);
            }
        }
        HirKind::Capture(capture) => sample(&capture.sub, text, random),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, text, random)),
        HirKind::Alternation(branches) => {
            sample(&branches[random.usize(..branches.len())], text, random);
        }
    }
}
