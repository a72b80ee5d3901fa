//! The first phase: splits a program into tokens.
//!
//! The [scanner](tables::scanner) finds the longest match at each place, and this file makes a token of it. After
//! an error the scan goes on, so that one run lists them all.

mod errors;
#[cfg(test)]
mod tests;
mod trace;

use base::files::{Header, Token, TokenFile};
use base::source::allowance::Allowance;
use base::source::{Cursor, Diagnostic, OriginId, Phase, Source, Span, limits};
use language::Language;
use tables::scanner::{Match, Scanner};

pub use trace::{TRACE_HEADINGS, trace};

/// Splits a program into tokens. Its faults are the file's `errors`.
pub fn lex(source: &Source, language: &Language) -> TokenFile {
    token_file(scan(source, language), source, language)
}

/// A token, or the error that stands in its place.
pub type Scanned = Result<Token, Box<Diagnostic>>;

/// What the lex file makes of the text.
pub fn scan<'a>(source: &'a Source, language: &'a Language) -> Scan<'a> {
    Scan {
        source,
        language,
        scanner: language.scanner(source.text()),
        cursor: Cursor::new(source.text()),
        start: 0,
        end: 0,
        opening: None,
        origin: 0,
    }
}

/// The tokens of a text, one by one. A filter may read a piece of the text itself.
pub struct Scan<'a> {
    source: &'a Source,
    language: &'a Language,
    scanner: Scanner<'a>,
    cursor: Cursor<'a>,
    /// Where the scanner's own text starts.
    start: usize,
    /// Of the latest match.
    end: usize,
    /// Where the scanner last left `INITIAL`.
    opening: Option<usize>,
    origin: OriginId,
}

impl<'a> Scan<'a> {
    /// For a text that is an origin of the program.
    pub fn within(self, origin: OriginId) -> Self {
        Self { origin, ..self }
    }

    /// The text after the latest token.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.end..]
    }

    /// Passes over the first bytes of the [rest](Self::rest), and goes on in the state `INITIAL`.
    pub fn pass_over(&mut self, bytes: usize) {
        self.end += bytes;
        (self.start, self.opening) = (self.end, None);
        self.scanner = self.language.scanner(self.rest());
    }
}

impl Iterator for Scan<'_> {
    type Item = Scanned;

    fn next(&mut self) -> Option<Scanned> {
        let (source, language, whole) = (self.source, self.language, self.source.text());
        loop {
            let was_initial = self.scanner.state == 0;
            let Some(Match { range, outcome }) = self.scanner.next() else {
                let start = self.opening.take()?;
                let error = errors::of_last_state(self.scanner.state, language)?;
                let position = Cursor::new(whole).advance_to(start).within(self.origin);
                return Some(Err(error.at(Span::of(position, &whole[start..])).into()));
            };
            let start = self.start + range.start;
            self.end = self.start + range.end;
            if was_initial && self.scanner.state != 0 {
                self.opening = Some(start);
            }
            let text = &whole[start..self.end];
            let Some(kind) = errors::kind_of(&outcome, text, language) else {
                continue;
            };
            let position = self.cursor.advance_to(start).within(self.origin);
            let fault = |error: Diagnostic| {
                let damage = source.damage_in(text, position);
                Box::new(damage.unwrap_or(error.at(Span::of(position, text))))
            };
            let token = kind.map(|kind| Token::new(kind, text, position));
            return Some(token.map_err(fault));
        }
    }
}

/// Whether the text ends where more of it could make a longer token, as in an open comment.
pub fn ends_inside_token(text: &str, language: &Language) -> bool {
    let mut scanner = language.scanner(text);
    scanner.by_ref().for_each(drop);
    scanner.has_run_out
}

/// Collects the tokens and errors of a [`scan`], which a filter may have changed.
pub fn token_file(
    scanned: impl Iterator<Item = Scanned>,
    source: &Source,
    language: &Language,
) -> TokenFile {
    let (mut tokens, mut errors) = (Vec::new(), Vec::<Diagnostic>::new());
    let mut unlisted = 0;
    let line_of = |error: &Diagnostic| (error.origin, error.line);
    let undamaged = |token: Token| match source.damage_in(&token.text, token.position()) {
        Some(error) => Err(Box::new(error)),
        None => Ok(token),
    };
    for item in scanned {
        match item.and_then(undamaged) {
            Ok(token) => {
                if let Err(error) = make_room(&mut tokens) {
                    errors.push(error.at(token.span()));
                    tokens = Vec::new();
                    break;
                }
                tokens.push(token);
            }
            // The lexer cannot tell what follows. The errors before that stand, if there are any.
            Err(error) if error.is_refusal() => {
                errors.extend(errors.is_empty().then_some(*error));
                break;
            }
            // A second error on a line mostly follows from the first.
            Err(error)
                if errors
                    .last()
                    .is_some_and(|last| line_of(last) == line_of(&error)) =>
            {
                unlisted += 1
            }
            Err(error) => errors.push(*error),
        }
        if errors.len() == limits::LEXICAL_ERRORS || unlisted == limits::UNSHOWN_LEXICAL_ERRORS {
            break;
        }
    }
    let header = Header {
        language: language.name.clone(),
        errors: Vec::new(),
        source: source.clone(),
    };
    let header = header.with(Phase::Lex, errors);
    TokenFile { header, tokens }
}

/// Whether a bad token takes in the last line end, as a comment that is still open does.
pub fn runs_to_end(fault: &Diagnostic, text: &str) -> bool {
    let lines = text.split_inclusive('\n');
    let rest = lines.skip(fault.line as usize - 1).flat_map(str::chars);
    rest.count() < (fault.column + fault.length) as usize
}

/// Grows a full list by half, if the system has the memory for it and for the long texts.
fn make_room(tokens: &mut Vec<Token>) -> Result<(), Diagnostic> {
    if tokens.len() == tokens.capacity() {
        let (used, more) = (size_of_val(&tokens[..]), tokens.len() / 2 + 64);
        Allowance::default().expect_room(used, used)?;
        tokens.reserve_exact(more);
    }
    Ok(())
}
