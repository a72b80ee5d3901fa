//! Finds the first syntax error and words it: what was found, what could stand there, and
//! what would mend it.

use cfgrammar::TIdx;

use super::advice::advise;
use super::driver::Refusal;
use super::{Driver, Terminal};
use base::files::Token;
use base::source::names::{nearest, one_of, quoted};
use base::source::{Diagnostic, Position, Span};
use language::Language;

/// A repair counts if this many of the tokens after it then fit.
const TOKENS_TO_CONFIRM: usize = 4;
/// More alternatives than this go into a note, to keep the first line short.
const MOST_IN_MESSAGE: usize = 4;

pub(super) fn check_syntax(
    tokens: &[Token],
    terminals: &[Terminal],
    language: &Language,
    most_steps: usize,
) -> Result<(), Diagnostic> {
    let mut driver = Driver::new(&language.syntax);
    let end = Some(language.syntax.grammar.eof_token_idx());
    for (index, &terminal) in terminals.iter().chain([&end]).enumerate() {
        let fed = driver.feed(terminal);
        if fed.is_ok() && driver.steps <= most_steps {
            continue;
        }
        let mut error = SyntaxError {
            language,
            tokens,
            terminals,
            index,
            driver,
        };
        return Err(match fed {
            Ok(()) => {
                let message = format!("the program is over the limit of {most_steps} tree nodes");
                Diagnostic::new("limit", message).at(error.span())
            }
            Err(Refusal::Unexpected) => {
                advise(error.diagnostic(), &language.settings.advice, tokens, index)
            }
            Err(Refusal::EndlessReduction) => Diagnostic::new(
                "limit",
                "the parser reduces empty rules here without end",
            )
            .at(error.span())
            .hint("the grammar has a conflict that was settled for an empty or cyclic production"),
        });
    }
    Ok(())
}

struct SyntaxError<'a> {
    language: &'a Language,
    tokens: &'a [Token],
    terminals: &'a [Terminal],
    /// The token that does not fit, which is one past the last at the end of the file.
    index: usize,
    /// The parser just before that token.
    driver: Driver<'a>,
}

impl SyntaxError<'_> {
    fn diagnostic(&mut self) -> Diagnostic {
        let expected = self.driver.expected();
        let found = self
            .found()
            .map_or("the end of the file".to_owned(), |token| {
                quoted(&token.text)
            });
        let repairs = |skipped: usize| -> Vec<TIdx<u32>> {
            expected
                .iter()
                .copied()
                .filter(|&token| self.is_mended_by(Some(token), skipped))
                .collect()
        };
        let (insertions, replacements) = (self.likeliest(repairs(0)), repairs(1));
        let unexpected = || {
            let all = self.describe(&expected);
            if all.len() <= MOST_IN_MESSAGE {
                Diagnostic::new(
                    "unexpected-token",
                    format!("expected {}, found {found}", one_of(all)),
                )
            } else {
                let message = format!("unexpected {}", found.trim_start_matches("the "));
                Diagnostic::new("unexpected-token", message)
                    .note(format!("expected {}", one_of(all)))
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
        diagnostic.at(self.span())
    }

    fn found(&self) -> Option<&Token> {
        self.tokens.get(self.index)
    }

    fn previous(&self) -> Option<&Token> {
        self.tokens.get(self.index.checked_sub(1)?)
    }

    /// The end of the file is blamed on the last token.
    fn span(&self) -> Span {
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

    /// Whether the parse goes on when `inserted` takes the place of `skipped` tokens.
    fn is_mended_by(&self, inserted: Terminal, skipped: usize) -> bool {
        let end = Some(self.language.syntax.grammar.eof_token_idx());
        let Some(rest) = self
            .terminals
            .get(self.index + skipped..)
            .filter(|_| inserted != end)
        else {
            return false;
        };
        let rest = rest.iter().copied().chain([end]).take(TOKENS_TO_CONFIRM);
        let mut driver = self.driver.clone();
        inserted
            .map(Some)
            .into_iter()
            .chain(rest)
            .all(|terminal| driver.feed(terminal).is_ok())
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
            .get(self.index.checked_sub(1)?..self.index + 2)?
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
        let keyword = self.nearest_keyword(self.found()?, replacements)?;
        Some(format!("did you mean `{keyword}`?"))
    }

    /// A misspelt keyword often passes for a name, and only the next token is refused.
    fn earlier_misspelling(&self) -> Option<String> {
        let previous = self.previous()?;
        let mut earlier = Self {
            index: self.index - 1,
            driver: Driver::new(&self.language.syntax),
            ..*self
        };
        self.terminals[..earlier.index]
            .iter()
            .try_for_each(|&terminal| earlier.driver.feed(terminal))
            .ok()?;
        let mut replacements = earlier.driver.expected();
        replacements.retain(|&token| earlier.is_mended_by(Some(token), 1));
        let keyword = self.nearest_keyword(previous, &replacements)?;
        Some(format!(
            "did you mean `{keyword}` instead of {}?",
            quoted(&previous.text)
        ))
    }

    fn nearest_keyword(&self, token: &Token, among: &[TIdx<u32>]) -> Option<&str> {
        let is_word = token.text.len() > 1 && token.text.starts_with(char::is_alphabetic);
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

#[cfg(test)]
mod tests {
    use super::*;
    use base::source::Source;
    use lex::lex;

    /// The real limit takes too long without optimisation.
    #[test]
    fn a_parse_ends_at_its_limit_on_steps() {
        let language = Language::find("calc").unwrap();
        let tokens = lex(&Source::new("", &"a = 1\n".repeat(100)), &language).tokens;
        let terminals = crate::terminals(&tokens, &language).unwrap();
        let check = |most_steps| check_syntax(&tokens, &terminals, &language, most_steps);
        assert_eq!(check(10_000), Ok(()));
        let fault = check(300).unwrap_err();
        assert!(fault.message.contains("limit of 300") && (2..100).contains(&fault.line));
    }
}
