//! Tells the likely cause of a conflict by the shape of its two items, and words the usual cure.

use serde::Serialize;

use super::{Explainer, precedence};
use crate::grammar::{Production, Symbol};
use crate::lr::{Conflict, Item, Method};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    DanglingElse,
    MissingPrecedence,
    DoubledEmpty,
    DoubledList,
    OverlappingRules,
    /// An ambiguity of none of the kinds above.
    Ambiguity,
    MergedStates,
    WeakTable,
    MidRuleAction,
    MoreLookahead,
}

impl Cause {
    /// The second item is a reduction; the first is a shift or an earlier reduction.
    pub(super) fn of_ambiguity(
        explainer: &Explainer,
        conflict: &Conflict,
        items: [Item; 2],
    ) -> Self {
        let [rival, reduced] = productions(explainer, items);
        let is_shift = items[0].next(explainer.grammar).is_some();
        let read = &rival.symbols[..items[0].dot];
        let ends_in_rule = matches!(reduced.symbols.last(), Some(Symbol::Rule(_)));
        let own = Symbol::Rule(reduced.rule);
        // `if: IF test THEN statement • else`, where `else` may be empty.
        let is_optional_tail = |&item: &Item| {
            let symbols = &explainer.grammar.productions[item.production].symbols;
            item.rest(explainer.grammar) == [own]
                && matches!(symbols[..], [Symbol::Token(_), .., body @ Symbol::Rule(_), _] if body != own)
        };
        let parents = explainer.parents(conflict.state, items[1]);
        let has_optional_tail = rival.rule == reduced.rule
            && reduced.symbols.is_empty()
            && parents.iter().any(is_optional_tail);
        let is_cut_short = read == reduced.symbols && read.len() > 1 && ends_in_rule;
        let is_empty = |production: &Production| explainer.grammar.is_nullable(&production.symbols);

        if is_shift && (has_optional_tail || is_cut_short && read[0] != own) {
            Self::DanglingElse
        } else if reduced.symbols == [own, own] || rival.symbols == [Symbol::Rule(rival.rule); 2] {
            Self::DoubledList
        } else if is_empty(reduced) || is_empty(rival) {
            Self::DoubledEmpty
        } else if !is_shift {
            Self::OverlappingRules
        } else if ends_in_rule && reduced.symbols.len() > 1 && read.len() <= 1 {
            Self::MissingPrecedence
        } else {
            Self::Ambiguity
        }
    }

    /// For a conflict that LR(1) has too, though no sentence with two trees was found.
    pub(super) fn of_early_choice(explainer: &Explainer, items: [Item; 2]) -> Self {
        // Such an action stands for an empty rule, under a name that no file can write.
        let is_action = |production: &Production| {
            (explainer.grammar.rules[production.rule].name).starts_with("$@")
        };
        if productions(explainer, items).into_iter().any(is_action) {
            Self::MidRuleAction
        } else {
            Self::MoreLookahead
        }
    }

    pub(super) fn cure(
        self,
        explainer: &Explainer,
        conflict: &Conflict,
        items: [Item; 2],
    ) -> String {
        let grammar = explainer.as_typed;
        let token = precedence::typed(grammar, conflict.token);
        let clash = (items[1].production, conflict.token);
        let [rival, reduced] = productions(explainer, items);
        let [first, second] = items.map(|item| grammar.written(item.production, None));
        match self {
            Self::DanglingElse => precedence::dangling_else(grammar, clash),
            Self::MissingPrecedence => precedence::operators(grammar, clash),
            Self::DoubledEmpty => {
                let is_second = explainer.grammar.is_nullable(&reduced.symbols);
                let rule = &grammar.rules[if is_second { reduced } else { rival }.rule].name;
                format!(
                    "`{rule}` can be empty, and an empty one fits in more than one way. Let only \
                     one rule be empty here: a list that may be empty needs items that may not"
                )
            }
            Self::DoubledList => "a list that is made of two lists can be split anywhere. \
                 Give its items a rule of their own, and let the list grow by one item at a time"
                .into(),
            Self::OverlappingRules => format!(
                "`{first}` and `{second}` fit the same text in the same place. Keep one of them \
                 and tell the cases apart after parsing, or give each a token of its own"
            ),
            Self::Ambiguity => format!(
                "{token} can continue `{first}` or follow `{second}`. Mark where the construct \
                 ends, with a separator or a closing token, or remove the form that is not meant"
            ),
            Self::MergedStates if explainer.automaton.method == Method::Pager => {
                "this state was merged with one that has a conflict in LR(1) too. Cure that one first".into()
            }
            Self::MergedStates => {
                let in_yacc = grammar.tokens.iter().any(|token| token.in_yacc.is_some());
                let others = " (in a yacc file, `%define lr.type ielr`)";
                format!(
                    "the table has merged states that LR(1) keeps apart: no one prefix lets \
                     {token} follow both `{first}` and `{second}`. Use `--table lr1`{}, or make \
                     one rule of the two",
                    if in_yacc { others } else { "" }
                )
            }
            Self::WeakTable => {
                let method = explainer.automaton.method;
                let reason = match method {
                    Method::Lr0 => "reduces whatever comes next",
                    _ => "reduces on every token that follows the rule anywhere",
                };
                format!(
                    "{} {reason}, but in this state no sentence needs both actions on {token}. \
                     A stronger table, such as LALR(1), tells them apart",
                    method.title()
                )
            }
            Self::MidRuleAction => format!(
                "an action in the middle of a production makes the parser choose that production \
                 when it has seen only {token}. Move the action later, or into a rule that the \
                 alternatives share"
            ),
            Self::MoreLookahead => format!(
                "one token of lookahead is too little: only what comes after {token} can decide, \
                 unless there is an ambiguity beyond the search's limit. Put off the choice: write \
                 the symbols of `{second}` where that rule is used, or merge the rules that start alike"
            ),
        }
    }
}

fn productions<'a>(explainer: &Explainer<'a>, items: [Item; 2]) -> [&'a Production; 2] {
    items.map(|item| &explainer.grammar.productions[item.production])
}
