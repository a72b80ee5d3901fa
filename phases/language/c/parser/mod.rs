//! Parses C and the everyday part of C++ by recursive descent.
//!
//! It never fails. A method that gives `None` has met what it does not know, and the nearest
//! argument, condition or statement around it becomes an `Unknown`.

mod declaration;
mod expression;
mod initialiser;
mod statement;
mod types;

use std::collections::{HashMap, HashSet};

use super::lexeme::{Lexeme, is_word};
use super::preprocessor::UNREAD;
use super::tree::{Expression, ExpressionKind, Name, Program, Type};
use base::source::limits;
use base::source::names::is_among;

/// The reserved words that are no part of a type. Those of C++ alone may be names in C.
const KEYWORDS: &str = "if else switch case default while do for break continue return goto";

#[derive(Default)]
pub(super) struct TypeNames {
    typedefs: HashMap<Name, Type>,
    /// Each `enum class`.
    scoped_enums: HashSet<Name>,
}

pub(super) struct Parser<'a> {
    code: Vec<Lexeme>,
    at: usize,
    depth: usize,
    /// Until the outermost attempt has failed, the code seems to have ended.
    is_too_deep: bool,
    program: &'a mut Program,
    type_names: &'a mut TypeNames,
}

/// Whether the condition of an `#if` holds, if it can be read. A name that is left in it counts as 0.
pub(super) fn holds(code: Vec<Lexeme>) -> Option<bool> {
    let (mut program, mut type_names) = Default::default();
    let condition = Parser::new(code, &mut program, &mut type_names).expression_before(";");
    constant(&condition, Some(0)).map(|value| value != 0)
}

/// The value of `expression`, if it needs no variable or if each has the value `of_names`.
fn constant(expression: &Expression, of_names: Option<i64>) -> Option<i64> {
    let value = |operand| constant(operand, of_names);
    match &expression.kind {
        ExpressionKind::Integer(number) | ExpressionKind::Defined(_, number) => Some(*number),
        ExpressionKind::Character(byte) => Some(byte.cast_signed().into()),
        ExpressionKind::Not(operand) => Some((value(operand)? == 0).into()),
        ExpressionKind::Binary(operator, left, right) => {
            operator.apply(value(left)?, value(right)?)
        }
        ExpressionKind::Conditional(condition, one, other) => {
            value(if value(condition)? != 0 { one } else { other })
        }
        ExpressionKind::Name(_) => of_names,
        _ => None,
    }
}

impl<'a> Parser<'a> {
    pub fn new(code: Vec<Lexeme>, program: &'a mut Program, type_names: &'a mut TypeNames) -> Self {
        Self {
            code,
            at: 0,
            depth: 0,
            is_too_deep: false,
            program,
            type_names,
        }
    }

    /// Empty at the end of the code.
    fn peek(&self, ahead: usize) -> &str {
        let lexeme = self.code.get(self.at + ahead).filter(|_| !self.is_too_deep);
        lexeme.map_or("", |lexeme| &lexeme.text)
    }

    fn line(&self) -> u32 {
        (self.code.get(self.at).or(self.code.last())).map_or(0, |lexeme| lexeme.line)
    }

    fn sees(&self, texts: &str) -> bool {
        is_among(texts, self.peek(0))
    }

    fn sees_name(&self) -> bool {
        is_word(self.peek(0)) && !self.sees(KEYWORDS) && !self.sees_type_word()
    }

    fn sees_closer(&self) -> bool {
        matches!(self.peek(0), ")" | "]" | "}" | "")
    }

    fn take(&mut self) -> Name {
        let text = self.peek(0).into();
        self.at = self.code.len().min(self.at + 1);
        text
    }

    /// Takes the next lexeme if it is one of `texts`.
    fn eat(&mut self, texts: &str) -> bool {
        self.expect(texts).is_some()
    }

    fn expect(&mut self, texts: &str) -> Option<()> {
        self.sees(texts).then(|| self.at += 1)
    }

    /// Parses one level deeper, and takes nothing if that fails.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        self.depth += 1;
        self.is_too_deep |= self.depth > limits::FLEX_NESTING;
        let parsed = (!self.is_too_deep).then(|| parse(self)).flatten();
        let parsed = parsed.filter(|_| !self.is_too_deep);
        self.depth -= 1;
        self.is_too_deep &= self.depth > 0;
        if parsed.is_none() {
            self.at = start;
        }
        parsed
    }

    /// Passes over one lexeme, or a bracket with all that it encloses.
    fn skip(&mut self) {
        let mut open = 0;
        loop {
            open += i32::from(self.sees("( [ {")) - i32::from(self.sees_closer());
            if self.take().is_empty() || open <= 0 {
                return;
            }
        }
    }

    /// Passes over all before one of `stops`, or before the end of the enclosing brackets.
    fn skip_to(&mut self, stops: &str) {
        while !self.sees(stops) && !self.sees_closer() {
            self.skip();
        }
    }

    /// Stands for the lexemes that were taken from `start` on.
    fn unknown_since(&self, start: usize) -> Expression {
        let texts = self.code[start..self.at].iter().map(|lexeme| &lexeme.text);
        let kind = match texts.clone().any(|text| text == UNREAD) {
            true => ExpressionKind::Unread,
            false => ExpressionKind::Unknown(texts.filter(|it| is_word(it)).cloned().collect()),
        };
        let line = self.code.get(start).map_or(self.line(), |first| first.line);
        Expression { line, kind }
    }

    /// The same without the jumps, which go no further than the function.
    fn unknown_function_since(&self, start: usize) -> Expression {
        let mut function = self.unknown_since(start);
        if let ExpressionKind::Unknown(words) = &mut function.kind {
            words.retain(|word| !is_among("return break continue goto", word));
        }
        function
    }
}
