//! Splits the text of a rewrite with the language's own scanner, which is led past each `$n` and
//! `$_name`.

use std::iter::successors;
use std::ops::Range;

use cfgrammar::{PIdx, RIdx, Symbol};

use super::{Part, only_symbol, text_range};
use crate::Language;
use crate::load::span_in;
use base::source::Diagnostic;
use base::source::names::{counted, name_length, quoted};
use tables::scanner::{Match, Outcome, Scanner};

pub(super) struct Text {
    pub production: PIdx<u32>,
    /// In bytes of the `.y`, as a word's is.
    pub range: Range<usize>,
    pub words: Vec<Word>,
}

/// A token, `$n` or `$_name`.
pub(super) struct Word {
    pub range: Range<usize>,
    /// The best first. A token that the grammar lacks has none.
    pub readings: Vec<Reading>,
}

/// A symbol that a word may stand as.
pub(super) struct Reading {
    pub symbol: Symbol<u32>,
    pub part: Part,
    /// The word is this flat list, and stands as one of its items.
    pub spliced: Option<RIdx<u32>>,
}

/// `scanner` was made for the whole `.y`.
pub(super) fn read<'a>(
    language: &'a Language,
    scanner: &mut Scanner<'a>,
    production: PIdx<u32>,
) -> Result<Text, Diagnostic> {
    let (file, grammar) = (&language.yacc_file, &language.syntax.grammar);
    let range = text_range(language, production);
    let fault = |code, message, range| Diagnostic::new(code, message).at(span_in(file, range));
    let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
    if language.settings.is_list(rule) {
        let message = format!("`{rule}` is written flat, so it cannot have a rewrite");
        let hint = "add the form to the rule of its items, or take it out of `lists`";
        return Err(fault("bad-rewrite", message, range).hint(hint));
    }
    let (text, mut words) = (&file.text[..range.end], Vec::new());
    scanner.restart(text, range.start);
    loop {
        // An exclusive start state reads a string or a comment.
        let is_code = !language.lexicon.states[scanner.state].is_exclusive;
        let start = scanner.offset;
        if let Some((length, reading)) = made_token(language, production, &text[start..]) {
            let (range, readings) = (start..start + length, vec![reading]);
            scanner.restart(text, range.end);
            words.push(Word { range, readings });
            continue;
        }
        if let Some(hole) = hole_at(&text[start..]).filter(|_| is_code) {
            let range = start..start + hole.len();
            let readings = match hole.starts_with("$_") {
                true => fresh_name(language, hole),
                false => child(language, production, hole),
            };
            let readings = readings.map_err(|it| it.at(span_in(file, range.clone())))?;
            scanner.restart(text, range.end);
            words.push(Word { range, readings });
            continue;
        }
        let Some(Match { range, outcome }) = scanner.next() else {
            break;
        };
        let spelled = &text[range.clone()];
        let kind = kind_of(language, &outcome, spelled);
        let kind = kind.map_err(|message| fault("bad-rewrite", message, range.clone()))?;
        if let Some(kind) = kind {
            let (kind, text) = (kind.into(), spelled.into());
            let readings = Vec::from_iter(token(language, Part::Token { kind, text }));
            words.push(Word { range, readings });
        }
    }
    Ok(Text {
        production,
        range,
        words,
    })
}

/// The `$n` or `$_name` that `text` starts with.
fn hole_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('$')?;
    let length = match rest.starts_with('_') {
        true => Some(name_length(rest, "_")).filter(|&length| length > 1)?,
        false => rest.bytes().take_while(u8::is_ascii_digit).count(),
    };
    (length > 0).then(|| &text[..=length])
}

/// The `$<Kind text>` that `text` starts with, and its length. It is a token that need not be
/// one of the lex file's, by which a host's bindings get names that no program can write.
fn made_token(language: &Language, production: PIdx<u32>, text: &str) -> Option<(usize, Reading)> {
    let (inside, _) = text.strip_prefix("$<")?.split_once('>')?;
    let (kind, text) = inside.split_once(' ')?;
    let children = 1..=language.syntax.in_tree(production).count();
    let part = match text.strip_prefix('$').and_then(|it| it.parse().ok()) {
        Some(number) if children.contains(&number) => Part::Quoted {
            kind: kind.into(),
            index: number - 1,
        },
        _ => Part::Token {
            kind: kind.into(),
            text: text.into(),
        },
    };
    Some((inside.len() + "$<>".len(), token(language, part)?))
}

/// `None` skips the text. The error is a message.
fn kind_of<'a>(
    language: &'a Language,
    outcome: &'a Outcome,
    text: &str,
) -> Result<Option<&'a str>, String> {
    let no_token = || format!("in this rewrite, {} is no token", quoted(text));
    let (kind, is_error) = match outcome {
        Outcome::Rule(number) => {
            let rule = &language.lexicon.rules[*number];
            let is_error = rule.flex.as_ref().is_some_and(|it| it.error.is_some());
            (&rule.kind, is_error || rule.doubt().is_some())
        }
        Outcome::Ran(_, it) => (&it.kind, it.error.is_some() || it.doubt.is_some()),
        _ => return Err(no_token()),
    };
    let settings = &language.settings;
    let consumed = settings.filter.map_or(&[][..], |it| it.consumed_tokens);
    match kind.as_ref().and_then(|kind| settings.errors.get(kind)) {
        _ if is_error => Err(no_token()),
        Some(message) => Err(message.clone()),
        None => Ok(kind.as_deref().filter(|kind| !consumed.contains(kind))),
    }
}

fn token(language: &Language, part: Part) -> Option<Reading> {
    let (Part::Token { kind, .. } | Part::Fresh { kind, .. } | Part::Quoted { kind, .. }) = &part
    else {
        return None;
    };
    Some(Reading {
        symbol: Symbol::Token(language.syntax.grammar.token_idx(kind)?),
        part,
        spliced: None,
    })
}

fn fresh_name(language: &Language, name: &str) -> Result<Vec<Reading>, Diagnostic> {
    let kinds = &language.settings.names;
    if kinds.is_empty() {
        let message = format!("{} is a name, and this language has none", quoted(name));
        let hint = "list the kind of token that is a name under `names` in its settings";
        return Err(Diagnostic::new("bad-rewrite", message).hint(hint));
    }
    let parts = kinds.iter().map(|kind| Part::Fresh {
        kind: kind.into(),
        name: name.into(),
    });
    Ok(parts.filter_map(|part| token(language, part)).collect())
}

fn child(
    language: &Language,
    production: PIdx<u32>,
    hole: &str,
) -> Result<Vec<Reading>, Diagnostic> {
    let syntax = &language.syntax;
    let index = (hole[1..].parse::<usize>().unwrap_or(0)).wrapping_sub(1);
    let Some(own) = syntax.in_tree(production).nth(index) else {
        let symbols = counted(syntax.in_tree(production).count(), "symbol");
        let message = format!(
            "there is no {}: this production has {symbols}",
            quoted(hole)
        );
        return Err(Diagnostic::new("no-such-child", message));
    };
    // A rule whose one production is one symbol is only another name for that.
    let unwrapped = |&symbol: &Symbol<u32>| match symbol {
        Symbol::Rule(rule) if let &[only] = syntax.grammar.rule_to_prods(rule) => {
            only_symbol(language, only)
        }
        _ => None,
    };
    let mut readings = Vec::new();
    for (wrappers, symbol) in successors(Some(own), unwrapped).enumerate() {
        let reading = |symbol, spliced| Reading {
            symbol,
            part: Part::Child { index, wrappers },
            spliced,
        };
        if let Symbol::Rule(list) = symbol
            && language.settings.is_list(syntax.name(symbol))
        {
            readings.extend(items_of(language, list).map(|item| reading(item, Some(list))));
        }
        readings.push(reading(symbol, None));
    }
    readings.reverse();
    Ok(readings)
}

/// The symbols that are a whole item of a list.
fn items_of(language: &Language, list: RIdx<u32>) -> impl Iterator<Item = Symbol<u32>> {
    let is_item = move |&symbol: &Symbol<u32>| match symbol {
        Symbol::Rule(rule) => rule != list,
        Symbol::Token(_) => language.spellings(language.syntax.name(symbol)).is_empty(),
    };
    language.syntax.bodies(list).filter_map(move |body| {
        let mut items = body.iter().copied().filter(is_item);
        items.next().filter(|_| items.next().is_none())
    })
}
