//! Tells whether `( ) [ ] { } * + ?` are terminals, as in BNF, or the operators of EBNF.

use super::layout::{EQUALS, Layout, Rule};
use super::scanner::{ELLIPSIS, Kind, Lexeme};
use super::{Notation, Options, Symbols};
use base::source::Diagnostic;

const OPENING: &str = "([{";
const CLOSING: &str = ")]}";
const POSTFIX: &str = "*+?";
const QUOTE_IT: &str =
    "if it is a terminal, put it in quotes; `--notation bnf` makes every sign one";

/// The notation, and each `{` and `[` that is a terminal only since nothing speaks for EBNF.
pub(super) fn decide(
    layout: &Layout,
    symbols: Symbols,
    options: &Options,
) -> (Notation, Vec<Lexeme>) {
    let sure = |notation| (notation, Vec::new());
    // BNF has no other way to make a terminal of a bar or of its arrow.
    let is_needless = |text: &str| !["", "|"].contains(&text) && !layout.arrow.contains(&text);
    if let Some(notation) = options.notation {
        return sure(notation);
    } else if is_wirths(layout) {
        return sure(Notation::Ebnf);
    } else if symbols == Symbols::Letters {
        return sure(Notation::Bnf);
    } else if quotations(layout).any(is_needless) {
        return sure(Notation::Ebnf);
    }
    let (mut has_operator, mut brackets) = (false, Vec::new());
    for Rule { body, .. } in &layout.rules {
        let Ok(pairs) = pairs(body) else {
            return sure(Notation::Bnf);
        };
        has_operator |= pairs.iter().any(|pair| pair.has_choice)
            || (0..body.len()).any(|at| is_postfix(body, at) && !is_one_letter(&body[at - 1]));
        let openers = pairs.iter().map(|pair| &body[pair.open]);
        brackets.extend(openers.filter(|it| !it.is_sign("(")).cloned());
    }
    match has_operator {
        true => sure(Notation::Ebnf),
        false => (Notation::Bnf, brackets),
    }
}

/// Gives the operators of an EBNF grammar their kind.
pub(super) fn mark_operators(layout: &mut Layout) -> Result<(), Diagnostic> {
    let is_wirths = is_wirths(layout);
    // A file that quotes a sign where it is a terminal means an operator by the bare one.
    let is_reserved =
        |&sign: &char| is_wirths || quotations(layout).any(|it| it.parse() == Ok(sign));
    let reserved = String::from_iter("(*+?".chars().filter(is_reserved));
    for Rule { body, .. } in &mut layout.rules {
        for at in 0..body.len() {
            if is_postfix(body, at) || body[at].is_one_of(POSTFIX) && body[at].is_one_of(&reserved)
            {
                body[at].kind = Kind::Operator;
            }
        }
        let unpaired =
            |bracket: &Lexeme| bracket.fault("has no partner in its rule").hint(QUOTE_IT);
        for pair in pairs(body).map_err(unpaired)? {
            let next = body.get(pair.close + 1);
            let is_operand =
                next.is_some_and(|it| it.kind == Kind::Operator && it.is_one_of(POSTFIX));
            if !body[pair.open].is_sign("(") || pair.has_bar || is_operand || reserved.contains('(')
            {
                (body[pair.open].kind, body[pair.close].kind) = (Kind::Operator, Kind::Operator);
            }
        }
        if is_wirths {
            body.retain(|lexeme| !lexeme.is_sign(","));
            expect_no_signs(body)?;
        }
    }
    Ok(())
}

/// Wirth's notation and ISO's, in which every terminal sign is quoted.
fn is_wirths(layout: &Layout) -> bool {
    layout.arrow == EQUALS && layout.has_ends
}

/// Refuses what ISO has beyond Wirth: `a - b`, `3 * a` and the like. A last `$` may be the end.
fn expect_no_signs(body: &[Lexeme]) -> Result<(), Diagnostic> {
    let is_count = |it: &Lexeme| it.kind == Kind::Name && it.text.parse::<u32>().is_ok();
    for (at, sign) in body.iter().enumerate() {
        let is_last = body.get(at + 1).is_none_or(|next| next.kind == Kind::Bar);
        let is_known = sign.is_sign(ELLIPSIS) || sign.is_sign("$") && is_last;
        if sign.kind == Kind::Sign && !is_known {
            return Err(sign.fault("is no operator of this EBNF").hint(QUOTE_IT));
        }
        if sign.is_one_of("*") && !sign.touches && body[..at].last().is_some_and(is_count) {
            let hint = "write the symbol that many times";
            return Err(sign.fault("after a count is not read").hint(hint));
        }
    }
    Ok(())
}

fn quotations(layout: &Layout) -> impl Iterator<Item = &str> {
    let quoted = (layout.lexemes()).filter(|it| matches!(it.kind, Kind::Quoted(_)));
    quoted.map(|it| &*it.text)
}

fn is_postfix(body: &[Lexeme], at: usize) -> bool {
    let ends_operand = |it: &Lexeme| {
        matches!(it.kind, Kind::Name | Kind::Angled | Kind::Quoted(_)) || it.is_one_of(CLOSING)
    };
    let stands_apart = |it: &Lexeme| !it.touches || it.kind == Kind::Bar || it.is_one_of(CLOSING);
    body[at].is_one_of(POSTFIX)
        && body[at].touches
        && body[..at].last().is_some_and(ends_operand)
        && body.get(at + 1).is_none_or(stands_apart)
}

/// `E+ T` is more likely a sum that is typed unevenly.
fn is_one_letter(operand: &Lexeme) -> bool {
    operand.kind == Kind::Name && operand.text.trim_end_matches('\'').chars().count() == 1
}

/// Two brackets of a body, by their places.
#[derive(Default)]
struct Pair {
    open: usize,
    close: usize,
    /// Whether a `|` stands in them, and in no inner pair.
    has_bar: bool,
    /// Whether such a one stands between two symbols, unlike that of `( | )`.
    has_choice: bool,
}

/// The error is a bracket that does not nest.
fn pairs(body: &[Lexeme]) -> Result<Vec<Pair>, &Lexeme> {
    let (mut open, mut closed) = (Vec::<Pair>::new(), Vec::new());
    let is_symbol = |it: &Lexeme, edge| it.kind != Kind::Bar && !it.is_one_of(edge);
    for (at, lexeme) in body.iter().enumerate() {
        if lexeme.is_one_of(OPENING) {
            open.push_mut(Pair::default()).open = at;
        } else if lexeme.is_one_of(CLOSING) {
            let fits = |it: &Pair| OPENING.find(&body[it.open].text) == CLOSING.find(&lexeme.text);
            closed
                .push_mut(open.pop().filter(fits).ok_or(lexeme)?)
                .close = at;
        } else if let (Kind::Bar, Some(pair)) = (lexeme.kind, open.last_mut()) {
            pair.has_bar = true;
            pair.has_choice |= is_symbol(&body[at - 1], OPENING)
                && body.get(at + 1).is_some_and(|it| is_symbol(it, CLOSING));
        }
    }
    open.pop().map_or(Ok(closed), |pair| Err(&body[pair.open]))
}
