//! Characters that pass for ASCII: from another keyboard layout, or pasted from a document.

use unicode_normalization::char::compose;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Diagnostic, Lines, Position};

/// What a character is called, and what its writer most likely meant.
pub struct Lookalike {
    pub name: String,
    pub meant: &'static str,
}

const CYRILLIC: &str = "асеіорхуѕјкАВСЕНІКМОРТХУЅЈ";
const GREEK: &str = "οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
const LATIN: &str = "aceiopxysjkABCEHIKMOPTXYSJ";
const LATIN_OF_GREEK: &str = "oABEZHIKMNOPTYX";

/// What keyboards and editors give for the apostrophe in a word.
pub const APOSTROPHES: [char; 3] = ['\'', '’', 'ʼ'];

pub fn find(character: char) -> Option<Lookalike> {
    let (name, meant) = match character {
        '‘' | '’' | '‚' | '′' | '´' | 'ʼ' => ("typographic quote", "'"),
        '“' | '”' | '„' | '«' | '»' | '″' => ("typographic quote", "\""),
        '–' => ("en dash", "-"),
        '—' | '―' => ("em dash", "-"),
        '‐' | '‑' | '‒' => ("typographic hyphen", "-"),
        '−' => ("typographic minus sign", "-"),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("no-break space", " "),
        '\u{2002}'..='\u{200A}' | '\u{3000}' => ("typographic space", " "),
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => ("invisible mark", ""),
        '×' | '·' | '∗' => ("multiplication sign", "*"),
        '÷' => ("division sign", "/"),
        '≤' => ("mathematical sign", "<="),
        '≥' => ("mathematical sign", ">="),
        '≠' => ("mathematical sign", "<>"),
        '…' => ("ellipsis", ".."),
        '\u{37E}' => ("Greek question mark", ";"),
        _ => {
            let (alphabet, meant) = latin_twin(character)?;
            let name = format!("the {alphabet} letter");
            return Some(Lookalike { name, meant });
        }
    };
    let name = format!("the {name}");
    Some(Lookalike { name, meant })
}

/// The alphabet of a letter that looks like a Latin one, and that one.
fn latin_twin(letter: char) -> Option<(&'static str, &'static str)> {
    let alphabets = [
        ("Cyrillic", CYRILLIC, LATIN),
        ("Greek", GREEK, LATIN_OF_GREEK),
    ];
    alphabets.into_iter().find_map(|(alphabet, own, latin)| {
        let index = own.chars().position(|other| other == letter)?;
        Some((alphabet, &latin[index..=index]))
    })
}

/// What names that look the same have in common.
pub fn skeleton(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let latin = |it| latin_twin(it).and_then(|(_, twin)| twin.chars().next());
    let plain = super::names::key(name, false);
    plain
        .nfd()
        .map(|it| latin(it).unwrap_or(it))
        .nfc()
        .collect()
}

/// A sentence, after a blank, on a difference between two names that the eye misses; or nothing.
pub fn difference(found: &str, meant: &str) -> String {
    if is_nfc(found) != is_nfc(meant) {
        return " One of them has a letter and a combining mark for one character".to_owned();
    }
    let alphabet = |letter| latin_twin(letter).map_or("Latin", |(alphabet, _)| alphabet);
    let folded = |text: &str| text.to_lowercase();
    let unseen = found.nfd().zip(meant.nfd()).find(|(one, other)| {
        let [one, other] = [one, other].map(char::to_string);
        let is_twin = skeleton(&one) == skeleton(&other)
            || skeleton(&folded(&one)) == skeleton(&folded(&other));
        is_twin && folded(&one) != folded(&other)
    });
    match unseen {
        Some((here, there)) if APOSTROPHES.contains(&here) => {
            format!(" Its apostrophe is `{there}`, and the one here is `{here}`")
        }
        Some((here, there)) => format!(
            " The alphabets differ: its `{there}` is {}, and the `{here}` here is {}",
            alphabet(there),
            alphabet(here)
        ),
        None => String::new(),
    }
}

/// The first letter of `text` that is written as two characters, though it has one of its own.
pub fn decomposed_letter(text: &str) -> Option<char> {
    let mut pairs = text.chars().zip(text.chars().skip(1));
    pairs.find_map(|(letter, mark)| compose(letter, mark))
}

/// Points out a pasted blank or quote on the line of a fault, for readers that would not name it.
pub fn noted(fault: Diagnostic, lines: &Lines) -> Diagnostic {
    let line = fault.line;
    let text = lines.get(line).unwrap_or_default();
    let pasted = text
        .char_indices()
        .zip(1..)
        .find_map(|((at, character), column)| {
            if APOSTROPHES.contains(&character) && text[..at].ends_with(char::is_alphabetic) {
                return None;
            }
            let found = find(character).filter(|it| ["", " ", "'", "\""].contains(&it.meant))?;
            Some((Position::new(line, column), found))
        });
    match pasted {
        Some((place, found)) => fault.note_at(place, format!("{}: {}", found.name, found.hint())),
        None => fault,
    }
}

impl Lookalike {
    pub fn hint(&self) -> String {
        match self.meant {
            "" => "delete it".to_owned(),
            " " => "type an ordinary space ` ` instead".to_owned(),
            letter if letter.starts_with(char::is_alphabetic) => {
                format!("type the Latin letter `{letter}` instead")
            }
            sign => format!("type `{sign}` instead"),
        }
    }
}
