//! Builds the tree of an expression by recursive descent.

use std::iter::Peekable;
use std::slice;

use super::alphabet::Characters;
use super::tokens::{Kind, Token, fault};
use base::source::Diagnostic;
use base::source::limits::descend;

pub enum Expression {
    Symbol(Characters),
    Epsilon,
    EmptySet,
    Concatenation(Box<Self>, Box<Self>),
    Union(Box<Self>, Box<Self>),
    /// `r*` may skip and may repeat; `r?` and `r+` may do one of the two.
    Closure {
        inner: Box<Self>,
        skips: bool,
        repeats: bool,
    },
}

type Tokens<'a> = Peekable<slice::Iter<'a, Token>>;
type Parsed = Result<Expression, Diagnostic>;

pub fn parse(tokens: &[Token]) -> Parsed {
    let mut tokens = tokens.iter().peekable();
    let expression = union(&mut tokens)?;
    match tokens.next() {
        Some(close) => Err(misplaced(close, "closes nothing")),
        None => Ok(expression),
    }
}

/// `union -> union | concatenation`, where a blank alternative is ε
fn union(tokens: &mut Tokens) -> Parsed {
    let mut left = concatenation(tokens)?;
    while let Some(bar) = tokens.next_if(|token| token.kind == Kind::Union) {
        let right = concatenation(tokens)?;
        // Such a `+` is more likely a sign, or a repetition.
        if bar.sign == '+' && (left.is_none() || right.is_none()) {
            return Err(misplaced(bar, "is a union, and needs two operands"));
        }
        let [first, second] = [left, right].map(|it| it.unwrap_or(Expression::Epsilon).into());
        left = Some(Expression::Union(first, second));
    }
    Ok(left.unwrap_or(Expression::Epsilon))
}

/// `concatenation -> concatenation closure`, with or without a `·` between them
fn concatenation(tokens: &mut Tokens) -> Result<Option<Expression>, Diagnostic> {
    let mut left = None;
    while let Some(token) = tokens.next_if(|it| !matches!(it.kind, Kind::Union | Kind::Close)) {
        let has_operands = left.is_some() && tokens.peek().is_some_and(|it| it.starts_operand());
        if token.kind == Kind::Dot && has_operands {
            continue;
        }
        let right = closure(token, tokens)?;
        left = Some(match left {
            Some(left) => Expression::Concatenation(Box::new(left), Box::new(right)),
            None => right,
        });
    }
    Ok(left)
}

/// `closure -> closure * | closure + | closure ? | operand`
fn closure(first: &Token, tokens: &mut Tokens) -> Parsed {
    let mut expression = operand(first, tokens)?;
    let is_postfix = |it: &&Token| matches!(it.kind, Kind::Star | Kind::Plus | Kind::Optional);
    while let Some(postfix) = tokens.next_if(is_postfix) {
        expression = Expression::Closure {
            inner: Box::new(expression),
            skips: postfix.kind != Kind::Plus,
            repeats: postfix.kind != Kind::Optional,
        };
    }
    Ok(expression)
}

/// `operand -> symbol | ε | ∅ | ( union )`
fn operand(first: &Token, tokens: &mut Tokens) -> Parsed {
    match &first.kind {
        Kind::Symbol(set) => Ok(Expression::Symbol(set.clone())),
        Kind::Epsilon => Ok(Expression::Epsilon),
        Kind::EmptySet => Ok(Expression::EmptySet),
        Kind::Open => {
            let inner = descend(|| union(tokens))?;
            let close = tokens.next().map(|_| inner);
            close.ok_or_else(|| misplaced(first, "is never closed"))
        }
        Kind::Dot => Err(misplaced(first, "needs two operands")),
        _ => Err(misplaced(first, "has no operand before it")),
    }
}

fn misplaced(Token { sign, span, .. }: &Token, complaint: &str) -> Diagnostic {
    let message = format!("this `{sign}` {complaint}");
    fault(span.start, message).hint(format!("`\\{sign}` is the character"))
}
