//! Splits an expression into operators and symbols.
//!
//! A sign that means something in another notation is refused: as a plain character, it would
//! give the automaton of another language.

use std::iter::Peekable;
use std::vec;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfkc;

use super::Plus;
use super::alphabet::{self, Characters, Range};
use base::source::names::quoted;
use base::source::{Cursor, Diagnostic, Position, Span, lookalike};

#[derive(Clone, PartialEq)]
pub enum Kind {
    /// A character, or a class of them.
    Symbol(Characters),
    Epsilon,
    EmptySet,
    Union,
    /// The `·` that some books write for a concatenation.
    Dot,
    Star,
    Plus,
    Optional,
    Open,
    Close,
}

pub struct Token {
    pub kind: Kind,
    /// Its first character as typed, which is `\` if it is escaped.
    pub sign: char,
    pub span: Span,
}

/// What is still to be read.
type Rest = Peekable<vec::IntoIter<(Position, char)>>;

pub fn scan(text: &str, plus: Option<Plus>) -> Result<Vec<Token>, Diagnostic> {
    let mut cursor = Cursor::new(text);
    let placed = (text.char_indices()).map(|(offset, it)| (cursor.advance_to(offset), it));
    let mut rest = Vec::from_iter(placed).into_iter().peekable();
    let mut tokens = Vec::new();
    while let Some((start, sign)) = next_visible(&mut rest) {
        let kind = match (sign, operator(sign)) {
            ('+', _) if plus == Some(Plus::Union) => Kind::Union,
            (_, Some(kind)) => kind,
            ('[', _) => Kind::Symbol(class(start, &mut rest)?),
            ('.' | '^' | '$' | '{' | '}' | ']', _) => return Err(unread(start, sign)),
            _ => {
                let only = character(start, sign, &mut rest)?;
                Kind::Symbol(Characters::new([Range::new(only, only)]))
            }
        };
        let span = Span { start, length: 1 };
        tokens.push(Token { kind, sign, span });
    }
    Ok(tokens)
}

/// With the forms that come from copying a formula.
fn operator(sign: char) -> Option<Kind> {
    Some(match sign {
        'ε' | 'ϵ' | 'ɛ' | '𝜀' | '𝜖' | 'λ' | '𝜆' => Kind::Epsilon,
        '∅' | '⌀' => Kind::EmptySet,
        '|' | '∪' | '∣' | '⋃' | '│' | '¦' => Kind::Union,
        '·' | '⋅' | '∙' | '•' | '∘' | '◦' => Kind::Dot,
        '*' | '∗' | '⋆' | '⁎' | '✱' => Kind::Star,
        '+' | '⁺' => Kind::Plus,
        '?' => Kind::Optional,
        '(' => Kind::Open,
        ')' => Kind::Close,
        _ => return None,
    })
}

fn next_visible(rest: &mut Rest) -> Option<(Position, char)> {
    skip_blanks(rest);
    rest.next()
}

fn skip_blanks(rest: &mut Rest) {
    let is_invisible = |it| lookalike::find(it).is_some_and(|found| found.meant.is_empty());
    while (rest.next_if(|&(_, it)| it.is_whitespace() || is_invisible(it))).is_some() {}
}

/// The rest of `[a-z_]`, whose bracket is at `open`. A `-` that is first or last is itself.
fn class(open: Position, rest: &mut Rest) -> Result<Characters, Diagnostic> {
    let unclosed = || fault(open, "this `[` is never closed").hint("`\\[` is the character");
    let mut ranges = Vec::new();
    loop {
        let (at, sign) = next_visible(rest).ok_or_else(unclosed)?;
        match sign {
            ']' if ranges.is_empty() => {
                let hint = "write `\\]` for the bracket, `\\ ` for a space, or `∅` for nothing";
                return Err(fault(open, "this class is empty").hint(hint));
            }
            ']' => break,
            '^' if ranges.is_empty() => {
                let hint = "list the characters that are allowed, or write `\\^` for the sign";
                return Err(fault(at, "a class with `^` for \"all but\" is not read").hint(hint));
            }
            '[' if rest.peek().is_some_and(|&(_, next)| next == ':') => {
                let hint = "list its characters, as in `[a-zA-Z]`";
                return Err(fault(at, "a named class is not read").hint(hint));
            }
            '.' if rest.peek().is_some_and(|&(_, next)| next == '.') => {
                return Err(fault(at, "`..` is not read").hint("write a range as `[0-9]`"));
            }
            _ => {}
        }
        let first = character(at, sign, rest)?;
        skip_blanks(rest);
        if rest.next_if(|&(_, next)| next == '-').is_none() {
            if matches!(operator(sign), Some(Kind::Epsilon | Kind::EmptySet)) {
                let hint = format!("write `[…]|{sign}`, or `\\{sign}` for the character");
                return Err(fault(at, format!("a class cannot hold `{sign}`")).hint(hint));
            }
            ranges.push(Range::new(first, first));
            continue;
        }
        let (end, sign) = next_visible(rest).ok_or_else(unclosed)?;
        if sign == ']' {
            ranges.extend([Range::new(first, first), Range::new('-', '-')]);
            break;
        }
        let last = character(end, sign, rest)?;
        let range = quoted(&format!("{first}-{last}"));
        if first.is_alphabetic() && last.is_alphabetic() && first.is_ascii() != last.is_ascii() {
            let message =
                format!("the range {range} has one end in the Latin alphabet, and one outside");
            return Err(fault(at, message).hint("retype both ends on one keyboard layout"));
        }
        if last < first {
            let hint = "a range goes by Unicode's order; `\\-` is the character";
            return Err(fault(at, format!("the range {range} runs backwards")).hint(hint));
        }
        ranges.push(Range::new(first, last));
    }
    Ok(Characters::new(ranges))
}

/// The character that `sign` stands for, or begins if it is `\`.
fn character(at: Position, sign: char, rest: &mut Rest) -> Result<char, Diagnostic> {
    if sign != '\\' {
        // Superscripts, and wide and italic forms, have another character as their plain form.
        let is_styled =
            !is_nfkc(&sign.to_string()) || is_combining_mark(sign) && !sign.is_alphabetic();
        let is_foreign = "∩¬∖∧∨⊕∈×–—―‐‒−‘’‚“”„«»\u{FFFD}".contains(sign);
        return match is_styled || is_foreign {
            true => Err(unread(at, sign)),
            false => Ok(sign),
        };
    }
    match rest.next() {
        None => Err(fault(at, "nothing follows this `\\`").hint("`\\\\` is the character")),
        Some((_, next)) if next.is_ascii_alphanumeric() => {
            let message = format!("`\\{next}` is not read: a `\\` stands only before a sign");
            Err(fault(at, message).hint("list the characters, as in `[0-9]`"))
        }
        Some((_, next)) => Ok(next),
    }
}

fn unread(at: Position, sign: char) -> Diagnostic {
    let cure = match (sign, lookalike::find(sign)) {
        ('.', _) => {
            "list the characters that it stands for, or drop it from a concatenation".into()
        }
        ('^' | '$', _) => "drop it, since the whole text is always matched".into(),
        ('{' | '}' | '²' | '³' | '⁰'..='ⁿ', _) => {
            "write the repetition out, or use `*`".into()
        }
        (']', _) => "open the class with `[`".into(),
        ('∈', _) => "write `ε` for the empty text".into(),
        ('…', _) => "write a range as `[a-z]`".into(),
        (_, Some(found)) => found.hint(),
        _ => "use plain characters, with `|`, `*`, `+`, `?` and brackets".into(),
    };
    let message = format!("a bare `{sign}` is not read");
    fault(at, message).hint(format!("{cure}; `\\{sign}` is the character"))
}

pub fn fault(start: Position, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("bad-regex", message).at(Span { start, length: 1 })
}

pub fn spelled(tokens: &[Token]) -> String {
    let spelling = |token: &Token| match &token.kind {
        Kind::Symbol(set) => match alphabet::label(set) {
            sign if "|*+?()[]{}.^$\\".contains(&sign) => format!("\\{sign}"),
            label => label,
        },
        Kind::Epsilon => "ε".into(),
        Kind::EmptySet => "∅".into(),
        Kind::Union => "|".into(),
        Kind::Dot => String::new(),
        Kind::Star => "*".into(),
        Kind::Plus => "+".into(),
        Kind::Optional | Kind::Open | Kind::Close => token.sign.into(),
    };
    match tokens {
        [] => "ε".into(),
        _ => tokens.iter().map(spelling).collect(),
    }
}

impl Token {
    pub fn starts_operand(&self) -> bool {
        use Kind::{EmptySet, Epsilon, Open, Symbol};
        matches!(self.kind, Symbol(_) | Epsilon | EmptySet | Open)
    }
}
