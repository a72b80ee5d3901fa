//! Reads the productions in one cell of an LL(1) table.
//!
//! An arrow or a separator may be a terminal too. The reading that gives a production of the
//! grammar is then the one meant.

use super::answers::Typed;
use super::names::{Fault, Names, Read, is_in_name, word};
use base::source::names::quoted;
use tables::grammar::{END, Grammar, ProductionId, RuleId, Symbol};

pub(super) const ARROWS: [&str; 8] = ["->", "→", "⟶", "::=", "-->", "-\\>", "=", ":"];
const SEPARATORS: [&str; 8] = ["<br>", "<br/>", "<br />", "\\|", "|", ",", ";", "/"];

/// A production as it is typed, which the grammar may not have.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Expansion {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
}

impl Expansion {
    pub fn of(grammar: &Grammar, production: ProductionId) -> Self {
        let production = &grammar.productions[production];
        let (rule, symbols) = (production.rule, production.symbols.clone());
        Self { rule, symbols }
    }

    pub fn find(&self, grammar: &Grammar) -> Option<ProductionId> {
        let mut own = grammar.rules[self.rule].productions.iter().copied();
        own.find(|&one| grammar.productions[one].symbols == self.symbols)
    }
}

/// Whether a table names productions by number, as ours does. Digits may be terminals, so all its
/// cells decide together.
pub(super) fn are_numbers<'t>(
    cells: impl Iterator<Item = Typed<'t>> + Clone,
    names: &Names,
) -> bool {
    let mut filled = cells.filter(|(_, text)| !is_blank(text, names));
    let is_production = |(place, text): Typed| {
        let typed = read(text, place.rule, false, names);
        typed.is_ok_and(|all| all.iter().all(|one| one.find(names.grammar).is_some()))
    };
    let is_numeric = |text| numbers(text).all(|it| it.bytes().all(|digit| digit.is_ascii_digit()));
    filled.clone().all(|(_, text)| is_numeric(text)) && !filled.all(is_production)
}

pub(super) fn read<'t>(
    text: &'t str,
    row: RuleId,
    is_numbered: bool,
    names: &Names,
) -> Result<Vec<Expansion>, Fault<'t>> {
    let (mut productions, mut rest) = (Vec::new(), text);
    if is_blank(text, names) {
        return Ok(productions);
    }
    if is_numbered {
        return numbers(text)
            .map(|it| numbered(it, names.grammar))
            .collect();
    }
    while !rest.is_empty() {
        let (production, after) = production(rest, row, names)?;
        productions.push(production);
        rest = after_any(&SEPARATORS, after).unwrap_or(after);
    }
    Ok(productions)
}

fn is_blank(text: &str, names: &Names) -> bool {
    ["", "-"].contains(&text)
        || ["∅", "error"].contains(&text)
            && names.longest(text).is_none_or(|(_, rest)| !rest.is_empty())
}

fn numbers(text: &str) -> impl Iterator<Item = &str> {
    text.split(['/', ',', ' ']).filter(|it| !it.is_empty())
}

fn numbered<'t>(text: &'t str, grammar: &Grammar) -> Result<Expansion, Fault<'t>> {
    let number = text
        .parse()
        .ok()
        .filter(|it| (1..grammar.productions.len()).contains(it));
    number
        .map(|it| Expansion::of(grammar, ProductionId(it)))
        .ok_or_else(|| {
            let message = format!("no production has the number {}", quoted(text));
            Fault::new(text, message, "`--table ll1` lists them with their numbers")
        })
}

/// `E -> T E'`, or just `T E'`.
fn production<'t>(text: &'t str, row: RuleId, names: &Names) -> Read<'t, Expansion> {
    let Some(Head {
        rule,
        rest,
        is_certain,
    }) = head(text, names)
    else {
        return right_side(text, row, names);
    };
    let headed = right_side(rest, rule, names);
    if is_certain {
        return headed;
    }
    let is_known = |read: &Read<Expansion>| {
        read.as_ref()
            .is_ok_and(|(it, _)| it.find(names.grammar).is_some())
    };
    let headless = right_side(text, row, names);
    match !is_known(&headless) && (rule == row || is_known(&headed)) {
        true => headed,
        false => headless,
    }
}

/// A rule and an arrow.
struct Head<'t> {
    rule: RuleId,
    rest: &'t str,
    /// False if the arrow is a terminal, as in `L = R`.
    is_certain: bool,
}

fn head<'t>(text: &'t str, names: &Names) -> Option<Head<'t>> {
    let (Some(Symbol::Rule(rule)), arrow) = names.longest(text)? else {
        return None;
    };
    let (arrow, rest) = (arrow.trim_start(), after_any(&ARROWS, arrow.trim_start())?);
    let is_certain = !is_in_symbol(arrow, rest, names);
    Some(Head {
        rule,
        rest,
        is_certain,
    })
}

/// The longest production of `rule` that begins `text`, or else all the symbols there.
fn right_side<'t>(text: &'t str, rule: RuleId, names: &Names) -> Read<'t, Expansion> {
    let grammar = names.grammar;
    let lengths = grammar.rules[rule]
        .productions
        .iter()
        .map(|&one| grammar.productions[one].symbols.len());
    let most = lengths.max().unwrap_or(0);
    let (mut typed, mut rest, mut known) = (
        Expansion {
            rule,
            symbols: Vec::new(),
        },
        text,
        None,
    );
    loop {
        let (separated, head) = (after_any(&SEPARATORS, rest), head(rest, names));
        let has_begun = rest.len() < text.len();
        let must_end = rest.is_empty()
            || separated.is_some_and(|after| !is_in_symbol(rest, after, names))
            || has_begun && head.as_ref().is_some_and(|head| head.is_certain);
        let may_end = must_end || has_begun && (separated.is_some() || head.is_some());
        if may_end && typed.find(grammar).is_some() {
            known = Some((typed.clone(), rest));
        }
        if must_end || known.is_some() && typed.symbols.len() > most {
            return Ok(known.unwrap_or((typed, rest)));
        }
        let Some((symbol, after)) = names.longest(rest) else {
            // The whole word is at fault, even if a known name begins it.
            let before = &text[..text.len() - rest.len()];
            let start =
                before.trim_end_matches(|it| is_in_name(it) && rest.starts_with(is_in_name));
            return Err(names.unknown(word(&text[start.len()..]), "symbol", |_| true));
        };
        // A book may end the start rule with `$`, which the grammar leaves out.
        typed
            .symbols
            .extend(symbol.filter(|&it| it != Symbol::Token(END)));
        rest = after.trim_start();
    }
}

/// Whether the sign that begins `text`, and leaves `rest`, is a symbol or the start of one.
fn is_in_symbol(text: &str, rest: &str, names: &Names) -> bool {
    names
        .longest(text)
        .is_some_and(|(_, after)| after.trim_start().len() <= rest.len())
}

fn after_any<'t>(signs: &[&str], text: &'t str) -> Option<&'t str> {
    signs
        .iter()
        .find_map(|sign| text.strip_prefix(sign))
        .map(str::trim_start)
}
