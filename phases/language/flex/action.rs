//! The C of an action goes in; what it does to the stream of tokens comes out. It is never run.

use super::c::{self, Library, Token, bracketed};
use crate::language::tables::{Extent, StartState, StateChange};
use crate::source::limits;
use crate::source::names::quoted;

#[derive(Default)]
pub(super) struct Action {
    pub result: Yield,
    pub change: Option<StateChange>,
    pub extent: Option<Extent>,
    /// `yymore()`
    pub joins_next: bool,
    /// The message of an action that calls `yyerror` or `exit`.
    pub error: Option<String>,
    /// What cannot be known, and what is assumed in its place.
    pub doubts: Vec<(String, String)>,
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

pub(super) fn read(text: &str, library: &Library, states: &[StartState]) -> Action {
    let mut reader = Reader {
        states,
        action: Action::default(),
        returns: Vec::new(),
        has_returned: false,
    };
    match library.expand(text) {
        Some(code) => {
            reader.block(&code, false, 0);
            reader.choose_result(&code);
            reader.input_loop(&code, library);
        }
        None => {
            reader.returns.push(Yield::Unknown);
            reader.choose_result(&[]);
        }
    }
    reader.action
}

type Code<'t> = &'t [Token<'t>];

struct Reader<'a> {
    states: &'a [StartState],
    action: Action,
    returns: Vec<Yield>,
    /// Whether a `return` has been passed that is always reached.
    has_returned: bool,
}

impl Reader<'_> {
    fn block(&mut self, mut code: Code, is_conditional: bool, depth: usize) {
        while !code.is_empty() && !self.has_returned {
            code = self.statement(code, is_conditional, depth);
        }
    }

    /// Reads the first statement, and gives back what follows it.
    fn statement<'t>(&mut self, code: Code<'t>, is_conditional: bool, depth: usize) -> Code<'t> {
        if depth > limits::FLEX_NESTING {
            self.returns.push(Yield::Unknown);
            return &[];
        }
        match code {
            [Token("{"), ..] => {
                let (inside, rest) = bracketed(code);
                self.block(inside, is_conditional, depth + 1);
                rest
            }
            [
                Token("if" | "while" | "for" | "switch" | "catch"),
                rest @ ..,
            ] => self.statement(bracketed(rest).1, true, depth + 1),
            [Token("else"), rest @ ..] => self.statement(rest, true, depth + 1),
            [Token("case"), _, Token(":"), rest @ ..]
            | [Token("default"), Token(":"), rest @ ..]
            | [Token("do" | "try" | "%"), rest @ ..] => rest,
            _ => {
                let end = code.iter().position(|token| token.is(";"));
                self.simple(&code[..end.unwrap_or(code.len())], is_conditional);
                end.map_or(&[], |end| &code[end + 1..])
            }
        }
    }

    fn simple(&mut self, statement: Code, is_conditional: bool) {
        for (index, word) in statement.iter().enumerate() {
            let rest = &statement[index + 1..];
            let argument = || c::split(bracketed(rest).0, ",")[0];
            match word.0 {
                "return" => return self.leave(value(rest), is_conditional),
                "yyterminate" => return self.leave(Yield::End, is_conditional),
                "BEGIN" => self.enter(unwrapped(rest), StateChange::Replace),
                "yy_push_state" => self.enter(argument(), StateChange::Push),
                "yy_pop_state" => self.action.change = Some(StateChange::Pop),
                "yymore" => self.action.joins_next = true,
                "yyless" => self.keep(argument()),
                "unput" if matches!(value(argument()), Yield::FirstCharacter) => {
                    self.action.extent = Some(Extent::AllBut(1));
                }
                "unput" | "REJECT" | "yy_switch_to_buffer" | "yypush_buffer_state" => {
                    self.doubt(format!("`{}` is not followed", word.0), "it is left out");
                    continue;
                }
                "exit"
                    if matches!(argument(), [Token("0" | "EXIT_SUCCESS")]) && !is_conditional =>
                {
                    return self.leave(Yield::End, false);
                }
                "yyerror" | "exit" | "abort" | "throw" | "YY_FATAL_ERROR" if !is_conditional => {
                    self.action.error.get_or_insert_with(|| message(rest));
                    continue;
                }
                _ => continue,
            }
            if is_conditional {
                let doubt = format!("cannot tell when this action reaches `{}`", word.0);
                self.doubt(doubt, "it is taken to do so always");
            }
        }
    }

    fn leave(&mut self, result: Yield, is_conditional: bool) {
        self.returns.push(result);
        self.has_returned = !is_conditional;
    }

    fn enter(&mut self, argument: Code, change: fn(usize) -> StateChange) {
        let state = match argument {
            [Token("0")] => Some(0),
            [name] => self.states.iter().position(|state| name.is(&state.name)),
            _ => None,
        };
        if state.is_none() {
            let doubt = "cannot tell which start condition this action enters";
            self.doubt(doubt, "it is taken to be `INITIAL`");
        }
        self.action.change = Some(change(state.unwrap_or(0)));
    }

    /// `yyless(2)` or `yyless(yyleng - 1)`
    fn keep(&mut self, argument: Code) {
        self.action.extent = match argument {
            [count] => count.0.parse().ok().map(Extent::First),
            [Token("yyleng"), Token("-"), count] => count.0.parse().ok().map(Extent::AllBut),
            _ => None,
        };
        if self.action.extent.is_none() {
            self.doubt(
                "cannot tell how much `yyless` keeps",
                "the whole match is kept",
            );
        }
    }

    /// Of several results the last is the usual one: those before it are the special cases.
    fn choose_result(&mut self, code: Code) {
        let mut returns = std::mem::take(&mut self.returns);
        for result in &mut returns {
            let is_set = |name: &str| {
                code.windows(2)
                    .any(|pair| pair[0].is(name) && pair[1].is("="))
            };
            if matches!(result, Yield::Named(name) if is_set(name)) {
                *result = Yield::Unknown;
            }
        }
        let is_token = |result: &&Yield| !matches!(result, Yield::End | Yield::Unknown);
        let unknown = returns.iter().find(|&result| *result == Yield::Unknown);
        let certain = returns.last().filter(|_| self.has_returned);
        let result = returns.iter().rfind(is_token).or(unknown).or(certain);
        let result = result.cloned().unwrap_or_default();
        let has_branches = returns.len() > 1 && code.iter().any(|token| token.is("else"));
        let is_sure =
            (self.has_returned || has_branches) && returns.iter().all(|other| *other == result);
        let assumption = match &result {
            Yield::Unknown => "its text is a lexical error; write `return NAME;`".to_owned(),
            _ if is_sure || returns.is_empty() => String::new(),
            Yield::Named(name) => format!("it is taken to return {} always", quoted(name)),
            Yield::Nothing => "it is taken to skip its text".to_owned(),
            _ => "its last `return` is taken always".to_owned(),
        };
        if !assumption.is_empty() {
            self.doubt("cannot tell which token this action returns", assumption);
        }
        self.action.result = result;
    }

    /// A loop over `input()` mostly skips a comment, whose end shows in the characters it names.
    fn input_loop(&mut self, code: Code, library: &Library) {
        let called = code.iter().find_map(|name| library.readers.get(name.0));
        let Some(code) = called
            .map(Vec::as_slice)
            .or(c::reads_input(code).then_some(code))
        else {
            return;
        };
        let named: String = code.iter().filter_map(|token| token.character()).collect();
        let ends = ["*/", "*)", "}", "\"", "'", "\n"];
        let end = ends
            .into_iter()
            .find(|end| end.chars().all(|own| named.contains(own)));
        let assumption = match end {
            Some("\n") => "it is taken to read to the end of the line".to_owned(),
            Some(end) => format!("it is taken to read through the next {}", quoted(end)),
            None => "it is taken to read nothing".to_owned(),
        };
        self.doubt(
            "cannot tell how far this action reads with `input()`",
            assumption,
        );
        self.action.extent = end.map(|end| Extent::Through(end.to_owned()));
    }

    fn doubt(&mut self, doubt: impl Into<String>, assumption: impl Into<String>) {
        let doubt = (doubt.into(), assumption.into());
        if !self.action.doubts.contains(&doubt) {
            self.action.doubts.push(doubt);
        }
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

/// The text that a call is given, if it needs no filling in.
fn message(arguments: Code) -> String {
    let texts = arguments
        .iter()
        .filter_map(|token| token.0.strip_prefix('"')?.strip_suffix('"'));
    let mut texts = texts.map(|text| text.trim_end_matches("\\n").trim_end_matches([' ', ':']));
    texts
        .find(|text| !text.contains(['%', '\\']))
        .unwrap_or_default()
        .to_owned()
}
