//! Finds the first template whose stack effect cannot be right.
//!
//! An effect is the number of values that some code adds to the stack. All the productions of a
//! rule must have the same one, since the templates that use the rule cannot tell them apart. An
//! effect that depends on the program, as that of an operator's token does, is `None` and fits.

use std::cmp::Reverse;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, RIdx, Symbol};

use super::children::{Children, Site};
use super::effect::{self, Effect, described};
use super::{BuiltinTemplate, Child, Piece, Templates};
use crate::Settings;
use crate::rewrite::has_rewrite;
use base::source::names::counted;
use base::source::{Diagnostic, Source, Span};

pub(super) fn check(
    grammar: &YaccGrammar<u32>,
    templates: &Templates,
    settings: &Settings,
    file: &Source,
) -> Result<(), (PIdx<u32>, Diagnostic)> {
    let mut balance = Balance::new(grammar, templates, settings);
    let rules = balance.expanded_rules();
    balance.settle(&rules);
    // Inner rules come first, since their mistakes unbalance the outer ones too.
    let mut productions: Vec<PIdx<u32>> = (rules.iter().rev())
        .flat_map(|&rule| grammar.rule_to_prods(rule))
        .copied()
        .collect();
    productions.sort_by_key(|&production| balance.is_recursive(production));
    productions.into_iter().try_for_each(|production| {
        balance.production(production).map_err(|(culprit, message)| {
            let fault = Diagnostic::new("stack-effect", message);
            let fault = match templates.get(culprit) {
                Some(template) => fault.at(template.span),
                None => fault
                    .at(Span::from(file.position_of(grammar.prod_span(culprit).start())))
                    .hint("with no template, a production is its children in order, and operators' tokens are left out"),
            };
            (culprit, fault)
        })
    })
}

/// The effect of every rule, by its number.
pub(super) fn rule_effects(
    grammar: &YaccGrammar<u32>,
    templates: &Templates,
    settings: &Settings,
) -> Vec<Effect> {
    let mut balance = Balance::new(grammar, templates, settings);
    balance.settle(&Vec::from_iter(grammar.iter_rules()));
    balance.effects
}

/// A builtin takes its operands, and leaves its result if it has one.
pub(super) fn builtin(builtin: &BuiltinTemplate) -> Result<(), Diagnostic> {
    let (template, count) = (&builtin.template, builtin.parameters.len());
    let fault = |message| Diagnostic::new("stack-effect", message).at(template.span);
    let effect = effect::of_template(template, &|_, _| Some(1)).map_err(fault)?;
    let given = if template.child_uses == 0 {
        count as i64
    } else {
        0
    };
    match effect.map(|effect| effect + given) {
        None | Some(0 | 1) => Ok(()),
        Some(left) => Err(fault(format!(
            "on the stack, with its {} this {}, but a builtin leaves its result or nothing",
            counted(count, "operand"),
            described(left)
        ))),
    }
}

struct Balance<'a> {
    grammar: &'a YaccGrammar<u32>,
    templates: &'a Templates,
    children: Children<'a>,
    /// For each rule, that of most of its productions.
    effects: Vec<Effect>,
}

impl<'a> Balance<'a> {
    fn new(
        grammar: &'a YaccGrammar<u32>,
        templates: &'a Templates,
        settings: &'a Settings,
    ) -> Self {
        Self {
            grammar,
            templates,
            children: Children {
                grammar,
                templates,
                settings,
            },
            effects: vec![None; usize::from(grammar.rules_len())],
        }
    }

    /// Finds the effects of these rules.
    fn settle(&mut self, rules: &[RIdx<u32>]) {
        // Each round settles another rule at least, unless a faulty one keeps growing.
        for _ in 0..=rules.len() {
            let before = self.effects.clone();
            for &rule in rules.iter().rev() {
                self.effects[usize::from(rule)] = self.usual_effect(rule);
            }
            if before == self.effects {
                break;
            }
        }
    }

    /// The rules whose code some `$n` or some production without a template asks for, outer first.
    fn expanded_rules(&self) -> Vec<RIdx<u32>> {
        let mut rules = Vec::from_iter(self.start_rule());
        let mut next = 0;
        while let Some(&rule) = rules.get(next) {
            for &production in self.grammar.rule_to_prods(rule) {
                let mut symbols = Vec::new();
                match self.children.site(production) {
                    _ if self.is_opaque(production) => {}
                    Some(site) => self.expanded(&site.template.pieces, &[], site, &mut symbols),
                    None => symbols.extend(self.grammar.prod(production)),
                }
                for symbol in symbols {
                    if let Symbol::Rule(inner) = symbol
                        && !rules.contains(&inner)
                    {
                        rules.push(inner);
                    }
                }
            }
            next += 1;
        }
        rules
    }

    /// Collects the symbols whose code the pieces ask for, inside the brackets of these `lists`.
    fn expanded(&self, pieces: &[Piece], lists: &[Child], site: Site, all: &mut Vec<Symbol<u32>>) {
        for piece in pieces {
            match piece {
                Piece::Code(child) => {
                    let symbols = self.children.symbols(*child, lists, site);
                    all.extend(match site.template.lists.contains(child) {
                        true => self.children.items(&symbols),
                        false => symbols,
                    });
                }
                Piece::Each(each) => {
                    self.expanded(&each.body, &[lists, &[each.list]].concat(), site, all);
                }
                _ => {
                    for body in piece.bodies() {
                        self.expanded(body, lists, site, all);
                    }
                }
            }
        }
    }

    /// Whether no template tells its code.
    fn is_opaque(&self, production: PIdx<u32>) -> bool {
        self.templates.is_faulty(production) || has_rewrite(self.grammar, production)
    }

    fn start_rule(&self) -> Option<RIdx<u32>> {
        match self.grammar.prod(self.grammar.start_prod()) {
            &[Symbol::Rule(rule)] => Some(rule),
            _ => None,
        }
    }

    fn usual_effect(&self, rule: RIdx<u32>) -> Effect {
        let productions = self.grammar.rule_to_prods(rule).iter();
        let effects: Vec<i64> = productions
            .filter(|&&production| !self.is_recursive(production))
            .filter_map(|&production| self.effect(production).ok()?)
            .collect();
        let votes = |effect: i64| effects.iter().filter(|&&other| other == effect).count();
        (effects.iter().copied()).min_by_key(|&effect| (Reverse(votes(effect)), effect.abs()))
    }

    fn is_recursive(&self, production: PIdx<u32>) -> bool {
        let own = Symbol::Rule(self.grammar.prod_to_rule(production));
        self.grammar.prod(production).contains(&own)
    }

    /// The error is the production to blame, and a message.
    fn production(&self, production: PIdx<u32>) -> Result<(), (PIdx<u32>, String)> {
        let rule = self.grammar.prod_to_rule(production);
        let name = self.grammar.rule_name_str(rule);
        let found = (self.effect(production)).map_err(|fault| (production, fault))?;
        let is_start = Some(rule) == self.start_rule();
        let usual = (is_start.then_some(0)).or(self.effects[usize::from(rule)]);
        let Some((found, usual)) = found.zip(usual).filter(|(found, usual)| found != usual) else {
            return Ok(());
        };
        let standard = match is_start {
            true => "a whole program must leave it empty".to_owned(),
            false => format!("another `{name}` {}", described(usual)),
        };
        let message = format!("on the stack, this {}, but {standard}", described(found));
        Err((self.culprit(production), message))
    }

    /// Looks through `statement: loop`, to the one production of `loop`.
    fn culprit(&self, production: PIdx<u32>) -> PIdx<u32> {
        if self.templates.get(production).is_none()
            && let &[Symbol::Rule(rule)] = self.grammar.prod(production)
            && let &[only] = self.grammar.rule_to_prods(rule)
            && self.templates.get(only).is_some()
            && !self.templates.is_faulty(only)
        {
            return only;
        }
        production
    }

    fn effect(&self, production: PIdx<u32>) -> Result<Effect, String> {
        if self.is_opaque(production) {
            return Ok(None);
        }
        let symbols = self.grammar.prod(production);
        let Some(site) = self.children.site(production) else {
            let effect = |symbol: &Symbol<u32>| match (symbol, symbols) {
                (Symbol::Token(_), [_, _, ..]) => self.symbol(*symbol).or(Some(0)),
                _ => self.symbol(*symbol),
            };
            return Ok(symbols.iter().map(effect).sum());
        };
        effect::of_template(site.template, &|child, lists| {
            let symbols = self.children.symbols(child, lists, site);
            let mut effects = symbols.iter().map(|&symbol| self.symbol(symbol));
            let first = effects.next()?;
            // A list that the template counts may leave a value for each item.
            let is_counted = child != Child::Item && site.template.lists.contains(&child);
            first.filter(|_| !is_counted && effects.all(|other| other == first))
        })
    }

    fn symbol(&self, symbol: Symbol<u32>) -> Effect {
        match symbol {
            Symbol::Rule(rule) => self.effects[usize::from(rule)],
            Symbol::Token(_) => self.children.punctuation(symbol).is_none().then_some(1),
        }
    }
}
