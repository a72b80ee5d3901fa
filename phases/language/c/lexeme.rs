//! Joins the tokens that serve to find the end of an action into those of C's own grammar.

use super::tokens;
use super::tree::Name;

/// Longest first. `>>` stays two, since it may close two templates.
const OPERATORS: &str =
    "... <<= >>= -> ++ -- << <= >= == != && || += -= *= /= %= &= |= ^= :: ## <% %>";

#[derive(Clone, Default)]
pub(super) struct Lexeme {
    pub text: Name,
    pub line: u32,
    pub follows_space: bool,
    /// It names a macro inside that macro's own expansion, so it stays as it is.
    pub is_final: bool,
    /// The macro whose whole body it was.
    pub alias: Option<Name>,
}

impl Lexeme {
    pub fn with_text(&self, text: impl Into<Name>) -> Self {
        Self {
            text: text.into(),
            line: self.line,
            ..Self::default()
        }
    }
}

/// The lexemes of `text`, which starts on `line`, with its line ends.
pub(super) fn lexemes(mut line: u32, text: &str) -> Vec<Lexeme> {
    let (mut all, mut tokens) = (Vec::new(), tokens(text));
    let mut previous = 0..0;
    while let Some(token) = tokens.next() {
        let start = text.len() - tokens.rest.len() - token.len();
        let rest = &text[start..];
        let length = joined_length(rest).unwrap_or(token.len());
        tokens.rest = &rest[length..];
        line += text[previous.start..start].matches('\n').count() as u32;
        // Flex allows `%{` and `%}` around an action.
        if !rest.starts_with("%{") && !rest.starts_with("%}") && token != "\x0c" {
            all.push(Lexeme {
                text: match &rest[..length] {
                    "<%" => "{".into(),
                    "%>" => "}".into(),
                    text => text.into(),
                },
                line,
                follows_space: start > previous.end,
                ..Lexeme::default()
            });
        }
        previous = start..start + length;
    }
    all
}

/// The length of the operator, the number or the `$<type>1` that starts `text`.
fn joined_length(text: &str) -> Option<usize> {
    let rest = match text.as_bytes()[0] {
        b'0'..=b'9' => text.trim_start_matches(|it| is_in_word(it) || it == '.'),
        b'$' | b'@' => {
            let mut rest = &text[1..];
            if let Some(tagged) = rest.strip_prefix('<') {
                let is_in_tag = |it| is_in_word(it) || ":* ".contains(it);
                rest = tagged.trim_start_matches(is_in_tag).strip_prefix('>')?;
            }
            (rest.strip_prefix('$')).unwrap_or(rest.trim_start_matches(is_in_word))
        }
        first if first.is_ascii_punctuation() => {
            (OPERATORS.split(' ')).find_map(|operator| text.strip_prefix(operator))?
        }
        _ => return None,
    };
    Some(text.len() - rest.len())
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether `text` is a name or a keyword.
pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || "_$@".contains(first))
}
