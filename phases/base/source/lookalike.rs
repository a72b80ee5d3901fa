//! Characters that pass for ASCII: from another keyboard layout, or pasted from a document.

use super::{Diagnostic, Lines, Position};

/// What a character is called, and what its writer most likely meant.
pub struct Lookalike {
    pub name: String,
    pub meant: &'static str,
}

const CYRILLIC: &str = "асеіорхуѕјкАВСЕНІКМОРТХУ";
const LATIN: &str = "aceiopxysjkABCEHIKMOPTXY";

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
        'ο' => ("Greek letter", "o"),
        _ => {
            let index = CYRILLIC.chars().position(|letter| letter == character)?;
            ("Cyrillic letter", &LATIN[index..=index])
        }
    };
    let name = format!("the {name}");
    Some(Lookalike { name, meant })
}

/// Points out a pasted blank or quote on the line of a fault, for readers that would not name it.
pub fn noted(fault: Diagnostic, lines: &Lines) -> Diagnostic {
    let line = fault.line;
    let mut characters = lines.get(line).unwrap_or_default().chars().zip(1..);
    let pasted = characters.find_map(|(character, column)| {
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
            letter if LATIN.contains(letter) => format!("type the Latin letter `{letter}` instead"),
            sign => format!("type `{sign}` instead"),
        }
    }
}
