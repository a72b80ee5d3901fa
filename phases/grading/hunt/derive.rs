//! Derives random rows of tokens from the rules of a grammar, within a given length.

use std::collections::HashMap;
use std::sync::Arc;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, RIdx, Symbol};
use fastrand::Rng;

use super::program::{Phrase, Program};
use super::vocabulary::{Vocabulary, library_printers, prints};
use base::files::Token;
use base::source::Source;
use base::source::limits::{self, descend};
use language::Language;
use language::template::Piece;

type Production = [Symbol<u32>];

/// The length of what derives nothing, or nothing short enough to be of use.
const TOO_LONG: usize = limits::HUNT_TOKENS + 1;

pub(super) struct Deriver {
    pub language: Arc<Language>,
    pub vocabulary: Vocabulary,
    /// For each rule, the fewest tokens that it derives.
    shortest: Vec<usize>,
    rules: HashMap<String, RIdx<u32>>,
    /// The rules that are lists of statements or the like, each with the rule of its items.
    lists: Vec<(RIdx<u32>, RIdx<u32>)>,
}

/// A production that a derivation is to use.
#[derive(Clone)]
pub(super) struct Aim {
    pub production: PIdx<u32>,
    /// The spelling to take, where a token of its kind is needed.
    pub token: Option<Token>,
    /// For each rule, how many steps of a derivation lead from it to the production's rule.
    distances: Vec<Option<usize>>,
}

impl Aim {
    fn distance(&self, symbol: &Symbol<u32>) -> Option<usize> {
        match *symbol {
            Symbol::Rule(rule) => self.distances[usize::from(rule)],
            Symbol::Token(_) => None,
        }
    }

    fn nearest(&self, symbols: &Production) -> Option<usize> {
        symbols.iter().filter_map(|it| self.distance(it)).min()
    }
}

/// A derivation under way.
pub(super) struct Derivation<'a> {
    deriver: &'a Deriver,
    /// The program that the result will stand in. Its names and phrases are used again, since
    /// they are known to pass the checker.
    context: &'a Program,
    /// A phrase that is being replaced and may stay inside the new one, until it is placed.
    original: Option<&'a Phrase>,
    /// Until it is reached.
    aim: Option<&'a Aim>,
    /// The aim's token, until it is placed.
    wanted: Option<&'a Token>,
    random: &'a mut Rng,
    tokens: Vec<Token>,
}

impl Deriver {
    pub fn new(language: &Arc<Language>, vocabulary: Vocabulary) -> Self {
        let grammar = &language.syntax.grammar;
        let mut deriver = Self {
            language: Arc::clone(language),
            vocabulary,
            shortest: vec![TOO_LONG; usize::from(grammar.rules_len())],
            rules: (grammar
                .iter_rules()
                .map(|it| (grammar.rule_name_str(it).to_owned(), it)))
            .collect(),
            lists: Vec::new(),
        };
        deriver.lists = (grammar.iter_pidxs().filter_map(|it| deriver.list_of(it))).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for production in grammar.iter_pidxs() {
                let length = deriver.length_of(grammar.prod(production));
                let known = &mut deriver.shortest[usize::from(grammar.prod_to_rule(production))];
                has_changed |= length < *known;
                *known = length.min(*known);
            }
        }
        deriver
    }

    pub fn aim(&self, production: PIdx<u32>, token: Option<Token>) -> Aim {
        let grammar = self.grammar();
        let distances = vec![None; self.shortest.len()];
        let mut aim = Aim {
            production,
            token,
            distances,
        };
        let mut reached = vec![grammar.prod_to_rule(production)];
        for distance in 0..self.shortest.len() {
            for rule in reached.drain(..) {
                aim.distances[usize::from(rule)] = Some(distance);
            }
            reached.extend(grammar.iter_rules().filter(|&rule| {
                let leads = |symbols| aim.nearest(symbols).is_some();
                aim.distances[usize::from(rule)].is_none() && self.productions(rule).any(leads)
            }));
            if reached.is_empty() {
                break;
            }
        }
        aim
    }

    /// An aim for each sign of each production such as `a - b` or `- a`.
    pub fn operator_aims(&self) -> Vec<Aim> {
        let grammar = self.grammar();
        let mut aims = Vec::new();
        for production in grammar.iter_pidxs() {
            let ([_, sign, _] | [sign, _]) = grammar.prod(production) else {
                continue;
            };
            let templates = self.language.templates.as_ref();
            if templates.is_some_and(|all| all.get(production).is_some()) {
                let signs = self.signs(sign).into_iter().flatten();
                aims.extend(signs.map(|sign| self.aim(production, Some(sign.clone()))));
            }
        }
        aims
    }

    /// The tokens that a symbol stands for, if each is a sign or a keyword on its own.
    fn signs(&self, symbol: &Symbol<u32>) -> Option<Vec<&Token>> {
        match *symbol {
            Symbol::Token(token) => {
                let kind = self.grammar().token_name(token)?;
                (self.vocabulary.is_closed(kind))
                    .then(|| self.vocabulary.tokens(kind).iter().collect())
            }
            Symbol::Rule(rule) => {
                let signs = self.productions(rule).map(|symbols| match symbols {
                    [only @ Symbol::Token(_)] => self.signs(only),
                    _ => None,
                });
                Some(signs.collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    /// An aim for each production whose template has a piece that `is_wanted`.
    pub fn aims_with(&self, is_wanted: fn(&Piece) -> bool) -> Vec<Aim> {
        let has_piece = |&production: &PIdx<u32>| {
            let templates = self.language.templates.as_ref();
            let template = templates.and_then(|all| all.get(production));
            template.is_some_and(|it| it.walk().any(is_wanted))
        };
        let productions = self.grammar().iter_pidxs().filter(has_piece);
        productions.map(|it| self.aim(it, None)).collect()
    }

    /// An aim for each way to print: a template that does, or a call of the library that does.
    pub fn printing_aims(&self, calling: &[Aim]) -> Vec<Aim> {
        let mut aims = self.aims_with(prints);
        for name in library_printers(&self.language) {
            let tokens = pipeline::lex(&Source::new("", &name), &self.language).tokens;
            let token = tokens.into_iter().next();
            aims.extend(
                calling
                    .iter()
                    .map(|call| self.aim(call.production, token.clone())),
            );
        }
        aims
    }

    /// An aim for each production such as `"begin" statements "end"`, which makes room for more.
    pub fn block_aims(&self) -> Vec<Aim> {
        let grammar = self.grammar();
        let is_block = |&production: &PIdx<u32>| {
            matches!(*grammar.prod(production), [Symbol::Token(_), Symbol::Rule(list), Symbol::Token(_)]
                if self.is_list(grammar.rule_name_str(list)))
        };
        let blocks = grammar.iter_pidxs().filter(is_block);
        blocks.map(|it| self.aim(it, None)).collect()
    }

    /// How many of the aim's rules and kinds of name the program has no example of. A label or
    /// a name can be used only where it is declared.
    pub fn lacking(&self, program: &Program, aim: &Aim) -> usize {
        let grammar = self.grammar();
        let is_lacking = |symbol: &&Symbol<u32>| match **symbol {
            Symbol::Rule(rule) => {
                (program.phrases.iter()).all(|it| it.rule != grammar.rule_name_str(rule))
            }
            Symbol::Token(token) => grammar.token_name(token).is_some_and(|kind| {
                self.language.settings.is_name(kind)
                    && program.tokens.iter().all(|it| it.kind != kind)
            }),
        };
        grammar
            .prod(aim.production)
            .iter()
            .filter(is_lacking)
            .count()
    }

    pub fn distance(&self, rule: &str, aim: &Aim) -> Option<usize> {
        aim.distance(&Symbol::Rule(*self.rules.get(rule)?))
    }

    /// Whether the rule is a list, be it written flat or not.
    pub fn is_list(&self, rule: &str) -> bool {
        self.language.settings.is_list(rule)
            || self
                .lists
                .iter()
                .any(|&(list, _)| self.grammar().rule_name_str(list) == rule)
    }

    pub fn is_statement(&self, rule: &str) -> bool {
        self.lists
            .iter()
            .any(|&(_, item)| self.grammar().rule_name_str(item) == rule)
    }

    /// The rule and its item, for a production such as `list: list ";" item` or `list: item list`.
    fn list_of(&self, production: PIdx<u32>) -> Option<(RIdx<u32>, RIdx<u32>)> {
        let list = self.grammar().prod_to_rule(production);
        let is_separator = |symbol: &Symbol<u32>| {
            let signs = self.signs(symbol).unwrap_or_default();
            signs
                .first()
                .is_some_and(|sign| [";", "\n"].contains(&sign.text()))
        };
        let mut symbols = self.grammar().prod(production).to_vec();
        symbols.retain(|symbol| !is_separator(symbol));
        match symbols[..] {
            [Symbol::Rule(own), Symbol::Rule(item)] | [Symbol::Rule(item), Symbol::Rule(own)]
                if own == list && self.signs(&Symbol::Rule(item)).is_none() =>
            {
                Some((list, item))
            }
            _ => None,
        }
    }

    pub fn begin<'a>(&'a self, context: &'a Program, random: &'a mut Rng) -> Derivation<'a> {
        Derivation {
            deriver: self,
            context,
            original: None,
            aim: None,
            wanted: None,
            random,
            tokens: Vec::new(),
        }
    }

    fn grammar(&self) -> &YaccGrammar<u32> {
        &self.language.syntax.grammar
    }

    fn productions(&self, rule: RIdx<u32>) -> impl Iterator<Item = &Production> {
        let productions = self.grammar().rule_to_prods(rule).iter();
        productions.map(|&production| self.grammar().prod(production))
    }

    fn is_name(&self, symbols: &Production) -> bool {
        let is_name = |kind| self.language.settings.is_name(kind);
        matches!(*symbols, [Symbol::Token(token)] if self.grammar().token_name(token).is_some_and(is_name))
    }

    fn length_of(&self, symbols: &Production) -> usize {
        let length = |symbol: &Symbol<u32>| match *symbol {
            Symbol::Rule(rule) => self.shortest[usize::from(rule)],
            Symbol::Token(token) => match self.grammar().token_name(token) {
                Some(kind) if !self.vocabulary.tokens(kind).is_empty() => 1,
                _ => TOO_LONG,
            },
        };
        symbols.iter().map(length).sum()
    }
}

impl<'a> Derivation<'a> {
    pub fn toward(self, aim: Option<&'a Aim>) -> Self {
        let wanted = aim.and_then(|aim| aim.token.as_ref());
        Self {
            aim,
            wanted,
            ..self
        }
    }

    /// A whole program, at most `slack` tokens longer than the shortest.
    pub fn sentence(mut self, slack: usize) -> Option<Vec<Token>> {
        self.rule(self.deriver.grammar().start_rule_idx(), slack)?;
        Some(self.tokens)
    }

    /// Another phrase of the same rule, likewise.
    pub fn replacement(mut self, phrase: &'a Phrase, slack: usize) -> Option<Vec<Token>> {
        self.original = (slack > 0 && self.random.bool()).then_some(phrase);
        self.rule(self.deriver.grammar().rule_idx(&phrase.rule)?, slack)?;
        Some(self.tokens)
    }

    /// The phrase inside a recursive production of its rule: a longer list, or one more operator.
    pub fn extension(mut self, phrase: &Phrase, slack: usize) -> Option<Vec<Token>> {
        let rule = self.deriver.grammar().rule_idx(&phrase.rule)?;
        let mut places = Vec::new();
        for production in self.deriver.productions(rule) {
            let own = (0..production.len()).filter(|&at| production[at] == Symbol::Rule(rule));
            places.extend(own.map(|at| (production, at)));
        }
        let grammar = self.deriver.grammar();
        if let Some(aim) = self
            .aim
            .take_if(|aim| grammar.prod_to_rule(aim.production) == rule)
        {
            places.retain(|&(symbols, _)| symbols == grammar.prod(aim.production));
        }
        let (production, at) = self.random.choice(places)?;
        let (before, after) = (&production[..at], &production[at + 1..]);
        self.symbols(before, slack)?;
        (self.tokens).extend_from_slice(&self.context.tokens[phrase.range.clone()]);
        self.symbols(after, slack)?;
        self.aim.is_none().then_some(self.tokens)
    }

    /// This ends because no rule is cyclic: each turn of a recursion spends a token.
    fn rule(&mut self, rule: RIdx<u32>, slack: usize) -> Option<()> {
        let deriver = self.deriver;
        let shortest = deriver.shortest[usize::from(rule)];
        if shortest == TOO_LONG {
            return None;
        }
        if let Some(aim) = self.aim {
            let production = match aim.distance(&Symbol::Rule(rule))? {
                0 => deriver.grammar().prod(self.aim.take()?.production),
                distance => {
                    let is_nearer = |it: &&Production| aim.nearest(it) == Some(distance - 1);
                    let nearer: Vec<_> = deriver.productions(rule).filter(is_nearer).collect();
                    self.random.choice(nearer)?
                }
            };
            return descend(|| self.symbols(production, slack));
        }
        let name = deriver.grammar().rule_name_str(rule);
        let is_inside = !self.tokens.is_empty();
        if let Some(phrase) = self.original.take_if(|it| is_inside && it.rule == name) {
            (self.tokens).extend_from_slice(&self.context.tokens[phrase.range.clone()]);
            return Some(());
        }
        let is_wanted = |symbols: &&Production| {
            let [Symbol::Token(token)] = **symbols else {
                return false;
            };
            self.wanted
                .is_some_and(|it| deriver.grammar().token_name(token) == Some(it.kind()))
        };
        if let Some(production) = deriver.productions(rule).find(is_wanted) {
            return self.symbols(production, 0);
        }
        let room = (shortest + slack).min(limits::HUNT_TOKENS);
        if room == 0 || (self.random.u8(..5) == 0 && self.reuse(rule, room).is_some()) {
            return Some(());
        }
        let fits = |production: &&Production| deriver.length_of(production) <= room;
        let fitting: Vec<&Production> = deriver.productions(rule).filter(fits).collect();
        // Keywords that may serve as names are seldom declared ones.
        let plain_name = fitting
            .iter()
            .copied()
            .find(|symbols| deriver.is_name(symbols));
        let is_choice_of_words = fitting
            .iter()
            .all(|symbols| matches!(symbols, [Symbol::Token(_)]));
        let production = match plain_name {
            Some(name) if is_choice_of_words && self.random.u8(..16) > 0 => name,
            _ => self.random.choice(fitting)?,
        };
        descend(|| self.symbols(production, room - deriver.length_of(production)))
    }

    /// Deals the slack out among the rules of `symbols`.
    fn symbols(&mut self, symbols: &Production, slack: usize) -> Option<()> {
        let is_rule = |&at: &usize| matches!(symbols[at], Symbol::Rule(_));
        let rules: Vec<usize> = (0..symbols.len()).filter(is_rule).collect();
        let mut shares = vec![0; symbols.len()];
        // An operator and its operand are two tokens, so a single one would mostly be lost.
        for dealt in (0..slack).step_by(2) {
            if let Some(&at) = self.random.choice(&rules) {
                shares[at] += (slack - dealt).min(2);
            }
        }
        // One of the nearest symbols takes the aim along.
        let mut aim = self.aim.take();
        let carrier = aim.and_then(|aim| {
            let nearest = Some(aim.nearest(symbols)?);
            let is_nearest = |at: &usize| aim.distance(&symbols[*at]) == nearest;
            self.random
                .choice(rules.into_iter().filter(is_nearest).collect::<Vec<_>>())
        });
        for (at, (symbol, share)) in symbols.iter().zip(shares).enumerate() {
            match *symbol {
                Symbol::Rule(rule) => {
                    self.aim = aim.take_if(|_| carrier == Some(at));
                    self.rule(rule, share)?;
                }
                Symbol::Token(token) => {
                    let kind = self.deriver.grammar().token_name(token)?;
                    let context = match self.context.tokens.as_slice() {
                        [] => &self.tokens,
                        tokens => tokens,
                    };
                    let token = match self
                        .wanted
                        .take_if(|token| token.kind == kind && aim.is_none())
                    {
                        Some(token) => token.clone(),
                        None => self.deriver.vocabulary.pick(kind, context, self.random)?,
                    };
                    self.tokens.push(token);
                }
            }
        }
        self.aim = aim;
        Some(())
    }

    fn reuse(&mut self, rule: RIdx<u32>, room: usize) -> Option<()> {
        let name = self.deriver.grammar().rule_name_str(rule);
        let fits = |phrase: &&Phrase| phrase.rule == name && phrase.range.len() <= room;
        let fitting: Vec<&Phrase> = self.context.phrases.iter().filter(fits).collect();
        let range = self.random.choice(fitting)?.range.clone();
        self.tokens.extend_from_slice(&self.context.tokens[range]);
        Some(())
    }
}
