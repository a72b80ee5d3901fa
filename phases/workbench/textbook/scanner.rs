//! Splits a line of a textbook grammar into names, quoted terminals, signs and bars.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span, limits, lookalike};

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    /// Without its quotes or angles, and with `'` for every prime.
    pub text: String,
    pub span: Span,
    /// Whether no blank stands before it.
    pub touches: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A bare word, which may yet turn out to be several symbols.
    Name,
    /// `<two words>`
    Angled,
    /// With the straight form of its quotes.
    Quoted(char),
    Sign,
    /// `|`
    Bar,
    /// A sign that the notation has turned out to give a meaning.
    Operator,
    /// The name of the rule that stands for an operator.
    Made,
}

pub(super) const ELLIPSIS: &str = "...";
const PRIMES: [char; 5] = ['\'', '’', '′', 'ʼ', '´'];
/// Editors curl quotes either way, so any of a family closes any other.
const QUOTES: [&str; 2] = ["'‘’‚′", "\"“”„"];
const LONE_SIGNS: &str = "()[]{},;";

/// The text as it would be typed, where it was pasted from a document or a PDF.
pub fn retyped(text: &str) -> String {
    let mut typed = String::new();
    for character in text.nfc() {
        let meant = lookalike::find(character).map(|found| found.meant);
        match character {
            // The private characters are those of Word's fonts Symbol and Wingdings.
            'ϵ' | 'ɛ' | '\u{F065}' => typed.push('ε'),
            '\u{F0AE}' | '\u{F0E0}' => typed.push('→'),
            '∣' | '│' | '｜' => typed.push('|'),
            '∗' => typed.push('*'),
            '∷' => typed.push_str("::"),
            '″' => typed.push_str("′′"),
            '…' | '⋯' => typed.push_str(ELLIPSIS),
            // Ligatures, and the letters of formulas.
            'ﬀ'..='ﬆ' | '𝐀'..='𝟿' | 'ℎ' => typed.extend(character.nfkc()),
            _ => match meant {
                Some(plain @ ("" | " " | "-")) => typed.push_str(plain),
                _ => typed.push(character),
            },
        }
    }
    typed.replace(". . .", ELLIPSIS)
}

/// `line` is [`retyped`]. `<x>` is a name only with `has_angles`, and `if-stmt` only as a head.
pub fn scan(
    line: &str,
    mut start: Position,
    has_angles: bool,
    is_head: &dyn Fn(&str) -> bool,
) -> Result<Vec<Lexeme>, Diagnostic> {
    let scanner = Scanner {
        has_angles,
        is_head,
    };
    let (mut lexemes, mut rest) = (Vec::new(), line);
    while !rest.trim_start().is_empty() {
        let (blanks, here) = rest.split_at(rest.len() - rest.trim_start().len());
        start = start.after(blanks);
        let (kind, text, after) = scanner.next(here).map_err(|fault| fault.at(start))?;
        let typed = &here[..here.len() - after.len()];
        let lexeme = Lexeme {
            kind,
            text,
            span: Span::of(start, typed),
            touches: blanks.is_empty() && !lexemes.is_empty(),
        };
        lexemes.push(lexeme.checked()?);
        (start, rest) = (start.after(typed), after);
    }
    Ok(lexemes)
}

/// A lexeme's kind and text, and what follows it.
type Scanned<'a> = (Kind, String, &'a str);

struct Scanner<'a> {
    has_angles: bool,
    is_head: &'a dyn Fn(&str) -> bool,
}

impl Scanner<'_> {
    fn next<'a>(&self, text: &'a str) -> Result<Scanned<'a>, Diagnostic> {
        let cut = |kind, length| Ok((kind, text[..length].to_owned(), &text[length..]));
        if let Some(name) = self.angled(text).or_else(|| self.word(text)) {
            return Ok(name);
        }
        if let Some(family) = QUOTES.iter().find(|it| text.starts_with(among(it))) {
            return in_quotes(text, family);
        }
        match text.as_bytes() {
            [b'|', b'|', ..] => cut(Kind::Sign, 2),
            [b'|', ..] => cut(Kind::Bar, 1),
            _ if text.starts_with(among(LONE_SIGNS)) => cut(Kind::Sign, 1),
            _ if text.starts_with(ELLIPSIS) => cut(Kind::Sign, ELLIPSIS.len()),
            _ if text.strip_prefix('%').map(word) == Some("empty") => cut(Kind::Name, 6),
            _ => {
                let mut places = text.char_indices().skip(1).map(|(at, _)| at);
                let end = places.find(|&at| !self.goes_on_with_sign(&text[at..]));
                cut(Kind::Sign, end.unwrap_or(text.len()))
            }
        }
    }

    fn goes_on_with_sign(&self, text: &str) -> bool {
        let is_other = |it: char| {
            let is_among = |signs: &&str| signs.contains(it);
            it.is_whitespace()
                || is_letter(it)
                || [LONE_SIGNS, "|"].iter().chain(&QUOTES).any(is_among)
        };
        !text.starts_with(is_other) && !text.starts_with(ELLIPSIS) && self.angled(text).is_none()
    }

    fn word<'a>(&self, text: &'a str) -> Option<Scanned<'a>> {
        let name = |end: usize| (Kind::Name, text[..end].replace(PRIMES, "'"), &text[end..]);
        let ends = word_ends(text);
        let mut joined = ends.iter().skip(1).rev().map(|&end| name(end));
        (joined.find(|(_, name, _)| (self.is_head)(name))).or(ends.first().copied().map(name))
    }

    /// In `a < b > c` the angles are signs, and in `<a>'+'` the quote is no prime.
    fn angled<'a>(&self, text: &'a str) -> Option<Scanned<'a>> {
        let (kind, name, rest) = angled(text).filter(|_| self.has_angles)?;
        let primed = with_primes((kind, name.clone(), rest));
        if (self.is_head)(&primed.1) {
            return Some(primed);
        }
        let typed = &text[..text.len() - rest.len()];
        let is_tight = |it: &str| it.starts_with(is_letter) && !it.ends_with(" >");
        let is_name = (self.is_head)(&name) || typed.strip_prefix('<').is_none_or(is_tight);
        is_name.then_some((kind, name, rest))
    }
}

/// The name that starts `text`, where a head is due.
pub(super) fn head(text: &str) -> Option<Scanned<'_>> {
    if let Some(name) = angled(text) {
        return Some(with_primes(name));
    }
    let (name, rest) = text.split_at(*word_ends(text).last()?);
    Some((Kind::Name, name.replace(PRIMES, "'"), rest))
}

/// The length of the word or the quotation that starts `text`. Neither can hold a comment.
pub(super) fn word_or_quotation(text: &str) -> Option<usize> {
    let Some(family) = QUOTES.iter().find(|it| text.starts_with(among(it))) else {
        return Some(word(text).len()).filter(|&length| length > 0);
    };
    let (_, content, rest) = in_quotes(text, family).ok()?;
    (!content.contains('\n')).then_some(text.len() - rest.len())
}

fn angled(text: &str) -> Option<Scanned<'_>> {
    const OPENING: &str = "<⟨〈‹";
    const CLOSING: &str = ">⟩〉›";
    let inside = text.strip_prefix(among(OPENING))?;
    let end =
        inside.find(|it| OPENING.contains(it) || CLOSING.contains(it) || "|\"".contains(it))?;
    let rest = inside[end..].strip_prefix(among(CLOSING))?;
    let name = Vec::from_iter(inside[..end].split_whitespace()).join(" ");
    (name.contains(is_letter)).then(|| (Kind::Angled, name.replace(PRIMES, "'"), rest))
}

fn with_primes((kind, name, rest): Scanned) -> Scanned {
    let after = rest.trim_start_matches(PRIMES);
    let primes = rest[..rest.len() - after.len()].replace(PRIMES, "'");
    (kind, name + &primes, after)
}

/// The letters, digits and primes that start `text`.
fn word(text: &str) -> &str {
    let rest = text.trim_start_matches(|it| is_letter(it) || PRIMES.contains(&it));
    match text.starts_with(is_letter) {
        true => &text[..text.len() - rest.len()],
        false => "",
    }
}

/// Where each word of `if-then-else` ends.
fn word_ends(text: &str) -> Vec<usize> {
    let (mut ends, mut start) = (Vec::new(), 0);
    while let length @ 1.. = word(&text[start..]).len() {
        ends.push(start + length);
        if !text[start + length..].starts_with('-') || start > limits::TEXTBOOK_NAME {
            break;
        }
        start += length + 1;
    }
    ends
}

/// A quote stands for itself in `'''` and `'\''`, and where it is doubled at either end: `""""`.
fn in_quotes<'a>(text: &'a str, family: &str) -> Result<Scanned<'a>, Diagnostic> {
    let quote = if family.contains('"') { '"' } else { '\'' };
    let (one, two, three) = (quote.to_string(), [quote; 2], [quote; 3]);
    let (two, three) = (String::from_iter(two), String::from_iter(three));
    let inside = text.strip_prefix(among(family)).unwrap_or(text);
    let lone = [three.clone(), two.clone(), format!("\\{two}")];
    if let Some(rest) = lone.iter().find_map(|form| inside.strip_prefix(form)) {
        return Ok((Kind::Quoted(quote), one, rest));
    }
    let Some((content, rest)) = inside.split_once(among(family)) else {
        let hint = "close it on this line. A prime touches its name, and a quote that is a \
            terminal stands in quotes of the other kind";
        return Err(Diagnostic::new("bad-grammar", "this quote is not closed").hint(hint));
    };
    Ok(match rest.strip_prefix(&two) {
        Some(rest) => (Kind::Quoted(quote), format!("{content}{quote}"), rest),
        None => (Kind::Quoted(quote), content.to_owned(), rest),
    })
}

fn is_letter(it: char) -> bool {
    (it.is_alphanumeric() || it == '_' || is_combining_mark(it)) && !PRIMES.contains(&it)
}

fn among(characters: &str) -> impl Fn(char) -> bool {
    move |it| characters.contains(it)
}

impl Lexeme {
    pub fn is_sign(&self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    /// Whether it is a bare sign of one character, which is among `signs`.
    pub(super) fn is_one_of(&self, signs: &str) -> bool {
        let is_bare = matches!(self.kind, Kind::Sign | Kind::Operator);
        is_bare && self.text.len() == 1 && signs.contains(&self.text)
    }

    /// The lexemes that its text is cut into, by the length of the first piece of each rest.
    pub(super) fn pieces(&self, first_length: impl Fn(&str) -> usize) -> Vec<Self> {
        let (mut pieces, mut rest, mut start) = (Vec::new(), &*self.text, self.span.start);
        while !rest.is_empty() {
            let (text, after) = rest.split_at(first_length(rest));
            pieces.push(Self {
                kind: self.kind,
                text: text.to_owned(),
                span: Span::of(start, text),
                touches: self.touches || !pieces.is_empty(),
            });
            (rest, start) = (after, start.after(text));
        }
        pieces
    }

    /// An error whose message goes on from the lexeme's text.
    pub(super) fn fault(&self, message: &str) -> Diagnostic {
        let message = format!("{} {message}", quoted(&self.text));
        Diagnostic::new("bad-grammar", message).at(self.span)
    }

    pub(super) fn checked(self) -> Result<Self, Diagnostic> {
        let limit = limits::TEXTBOOK_NAME;
        if self.text.chars().count() > limit {
            return Err(limits::exceeded("this symbol", limit, "characters").at(self.span));
        }
        match self.text.contains(|it: char| it.is_control() && it != '\t') {
            true => Err(self.fault("holds a control character")),
            false => Ok(self),
        }
    }
}
