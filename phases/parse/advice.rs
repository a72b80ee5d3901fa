//! A language's own advice on a syntax error, from the `advice` of its settings. Each rule is a
//! pattern of the tokens around the error, and the first that matches is taken.

use base::files::Token;
use base::source::Diagnostic;
use language::Advice;

/// Stands in a pattern before the token that does not fit.
const ERROR_MARK: char = '!';

/// `error`, which is at `tokens[index]`, as the language would word it.
pub(super) fn advise(
    error: Diagnostic,
    rules: &[Advice],
    tokens: &[Token],
    index: usize,
) -> Diagnostic {
    let applies = |rule: &&Advice| {
        let expects = rule.expects.as_ref();
        expects.is_none_or(|kind| error.expected.contains(kind))
    };
    let found = rules.iter().filter(applies).find_map(|rule| {
        let mut patterns = rule.near.iter();
        let subject = patterns.find_map(|pattern| subject(pattern, tokens, index))?;
        Some((rule, subject))
    });
    let Some((rule, subject)) = found else {
        return error;
    };
    let advised = match &rule.unsupported {
        Some(feature) => Diagnostic {
            expected: error.expected,
            ..Diagnostic::unsupported(feature).at(subject.span())
        },
        // The hint knows better than the repair that a note may offer.
        None => Diagnostic {
            notes: Vec::new(),
            ..error
        },
    };
    advised.maybe_hint(rule.hint.clone())
}

/// If `pattern` matches, the token that it is about: its first word, else its first token.
fn subject<'a>(pattern: &str, tokens: &'a [Token], index: usize) -> Option<&'a Token> {
    let (before, after) = pattern.split_once(ERROR_MARK).unwrap_or(("", pattern));
    let start = index.checked_sub(before.split_whitespace().count())?;
    let parts: Vec<&str> = (before.split_whitespace().chain(after.split_whitespace())).collect();
    let tokens = tokens.get(start..start + parts.len())?;
    let fits =
        |(part, token): (&&str, &Token)| token.kind == *part || token.text.to_lowercase() == *part;
    if !parts.iter().zip(tokens).all(fits) {
        return None;
    }
    let word = (parts.iter()).position(|part| part.starts_with(char::is_lowercase));
    tokens.get(word.unwrap_or(0))
}
