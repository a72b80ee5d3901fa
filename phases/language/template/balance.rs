//! Finds the first template whose stack effect cannot be right.
//!
//! An effect is the number of values that some code adds to the stack. All the productions of a
//! rule must have the same one, since the templates that use the rule cannot tell them apart. An
//! effect that depends on the program, as that of an operator's token does, is `None` and fits.

use std::cmp::Reverse;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, RIdx, Symbol};

use super::{Child, Label, Piece, Template, Templates};
use crate::Settings;
use crate::rewrite::has_rewrite;
use base::source::names::counted;
use base::source::{Diagnostic, Source, Span};
use base::words::{Gives, Row, Word};

type Effect = Option<i64>;

const LOOSE_LABEL: &str = "a label must be followed by `JF` or `Jump`, or by `:` to place it";

pub(super) fn check(
    grammar: &YaccGrammar<u32>,
    templates: &Templates,
    settings: &Settings,
    file: &Source,
) -> Result<(), (PIdx<u32>, Diagnostic)> {
    let mut balance = Balance {
        grammar,
        templates,
        settings,
        effects: vec![None; usize::from(grammar.rules_len())],
    };
    let rules = balance.expanded_rules();
    // Each round settles another rule at least, unless a faulty one keeps growing.
    for _ in 0..=rules.len() {
        let before = balance.effects.clone();
        for &rule in rules.iter().rev() {
            balance.effects[usize::from(rule)] = balance.usual_effect(rule);
        }
        if before == balance.effects {
            break;
        }
    }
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

struct Balance<'a> {
    grammar: &'a YaccGrammar<u32>,
    templates: &'a Templates,
    settings: &'a Settings,
    /// For each rule, that of most of its productions.
    effects: Vec<Effect>,
}

/// One template, followed from left to right.
struct Walk<'a> {
    template: &'a Template,
    symbols: &'a [Symbol<u32>],
    depth: Effect,
    /// The depth at each label.
    landings: Vec<Effect>,
    /// A `Jump` is the last piece so far.
    has_left: bool,
}

impl Balance<'_> {
    /// The rules whose code some `$n` or some production without a template asks for, outer first.
    fn expanded_rules(&self) -> Vec<RIdx<u32>> {
        let mut rules = Vec::from_iter(self.start_rule());
        let mut next = 0;
        while let Some(&rule) = rules.get(next) {
            for &production in self.grammar.rule_to_prods(rule) {
                let template = self.templates.get(production);
                for (index, symbol) in self.grammar.prod(production).iter().enumerate() {
                    if let Symbol::Rule(inner) = *symbol
                        && !self.is_opaque(production)
                        && template.is_none_or(|template| expands(&template.pieces, index))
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
        let Some(template) = self.templates.get(production) else {
            let effect = |symbol: &Symbol<u32>| match (symbol, symbols) {
                (Symbol::Token(_), [_, _, ..]) => self.symbol(*symbol).or(Some(0)),
                _ => self.symbol(*symbol),
            };
            return Ok(symbols.iter().map(effect).sum());
        };
        let mut walk = Walk {
            template,
            symbols,
            depth: Some(0),
            landings: vec![None; template.labels.len()],
            has_left: false,
        };
        self.pieces(&template.pieces, &mut walk)?;
        // Code that never goes on, such as `break`, fits anywhere.
        Ok(walk.depth.filter(|_| !walk.has_left))
    }

    fn symbol(&self, symbol: Symbol<u32>) -> Effect {
        match symbol {
            Symbol::Rule(rule) => self.effects[usize::from(rule)],
            Symbol::Token(token) => {
                let kind = self.grammar.token_name(token)?;
                (self.settings.is_name(kind) || self.settings.constants.contains_key(kind))
                    .then_some(1)
            }
        }
    }

    fn pieces(&self, pieces: &[Piece], walk: &mut Walk) -> Result<(), String> {
        for (index, piece) in pieces.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| &pieces[index]);
            let effect = match piece {
                Piece::Code(Child::Numbered(child)) => self.symbol(walk.symbols[*child]),
                Piece::Code(Child::Item) => None,
                Piece::Each(each) => {
                    let landings = vec![None; walk.landings.len()];
                    let mut item = Walk {
                        landings,
                        depth: Some(0),
                        ..*walk
                    };
                    self.pieces(&each.body, &mut item)?;
                    None
                }
                Piece::Typed(_, body) | Piece::Scope(body) => {
                    self.pieces(body, walk)?;
                    continue;
                }
                Piece::Function(.., body) => {
                    let before = walk.depth.replace(0);
                    self.pieces(body, walk)?;
                    if let Some(depth) = walk.depth.filter(|&depth| depth != 0 && !walk.has_left) {
                        return Err(format!(
                            "on the stack, this function's body {}, but it must leave it empty",
                            described(depth)
                        ));
                    }
                    walk.depth = before;
                    Some(0)
                }
                Piece::Word(word) if word.is_jump() => {
                    walk.jump(*word, previous)?;
                    continue;
                }
                Piece::Place(label) => {
                    walk.place(label)?;
                    continue;
                }
                Piece::Word(word) => of_word(word.row()),
                Piece::Builtin(word) => of_word(word.row()),
                Piece::Unary(_) | Piece::Same(..) | Piece::Declare(..) | Piece::Return(_) => {
                    Some(0)
                }
                Piece::Label(label) => match pieces.get(index + 1) {
                    Some(Piece::Word(word)) if word.is_jump() => Some(1),
                    Some(Piece::Code(_)) => None,
                    // The template that uses this one may jump to it.
                    None if !matches!(label, Label::Own(_)) => None,
                    _ => return Err(LOOSE_LABEL.to_owned()),
                },
                Piece::Text(_) | Piece::Temporary(_) | Piece::OuterTemporary(_) => Some(1),
                Piece::Constant(_) | Piece::Call(..) | Piece::Result => Some(1),
            };
            walk.add(effect);
            walk.has_left = false;
        }
        Ok(())
    }
}

impl Walk<'_> {
    fn add(&mut self, effect: Effect) {
        self.depth = (self.depth.zip(effect)).map(|(depth, effect)| depth.saturating_add(effect));
        self.depth = self.depth.filter(|depth| i32::try_from(*depth).is_ok());
    }

    fn jump(&mut self, word: Word, previous: Option<&Piece>) -> Result<(), String> {
        self.add(of_word(word.row()));
        self.has_left = !word.falls_through();
        match previous {
            Some(Piece::Label(Label::Own(label))) => self.land(*label),
            Some(Piece::Label(_) | Piece::Code(_)) => Ok(()),
            _ => Err(format!("`{word}` needs a label just before it")),
        }
    }

    fn place(&mut self, label: &Label) -> Result<(), String> {
        let has_left = std::mem::take(&mut self.has_left);
        match *label {
            Label::Own(label) if has_left => self.depth = self.landings[label],
            Label::Own(label) => self.land(label)?,
            _ if has_left => self.depth = None,
            _ => {}
        }
        Ok(())
    }

    fn land(&mut self, label: usize) -> Result<(), String> {
        match (self.landings[label], self.depth) {
            (Some(one), Some(other)) if one != other => Err(format!(
                "on the stack, one way to `@{}` {}, but another {}",
                self.template.labels[label],
                described(one),
                described(other)
            )),
            (known, depth) => {
                self.landings[label] = known.or(depth);
                Ok(())
            }
        }
    }
}

/// Whether the pieces ask for the code of a child as a whole.
fn expands(pieces: &[Piece], child: usize) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Code(Child::Numbered(index)) => *index == child,
        Piece::Typed(_, body) | Piece::Scope(body) | Piece::Function(.., body) => {
            expands(body, child)
        }
        _ => false,
    })
}

/// What `call` leaves depends on its routine.
fn of_word(row: &Row) -> Effect {
    let is_known = row.signatures[0].1 != Gives::OfRoutine;
    is_known.then(|| row.results() as i64 - row.operands().len() as i64)
}

fn described(effect: i64) -> String {
    let values = counted(effect.unsigned_abs() as usize, "value");
    match effect {
        0 => "leaves nothing".to_owned(),
        1.. => format!("leaves {values}"),
        _ => format!("takes {values} more than it leaves"),
    }
}
