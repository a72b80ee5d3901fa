//! Helpers for messages about names: the nearest one, a list of them, and enums that have them.

use smol_str::{SmolStr, StrExt, format_smolstr};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::lookalike::{self, APOSTROPHES, skeleton};

/// The length of the name that starts `text`: letters of any alphabet, digits and `signs`.
///
/// It may hold an apostrophe, as `ім'я` does. One between ASCII letters, or before `x'`, opens a quote.
pub fn name_length(text: &str, signs: &str) -> usize {
    let is_apostrophe = |at: usize, sign: char| {
        let (before, mut after) = (text[..at].chars().next_back(), text[at..].chars().skip(1));
        let (next, second) = (after.next(), after.next());
        let is_quote =
            sign == '\'' && (before.is_some_and(|it| it.is_ascii()) || second == Some(sign));
        APOSTROPHES.contains(&sign) && at > 0 && next.is_some_and(char::is_alphabetic) && !is_quote
    };
    let belongs = |&(at, it): &(usize, char)| {
        it.is_alphanumeric() || signs.contains(it) || is_combining_mark(it) || is_apostrophe(at, it)
    };
    let end = text.char_indices().find(|it| !belongs(it));
    end.map_or(text.len(), |(at, _)| at)
}

/// What is the same however a name is typed: with any apostrophe, and `ї` as one character or two.
pub fn key(name: &str, ignores_case: bool) -> SmolStr {
    let plain = |it| if APOSTROPHES.contains(&it) { '\'' } else { it };
    let key: SmolStr = match name.is_ascii() {
        true => name.into(),
        false => name.nfc().map(plain).collect(),
    };
    if ignores_case {
        key.to_lowercase_smolstr()
    } else {
        key
    }
}

/// What a rewrite's `$_name` is in the form with this number: `$_name#3`, and the program's `mark`.
pub fn fresh(name: &str, form: usize, mark: &str) -> SmolStr {
    format_smolstr!("{name}#{form}{mark}")
}

pub fn is_fresh(name: &str) -> bool {
    name.starts_with("$_") && name.contains('#')
}

/// The candidate that `name` is most likely a slip for, if any is close. One that looks the same
/// comes first.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let length = name.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    let allowed = (length.div_ceil(3)).clamp(1, 3);
    let is_sign = length == 1 && !name.starts_with(char::is_alphanumeric);
    let (look, folded) = (skeleton(name), skeleton(&name.to_lowercase()));
    let ranked = |other: &'a str| {
        if skeleton(other) == look {
            return Some((None, other));
        }
        let slips = strsim::osa_distance(&folded, &skeleton(&other.to_lowercase()));
        // Every letter is one slip away from every other, and so is every sign.
        let is_related = !is_sign && slips < length.max(other.chars().count());
        (slips <= allowed && is_related).then_some((Some(slips), other))
    };
    candidates
        .into_iter()
        .filter(|other| *other != name && other.chars().count().abs_diff(length) <= allowed)
        .filter_map(ranked)
        .min()
        .map(|(_, other)| other)
}

/// A hint that offers the nearest candidate.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let other = nearest(name, candidates)?;
    let difference = lookalike::difference(name, other);
    Some(format!("did you mean `{other}`?{difference}"))
}

/// A hint that offers the nearest of a few known names, or else all of them.
pub fn choices(name: &str, known: &[&str]) -> String {
    did_you_mean(name, known.iter().copied())
        .unwrap_or_else(|| format!("expected {}", one_of(known.iter().map(|name| quoted(name)))))
}

/// `a, b or c`
pub fn one_of(options: impl IntoIterator<Item = String>) -> String {
    let options: Vec<String> = options.into_iter().collect();
    match options.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "nothing".to_owned(),
    }
}

/// Whether `word` is one of `words`, which blanks part.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// `1 value`, `2 values`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A user's text in backquotes, on one line and of a length that a message can hold.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 40))
}

/// At most `most` characters of `text`, with control characters escaped.
pub fn shortened(text: &str, most: usize) -> String {
    let mut characters = text.chars();
    let mut shown = String::new();
    for character in characters.by_ref().take(most) {
        if character.is_control() {
            shown.extend(character.escape_debug());
        } else {
            shown.push(character);
        }
    }
    if characters.next().is_some() {
        shown.push('…');
    }
    shown
}

/// Declares an enum whose variants are written as strings in files and messages.
#[macro_export]
macro_rules! named_enum {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident as $what:literal {
            $($(#[$variant_attribute:meta])* $variant:ident = $spelling:literal,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant,)+
        }

        #[doc(hidden)]
        impl $name {
            pub const NAMES: &[&str] = &[$($spelling),+];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($spelling => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(name: &str) -> Result<Self, String> {
                use $crate::source::names::{choices, quoted};
                Self::named(name).ok_or_else(|| {
                    format!("unknown {} {}; {}", $what, quoted(name), choices(name, Self::NAMES))
                })
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let name = smol_str::SmolStr::deserialize(from)?;
                // A library writes a student's variant as it is declared: `Lex` or `LEX`.
                let known = Self::NAMES.iter().find(|known| name.eq_ignore_ascii_case(known));
                let name = known.copied().unwrap_or(&name);
                name.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub use named_enum;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearest_takes_slips_and_not_strangers() {
        let names = ["count", "total", "Sum"];
        assert_eq!(nearest("cuont", names), Some("count"));
        assert_eq!(nearest("SUM", names), Some("Sum"));
        assert_eq!(nearest("width", names), None);
        assert_eq!(nearest("m", ["n", "а"]), None);
        assert_eq!(nearest("N", ["m", "n"]), Some("n"));
    }

    #[test]
    fn nearest_prefers_what_looks_the_same() {
        assert_eq!(nearest("i", ["а", "I", "і"]), Some("і"));
        assert_eq!(nearest("cop", ["cap", "сор"]), Some("сор"));
        let hint = |name, other| did_you_mean(name, [other]).unwrap();
        assert!(hint("сума", "cума").contains("`c` is Latin, and the `с` here is Cyrillic"));
        assert!(hint("ім’я", "ім'я").contains("apostrophe"));
        assert!(hint("и\u{306}ти", "йти").contains("combining mark"));
        assert_eq!(hint("Сума", "сума"), "did you mean `сума`?");
    }

    #[test]
    fn an_apostrophe_is_in_a_name_unless_it_opens_a_quote() {
        let name = |text: &'static str| &text[..name_length(text, "_")];
        assert_eq!(name("ім'я_2:"), "ім'я_2");
        assert_eq!(name("l’an "), "l’an");
        assert_eq!(name("вираз'+'"), "вираз");
        assert_eq!(name("вираз'а'"), "вираз");
        assert_eq!(name("sum'plus'"), "sum");
    }
}
