//! The parser's shifts and reductions, as the page replays them.

use super::data::{Parse, ParseStep};
use base::files::Token;
use base::source::limits;
use language::Language;
use parse::{Step, Trace};

/// The steps, the productions, and the token that the parser could not take (their end is one).
/// None if a token is of a kind that the language does not have.
pub(super) fn moves(
    tokens: &[Token],
    language: &Language,
) -> Option<(Parse, Vec<String>, Option<usize>)> {
    let grammar = &language.syntax.grammar;
    let mut trace = Trace::new(tokens, language)?;
    let productions = grammar.iter_pidxs().map(|it| trace.production(it));
    let productions = productions.collect();
    let (mut steps, mut total, mut refused) = (Vec::new(), 0, None);
    while let Some(step) = trace.next().filter(|_| refused.is_none()) {
        let (action, production) = match step {
            Step::Shift(token) if token == grammar.eof_token_idx() => continue,
            Step::Shift(_) => ("shift", None),
            Step::Reduce(production) => ("reduce", Some(production)),
            Step::Accept => ("accept", None),
            Step::Error => ("error", None),
            // The page shows no recovery.
            Step::Pop(_) | Step::Discard => break,
        };
        total += 1;
        if step == Step::Error {
            refused = Some(tokens.len() - trace.remaining().len());
        }
        if total > limits::PAGE_PARSE_STEPS {
            continue;
        }
        let has_pushed = matches!(step, Step::Shift(_) | Step::Reduce(_));
        let top = trace.stack().next().filter(|_| has_pushed);
        steps.push(ParseStep {
            action,
            symbol: top.map(Into::into),
            pops: production.map_or(0, |it| language.syntax.in_tree(it).count()),
            state: has_pushed.then(|| trace.state().into()),
            rule: production.map(usize::from),
        });
    }
    Some((Parse { steps, total }, productions, refused))
}
