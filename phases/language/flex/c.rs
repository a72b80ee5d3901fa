//! C or C++ goes in; its tokens come out, with the file's own macros and functions written out.

use std::collections::HashMap;

use crate::source::limits;

/// A word, a literal with its quotes, a line end, or any other single character.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Token<'a>(pub &'a str);

impl Token<'_> {
    pub const LINE_END: Self = Self("\n");

    pub fn is(self, text: &str) -> bool {
        self.0 == text
    }

    pub fn is_name(self) -> bool {
        (self.0).starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    /// The value of a literal such as `'+'` or `'\n'`.
    pub fn character(self) -> Option<char> {
        let inside = self.0.strip_prefix('\'')?.strip_suffix('\'')?;
        let (character, length) = match inside.strip_prefix('\\') {
            Some(escape) => unescape(escape).map(|(value, length)| (value, length + 1))?,
            None => (inside.chars().next()?, 1),
        };
        (length == inside.len()).then_some(character)
    }
}

/// The character that `text` stands for after a backslash, and how many bytes say so.
pub(super) fn unescape(text: &str) -> Option<(char, usize)> {
    let number = |skipped: usize, radix: u32, most: usize| {
        let digits = text[skipped..].chars().take(most);
        let end = skipped + digits.take_while(|digit| digit.is_digit(radix)).count();
        let value = u8::from_str_radix(&text[skipped..end], radix).ok()?;
        Some((char::from(value), end))
    };
    let first = text.chars().next()?;
    let named = "abtnvfr"
        .find(first)
        .map(|index| char::from(7 + index as u8));
    let numbered = if first == 'x' {
        number(1, 16, 2)
    } else {
        number(0, 8, 3)
    };
    numbered.or(Some((named.unwrap_or(first), first.len_utf8())))
}

pub(super) fn tokens(text: &str) -> Tokens<'_> {
    Tokens { rest: text }
}

pub(super) struct Tokens<'a> {
    pub rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        loop {
            let text = self.rest.trim_start_matches([' ', '\t', '\r']);
            if let Some(comment) = text.strip_prefix("/*") {
                self.rest = comment.split_once("*/").map_or("", |(_, rest)| rest);
            } else if text.starts_with("//") {
                self.rest = text.trim_start_matches(|character| character != '\n');
            } else if let Some(joined) = text.strip_prefix("\\\n") {
                self.rest = joined;
            } else {
                self.rest = text;
                let length = match text.chars().next()? {
                    '"' | '\'' => literal_length(text),
                    first if is_in_word(first) => {
                        text.len() - text.trim_start_matches(is_in_word).len()
                    }
                    first => first.len_utf8(),
                };
                self.rest = &text[length..];
                return Some(Token(&text[..length]));
            }
        }
    }
}

/// The length of the quoted text that starts `text`. One that is left open ends with its line.
pub(super) fn literal_length(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate();
    let quote = bytes.next().map(|(_, quote)| quote);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'\n' => return index,
            _ if Some(byte) == quote => return index + 1,
            _ => {}
        }
    }
    text.len()
}

/// Splits tokens that start with a bracket into what it encloses and what follows.
pub(super) fn bracketed<'t, 'a>(tokens: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += nesting(*token);
        if depth <= 0 {
            return (&tokens[index.min(1)..index], &tokens[index + 1..]);
        }
    }
    (tokens.get(1..).unwrap_or_default(), &[])
}

/// Splits at each `separator` that is outside all brackets.
pub(super) fn split<'t, 'a>(tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let mut depth = 0;
    let parts = tokens.split(|&token| {
        depth += nesting(token);
        depth == 0 && token.is(separator)
    });
    parts.collect()
}

fn nesting(token: Token) -> i32 {
    match token.0 {
        "(" | "{" | "[" => 1,
        ")" | "}" | "]" => -1,
        _ => 0,
    }
}

/// What the C around the rules defines.
#[derive(Default)]
pub(super) struct Library<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    /// The bodies of the functions that read the input themselves.
    pub readers: HashMap<&'a str, Vec<Token<'a>>>,
}

struct Macro<'a> {
    parameters: Option<Vec<Token<'a>>>,
    body: Vec<Token<'a>>,
}

impl<'a> Library<'a> {
    pub fn of(code: &[&'a str]) -> Self {
        let mut library = Self::default();
        let mut plain = Vec::new();
        for piece in code {
            let all: Vec<Token> = tokens(piece).collect();
            for line in all.split(|&token| token == Token::LINE_END) {
                match line {
                    [Token("#"), Token("define"), name, rest @ ..] => library.define(*name, rest),
                    [Token("#" | "%"), ..] => {}
                    _ => plain.extend(line),
                }
            }
        }
        let mut rest: &[Token] = &plain;
        while let [name, after @ ..] = rest {
            rest = after;
            if after.first().is_some_and(|next| next.is("(")) {
                rest = bracketed(after).1;
                if rest.first().is_some_and(|next| next.is("{")) {
                    let body;
                    (body, rest) = bracketed(rest);
                    if reads_input(body) {
                        library.readers.insert(name.0, body.to_vec());
                    }
                }
            }
        }
        library
    }

    fn define(&mut self, name: Token<'a>, rest: &[Token<'a>]) {
        let touches_name = |next: &Token| next.0.as_ptr() == name.0.as_bytes().as_ptr_range().end;
        let (parameters, body) = match rest {
            // `#define NUMBER 258` names a token, and the name is what the grammar knows.
            [number] if number.0.parse::<u32>().is_ok() => return,
            [open, ..] if open.is("(") && touches_name(open) => {
                let (list, body) = bracketed(rest);
                (Some(split(list, ",").concat()), body)
            }
            _ => (None, rest),
        };
        let body = body.to_vec();
        self.macros.insert(name.0, Macro { parameters, body });
    }

    /// An action with its macros written out; `None` if that is over the limit.
    pub fn expand(&self, action: &'a str) -> Option<Vec<Token<'a>>> {
        let mut code: Vec<Token> = tokens(action).collect();
        code.retain(|&token| token != Token::LINE_END);
        let mut index = 0;
        let mut work = code.len();
        while work <= limits::FLEX_ACTION {
            let Some((name, after)) = code[index..].split_first() else {
                return Some(code);
            };
            let is_called = after.first().is_some_and(|next| next.is("("));
            let found = self.macros.get(name.0);
            let Some(found) = found.filter(|found| is_called || found.parameters.is_none()) else {
                index += 1;
                continue;
            };
            let (arguments, rest) = match found.parameters {
                Some(_) => bracketed(after),
                None => (&[][..], after),
            };
            let arguments = split(arguments, ",");
            let written = found.body.iter().flat_map(|token| {
                let place = found
                    .parameters
                    .iter()
                    .flatten()
                    .position(|own| own == token);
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

pub(super) fn reads_input(code: &[Token]) -> bool {
    (code.windows(2)).any(|pair| matches!(pair, [Token("input" | "yyinput"), Token("(")]))
}
