//! An action that starts with `=>` is a [`Rewrite`]: text in the language itself, which a new form
//! stands for. It is scanned and parsed once, here, and `rpn::rewrite` puts it in the form's place.

mod novelties;
mod parser;
mod text;

use std::ops::Range;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, RIdx, Symbol};
use smol_str::SmolStr;

use crate::Language;
use crate::load::{action_range, span_in};
use base::source::Diagnostic;
use parser::Contexts;
use tables::reachable;

pub use novelties::lacks_rewrite;

const ARROW: &str = "=>";

#[derive(Default)]
pub struct Rewrites {
    pub all: Vec<Rewrite>,
    /// The rules that are only named, as `unless` is by `statement: unless`. Their rewrites are read
    /// as the rule that names them.
    pub named_rules: Vec<RIdx<u32>>,
    /// The productions that have no rewrite, and that the language's translator does not know.
    pub meaningless: Vec<PIdx<u32>>,
}

pub struct Rewrite {
    pub production: PIdx<u32>,
    /// What it was read as.
    pub rule: RIdx<u32>,
    /// Its tree, in postfix order.
    pub parts: Vec<Part>,
    /// For each child, how many parts refer to it.
    pub uses: Vec<usize>,
}

#[derive(Clone)]
pub enum Part {
    Token {
        kind: SmolStr,
        text: SmolStr,
    },
    /// `$_name`
    Fresh {
        kind: SmolStr,
        name: SmolStr,
    },
    /// `$<Kind $n>`: a token whose text is that of a child, in quotes.
    Quoted {
        kind: SmolStr,
        index: usize,
    },
    /// `$n`, counted from 0 here, less so many `wrappers` such as `open: expression`.
    Child {
        index: usize,
        wrappers: usize,
    },
    /// Makes a node of the latest parts.
    Node(PIdx<u32>),
}

/// Whether the code of an action, without its braces, is a rewrite.
pub fn is_rewrite(action: &str) -> bool {
    action.trim_start().starts_with(ARROW)
}

pub fn has_rewrite(grammar: &YaccGrammar<u32>, production: PIdx<u32>) -> bool {
    (grammar.action(production).as_deref()).is_some_and(is_rewrite)
}

impl Rewrites {
    /// The sound ones, and the faults of the others.
    pub(crate) fn read(language: &Language) -> (Self, Vec<(PIdx<u32>, Diagnostic)>) {
        let (grammar, mut faults) = (&language.syntax.grammar, Vec::new());
        let mut rewrites = Self {
            meaningless: novelties::find(language),
            ..Self::default()
        };
        let written = Vec::from_iter(grammar.iter_pidxs().filter(|&it| has_rewrite(grammar, it)));
        if written.is_empty() {
            return (rewrites, faults);
        }
        let namers = namers(language);
        rewrites.named_rules = (grammar.iter_rules())
            .filter(|&rule| !namers[usize::from(rule)].is_empty())
            .collect();
        let mut scanner = language.scanner(language.yacc_file.text());
        let mut contexts = Contexts::new(&language.syntax);
        for production in written {
            let own = usize::from(grammar.prod_to_rule(production));
            let is_above = reachable(namers.len(), [own], |rule| namers[rule].iter().copied());
            let is_top = |&rule: &RIdx<u32>| {
                is_above[usize::from(rule)] && namers[usize::from(rule)].is_empty()
            };
            let read = text::read(language, &mut scanner, production).and_then(|text| {
                for rule in grammar.iter_rules().filter(is_top) {
                    let rewrite = parser::parse(language, &mut contexts, &text, rule)?;
                    rewrites.all.extend(rewrite);
                }
                Ok(())
            });
            faults.extend(read.err().map(|fault| (production, fault)));
        }
        faults.extend(rewrites.cycles(language));
        (rewrites.all).retain(|it| faults.iter().all(|(faulty, _)| *faulty != it.production));
        (rewrites, faults)
    }

    /// A fault for each rewrite that leads back to itself.
    fn cycles(&self, language: &Language) -> Vec<(PIdx<u32>, Diagnostic)> {
        let grammar = &language.syntax.grammar;
        let mut forms = vec![Vec::new(); usize::from(grammar.prods_len())];
        for rewrite in &self.all {
            let used = rewrite.parts.iter().filter_map(|part| match *part {
                Part::Node(inner) if has_rewrite(grammar, inner) => Some(usize::from(inner)),
                _ => None,
            });
            forms[usize::from(rewrite.production)].extend(used);
        }
        let next = |production: usize| forms[production].iter().copied();
        let is_cyclic = |&production: &PIdx<u32>| {
            let own = usize::from(production);
            !forms[own].is_empty() && reachable(forms.len(), next(own), next)[own]
        };
        let fault = |production| {
            let form = language.syntax.written(production);
            let message = format!("the rewrite of `{form}` leads back to itself");
            let fault = Diagnostic::new("cyclic-rewrite", message)
                .at(span_in(
                    &language.yacc_file,
                    text_range(language, production),
                ))
                .hint("it would never end; write it with forms that do not need this one");
            (production, fault)
        };
        grammar.iter_pidxs().filter(is_cyclic).map(fault).collect()
    }
}

/// For each rule that is only named, the rules that name it. A rewrite may use it freely, since a
/// child is put in its place before it is rewritten itself.
fn namers(language: &Language) -> Vec<Vec<usize>> {
    let grammar = &language.syntax.grammar;
    let mut namers = vec![Some(Vec::new()); usize::from(grammar.rules_len())];
    for production in grammar.iter_pidxs().filter(|&it| !has_rewrite(grammar, it)) {
        for &symbol in grammar.prod(production) {
            let Symbol::Rule(rule) = symbol else { continue };
            let is_plain = only_symbol(language, production).is_some()
                && !language.settings.is_list(grammar.rule_name_str(rule));
            match &mut namers[usize::from(rule)] {
                Some(known) if is_plain => known.push(grammar.prod_to_rule(production).into()),
                other => *other = None,
            }
        }
    }
    namers.into_iter().map(Option::unwrap_or_default).collect()
}

/// The symbol of a production that adds nothing to it.
fn only_symbol(language: &Language, production: PIdx<u32>) -> Option<Symbol<u32>> {
    let grammar = &language.syntax.grammar;
    let &[only] = grammar.prod(production) else {
        return None;
    };
    let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
    let is_plain = production != grammar.start_prod() && grammar.action(production).is_none();
    (is_plain && !language.settings.is_list(rule)).then_some(only)
}

/// The bytes of the `.y` that follow the arrow.
fn text_range(language: &Language, production: PIdx<u32>) -> Range<usize> {
    let file = &language.yacc_file;
    let action = action_range(&language.syntax.grammar, production, file).unwrap_or_default();
    let text = file.text[action.clone()].strip_prefix(ARROW);
    action.end - text.unwrap_or_default().trim_start().len()..action.end
}
