//! What the rules of a grammar can derive: their shortest sentences, and which rules are useless,
//! nullable, left-recursive or cyclic.

use crate::grammar::{
    ACCEPT, Derivation, END, Grammar, Production, ProductionId, RuleId, START, Symbol, rules_in,
};

/// Lengths can double with each rule. Sums of lengths that stop here cannot overflow.
const VAST: usize = 1 << 20;

impl Grammar {
    /// Sets `shortest` and `is_useful`, once the grammar is complete.
    pub fn analyse(&mut self) {
        while self.shorten_derivations() {}
        // The unproductive go first, since that can leave more rules unreachable.
        let next = |rule| self.uses(rule, |production| self.is_productive(production));
        let is_reached = reachable(self.rules.len(), [ACCEPT.0], next);
        for production in (0..self.productions.len()).map(ProductionId) {
            let rule = self.productions[production].rule;
            self.productions[production].is_useful =
                production == START || is_reached[rule] && self.is_productive(production);
        }
    }

    /// Whether some rule has got a smaller tree than was known.
    fn shorten_derivations(&mut self) -> bool {
        let mut has_changed = false;
        // Grammars are written from the top down, and this knowledge flows up.
        for production in (0..self.productions.len()).rev().map(ProductionId) {
            let found = self.derivation(production);
            let known = &mut self.rules[self.productions[production].rule].shortest;
            if found.is_some() && (known.is_none() || found < *known) {
                (*known, has_changed) = (found, true);
            }
        }
        has_changed
    }

    fn derivation(&self, production: ProductionId) -> Option<Derivation> {
        let symbols = &self.productions[production].symbols;
        let (mut nodes, mut has_end) = (1, symbols.contains(&Symbol::Token(END)));
        for rule in self.productions[production].used_rules() {
            let subtree = self.rules[rule].shortest?;
            nodes = VAST.min(nodes + subtree.nodes);
            has_end |= subtree.has_end;
        }
        let tokens = self.length(symbols);
        Some(Derivation {
            tokens,
            has_end: has_end && tokens == 0,
            nodes,
            production,
        })
    }

    pub fn is_productive(&self, production: ProductionId) -> bool {
        let mut rules = self.productions[production].used_rules();
        rules.all(|rule| self.rules[rule].shortest.is_some())
    }

    /// The fewest tokens that `symbols` derive. `$end` is no part of a sentence.
    pub fn length(&self, symbols: &[Symbol]) -> usize {
        let lengths = symbols.iter().map(|&symbol| match symbol {
            Symbol::Token(token) => usize::from(token != END),
            Symbol::Rule(rule) => self.rules[rule].shortest.map_or(VAST, |tree| tree.tokens),
        });
        lengths.fold(0, |sum, length| VAST.min(sum + length))
    }

    /// Whether `symbols` can derive the empty row.
    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        let is_empty = |tree: Derivation| tree.tokens == 0 && !tree.has_end;
        symbols.iter().all(|&symbol| match symbol {
            Symbol::Token(_) => false,
            Symbol::Rule(rule) => self.rules[rule].shortest.is_some_and(is_empty),
        })
    }

    pub fn is_used(&self, rule: RuleId) -> bool {
        self.useful(rule).next().is_some()
    }

    /// The numbers of the rules that stand in those productions of `rule` that pass `counts`.
    pub fn uses(
        &self,
        rule: usize,
        counts: impl Fn(ProductionId) -> bool,
    ) -> impl Iterator<Item = usize> {
        (self.rules[rule].productions.iter())
            .filter(move |&&production| counts(production))
            .flat_map(|&production| self.productions[production].used_rules())
            .map(|rule| rule.0)
    }

    /// The rules that can derive a row that begins with themselves.
    pub fn left_recursive(&self) -> Vec<RuleId> {
        self.loops(Self::left_corners).map(|it| it.0).collect()
    }

    /// The rules that can derive just themselves.
    pub fn cyclic(&self) -> Vec<RuleId> {
        self.loops(Self::lone_rules).map(|it| it.0).collect()
    }

    /// Each rule that leads back to itself, and whether it leads to each other one. `leads_to` gives
    /// the rules of a production through which the way can go.
    pub fn loops(
        &self,
        leads_to: fn(&Self, &[Symbol]) -> Vec<RuleId>,
    ) -> impl Iterator<Item = (RuleId, Vec<bool>)> {
        let mut next = vec![Vec::new(); self.rules.len()];
        for Production { rule, symbols, .. } in &self.productions {
            next[*rule].extend(leads_to(self, symbols));
        }
        self.rule_ids().filter_map(move |rule| {
            let after = |rule: usize| next[rule].iter().map(|next| next.0);
            let reached = reachable(next.len(), after(rule.0), after);
            reached[rule].then_some((rule, reached))
        })
    }

    /// The rules of `row` that have only nullable ones before them.
    pub fn left_corners(&self, row: &[Symbol]) -> Vec<RuleId> {
        let solid = row.iter().position(|&one| !self.is_nullable(&[one]));
        rules_in(&row[..solid.map_or(row.len(), |at| at + 1)]).collect()
    }

    /// The rules of `row` that have only nullable ones beside them.
    pub fn lone_rules(&self, row: &[Symbol]) -> Vec<RuleId> {
        let mut solid = row.iter().filter(|&&one| !self.is_nullable(&[one]));
        match (solid.next(), solid.next()) {
            (None, _) => rules_in(row).collect(),
            (Some(&Symbol::Rule(only)), None) => vec![only],
            _ => Vec::new(),
        }
    }
}

/// For each of `count` nodes, whether a path of no or more steps leads to it from one of `starts`.
pub fn reachable<Next: IntoIterator<Item = usize>>(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Next,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut pending = Vec::from_iter(starts);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(next(node));
        }
    }
    seen
}
