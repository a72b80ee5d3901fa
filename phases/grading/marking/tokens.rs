//! A student's tokens go in; their mark comes out.

use super::abridge::Notation;
use super::{Finding, Mark, Reference, Strictness};
use base::files::Token;
use base::source::names::quoted;
use pipeline::alignment::{Alignment, Gap};

pub(super) fn mark(reference: &Reference, found: &[Token], strictness: &Strictness) -> Mark {
    let expected = reference.tokens();
    let alignment = Alignment::new(&meaning(expected), &meaning(found));
    let finding = alignment.gaps.first().map(|gap| {
        let (ours, theirs) = (&expected[gap.expected.start..], &found[gap.found.start..]);
        let place = ours.first().or(expected.last()).map(Token::position);
        classic_mistake(ours, theirs, &reference.notation)
            .unwrap_or_else(|| difference(expected, found, gap))
            .at(place.unwrap_or_default())
    });
    let mark = Mark::new(alignment.score(), Vec::from_iter(finding));
    if !strictness.positions {
        return mark;
    }
    let positions =
        |(ours, theirs): (usize, usize)| (expected[ours].position(), found[theirs].position());
    mark.with_positions(expected.len(), alignment.pairs().map(positions))
}

fn meaning(tokens: &[Token]) -> Vec<(&str, &str)> {
    tokens
        .iter()
        .map(|token| (token.kind(), token.text()))
        .collect()
}

/// Both lists start at the first difference.
fn classic_mistake(expected: &[Token], found: &[Token], notation: &Notation) -> Option<Finding> {
    let (ours, theirs) = (expected.first()?, found.first()?);
    let text = quoted(ours.text());
    if ours.text == theirs.text {
        let is_word = ours.text.starts_with(char::is_alphabetic);
        let finding = match (notation.is_name(&ours.kind), notation.is_name(&theirs.kind)) {
            (false, true) if is_word => Finding::new(
                "keyword-as-name",
                format!("the keyword {text} is taken for a name"),
            )
            .hint("after scanning a word, look it up among the keywords"),
            (true, false) if is_word && notation.is_fixed(&theirs.kind) => Finding::new(
                "name-as-keyword",
                format!("the name {text} is taken for a keyword"),
            )
            .hint("a word is a keyword only if all of it is spelled as one"),
            _ => Finding::new("wrong-kind", format!("{text} is given the wrong kind")),
        };
        return Some(
            finding
                .expected(show(&expected[..1]))
                .found(show(&found[..1])),
        );
    }
    if let Some(pieces) = pieces_of(ours, found) {
        let finding = Finding::new(
            "no-longest-match",
            format!("no longest match: {text} is one token, but is split"),
        );
        return Some(
            finding
                .expected(show(&expected[..1]))
                .found(show(pieces))
                .hint("of all the tokens that could start here, take the longest"),
        );
    }
    let pieces = pieces_of(theirs, expected)?;
    let message = format!(
        "{} is taken for one token, but is {}",
        quoted(theirs.text()),
        pieces.len()
    );
    Some(
        Finding::new("joined-tokens", message)
            .expected(show(pieces))
            .found(show(&found[..1])),
    )
}

/// The first few of `tokens`, if together they spell `whole`.
fn pieces_of<'a>(whole: &Token, tokens: &'a [Token]) -> Option<&'a [Token]> {
    let mut rest = whole.text();
    for (index, token) in tokens.iter().enumerate() {
        // The last piece may run on: `<=` and `=` scanned as `<` and `==`.
        if index > 0 && token.text.starts_with(rest) {
            return Some(&tokens[..=index]);
        }
        rest = rest
            .strip_prefix(token.text())
            .filter(|_| !token.text.is_empty())?;
    }
    None
}

fn difference(expected: &[Token], found: &[Token], gap: &Gap) -> Finding {
    let (ours, theirs) = (&expected[gap.expected.clone()], &found[gap.found.clone()]);
    let text = |tokens: &[Token]| tokens.first().map(|token| quoted(token.text()));
    let finding = match (text(ours), text(theirs)) {
        (Some(ours), Some(theirs)) => Finding::new(
            "wrong-token",
            format!("expected the token {ours}, found {theirs}"),
        ),
        (Some(ours), None) => Finding::new("missing-token", format!("the token {ours} is missing")),
        (None, theirs) => {
            let is_last = gap.expected.start == expected.len();
            let side = if is_last {
                "after the last"
            } else {
                "before this one"
            };
            Finding::new(
                "extra-token",
                format!(
                    "there is an extra token {} {side}",
                    theirs.unwrap_or_default()
                ),
            )
            .hint("white space, comments and the end of the file make no token")
        }
    };
    finding.expected(show(ours)).found(show(theirs))
}

fn show(tokens: &[Token]) -> String {
    const SHOWN: usize = 4;
    let shown = tokens
        .iter()
        .take(SHOWN)
        .map(|token| format!("{} {}", token.kind, quoted(token.text())));
    let more = (tokens.len() > SHOWN).then(|| "…".to_owned());
    shown.chain(more).collect::<Vec<_>>().join(", ")
}
