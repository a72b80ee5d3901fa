//! Watches the parse of a bison grammar for the places where bison would leave the table.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cfgrammar::PIdx;
use lrtable::Action;

use super::{Step, Trace};
use base::files::Token;
use base::source::names::quoted;
use base::source::{Diagnostic, limits};
use language::bison::{Verdict, character_of};
use language::{Language, not_followed, unknown_action};
use tables::Syntax;

/// Fails if an action rejects the tokens, or if the table's verdict might not be bison's.
pub(super) fn check(tokens: &[Token], language: &Language) -> Result<(), Diagnostic> {
    let departures = &language.departures;
    let is_needed = !departures.is_empty() || language.dialect.is_bisons();
    let Some(mut trace) = is_needed.then(|| Trace::new(tokens, language)).flatten() else {
        return Ok(());
    };
    let place = |trace: &Trace| {
        let last_read = (tokens.len() - trace.remaining().len()).saturating_sub(1);
        tokens.get(last_read).map(Token::span).unwrap_or_default()
    };
    let refusal = |doubt, trace: &Trace| not_followed(doubt, &language.yacc_file).at(place(trace));
    // An action has accepted. That is our verdict too, if the sentence ends right there.
    let mut acceptance = None;
    for _ in 0..limits::PARSE_STEPS {
        let cell = trace.lookahead().map(|token| (trace.state(), token));
        if let Some(doubt) = cell.and_then(|cell| departures.cells.get(&cell)) {
            return Err(refusal(doubt, &trace));
        }
        let has_more = !trace.remaining().is_empty();
        let production = match trace.next() {
            Some(Step::Reduce(production)) => production,
            Some(Step::Shift(_)) => continue,
            Some(Step::Error) => {
                return match acceptance.or_else(|| late_acceptance(&mut trace, language)) {
                    Some(doubt) => Err(refusal(doubt, &trace)),
                    None => expect_known(&trace, language),
                };
            }
            Some(Step::Accept) | None => break,
        };
        if let Some(doubt) = departures.ends.get(&production).filter(|_| has_more) {
            return Err(refusal(doubt, &trace));
        }
        match departures
            .reductions
            .get(&production)
            .filter(|_| acceptance.is_none())
        {
            Some((Verdict::Accept, doubt)) if !has_more => acceptance = Some(doubt),
            Some((Verdict::Reject, rejection)) => {
                let (file, line) = (&language.yacc_file.name, rejection.line);
                let note = format!("the action is at {file}:{line}");
                return Err(rejection.clone().at(place(&trace)).note(note));
            }
            Some((_, doubt)) => return Err(refusal(doubt, &trace)),
            None => {}
        }
    }
    Ok(())
}

/// Bison reduces by default before it sees a syntax error, and an action on that way may accept.
fn late_acceptance<'a>(trace: &mut Trace, language: &'a Language) -> Option<&'a Diagnostic> {
    let departures = &language.departures;
    while !departures.reductions.is_empty() {
        let production = default_reduction(trace, &language.syntax)
            .filter(|production| !departures.ends.contains_key(production))?;
        trace.driver.reduce(production).ok()?;
        match departures.reductions.get(&production) {
            Some((verdict, doubt)) if verdict.may_accept() => return Some(doubt),
            Some((Verdict::Reject, _)) => break,
            _ => {}
        }
    }
    None
}

/// The reduction that fills the most cells of the state, and of those the earliest.
fn default_reduction(trace: &Trace, Syntax { grammar, table, .. }: &Syntax) -> Option<PIdx<u32>> {
    let mut cells = BTreeMap::new();
    for token in grammar.iter_tidxs() {
        if let Action::Reduce(production) = table.action(trace.state(), token) {
            *cells.entry(production.0).or_insert(0) += 1;
        }
    }
    let commonest = cells.into_iter().min_by_key(|&(_, count)| Reverse(count));
    commonest.map(|(production, _)| PIdx(production))
}

/// A name that a flex action returns and the grammar lacks is C's, and may hold any token.
fn expect_known(trace: &Trace, language: &Language) -> Result<(), Diagnostic> {
    let ([token, ..], None) = (trace.remaining(), trace.lookahead()) else {
        return Ok(());
    };
    let kind = token.kind();
    let mut rules = language.lexicon.rules.iter();
    match rules.find(|rule| rule.flex.is_some() && rule.kind.as_deref() == Some(kind)) {
        Some(rule) if character_of(kind).is_none() && kind != "YYUNDEF" => {
            let what = format!(
                "the result {}, which is no token of the grammar",
                quoted(kind)
            );
            Err(
                not_followed(&unknown_action(&what, rule.line), &language.lex_file)
                    .at(token.span()),
            )
        }
        _ => Ok(()),
    }
}
