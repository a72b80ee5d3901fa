//! Tells from the grammar alone what a template's `$2`, `$` or `$3.1` can stand for, and finds
//! those that cannot stand for what their piece needs.

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, RIdx, Symbol};

use super::{Child, Piece, Template, Templates};
use crate::{Language, Settings};
use base::source::Diagnostic;
use base::source::names::{counted, one_of, quoted};
use base::words::{Builtin, Word};

#[derive(Clone, Copy)]
pub(super) struct Children<'a> {
    pub grammar: &'a YaccGrammar<u32>,
    pub templates: &'a Templates,
    pub settings: &'a Settings,
}

/// A template, with the symbols of its production.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub template: &'a Template,
    pub symbols: &'a [Symbol<u32>],
}

impl<'a> Children<'a> {
    pub fn site(self, production: PIdx<u32>) -> Option<Site<'a>> {
        let (template, symbols) = (
            self.templates.get(production)?,
            self.grammar.prod(production),
        );
        Some(Site { template, symbols })
    }

    /// The symbols that `child` may be, inside the brackets of these `lists`.
    pub fn symbols(self, child: Child, lists: &[Child], site: Site) -> Vec<Symbol<u32>> {
        match (child, lists) {
            (Child::Numbered(index), _) => vec![site.symbols[index]],
            (Child::Item, [outer @ .., list]) => self.items(&self.symbols(*list, outer, site)),
            (Child::Item, []) => Vec::new(),
            (Child::Part(path), _) => {
                let path = &site.template.paths[path];
                let wholes = self.symbols(path.whole, &path.lists, site).into_iter();
                let rows = wholes.flat_map(|whole| self.rows(whole));
                distinct(rows.filter_map(|row| row.get(path.index).copied()))
            }
        }
    }

    /// The symbols of the items of these lists or optional parts.
    pub fn items(self, lists: &[Symbol<u32>]) -> Vec<Symbol<u32>> {
        let (mut items, mut lists, mut next) = (Vec::new(), lists.to_vec(), 0);
        while let Some(&list) = lists.get(next) {
            next += 1;
            let Symbol::Rule(rule) = list else {
                items.push(list);
                continue;
            };
            for &production in self.grammar.rule_to_prods(rule) {
                match self.plain_parts(production).as_deref() {
                    None => items.push(list),
                    Some(&[inner]) if !self.is_recursive(rule) && self.leads_to_list(inner) => {
                        lists.extend((!lists.contains(&inner)).then_some(inner));
                    }
                    Some(parts) => items.extend(parts.iter().filter(|&&part| part != list)),
                }
            }
        }
        distinct(items)
    }

    /// Whether single parts with no code of their own can lead down to a recursive rule.
    fn leads_to_list(self, symbol: Symbol<u32>) -> bool {
        let (mut symbols, mut next) = (vec![symbol], 0);
        while let Some(&symbol) = symbols.get(next) {
            next += 1;
            let Symbol::Rule(rule) = symbol else { continue };
            if self.is_recursive(rule) {
                return true;
            }
            for &production in self.grammar.rule_to_prods(rule) {
                if let Some(&[only]) = self.plain_parts(production).as_deref() {
                    symbols.extend((!symbols.contains(&only)).then_some(only));
                }
            }
        }
        false
    }

    /// Its symbols less the punctuation, if its code is just theirs.
    fn plain_parts(self, production: PIdx<u32>) -> Option<Vec<Symbol<u32>>> {
        let symbols = self.grammar.prod(production).iter().copied().enumerate();
        let parts = symbols.filter(|&(_, symbol)| self.punctuation(symbol).is_none());
        let (indexes, parts): (Vec<usize>, _) = parts.unzip();
        let template = self.templates.get(production);
        template
            .is_none_or(|it| it.is_just(indexes))
            .then_some(parts)
    }

    /// The kind of a token that is neither a name nor a constant.
    pub fn punctuation(self, symbol: Symbol<u32>) -> Option<&'a str> {
        let Symbol::Token(token) = symbol else {
            return None;
        };
        let kind = self.grammar.token_name(token).unwrap_or_default();
        let is_operand = self.settings.is_name(kind) || self.settings.constants.contains_key(kind);
        (!is_operand).then_some(kind)
    }

    fn is_recursive(self, rule: RIdx<u32>) -> bool {
        let mut productions = self.grammar.rule_to_prods(rule).iter();
        productions.any(|&it| self.grammar.prod(it).contains(&Symbol::Rule(rule)))
    }

    /// The rows of children that a node can have. Of a flat list, only the shortest are sure.
    fn rows(self, symbol: Symbol<u32>) -> Vec<&'a [Symbol<u32>]> {
        let Symbol::Rule(rule) = symbol else {
            return vec![&[]];
        };
        let is_flat = self.settings.is_list(self.grammar.rule_name_str(rule));
        let rows = (self.grammar.rule_to_prods(rule).iter()).map(|&it| self.grammar.prod(it));
        rows.filter(|row| !(is_flat && row.contains(&symbol)))
            .collect()
    }
}

/// A fault for each path that may lead nowhere, and for each `$n` that names a keyword.
pub(super) fn check(language: &Language, templates: &Templates) -> Vec<(PIdx<u32>, Diagnostic)> {
    let children = Children {
        grammar: &language.syntax.grammar,
        templates,
        settings: &language.settings,
    };
    let fault = |production| {
        let site = children.site(production)?;
        let fault = missing_part(language, children, site);
        Some((
            production,
            fault.or_else(|| keyword(language, children, site))?,
        ))
    };
    children.grammar.iter_pidxs().filter_map(fault).collect()
}

fn missing_part(language: &Language, children: Children, site: Site) -> Option<Diagnostic> {
    site.template.paths.iter().find_map(|path| {
        let wholes = children.symbols(path.whole, &path.lists, site).into_iter();
        let (whole, row) = wholes
            .flat_map(|whole| {
                children
                    .rows(whole)
                    .into_iter()
                    .map(move |row| (whole, row))
            })
            // What is empty is no item.
            .filter(|(whole, row)| {
                path.whole != Child::Item || !row.is_empty() || matches!(whole, Symbol::Token(_))
            })
            .find(|(_, row)| row.len() <= path.index)?;
        let (name, number) = (quoted(language.syntax.name(whole)), path.index + 1);
        let message = match whole {
            Symbol::Token(_) => format!("{name} is a token, so it has no child {number}"),
            Symbol::Rule(_) => format!(
                "{name} may have no child {number}: one of its productions has {}",
                counted(row.len(), "symbol")
            ),
        };
        Some(Diagnostic::new("no-such-child", message).at(path.span))
    })
}

fn keyword(language: &Language, children: Children, site: Site) -> Option<Diagnostic> {
    let is_operator = |prefix: &str, text: &str| {
        let word = language.settings.respelled(text);
        let is_known = |name: &str| {
            Word::named(name).is_some()
                || Builtin::named(name).is_some()
                || !children.templates.builtins(name).is_empty()
        };
        [text, &word, &format!("{prefix}{word}")]
            .into_iter()
            .any(is_known)
    };
    site.template.walk().find_map(|piece| {
        let (prefix, index) = match *piece {
            Piece::Code(Child::Numbered(index)) => ("", index),
            Piece::Unary(Child::Numbered(index)) => ("u", index),
            _ => return None,
        };
        let texts = language.spellings(children.punctuation(site.symbols[index])?);
        if texts.is_empty() || texts.iter().any(|text| is_operator(prefix, text)) {
            return None;
        }
        let (number, token) = (index + 1, one_of(texts.into_iter().map(quoted)));
        let message = format!("`{prefix}${number}` is the token {token}, which has no code");
        let hint = "the number counts every symbol, keywords too; if this is an operator, \
            name its word under `spellings` in the language's settings";
        Some(
            Diagnostic::new("unknown-word", message)
                .at(site.template.span)
                .hint(hint),
        )
    })
}

fn distinct(symbols: impl IntoIterator<Item = Symbol<u32>>) -> Vec<Symbol<u32>> {
    let mut all = Vec::new();
    for symbol in symbols {
        all.extend((!all.contains(&symbol)).then_some(symbol));
    }
    all
}
