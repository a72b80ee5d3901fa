//! Reads the C or C++ of a flex or bison file, far enough to tell how it steers. It is never run.
//!
//! Here are its tokens. `library` holds its macros and functions, and `flow` walks an action.

mod flow;
mod library;

pub(super) use flow::{Flow, Step};
pub(super) use library::Library;

/// A word, a literal with its quotes, a line end, or any other single character.
#[derive(Clone, Copy, PartialEq)]
pub struct Token<'a>(pub &'a str);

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
pub fn unescape(text: &str) -> Option<(char, usize)> {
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

pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens { rest: text }
}

pub struct Tokens<'a> {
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
pub fn literal_length(text: &str) -> usize {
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
pub fn bracketed<'t, 'a>(tokens: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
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
pub fn split<'t, 'a>(tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let mut depth = 0;
    let parts = tokens.split(|&token| {
        depth += nesting(token);
        depth == 0 && token.is(separator)
    });
    parts.collect()
}

/// The tokens up to the first `separator` that is outside all brackets.
fn before<'t, 'a>(tokens: &'t [Token<'a>], separator: &str) -> &'t [Token<'a>] {
    let mut depth = 0;
    let end = tokens.iter().position(|&token| {
        depth += nesting(token);
        depth <= 0 && token.is(separator)
    });
    &tokens[..end.unwrap_or(tokens.len())]
}

fn nesting(token: Token) -> i32 {
    match token.0 {
        "(" | "{" | "[" => 1,
        ")" | "}" | "]" => -1,
        _ => 0,
    }
}
