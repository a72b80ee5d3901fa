//! Puts the lines of precedence that end with `%above` or `%like` in their places.

use super::parser::{Level, Place};
use super::scanner::Lexeme;
use base::source::Diagnostic;
use base::source::names::{did_you_mean, quoted};

/// The levels, loosest first. `name` tells which token a lexeme is.
pub(super) fn in_order<'a>(
    lines: &[Level<'a>],
    name: impl Fn(Lexeme) -> String,
) -> Result<Vec<Level<'a>>, Diagnostic> {
    let mut levels = Vec::from_iter(lines.iter().filter(|it| it.place.is_none()).cloned());
    let mut waiting = Vec::from_iter(lines.iter().filter_map(|it| Some((it, it.place?))));
    // A line may name a token of a later line.
    while let Some(&(_, first)) = waiting.first() {
        let is_ready = |(number, (_, place)): (usize, &(_, Place))| {
            let wanted = name(place.token);
            let holds = |level: &Level| level.tokens.iter().any(|&it| name(it) == wanted);
            Some((number, levels.iter().position(holds)?))
        };
        let Some((number, index)) = waiting.iter().enumerate().find_map(is_ready) else {
            let token = first.token;
            let message = format!("{} has no precedence to go by", quoted(&name(token)));
            let known = Vec::from_iter(levels.iter().flat_map(|it| &it.tokens).map(|&it| name(it)));
            let hint = did_you_mean(&name(token), known.iter().map(String::as_str));
            let otherwise = "name a token of a `%left`, `%right` or `%nonassoc` that has its place";
            return Err(token
                .fault(message)
                .hint(hint.as_deref().unwrap_or(otherwise)));
        };
        let (line, Place { joins, token }) = waiting.remove(number);
        if !joins {
            levels.insert(index + 1, line.clone());
        } else if levels[index].associativity == line.associativity {
            levels[index].tokens.extend(&line.tokens);
        } else {
            let message = format!("the level of {} groups otherwise", quoted(&name(token)));
            let hint = "start this line as that level's starts, or make a new level with `%above`";
            return Err(token.fault(message).hint(hint));
        }
    }
    Ok(levels)
}
