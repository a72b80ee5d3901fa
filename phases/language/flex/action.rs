//! Tells what the C of a flex action does to the stream of tokens, or that this cannot be known.

use regex_syntax::hir::{Dot, Hir};

use crate::bison::{character_of, character_token};
use crate::c::{self, Code, Flow, Step, bracketed};
use base::source::limits;
use tables::{Extent, FlexRule, Place, StartState, StateChange};

#[derive(Default)]
pub(super) struct Action {
    pub result: Yield,
    pub changes: Vec<StateChange>,
    pub effects: FlexRule,
    /// The first thing in it that we cannot follow. The other fields then tell only a part.
    pub doubt: Option<String>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Yield {
    #[default]
    Nothing,
    Named(String),
    /// `return yytext[0];`
    FirstCharacter,
    End,
    Unknown,
}

impl Action {
    /// Adds what the code does after a match of `pattern`. There is no `flow` over a limit.
    pub fn read(&mut self, flow: Option<Flow>, pattern: &Hir, states: &[StartState]) {
        let Some(flow) = flow else {
            return self.doubt("an action of this size");
        };
        for step in &flow.steps {
            if self.follow(step, pattern, states).is_none() {
                self.doubt(step.describe());
            }
        }
        self.choose_result(&flow);
        if self.effects.joins_next && self.result != Yield::Nothing {
            self.doubt("`yymore` before a `return`");
        }
        self.effects.ends_input = self.result == Yield::End;
        if matches!(&self.result, Yield::Named(name) if name == "YYerror" || name == "YYUNDEF") {
            self.effects.error.get_or_insert_default();
        }
    }

    /// `None` if it cannot.
    fn follow(&mut self, step: &Step, pattern: &Hir, states: &[StartState]) -> Option<()> {
        let state = |argument: Code| match argument {
            ["0"] => Some(0),
            [name] => states.iter().position(|state| *name == state.name),
            _ => None,
        };
        let argument = step.first_argument();
        let is_whole = self.effects.extent.is_none();
        let is_one_character = pattern.properties().maximum_len() == Some(1)
            || *pattern == Hir::dot(Dot::AnyCharExceptLF);
        match step.word {
            "return" | "yyterminate" => {}
            // It only prints. One that exits too has a step for that.
            "yyerror" if !step.is_certain => {}
            _ if !step.is_certain => return None,
            "BEGIN" => (self.changes).push(StateChange::Replace(state(unwrapped(&step.rest))?)),
            "yy_push_state" => self.changes.push(StateChange::Push(state(argument)?)),
            "yy_pop_state" => self.changes.push(StateChange::Pop),
            "yymore" => self.effects.joins_next = true,
            "yyless" if is_whole => self.effects.extent = Some(kept(argument)?),
            "unput" if is_whole && is_one_character => {
                let gives_back = value(argument) == Yield::FirstCharacter;
                self.effects.extent = Some(gives_back.then_some(Extent::AllBut(1))?);
            }
            // The program ends well, whatever the parser would make of the tokens so far.
            _ if step.reports_success() && self.effects.error.is_none() => {
                return (self.effects.place == Place::EndOfFile).then_some(());
            }
            word if word == "yyerror" || step.ends_program() => {
                self.effects.error.get_or_insert_with(|| step.message());
            }
            _ => return None,
        }
        Some(())
    }

    /// The result is known if every way through the action has the same one.
    fn choose_result(&mut self, flow: &Flow) {
        let result_of = |step: &Step| match step.word {
            "return" => Some(match value(&step.rest) {
                Yield::Named(name) if flow.assigned.contains(name.as_str()) => Yield::Unknown,
                result => result,
            }),
            "yyterminate" => Some(Yield::End),
            _ => (step.is_certain && step.reports_success()).then_some(Yield::End),
        };
        let falls_through = (!flow.always_leaves).then_some(Yield::Nothing);
        let results = flow.steps.iter().filter_map(result_of);
        let results = Vec::from_iter(falls_through.into_iter().chain(results));
        self.result = results.last().cloned().unwrap_or_default();
        let is_known = |result: &Yield| *result == self.result && *result != Yield::Unknown;
        // After an error, the token no longer matters.
        if !results.iter().all(is_known) && self.effects.error.is_none() {
            self.doubt("this action's choice of a token");
        }
    }

    fn doubt(&mut self, what: impl Into<String>) {
        self.doubt.get_or_insert(what.into());
    }
}

/// `yyless(2)` or `yyless(yyleng - 1)`
fn kept(argument: Code) -> Option<Extent> {
    match argument {
        [count] => count.parse().ok().map(Extent::First),
        ["yyleng", "-", count] => count.parse().ok().map(Extent::AllBut),
        _ => None,
    }
}

/// The token that an expression stands for.
fn value(expression: Code) -> Yield {
    let mut code = expression;
    for _ in 0..limits::FLEX_NESTING {
        code = match unwrapped(code) {
            ["0" | "EOF" | "YYEOF" | "YY_NULL" | "make_YYEOF"] | ["-", "1"] => {
                return Yield::End;
            }
            ["yytext", "[", "0", "]"] | ["YYText", "(", ")", "[", "0", "]"] | ["*", "yytext"] => {
                return Yield::FirstCharacter;
            }
            [name] if name.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                return Yield::Named(name.strip_prefix("make_").unwrap_or(name).to_owned());
            }
            [literal] => return constant(literal),
            all if all.contains(&"?") => break,
            // `yy::parser::token::PLUS`, `yy::parser::make_PLUS(place)` and casts.
            [_, ":", ":", rest @ ..] => rest,
            all @ [name, "(", ..] if name.starts_with("make_") => &all[..1],
            all @ ["(", ..] => bracketed(all).1,
            ["int" | "token_type" | "symbol_type", rest @ ..] => c::before(bracketed(rest).0, ","),
            all @ ["static_cast", ..] => c::split(all, ">").last().unwrap_or_default(),
            // `yylval.token = PLUS` and `count++, PLUS`
            all => match c::split(c::split(all, ",").last().unwrap_or_default(), "=").last() {
                Some(last) if last.len() < all.len() => last,
                _ => break,
            },
        };
    }
    Yield::Unknown
}

/// A token's number is its character's, or one that the grammar declares.
fn constant(literal: &str) -> Yield {
    let character = match literal.parse::<u32>() {
        Ok(number @ ..128) => char::from_u32(number),
        Ok(_) => return Yield::Named(literal.to_owned()),
        Err(_) => character_of(literal).filter(|_| literal.is_ascii()),
    };
    character.map_or(Yield::Unknown, |one| Yield::Named(character_token(one)))
}

fn unwrapped<'t, 'a>(mut code: Code<'t, 'a>) -> Code<'t, 'a> {
    while let (["(", ..], (inside, [])) = (code, bracketed(code)) {
        code = inside;
    }
    code
}
