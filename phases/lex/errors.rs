//! Words the lexer's errors. Most are a character that only looks like the right one.

use base::source::names::quoted;
use base::source::{Diagnostic, lookalike};
use language::{Language, not_followed, unknown_action};
use tables::scanner::Outcome;

/// The kind of token that the language makes of a match, or its error. `None` skips the text.
#[inline]
pub(super) fn kind_of<'a>(
    outcome: &'a Outcome,
    text: &str,
    language: &'a Language,
) -> Option<Result<&'a str, Diagnostic>> {
    let (kind, error, doubt) = match outcome {
        Outcome::Rule(number) => {
            let rule = &language.lexicon.rules[*number];
            let error = rule.flex.as_ref().and_then(|flex| flex.error.as_deref());
            (&rule.kind, error, rule.doubt())
        }
        Outcome::Ran(_, effect) => (&effect.kind, effect.error.as_deref(), effect.doubt.as_ref()),
        failure => return Some(Err(of_failure(failure, text, language))),
    };
    if let Some(doubt) = doubt {
        return Some(Err(not_followed(doubt, &language.lex_file)));
    }
    let message = match error {
        Some("") if text.chars().count() == 1 => {
            return Some(Err(unknown_character(text, language)));
        }
        Some("") if text.is_empty() => "the text ends too early",
        Some("") => &format!("{} is no token", quoted(text)),
        Some(message) => message,
        None => match language.settings.errors.get(kind.as_ref()?) {
            Some(message) => message,
            None => return kind.as_deref().map(Ok),
        },
    };
    Some(Err(Diagnostic::new("bad-token", message)))
}

/// The error for a text that ends in this start state, if the settings have one.
pub(super) fn of_last_state(state: usize, language: &Language) -> Option<Diagnostic> {
    let name = &language.lexicon.states[state].name;
    let message = language.settings.errors.get(name).filter(|_| state != 0)?;
    Some(Diagnostic::new("bad-token", message))
}

/// The error for `text`, which the scanner could not take.
fn of_failure(outcome: &Outcome, text: &str, language: &Language) -> Diagnostic {
    match *outcome {
        Outcome::Rule(_) | Outcome::Ran(..) | Outcome::NoRule => unknown_character(text, language),
        Outcome::TooMuchBacktracking => {
            Diagnostic::new("limit", "the lexer is over its backtracking limit")
                .hint("something that opens here, such as a comment, may never be closed")
        }
        Outcome::NothingToPop => {
            let message = "`yy_pop_state` finds no start condition to go back to";
            Diagnostic::new("bad-token", message)
        }
        Outcome::Runaway(rule) => {
            let what = "a `.*` that runs on past a line on which its rule could end";
            let hint = "write `[^\\n]*` to stay on the line, `.*?` to stop at the first end, \
                or `(?s:.*)` to go on to the last";
            let doubt = unknown_action(what, language.lexicon.rules[rule].line);
            not_followed(&doubt, &language.lex_file).hint(hint)
        }
    }
}

fn unknown_character(lexeme: &str, language: &Language) -> Diagnostic {
    let character = lexeme.chars().next().unwrap_or_default();
    let (shown, code) = (quoted(lexeme), format!("U+{:04X}", u32::from(character)));
    let is_written = |text| (language.lexicon.rules.iter()).any(|it| it.pattern.contains(text));
    let is_past_range =
        "іїєґёўІЇЄҐЁЎ".contains(character) && ["а-я", "А-Я"].into_iter().any(is_written);
    if let Some(lookalike) = lookalike::find(character).filter(|_| !is_past_range) {
        let name = &lookalike.name;
        let message = match lookalike.meant {
            "" => format!("found {name} {code}"),
            meant => format!("found {name} {shown} ({code}), which only looks like `{meant}`"),
        };
        return Diagnostic::new("lookalike-character", message).hint(lookalike.hint());
    }
    let code = if character.is_ascii_graphic() {
        String::new()
    } else {
        format!(" ({code})")
    };
    let hint = match character {
        _ if is_past_range => Some(
            "the lex file's range `а-я` lacks this letter; add it there, or write `\\p{Cyrillic}`",
        ),
        'a'..='z' | 'A'..='Z' if ["а-я", "А-Я", "{Cyrillic}"].into_iter().any(is_written) => {
            Some("this is a Latin letter; check the keyboard layout")
        }
        '\u{300}'..='\u{36F}' => Some(
            "this mark is drawn as part of the letter before it; type that letter again as one \
            character, or save the text in Unicode's form NFC",
        ),
        '\u{400}'..='\u{4FF}' => Some("this is a Cyrillic letter; check the keyboard layout"),
        '\0' => Some("if the file is UTF-16, save it as UTF-8 or add `--encoding utf-16`"),
        _ => None,
    };
    Diagnostic::new(
        "unknown-character",
        format!("no token starts with {shown}{code}"),
    )
    .maybe_hint(hint.map(str::to_owned))
}
