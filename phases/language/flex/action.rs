//! Tells what the C of a flex action does to the stream of tokens, or that this cannot be known.

use crate::c::{self, Flow, Step, Token, bracketed};
use base::source::limits;
use tables::{Extent, StartState, StateChange};

#[derive(Default)]
pub(super) struct Action {
    pub result: Yield,
    pub changes: Vec<StateChange>,
    pub extent: Option<Extent>,
    /// `yymore()`
    pub joins_next: bool,
    /// The message of an action that calls `yyerror` or `exit`.
    pub error: Option<String>,
    /// The first thing in it that we cannot follow. The other fields then tell only a part.
    pub doubt: Option<String>,
}

/// What is known of the text that an action is run for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Matched {
    EndOfFile,
    OneCharacter,
    /// The part of a match that stands before its `/` or `$`.
    Head,
    Other,
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Yield {
    #[default]
    Nothing,
    Named(String),
    Character(char),
    /// `return yytext[0];`
    FirstCharacter,
    End,
    Unknown,
}

/// There is no `flow` if the action is over a limit.
pub(super) fn read(flow: Option<Flow>, matched: Matched, states: &[StartState]) -> Action {
    let mut action = Action::default();
    let Some(flow) = flow else {
        action.doubt("an action of this size");
        return action;
    };
    for step in &flow.steps {
        if action.follow(step, matched, states).is_none() {
            action.doubt(step.describe());
        }
    }
    action.choose_result(&flow);
    if action.joins_next && action.result != Yield::Nothing {
        action.doubt("`yymore` before a `return`");
    }
    action
}

impl Action {
    /// `None` if it cannot.
    fn follow(&mut self, step: &Step, matched: Matched, states: &[StartState]) -> Option<()> {
        let state = |argument: Code| match argument {
            [Token("0")] => Some(0),
            [name] => states.iter().position(|state| name.is(&state.name)),
            _ => None,
        };
        let argument = step.first_argument();
        let is_whole = self.extent.is_none() && matched != Matched::Head;
        match step.word {
            "return" | "yyterminate" => {}
            // It only prints. One that exits too has a step for that.
            "yyerror" if !step.is_certain => {}
            _ if !step.is_certain => return None,
            "BEGIN" => (self.changes).push(StateChange::Replace(state(unwrapped(&step.rest))?)),
            "yy_push_state" => self.changes.push(StateChange::Push(state(argument)?)),
            "yy_pop_state" => self.changes.push(StateChange::Pop),
            "yymore" => self.joins_next = true,
            "yyless" if is_whole => self.extent = Some(kept(argument)?),
            "unput" if is_whole && matched == Matched::OneCharacter => {
                let gives_back = value(argument) == Yield::FirstCharacter;
                self.extent = Some(gives_back.then_some(Extent::AllBut(1))?);
            }
            // The program ends well, whatever the parser would make of the tokens so far.
            _ if step.reports_success() && self.error.is_none() => {
                return (matched == Matched::EndOfFile).then_some(());
            }
            word if word == "yyerror" || step.ends_program() => {
                self.error.get_or_insert_with(|| step.message());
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
        if !results.iter().all(is_known) && self.error.is_none() {
            self.doubt("this action's choice of a token");
        }
    }

    fn doubt(&mut self, what: impl Into<String>) {
        self.doubt.get_or_insert(what.into());
    }
}

type Code<'t> = &'t [Token<'t>];

/// `yyless(2)` or `yyless(yyleng - 1)`
fn kept(argument: Code) -> Option<Extent> {
    match argument {
        [count] => count.0.parse().ok().map(Extent::First),
        [Token("yyleng"), Token("-"), count] => count.0.parse().ok().map(Extent::AllBut),
        _ => None,
    }
}

/// The token that an expression stands for.
fn value(expression: Code) -> Yield {
    let mut code = expression;
    for _ in 0..limits::FLEX_NESTING {
        code = match unwrapped(code) {
            [Token("0" | "EOF" | "YYEOF" | "YY_NULL" | "make_YYEOF")]
            | [Token("-"), Token("1")] => {
                return Yield::End;
            }
            [Token("yytext"), Token("["), Token("0"), Token("]")]
            | [
                Token("YYText"),
                Token("("),
                Token(")"),
                Token("["),
                Token("0"),
                Token("]"),
            ]
            | [Token("*"), Token("yytext")] => return Yield::FirstCharacter,
            [name] if name.is_name() => {
                return Yield::Named(name.0.strip_prefix("make_").unwrap_or(name.0).to_owned());
            }
            [literal] => {
                return literal
                    .character()
                    .map_or_else(|| numbered(literal.0), Yield::Character);
            }
            all if all.iter().any(|token| token.is("?")) => break,
            // `yy::parser::token::PLUS`, `yy::parser::make_PLUS(place)` and casts.
            [_, Token(":"), Token(":"), rest @ ..] => rest,
            all @ [name, Token("("), ..] if name.0.starts_with("make_") => &all[..1],
            all @ [Token("("), ..] => bracketed(all).1,
            [Token("int" | "token_type" | "symbol_type"), rest @ ..] => {
                c::split(bracketed(rest).0, ",")[0]
            }
            all @ [Token("static_cast"), ..] => c::split(all, ">").pop().unwrap_or_default(),
            // `yylval.token = PLUS` and `count++, PLUS`
            all => match c::split(c::split(all, ",").pop().unwrap_or_default(), "=").pop() {
                Some(last) if last.len() < all.len() => last,
                _ => break,
            },
        };
    }
    Yield::Unknown
}

/// A token's number is its character's, or one that the grammar declares.
fn numbered(digits: &str) -> Yield {
    match digits.parse::<u32>() {
        Ok(number @ ..128) => Yield::Character(char::from(number as u8)),
        Ok(_) => Yield::Named(digits.to_owned()),
        Err(_) => Yield::Unknown,
    }
}

fn unwrapped(mut code: Code<'_>) -> Code<'_> {
    while let ([Token("("), ..], (inside, [])) = (code, bracketed(code)) {
        code = inside;
    }
    code
}
