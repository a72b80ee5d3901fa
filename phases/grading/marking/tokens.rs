//! Marks a lexer's tokens, and names the classic mistakes: no longest match, a keyword as a name.

use itertools::Itertools;

use super::abridge::Notation;
use super::finding::Finding;
use super::mark::{Mark, Strictness};
use super::reference::Reference;
use base::files::Token;
use base::source::names::quoted;
use pipeline::alignment::{Alignment, Gap};

pub(super) fn mark(reference: &Reference, found: &[Token], strictness: &Strictness) -> Mark {
    let expected = reference.tokens();
    let [ours, theirs] = [expected, found]
        .map(|tokens| Vec::from_iter(tokens.iter().map(|token| (token.kind(), token.text()))));
    let alignment = Alignment::new(&ours, &theirs);
    let finding = alignment.gaps.first().map(|gap| {
        let (ours, theirs) = (&expected[gap.expected.start..], &found[gap.found.start..]);
        let place = ours.first().or(expected.last()).map(Token::position);
        classic_mistake(ours, theirs, &reference.notation)
            .unwrap_or_else(|| difference(expected, found, gap))
            .at(place.unwrap_or_default())
    });
    let mark = Mark::new(alignment.score(), finding);
    if !strictness.positions {
        return mark;
    }
    let positions = |(ours, theirs)| [&expected[ours], &found[theirs]].map(Token::position);
    mark.with_positions(expected.len(), alignment.pairs().map(positions).collect())
}

/// Both lists start at the first difference.
fn classic_mistake(expected: &[Token], found: &[Token], notation: &Notation) -> Option<Finding> {
    let (ours, theirs) = (expected.first()?, found.first()?);
    let (our_token, their_token) = (show(&expected[..1]), show(&found[..1]));
    let text = quoted(ours.text());
    if ours.text == theirs.text {
        let is_word = ours.text.starts_with(char::is_alphabetic);
        let (code, message, hint) = match [ours, theirs].map(|token| notation.is_name(&token.kind))
        {
            [false, true] if is_word => (
                "keyword-as-name",
                format!("the keyword {text} is taken for a name"),
                "after scanning a word, look it up among the keywords",
            ),
            [true, false] if is_word && notation.is_fixed(&theirs.kind) => (
                "name-as-keyword",
                format!("the name {text} is taken for a keyword"),
                "a word is a keyword only if all of it is spelled as one",
            ),
            _ => ("wrong-kind", format!("{text} is given the wrong kind"), ""),
        };
        let finding = Finding::new(code, message).hint(hint);
        return Some(finding.contrast(our_token, their_token));
    }
    if let Some(pieces) = pieces_of(ours, found) {
        let message = format!("no longest match: {text} is one token, but is split");
        let finding = Finding::new("no-longest-match", message).contrast(our_token, show(pieces));
        return Some(finding.hint("of all the tokens that could start here, take the longest"));
    }
    let (text, pieces) = (quoted(theirs.text()), pieces_of(theirs, expected)?);
    let message = format!("{text} is taken for one token, but is {}", pieces.len());
    Some(Finding::new("joined-tokens", message).contrast(show(pieces), their_token))
}

/// The first few of `tokens`, if together they spell `whole`.
fn pieces_of<'a>(whole: &Token, tokens: &'a [Token]) -> Option<&'a [Token]> {
    let mut rest = whole.text();
    for (index, token) in tokens.iter().enumerate() {
        // The last piece may run on: `<=` and `=` scanned as `<` and `==`.
        if index > 0 && token.text.starts_with(rest) {
            return Some(&tokens[..=index]);
        }
        rest = (rest.strip_prefix(token.text())).filter(|_| !token.text.is_empty())?;
    }
    None
}

fn difference(expected: &[Token], found: &[Token], gap: &Gap) -> Finding {
    let (ours, theirs) = gap.of(expected, found);
    let text = |tokens: &[Token]| tokens.first().map(|token| quoted(token.text()));
    let finding = match (text(ours), text(theirs)) {
        (Some(ours), Some(theirs)) => {
            let message = format!("expected the token {ours}, found {theirs}");
            Finding::new("wrong-token", message)
        }
        (Some(ours), None) => Finding::new("missing-token", format!("the token {ours} is missing")),
        (None, theirs) => {
            let extra = format!("there is an extra token {}", theirs.unwrap_or_default());
            let message = match expected.get(gap.expected.start) {
                Some(_) => extra + " before this one",
                None => extra + " after the last",
            };
            Finding::new("extra-token", message)
                .hint("white space, comments and the end of the file make no token")
        }
    };
    finding.contrast(show(ours), show(theirs))
}

fn show(tokens: &[Token]) -> String {
    const SHOWN: usize = 4;
    let shown =
        (tokens.iter().take(SHOWN)).map(|token| format!("{} {}", token.kind, quoted(token.text())));
    let more = (tokens.len() > SHOWN).then(|| "…".to_owned());
    shown.chain(more).join(", ")
}
