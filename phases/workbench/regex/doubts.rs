//! Warns of what is a sound expression, but in some books another one.

use std::collections::HashMap;

use super::Plus;
use super::tokens::{Kind, Token};
use base::source::{Diagnostic, lookalike};

pub fn find(tokens: &[Token], plus: Option<Plus>) -> Vec<Diagnostic> {
    let infix = infix_plus(tokens).filter(|_| plus.is_none());
    let doubts = [infix, name_of_empty(tokens), twin_letters(tokens)];
    doubts.into_iter().flatten().collect()
}

fn infix_plus(tokens: &[Token]) -> Option<Diagnostic> {
    if tokens.iter().any(|token| token.kind == Kind::Union) {
        return None;
    }
    let pair = (tokens.windows(2)).find(|pair| pair[0].sign == '+' && pair[1].starts_operand())?;
    let hint = "if it means \"or\", add `--plus union`; `--plus repeat` keeps this reading";
    Some(doubt(&pair[0], "this `+` is read as \"one or more\"".into()).hint(hint))
}

/// A whole alternative that other books write for `ε`, `∅` or the alphabet.
fn name_of_empty(tokens: &[Token]) -> Option<Diagnostic> {
    let mut runs = tokens.split(|token| !matches!(token.kind, Kind::Symbol(_)));
    runs.find_map(|run| {
        let word = String::from_iter(run.iter().map(|token| token.sign));
        let cure = match &*word {
            "eps" | "epsilon" | "lambda" | "Λ" | "є" => "write `ε` for the empty text",
            "Ø" | "ø" | "φ" | "Φ" => "write `∅` for the empty language",
            "Σ" | "∑" => "write the alphabet out, as in `(a|b)`",
            _ => return None,
        };
        let hint = format!("{cure}, or `[{}]` to keep the letter", run[0].sign);
        Some(doubt(&run[0], format!("`{word}` is read as plain text")).hint(hint))
    })
}

fn twin_letters(tokens: &[Token]) -> Option<Diagnostic> {
    let mut firsts = HashMap::new();
    tokens.iter().find_map(|token| {
        let letter = token.sign.to_string();
        let first = *(firsts.entry(lookalike::skeleton(&letter))).or_insert(token.sign);
        (first != token.sign && first.is_alphabetic()).then(|| {
            let message = format!("`{letter}` and `{first}` are letters of two alphabets");
            doubt(token, message).hint(format!("retype one, or write `[{letter}]` to keep both"))
        })
    })
}

fn doubt(token: &Token, message: String) -> Diagnostic {
    Diagnostic::new("doubt", message).at(token.span)
}
