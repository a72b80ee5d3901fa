//! Words a syntax error: what was found, what could stand there, and what would mend it.
//!
//! A repair is one token added, removed or replaced, after which the parse goes on.

use cfgrammar::TIdx;

use super::Terminal;
use super::advice::advise;
use super::recovery::{Search, Stop};
use base::files::Token;
use base::source::lookalike::difference;
use base::source::names::{nearest, one_of, quoted};
use base::source::{Diagnostic, Position, Span};
use language::Language;

/// A repair counts if this many of the tokens after it then fit.
const TOKENS_TO_CONFIRM: usize = 4;
/// More alternatives than this go into a note, to keep the first line short.
const MOST_IN_MESSAGE: usize = 4;

pub(super) struct SyntaxError<'a, 'b> {
    pub language: &'a Language,
    pub tokens: &'a [Token],
    pub search: &'b Search<'a>,
    pub stop: Stop<'a>,
}

impl SyntaxError<'_, '_> {
    pub fn diagnostic(&self) -> Diagnostic {
        let expected = self.search.expected(&self.stop.drivers);
        let found = self
            .found()
            .map_or("the end of the file".to_owned(), |token| {
                quoted(&token.text)
            });
        let (insertions, replacements) = (self.likeliest(self.repairs(0)), self.repairs(1));
        let unexpected = || {
            let all = self.describe(&expected);
            let (is_short, options) = (all.len() <= MOST_IN_MESSAGE, one_of(all));
            let fault = |message| Diagnostic::new("unexpected-token", message);
            match is_short {
                true => fault(format!("expected {options}, found {found}")),
                false => fault(format!("unexpected {}", found.trim_start_matches("the ")))
                    .note(format!("expected {options}")),
            }
        };
        let slip = self
            .decimal_comma()
            .or_else(|| self.misspelling(&replacements))
            .or_else(|| self.earlier_misspelling());
        let mut diagnostic = if let Some(hint) = slip {
            unexpected().hint(hint)
        } else if let [missing] = &self.describe(&insertions)[..] {
            let diagnostic = Diagnostic::new(
                "missing-token",
                format!("expected {missing}, found {found}"),
            );
            match self.previous().filter(|token| token.column > 0) {
                Some(token) => diagnostic.note_at(
                    token.position().after(&token.text),
                    format!("add {missing} here"),
                ),
                None => diagnostic.hint(format!("add {missing}")),
            }
        } else {
            unexpected().maybe_hint(self.repair_hint(&insertions, &replacements))
        };
        diagnostic.expected = expected
            .iter()
            .map(|&token| self.kind(token).to_owned())
            .collect();
        diagnostic.expected.sort();
        let advice = &self.language.settings.advice;
        advise(
            diagnostic.at(self.span()),
            advice,
            self.tokens,
            self.stop.index,
        )
    }

    fn found(&self) -> Option<&Token> {
        self.tokens.get(self.stop.index)
    }

    fn previous(&self) -> Option<&Token> {
        self.tokens.get(self.stop.index.checked_sub(1)?)
    }

    /// The end of the file is blamed on the last token.
    pub fn span(&self) -> Span {
        let start = Position::new(1, 1);
        self.found()
            .or(self.previous())
            .map_or(start.into(), Token::span)
    }

    fn kind(&self, token: TIdx<u32>) -> &str {
        self.language
            .syntax
            .grammar
            .token_name(token)
            .unwrap_or("$end")
    }

    /// The tokens as the user types them, sorted.
    fn describe(&self, tokens: &[TIdx<u32>]) -> Vec<String> {
        let describe = |&token: &TIdx<u32>| match self.language.syntax.grammar.token_name(token) {
            Some(kind) => self.language.describe(kind),
            None => vec!["the end of the file".to_owned()],
        };
        let mut names: Vec<String> = tokens.iter().flat_map(describe).collect();
        names.sort();
        names.dedup();
        names
    }

    /// The tokens that mend the parse when one takes the place of `skipped` tokens.
    fn repairs(&self, skipped: usize) -> Vec<TIdx<u32>> {
        let mut repairs = self.search.expected(&self.stop.drivers);
        repairs.retain(|&token| self.is_mended_by(Some(token), skipped));
        repairs
    }

    fn is_mended_by(&self, inserted: Terminal, skipped: usize) -> bool {
        let (end, all) = (
            self.language.syntax.grammar.eof_token_idx(),
            self.search.terminals,
        );
        let rest = all[self.stop.index + skipped..].iter().copied();
        let row = (inserted.map(Some).into_iter()).chain(rest.clone().take(TOKENS_TO_CONFIRM));
        let after = row.fold(self.stop.drivers.clone(), |drivers, terminal| {
            self.search.after(&drivers, terminal)
        });
        inserted != Some(end) && rest.len() > 0 && !after.is_empty()
    }

    /// Where a gap could hold many tokens, one that is often forgotten is likelier than the rest.
    fn likeliest(&self, insertions: Vec<TIdx<u32>>) -> Vec<TIdx<u32>> {
        let gap_start = (self.previous()).map(|token| token.position().after(&token.text));
        let has_gap = gap_start != self.found().map(Token::position);
        let mut usual = self.language.settings.often_forgotten.iter();
        let found =
            usual.find_map(|kind| insertions.iter().find(|&&token| self.kind(token) == kind));
        match found {
            Some(&token) if has_gap => vec![token],
            _ => insertions,
        }
    }

    /// `2,5`
    fn decimal_comma(&self) -> Option<String> {
        let [whole, comma, fraction] = self
            .tokens
            .get(self.stop.index.checked_sub(1)?..self.stop.index + 2)?
        else {
            return None;
        };
        let is_digits = |token: &Token| token.text.bytes().all(|byte| byte.is_ascii_digit());
        let touch =
            |left: &Token, right: &Token| left.position().after(&left.text) == right.position();
        (comma.text == ","
            && is_digits(whole)
            && is_digits(fraction)
            && touch(whole, comma)
            && touch(comma, fraction))
        .then(|| {
            format!(
                "a real has a decimal point, not a comma: write `{0}.{1}` for `{0},{1}`",
                whole.text, fraction.text
            )
        })
    }

    /// `thne` where `then` would mend the program.
    fn misspelling(&self, replacements: &[TIdx<u32>]) -> Option<String> {
        let found = self.found()?;
        let keyword = self.nearest_keyword(found, replacements)?;
        let difference = difference(&found.text, keyword);
        Some(format!("did you mean `{keyword}`?{difference}"))
    }

    /// A misspelt keyword often passes for a name, and only the next token is refused.
    fn earlier_misspelling(&self) -> Option<String> {
        let previous = self.previous()?;
        let stop = Stop {
            index: self.stop.index - 1,
            drivers: self.stop.earlier.clone(),
            ..Stop::default()
        };
        let keyword = self.nearest_keyword(previous, &Self { stop, ..*self }.repairs(1))?;
        Some(format!(
            "did you mean `{keyword}` instead of {}?{}",
            quoted(&previous.text),
            difference(&previous.text, keyword)
        ))
    }

    fn nearest_keyword(&self, token: &Token, among: &[TIdx<u32>]) -> Option<&str> {
        let is_word = token.text.chars().count() > 1 && token.text.starts_with(char::is_alphabetic);
        let keywords = among
            .iter()
            .flat_map(|&token| self.language.spellings(self.kind(token)));
        nearest(&token.text, keywords).filter(|_| is_word)
    }

    fn repair_hint(&self, insertions: &[TIdx<u32>], replacements: &[TIdx<u32>]) -> Option<String> {
        let few = |tokens| {
            Some(self.describe(tokens)).filter(|names| (1..=MOST_IN_MESSAGE).contains(&names.len()))
        };
        let Some(found) = self.found().map(|token| quoted(&token.text)) else {
            return few(insertions).map(|names| format!("add {}", one_of(names)));
        };
        let repairs = [
            few(insertions).map(|names| format!("add {} before {found}", one_of(names))),
            self.is_mended_by(None, 1)
                .then(|| format!("remove {found}")),
            few(replacements).map(|names| format!("replace {found} with {}", one_of(names))),
        ];
        let repairs: Vec<String> = repairs.into_iter().flatten().collect();
        (!repairs.is_empty()).then(|| repairs.join("; or "))
    }
}
