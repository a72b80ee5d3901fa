//! Sample texts for each kind of token of a language, and the way to lay tokens out as a program.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, Hir, HirKind};
use smol_str::SmolStr;

use super::program::Trial;
use base::files::Token;
use base::source::Source;
use base::words::Word;
use language::Language;
use language::template::{BuiltinTemplate, Naming, Piece};
use pipeline::lex;

/// Tried before any random text, since people read what a hunt finds.
const PLAIN: &str =
    "a b c x y A B C X Y a$ b$ 2 3 1 7 0 5 0.5 2.0 1.25 \"ab\" \"c\" 'ab' 'c' «ab» «c»";
/// What a language needs for `printf` to show anything.
const FORMATS: [&str; 3] = [r#""%d\n""#, r#""%.2f\n""#, r#""%s\n""#];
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

        let is_one_token =
            |text: &str| matches!(&lexed(text).tokens[..], [only] if only.text == text);
        // The lexer says what kind a text is: a sample of the rule for names may be a keyword.
        let texts = (needed(language).into_iter())
            .chain(PLAIN.split(' ').filter(|text| is_one_token(text)))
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

    /// With no random text for a kind that has a few plain ones, and one letter case for names.
    pub fn plain(language: &Language, random: &mut Rng) -> Self {
        let mut vocabulary = Self::new(language, &[], random);
        let needed = needed(language);
        let is_plain = |token: &Token| {
            needed.contains(&token.text()) || PLAIN.split(' ').any(|text| token.text == text)
        };
        for (kind, tokens) in &mut vocabulary.kinds {
            let plain = tokens.iter().filter(|token| is_plain(token)).count();
            if plain > 1 && !vocabulary.closed.contains(kind) {
                let is_format = FORMATS.contains(&tokens[0].text());
                tokens.truncate(if is_format {
                    FORMATS.len()
                } else {
                    plain.min(6)
                });
                // Such a name is needed once, and confuses anywhere else.
                tokens.sort_by_key(|token| !is_format && needed.contains(&token.text()));
                tokens.dedup_by_key(|token| token.text.to_lowercase());
                if tokens[0].text.starts_with(char::is_lowercase) {
                    tokens.retain(|token| !token.text.starts_with(char::is_uppercase));
                }
            }
        }
        vocabulary
    }

    /// The keyword or the sign that is this `text` in lower case.
    pub fn spelled(&self, text: &str) -> Option<&Token> {
        let mut closed = self.closed.iter().flat_map(|kind| self.tokens(kind));
        closed.find(|token| token.text.to_lowercase() == text)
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
        let is_name = |token: &&Token| {
            token.kind == kind
                && token.text.starts_with(char::is_alphabetic)
                && token.text != "main"
        };
        let names: Vec<&Token> = context.iter().filter(is_name).collect();
        if !names.is_empty() && random.u8(..6) > 0 {
            return random.choice(names).cloned();
        }
        // A number may be a label, or make a comparison come out equal.
        if names.is_empty() && random.u8(..4) == 0 {
            let used = Vec::from_iter(context.iter().filter(|token| token.kind == kind));
            return random.choice(used).or(known.first()).cloned();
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
                text += self.gap(token, &tokens[index + 1]);
            }
        }
        text
    }

    /// What stands between two tokens of a line.
    pub fn gap(&self, before: &Token, after: &Token) -> &'static str {
        let is_call = after.text == "(" && !self.is_closed(&before.kind);
        match self.clings(after) || is_call || before.text == "(" || before.text.ends_with('\n') {
            true => "",
            false => self.blank,
        }
    }

    /// Whether the token is written with no blank before it.
    pub fn clings(&self, token: &Token) -> bool {
        [",", ";", ")", "\n"].contains(&token.text())
    }
}

/// The plainest token of each kind that the lexer can be seen to make.
pub fn sample_tokens(language: &Language) -> Vec<Token> {
    let kinds = Vocabulary::new(language, &[], &mut Rng::with_seed(0)).kinds;
    let plainest = |tokens: Vec<Token>| tokens.into_iter().next();
    kinds.into_values().filter_map(plainest).collect()
}

/// The names that templates call, such as `main`, and formats if they print by one.
fn needed(language: &Language) -> Vec<&str> {
    let grammar = &language.syntax.grammar;
    let templates = (grammar.iter_pidxs()).filter_map(|it| language.templates.as_ref()?.get(it));
    let mut texts = Vec::new();
    for piece in templates.flat_map(|template| template.walk()) {
        match piece {
            Piece::Call(Naming::Named(name), _) => texts.push(name.as_str()),
            Piece::Builtin(word) if word.name() == "stdio.sprintf" => texts.extend(FORMATS),
            _ => {}
        }
    }
    // A library's way to print may take only strings.
    texts.extend((!library_printers(language).is_empty()).then_some(r#""7\n""#));
    texts
}

pub(super) fn prints(piece: &Piece) -> bool {
    matches!(piece, Piece::Word(Word::Write | Word::Print))
}

/// The public names of the builtins that print a value, and of the definitions that lead to those.
pub(super) fn library_printers(language: &Language) -> BTreeSet<SmolStr> {
    let Some(library) = language.templates.as_ref().map(|it| &it.library) else {
        return BTreeSet::new();
    };
    let builtins = library
        .all_builtins()
        .filter(|it| !it.parameters.is_empty());
    let printing = builtins.filter(|it| it.template.walk().any(prints));
    let mut names = BTreeSet::from_iter(printing.map(|it| it.name.clone()));
    for definition in library.definitions() {
        if definition.node.leaves().any(|it| names.contains(&it.text)) {
            names.extend(definition.declares.iter().cloned());
        }
    }
    // What makes a string of a value is half of the way.
    let spells =
        |it: &&BuiltinTemplate| matches!(it.template.pieces.last(), Some(Piece::Word(Word::Text)));
    names.extend(
        library
            .all_builtins()
            .filter(spells)
            .map(|it| it.name.clone()),
    );
    names.retain(|name| library.private.iter().all(|(private, _)| private != name));
    names
}

/// A form of text that the lexer skips, other than blanks.
pub(crate) struct Comment {
    /// In lower case.
    pub opening: String,
    pub text: String,
    /// That of its rule in the lex file.
    pub line: u32,
}

pub(crate) fn comments(language: &Language) -> Vec<Comment> {
    let is_skipped = |text: &String| {
        let file = lex(&Source::new("", text), language);
        file.tokens.is_empty() && file.header.errors.is_empty()
    };
    let mut comments = Vec::new();
    for rule in language.lexicon.rules.iter().filter(|it| it.kind.is_none()) {
        let Ok(pattern) = regex_syntax::parse(rule.regex()) else {
            continue;
        };
        let prefixes = Extractor::new().extract(&pattern);
        let opening = String::from_utf8_lossy(prefixes.longest_common_prefix().unwrap_or_default());
        let opening = opening.trim();
        let closings = ["", " */", " *)", " }", " -}", " |#"].into_iter();
        let worded = closings.map(|closing| format!("{opening} a + 1 is no code{closing}"));
        let mut texts = worded.chain(samples_of(rule.regex(), &mut Rng::with_seed(0)));
        if let Some(text) = texts.find(is_skipped).filter(|_| !opening.is_empty()) {
            comments.push(Comment {
                opening: opening.to_lowercase(),
                text,
                line: rule.line,
            });
        }
    }
    comments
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
