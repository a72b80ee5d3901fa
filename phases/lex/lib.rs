//! The first phase: source text goes in, tokens come out.

mod matcher;
mod scanner;
#[cfg(test)]
mod tests;
mod trace;

use base::files::{Header, Token, TokenFile};
use base::source::names::quoted;
use base::source::{Cursor, Diagnostic, Phase, Source, Span, limits, lookalike};
use language::{Language, not_followed, unknown_action};
use tables::LexRule;

pub use scanner::ends_inside_token;
use scanner::{Match, Outcome, Scanner};
pub use trace::{TRACE_HEADINGS, trace};

/// Splits a program into tokens. Its faults are the file's `errors`.
pub fn lex(source: &Source, language: &Language) -> TokenFile {
    token_file(scan(source, language), source, language)
}

/// Collects the tokens and faults of a [`scan`], which a filter may have changed.
pub fn token_file(
    scanned: impl Iterator<Item = Scanned>,
    source: &Source,
    language: &Language,
) -> TokenFile {
    let (tokens, faults) = sort_out(scanned, source);
    let header = Header {
        language: language.name.clone(),
        errors: Vec::new(),
        source: source.clone(),
    };
    TokenFile {
        header: header.with(Phase::Lex, faults),
        tokens,
    }
}

/// A token, or the fault that stands in its place.
pub type Scanned = Result<Token, Box<Diagnostic>>;

/// What the lex file makes of the text.
pub fn scan<'a>(source: &'a Source, language: &'a Language) -> impl Iterator<Item = Scanned> + 'a {
    let text = source.text();
    let effect = |rule| Effect::of(rule, language);
    Tokens {
        source,
        matches: Scanner::new(text, language),
        language,
        effects: language.lexicon.rules.iter().map(effect).collect(),
        cursor: Cursor::new(text),
    }
}

struct Tokens<'a, Matches> {
    source: &'a Source,
    matches: Matches,
    language: &'a Language,
    /// For each rule.
    effects: Vec<Effect<'a>>,
    cursor: Cursor<'a>,
}

impl<Matches: Iterator<Item = Match>> Iterator for Tokens<'_, Matches> {
    type Item = Scanned;

    #[inline(always)]
    fn next(&mut self) -> Option<Scanned> {
        loop {
            let Match { range, outcome } = self.matches.next()?;
            let effect = match outcome {
                Outcome::Rule(rule) => self.effects[rule],
                _ => Effect::Fault(None),
            };
            let mut place = || {
                (
                    self.cursor.advance_to(range.start),
                    &self.source.text[range.clone()],
                )
            };
            match effect {
                Effect::Skip => {}
                Effect::Token(kind) => {
                    let (position, lexeme) = place();
                    return Some(Ok(Token::new(kind, lexeme, position)));
                }
                Effect::Fault(message) => {
                    let (position, lexeme) = place();
                    let fault = refusal(&outcome, self.language)
                        .unwrap_or_else(|| fault(outcome, message, lexeme));
                    let damage = self.source.damage_in(lexeme, position);
                    return Some(Err(damage
                        .unwrap_or(fault.at(Span::of(position, lexeme)))
                        .into()));
                }
            }
        }
    }
}

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy)]
enum Effect<'a> {
    Skip,
    /// A token of this kind.
    Token(&'a str),
    /// An error, with the language's own message if it has one.
    Fault(Option<&'a str>),
}

impl<'a> Effect<'a> {
    fn of(rule: &'a LexRule, language: &'a Language) -> Self {
        let error = rule.flex.as_ref().and_then(|flex| flex.error.as_deref());
        match (error, &rule.kind) {
            _ if rule.doubt().is_some() => Self::Fault(None),
            (Some(""), _) => Self::Fault(None),
            (Some(message), _) => Self::Fault(Some(message)),
            (None, None) => Self::Skip,
            (None, Some(kind)) => match language.settings.errors.get(kind) {
                Some(message) => Self::Fault(Some(message)),
                None => Self::Token(kind),
            },
        }
    }
}

fn sort_out(
    scanned: impl Iterator<Item = Scanned>,
    source: &Source,
) -> (Vec<Token>, Vec<Diagnostic>) {
    let (mut tokens, mut faults) = (Vec::new(), Vec::<Diagnostic>::new());
    let mut followers = 0;
    let whole = |token: Token| match source.damage_in(&token.text, token.position()) {
        Some(fault) => Err(Box::new(fault)),
        None => Ok(token),
    };
    for item in scanned {
        match item.and_then(whole) {
            Ok(token) if tokens.try_reserve(1).is_err() => {
                let message = "the tokens are over the limit that the system sets on memory";
                return (
                    Vec::new(),
                    vec![Diagnostic::new("limit", message).at(token.span())],
                );
            }
            Ok(token) => tokens.push(token),
            Err(fault) if fault.is_refusal() && faults.is_empty() => {
                return (tokens, vec![*fault]);
            }
            // The faults before it stand, whatever would have come of it.
            Err(fault) if fault.is_refusal() => break,
            // A second fault on a line mostly follows from the first.
            Err(fault) if faults.last().is_some_and(|last| last.line == fault.line) => {
                followers += 1
            }
            Err(fault) => faults.push(*fault),
        }
        if faults.len() == limits::LEXICAL_ERRORS || followers == limits::UNSHOWN_LEXICAL_ERRORS {
            break;
        }
    }
    (tokens, faults)
}

/// Why the scan cannot go on, if the cause is in the lex file.
#[cold]
fn refusal(outcome: &Outcome, language: &Language) -> Option<Diagnostic> {
    let (rules, file) = (&language.lexicon.rules, &language.lex_file);
    match *outcome {
        Outcome::Rule(rule) => Some(not_followed(rules[rule].doubt()?, file)),
        Outcome::Runaway(rule) => {
            let what = "a `.*` that runs on past a line on which its rule could end";
            let hint = "write `[^\\n]*` to stay on the line, `.*?` to stop at the first end, \
                or `(?s:.*)` to go on to the last";
            Some(not_followed(&unknown_action(what, rules[rule].line), file).hint(hint))
        }
        _ => None,
    }
}

#[cold]
fn fault(outcome: Outcome, message: Option<&str>, lexeme: &str) -> Diagnostic {
    match (outcome, message, lexeme.chars().count()) {
        (Outcome::TooMuchBacktracking, ..) => {
            Diagnostic::new("limit", "the lexer is over its backtracking limit")
                .hint("something that opens here, such as a comment, may never be closed")
        }
        (Outcome::NothingToPop, ..) => Diagnostic::new(
            "bad-token",
            "`yy_pop_state` finds no start condition to go back to",
        ),
        (_, Some(message), _) => Diagnostic::new("bad-token", message),
        (Outcome::NoRule, ..) | (.., 1) => unknown_character(lexeme),
        (.., 0) => Diagnostic::new("bad-token", "the text ends too early"),
        _ => Diagnostic::new("bad-token", format!("{} is no token", quoted(lexeme))),
    }
}

fn unknown_character(lexeme: &str) -> Diagnostic {
    let character = lexeme.chars().next().unwrap_or_default();
    let (shown, code) = (quoted(lexeme), format!("U+{:04X}", u32::from(character)));
    if let Some(lookalike) = lookalike::find(character) {
        let name = &lookalike.name;
        let message = match lookalike.meant {
            "" => format!("found {name} {code}"),
            meant => format!("found {name} {shown} ({code}), which only looks like `{meant}`"),
        };
        return Diagnostic::new("lookalike-character", message).hint(lookalike.hint());
    }
    let code = if character.is_ascii_graphic() {
        String::new()
    } else {
        format!(" ({code})")
    };
    let hint = match character {
        '\u{400}'..='\u{4FF}' => Some("this is a Cyrillic letter; check the keyboard layout"),
        '\0' => Some("if the file is UTF-16, save it as UTF-8 or add `--encoding utf-16`"),
        _ => None,
    };
    Diagnostic::new(
        "unknown-character",
        format!("no token starts with {shown}{code}"),
    )
    .maybe_hint(hint.map(str::to_owned))
}
