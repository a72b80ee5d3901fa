//! Finds each token in the source, even if a student's lexer gave it a wrong position or none.

use std::collections::HashMap;

use super::data::{Style, Token};
use super::text::Text;
use base::files;
use base::source::{Position, Source, limits};
use language::Language;
use pipeline::alignment::Alignment;
use pipeline::lex;

#[derive(Default)]
pub(super) struct Tokens {
    pub list: Vec<Token>,
    /// The line of each, by the source where that holds it.
    pub lines: Vec<Option<u32>>,
    /// Where they say that they are.
    pub stated: Places,
    /// Where they are in the source, or else say so.
    pub found: Places,
    /// How many the source does not hold.
    pub strays: usize,
    /// How many it holds in another place than they say.
    pub displaced: usize,
}

/// The token that starts at each position. None where several claim to.
#[derive(Default)]
pub(super) struct Places(HashMap<Position, Option<usize>>);

impl Places {
    pub fn at(&self, position: Position) -> Option<usize> {
        *self.0.get(&position)?
    }

    fn add(&mut self, position: Position, token: usize) {
        if position.is_known() {
            let entry = self.0.entry(position);
            entry.and_modify(|only| *only = None).or_insert(Some(token));
        }
    }
}

impl Tokens {
    pub fn new(
        tokens: &[files::Token],
        source: Option<(&Source, &Text)>,
        language: Option<&Language>,
    ) -> Self {
        let places = source.map(|(source, text)| locate(tokens, source, text, language));
        let is_fixed = HashMap::new();
        let (mut linked, mut styles) = (Self::default(), Styles { language, is_fixed });
        let known = |number: u32| Some(number).filter(|&number| number > 0);
        let line = |place: Position| known(source.map_or(place.line, |(_, it)| it.line_of(place)));
        for (index, token) in tokens.iter().enumerate() {
            let place = places.as_ref().and_then(|places| places[index]);
            let in_text = source.map(|(_, text)| text).zip(place);
            let stated = token.position();
            let moved = in_text.filter(|&(text, place)| text.character_at(stated) != Some(place));
            let found = moved.map_or(stated, |(text, place)| text.position(place));
            let shown = if stated.is_known() { stated } else { found };
            let start = in_text.map(|(text, place)| text.unit(place));
            linked.list.push(Token {
                kind: token.kind.clone(),
                text: token.text.clone(),
                line: line(shown),
                column: known(shown.column),
                start,
                end: start.map(|start| start + token.text.encode_utf16().count()),
                style: styles.of(token),
            });
            linked.lines.push(line(found));
            linked.strays += usize::from(source.is_some() && place.is_none());
            let is_off = shown.line != found.line || shown.column > 0 && shown != found;
            linked.displaced += usize::from(is_off);
            if !token.text.is_empty() {
                linked.stated.add(stated, index);
                linked.found.add(found, index);
            }
        }
        linked
    }
}

/// The character at which each token starts. A token that is not where it says takes the place of
/// our lexer's token, or else is sought after the token before it.
fn locate(
    tokens: &[files::Token],
    source: &Source,
    text: &Text,
    language: Option<&Language>,
) -> Vec<Option<usize>> {
    let stated = |token: &files::Token| {
        let place = text.character_at(token.position());
        place.filter(|&place| text.text[text.byte(place)..].starts_with(token.text()))
    };
    let mut places: Vec<_> = tokens.iter().map(stated).collect();
    if places.iter().all(Option::is_some) {
        return places;
    }
    if let Some(language) = language {
        let ours = lex(source, language).tokens;
        for (our, index) in Alignment::new(&texts(&ours), &texts(tokens)).pairs() {
            places[index] = stated(&ours[our]);
        }
    }
    let mut ceilings = vec![text.text.len(); tokens.len() + 1];
    for (index, place) in places.iter().enumerate().rev() {
        ceilings[index] = place.map_or(ceilings[index + 1], |place| text.byte(place));
    }
    let mut from = 0;
    for ((token, place), ceiling) in tokens.iter().zip(&mut places).zip(ceilings) {
        if place.is_none() {
            let reach = from + limits::TOKEN_SEARCH + token.text.len();
            let end = text.text.floor_char_boundary(reach.min(ceiling));
            let found = text
                .text
                .get(from..end)
                .and_then(|it| it.find(token.text()));
            *place = found.map(|offset| text.character_of_byte(from + offset));
        }
        from = place.map_or(from, |place| text.byte(place) + token.text.len());
    }
    places
}

pub(super) fn texts<'a>(tokens: impl IntoIterator<Item = &'a files::Token>) -> Vec<&'a str> {
    tokens.into_iter().map(files::Token::text).collect()
}

/// Guesses how a token is to be shown, in any language.
struct Styles<'a> {
    language: Option<&'a Language>,
    /// Whether each kind that was met has only a few spellings, as a keyword has.
    is_fixed: HashMap<&'a str, bool>,
}

impl<'a> Styles<'a> {
    fn of(&mut self, token: &'a files::Token) -> Style {
        let (kind, text) = (token.kind(), token.text());
        let unsigned = text.trim_start_matches(['.', '-', '~', '$', '%', '&']);
        let is_word = |character: char| character.is_alphabetic() || character == '_';
        if text.len() > 1 && text.starts_with(['"', '\'', '`', '«'])
            || text.len() > 2 && text.ends_with(['"', '\''])
        {
            Style::String
        } else if unsigned.starts_with(|first: char| first.is_ascii_digit()) {
            Style::Number
        } else if !text.contains(is_word) {
            Style::Symbol
        } else if self.language.is_some_and(|it| it.settings.is_name(kind)) {
            Style::Name
        } else if kind.to_lowercase().contains(&text.to_lowercase()) && text.len() > 1
            || self.is_fixed(kind)
        {
            Style::Keyword
        } else {
            Style::Name
        }
    }

    fn is_fixed(&mut self, kind: &'a str) -> bool {
        let language = self.language;
        let is_fixed = || language.is_some_and(|it| !it.spellings(kind).is_empty());
        *self.is_fixed.entry(kind).or_insert_with(is_fixed)
    }
}
