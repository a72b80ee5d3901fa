//! Tells the control character `^M` from the `^` of a pointer, by the tokens before it.

use base::files::Token;
use base::source::Diagnostic;
use lex::{Scan, Scanned};

#[derive(Default)]
pub(super) struct Context {
    section: Section,
    previous: Previous,
    /// In parentheses, `var` and `const` start parameters and no section.
    open_parentheses: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Types,
    Values,
    Statements,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Previous {
    /// It may end a pointer, or else it is the `:` before a type.
    NameOrColon,
    Of,
    #[default]
    Other,
}

impl Context {
    /// Makes one string of `'a'^M^J`, if `token` starts one. It must see every token.
    pub fn join(&mut self, mut token: Token, input: &mut Scan) -> Scanned {
        if token.kind == "Caret" && self.expects_value() && starts_with_letter(input.rest()) {
            token = joined(&token, &input.rest()[..1]);
            input.pass_over(1);
        }
        if token.kind == "StringConst" && input.rest().starts_with(['^', '#', '\'']) {
            token = joined(&token, &rest_of_string(input)?);
        }
        self.follow(token.kind());
        Ok(token)
    }

    fn expects_value(&self) -> bool {
        match self.previous {
            Previous::NameOrColon => false,
            Previous::Of => self.section == Section::Statements,
            Previous::Other => self.section != Section::Types,
        }
    }

    fn follow(&mut self, kind: &str) {
        match kind {
            "LParen" => self.open_parentheses += 1,
            "RParen" => self.open_parentheses = self.open_parentheses.saturating_sub(1),
            "Type" => self.section = Section::Types,
            "Const" | "Var" if self.open_parentheses == 0 => self.section = Section::Values,
            "Begin" | "Initialization" => self.section = Section::Statements,
            _ => {}
        }
        self.previous = match kind {
            "Ident" | "Forward" | "Out" | "Modifier" | "Nil" | "RParen" | "RBracket" | "Caret"
            | "Colon" | "Unit" | "Interface" | "Implementation" => Previous::NameOrColon,
            "Of" => Previous::Of,
            _ => Previous::Other,
        };
    }
}

/// The control characters and the quoted pieces that come next.
fn rest_of_string(input: &mut Scan) -> Result<String, Box<Diagnostic>> {
    let mut text = String::new();
    loop {
        let rest = input.rest();
        if rest.strip_prefix('^').is_some_and(starts_with_letter) {
            text += &rest[..2];
            input.pass_over(2);
        } else if rest.starts_with(['#', '\''])
            && let Some(piece) = input.next()
        {
            text += piece?.text();
        } else {
            return Ok(text);
        }
    }
}

/// One letter, or a sign such as the `[` of `^[`, but not the start of a longer name.
fn starts_with_letter(text: &str) -> bool {
    match text.as_bytes() {
        [first, second, ..] if first.is_ascii_alphabetic() => !second.is_ascii_alphanumeric(),
        [first, ..] => matches!(first, b'?'..=b'_' | b'a'..=b'z'),
        [] => false,
    }
}

fn joined(first: &Token, rest: &str) -> Token {
    let text = [first.text(), rest].concat();
    Token::new("StringConst", text.as_str(), first.position())
}
