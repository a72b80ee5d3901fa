//! Finds EBNF in a yacc file, where `{ x }` is an action and `[x]` a label, so that both vanish.

use std::collections::HashSet;

use super::Dialect;
use super::parser::Written;
use super::scanner::{Kind, Lexeme, scan};
use base::source::Diagnostic;
use base::source::names::{name_length, quoted};

pub(super) fn find(written: &Written) -> Vec<Diagnostic> {
    let rules = written.productions.iter().map(|one| one.rule);
    let names = HashSet::<&str>::from_iter(rules.chain(written.declared()).map(|it| it.text));
    let is_symbol = |it: &Lexeme| it.kind == Kind::Quoted || names.contains(it.text);
    let mut doubts = Vec::new();
    for production in &written.productions {
        let parts = production.parts.iter().chain(&production.action);
        let actions = Vec::from_iter(parts.filter(|part| part.kind == Kind::Block));
        for action in actions.iter().filter(|it| has_only(it.text, is_symbol)) {
            let message = format!(
                "{} is read as an action, since yacc has no repetition: write a recursive rule \
                 for it, or write the grammar as EBNF, without `%%`",
                quoted(action.text)
            );
            doubts.push(Diagnostic::new("doubt", message).at(action.position));
        }
        let used = HashSet::<&str>::from_iter(actions.iter().flat_map(|it| references(it.text)));
        let unused = production
            .labels
            .iter()
            .filter(|it| !used.contains(it.text));
        for label in unused.filter(|label| is_symbol(label)) {
            let message = format!(
                "`[{}]` is read as a label, since yacc has no optional parts: write one \
                 alternative with it and one without, or write the grammar as EBNF, without `%%`",
                label.text
            );
            doubts.push(Diagnostic::new("doubt", message).at(label.position));
        }
    }
    doubts
}

/// Whether an action holds some symbols, and besides them only bars and brackets.
fn has_only(action: &str, is_symbol: impl Fn(&Lexeme) -> bool) -> bool {
    let text = action.replace(['{', '}', '[', ']', '(', ')', '|'], " ");
    let (lexemes, _) = scan(&text, Dialect::default()).unwrap_or_default();
    matches!(&lexemes[..], [symbols @ .., _end] if !symbols.is_empty() && symbols.iter().all(is_symbol))
}

/// The names in `$name`, `$[name]`, `$<type>name` and `@name`.
fn references(action: &str) -> impl Iterator<Item = &str> {
    action.split(['$', '@']).skip(1).map(|rest| {
        let typed = rest.strip_prefix('<').and_then(|it| it.split_once('>'));
        let rest = typed.map_or(rest, |(_, rest)| rest);
        match rest.strip_prefix('[') {
            Some(rest) => &rest[..name_length(rest, "_.-")],
            None => &rest[..name_length(rest, "_")],
        }
    })
}
