//! The table of a language's tokens.

use indexmap::IndexMap;

use base::files::Token;
use base::source::names::shortened;
use language::Language;

const SKIPPED: &str = "(skipped)";

/// Rows of kind, spelling or pattern, and example, in the order of the lex file. An example is
/// the first of `seen` that has the kind, or else a made-up one.
pub(crate) fn rows(language: &Language, seen: &[&Token]) -> Vec<[String; 3]> {
    let made_up = grading::sample_tokens(language);
    let mut kinds: IndexMap<&str, Vec<String>> = IndexMap::new();
    for rule in &language.lexicon.rules {
        let texts = kinds.entry(rule.kind.as_deref().unwrap_or(SKIPPED));
        let is_blank = |text: &String| text.is_empty() || text.contains(char::is_whitespace);
        let text = match rule.spellings.is_empty() || rule.spellings.iter().any(is_blank) {
            true => rule.pattern.clone(),
            false => rule.spellings.join(" "),
        };
        texts.or_default().push(text);
    }
    let row = |(kind, texts): (&str, Vec<String>)| {
        let mut known = seen.iter().copied().chain(&made_up);
        let example = known.find(|token| token.kind() == kind).map(Token::text);
        let example = shortened(example.unwrap_or_default(), 40);
        [kind.to_owned(), texts.join(" or "), example]
    };
    kinds.into_iter().map(row).collect()
}
