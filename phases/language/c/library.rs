//! The macros and functions that a flex or bison file defines for its actions.

use std::collections::HashMap;

use super::{Step, Token, bracketed, split, tokens};
use base::source::limits;

/// What the C around the rules defines.
#[derive(Default)]
pub struct Library<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    /// The functions that no action has called yet.
    pub(super) bodies: HashMap<&'a str, Vec<Token<'a>>>,
    /// The steps of the others; `None` for one that is over a limit.
    pub(super) calls: HashMap<&'a str, Option<Vec<Step<'a>>>>,
    /// Their names, each after those that it was the first to call.
    pub(super) called: Vec<&'a str>,
}

struct Macro<'a> {
    parameters: Option<Vec<Token<'a>>>,
    body: Vec<Token<'a>>,
}

impl Macro<'_> {
    /// Which of the parameters `token` is.
    fn place_of(&self, token: &Token) -> Option<usize> {
        (self.parameters.as_ref()?.iter()).position(|own| own == token)
    }
}

impl<'a> Library<'a> {
    /// The functions of the pair's `other_file` can be called too, but its macros are its own.
    pub fn of(code: &[&'a str], other_file: &'a str) -> Self {
        let mut library = Self::default();
        for piece in Self::around_rules(other_file).iter().chain(code) {
            library.add_functions(&statements(piece));
        }
        for piece in code {
            let all: Vec<Token> = tokens(piece).collect();
            for line in all.split(|&token| token == "\n") {
                if let ["#", "define", name, rest @ ..] = line {
                    library.define(name, rest);
                }
            }
        }
        library
    }

    /// What stands before a file's first `%%`, and after its second.
    pub fn around_rules(file: &str) -> Vec<&str> {
        let missing = usize::from(file.starts_with("%%"));
        let parts = file.splitn(3 - missing, "\n%%");
        parts.skip(missing).step_by(2).collect()
    }

    fn add_functions(&mut self, mut rest: &[Token<'a>]) {
        while let [name, after @ ..] = rest {
            rest = after;
            if let ["(", ..] = after
                && !matches!(*name, "if" | "while" | "for" | "switch")
            {
                rest = bracketed(after).1;
                if let ["{", ..] = rest {
                    let body;
                    (body, rest) = bracketed(rest);
                    // Overloads share a name, and a call may be of any of them.
                    let earlier = self.bodies.remove(name);
                    let body = earlier.map_or_else(|| body.to_vec(), |it| either(&it, body));
                    self.bodies.insert(name, body);
                }
            }
        }
    }

    fn define(&mut self, name: Token<'a>, rest: &[Token<'a>]) {
        let touches_name = |next: &Token| next.as_ptr() == name.as_bytes().as_ptr_range().end;
        let (parameters, body) = match rest {
            // `#define NUMBER 258` names a token, and the name is what the grammar knows.
            [number] if number.parse::<u32>().is_ok() => return,
            [open, ..] if *open == "(" && touches_name(open) => {
                let (list, body) = bracketed(rest);
                (
                    Some(split(list, ",").flatten().copied().collect::<Vec<_>>()),
                    body,
                )
            }
            _ => (None, rest),
        };
        // Two definitions stand in the branches of an `#if`.
        let body = match self.macros.get(name) {
            Some(earlier) if earlier.body != body => {
                let renamed = earlier.body.iter().map(|token| {
                    let new = || parameters.as_ref()?.get(earlier.place_of(token)?);
                    *new().unwrap_or(token)
                });
                either(&Vec::from_iter(renamed), body)
            }
            _ => body.to_vec(),
        };
        self.macros.insert(name, Macro { parameters, body });
    }

    /// `code` with its macros written out; `None` if that is over the limit.
    pub(super) fn expand(&self, mut code: Vec<Token<'a>>) -> Option<Vec<Token<'a>>> {
        let mut index = 0;
        let mut work = code.len();
        while work <= limits::FLEX_ACTION {
            let Some((name, after)) = code[index..].split_first() else {
                return Some(code);
            };
            let is_called = matches!(after, ["(", ..]);
            let found = self.macros.get(name);
            let Some(found) = found.filter(|found| is_called || found.parameters.is_none()) else {
                index += 1;
                continue;
            };
            let (arguments, rest) = match found.parameters {
                Some(_) => bracketed(after),
                None => (&[][..], after),
            };
            let arguments = Vec::from_iter(split(arguments, ","));
            let written = found.body.iter().flat_map(|token| {
                let place = found.place_of(token);
                let argument = place.and_then(|place| arguments.get(place).copied());
                argument.unwrap_or(std::slice::from_ref(token))
            });
            let written: Vec<Token> = written.copied().take(limits::FLEX_ACTION).collect();
            work += written.len() + 1;
            code.splice(index..code.len() - rest.len(), written);
        }
        None
    }
}

/// The tokens of `text` without line ends, where `#if` and `#else` have become `if` and `else`.
pub(super) fn statements(text: &str) -> Vec<Token<'_>> {
    let all: Vec<Token> = tokens(text).collect();
    let mut code = Vec::new();
    for line in all.split(|&token| token == "\n") {
        match line {
            ["#", directive, ..] => code.extend(tokens(match *directive {
                "if" | "ifdef" | "ifndef" => "if () {",
                "elif" => "} else if () {",
                "else" => "} else {",
                "endif" => "}",
                _ => "",
            })),
            _ => code.extend(line),
        }
    }
    code
}

/// A statement that does one of two things. It is cut where it is too long to be read anyway.
fn either<'a>(one: &[Token<'a>], other: &[Token<'a>]) -> Vec<Token<'a>> {
    let code = (tokens("if () {").chain(one.iter().copied()))
        .chain(tokens("; } else {").chain(other.iter().copied()))
        .chain(tokens("; }"));
    code.take(limits::FLEX_ACTION + 1).collect()
}
