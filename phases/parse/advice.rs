//! A language's own advice on a syntax error, from the `advice` of its settings. Each rule is a
//! pattern of the tokens around the error, and the first that matches is taken.

use base::files::Token;
use language::Advice;

/// Stands in a pattern before the token that does not fit.
const ERROR_MARK: char = '!';

/// The rule for an error at `tokens[index]`, where one of the kinds `expected` could stand, and the
/// token that the rule is about.
pub(super) fn find<'a>(
    rules: &'a [Advice],
    expected: &[String],
    tokens: &'a [Token],
    index: usize,
) -> Option<(&'a Advice, &'a Token)> {
    let applies = |rule: &&Advice| rule.expects.as_ref().is_none_or(|it| expected.contains(it));
    rules.iter().filter(applies).find_map(|rule| {
        let mut patterns = rule.near.iter();
        let subject = patterns.find_map(|pattern| subject(pattern, tokens, index))?;
        Some((rule, subject))
    })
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
