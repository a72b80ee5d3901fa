//! Reads a file of answers, line by line: `FIRST(E) = { (, id }`, `M[E, id] = T E'`, or a grid.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{self, Grid};
use super::names::{Fault, Names, Read, word};
use super::{Claim, Kind, Member, Place, cell};
use crate::Workbench;
use crate::spellings::{Aliases, plain};
use base::source::names::{did_you_mean, quoted};
use base::source::{Cursor, Diagnostic, Error, Lines, Source, Span, lookalike};

const FORMS: &str = "an entry is `FIRST(E) = { a, b }`, `FOLLOW(E) = { a, $ }`, `M[E, a] = E -> a B`,\n\
    or a row of a grid with tabs or `|` between its cells, under a row of terminals;\n\
    a comment starts with `#`";

#[derive(Default)]
pub(super) struct Answers {
    pub entries: BTreeMap<Place, Entry>,
    /// The lines above the first entry that are none.
    pub titles: Vec<u32>,
}

pub(super) struct Entry {
    pub line: u32,
    pub claims: BTreeSet<Claim>,
}

/// A place, and the text that is given for it.
pub(super) type Typed<'t> = (Place, &'t str);

impl Answers {
    pub fn read(file: &Source, workbench: &Workbench, aliases: Aliases) -> Result<Self, Error> {
        let (text, mut answers) = (plain(file.text()), Self::default());
        let fault = match answers.fill(&text, &Names::new(workbench, aliases)) {
            Ok(()) if !answers.entries.is_empty() => return Ok(answers),
            Ok(()) => {
                let message = format!("`{}` has no entry to check", file.name);
                Diagnostic::new("no-answers", message)
                    .on_line(1)
                    .hint(FORMS)
            }
            Err(Fault(part, fault)) => {
                let start =
                    Cursor::new(&text).advance_to(part.as_ptr().addr() - text.as_ptr().addr());
                lookalike::noted(fault.at(Span::of(start, part)), &Lines::new(file.text()))
            }
        };
        Err(Error::within(file, vec![file.blame_damage(fault)]))
    }

    fn fill<'t>(&mut self, text: &'t str, names: &Names) -> Result<(), Fault<'t>> {
        let typed = self.split(text, names)?;
        let cells = typed
            .iter()
            .filter(|(_, (place, _))| place.kind == Kind::Ll1);
        let is_numbered = cell::are_numbers(cells.map(|&(_, cell)| cell), names);
        for (line, (place, text)) in typed {
            let claims: BTreeSet<Claim> = match place.column {
                None => set(text, names)?.into_iter().map(|it| (it, None)).collect(),
                Some(column) => {
                    let productions = cell::read(text, place.rule, is_numbered, names)?;
                    productions
                        .into_iter()
                        .map(|it| (column, Some(it)))
                        .collect()
                }
            };
            let entry = self.entries.entry(place).or_insert_with(|| Entry {
                line,
                claims: claims.clone(),
            });
            // A cell with a conflict may take a line for each of its productions.
            if place.column.is_none() && entry.claims != claims {
                let message = format!("line {} gives this set other members", entry.line);
                return Err(Fault::new(
                    text,
                    message,
                    "keep one of the two, and put `#` before the other",
                ));
            }
            entry.claims.extend(claims);
        }
        Ok(())
    }

    /// The text of each entry, with its line.
    fn split<'t>(
        &mut self,
        text: &'t str,
        names: &Names,
    ) -> Result<Vec<(u32, Typed<'t>)>, Fault<'t>> {
        let lines = Vec::from_iter(
            (1..)
                .zip(text.lines())
                .filter(|(_, line)| !is_comment(line)),
        );
        let (mut typed, mut grid) = (Vec::new(), None::<Grid>);
        for (index, &(number, line)) in lines.iter().enumerate() {
            if grid::is_ruler(line) {
                continue;
            }
            let below = lines[index + 1..].iter().map(|&(_, line)| line);
            let mut found = Vec::new();
            if opening(unnumbered(line)).is_some() {
                (found, grid) = (equations(unnumbered(line), names)?, None);
            } else if let Some(grid) = grid.as_ref().filter(|grid| grid.has_row(line, names)) {
                found = grid.row(line, names)?;
            } else if let Some(new) = Grid::headed_by(line, below, names)? {
                grid = Some(new);
            } else if typed.is_empty() && is_title(line) {
                self.titles.push(number);
            } else {
                let line = line.trim();
                let meant = did_you_mean(word(line), ["FIRST", "FOLLOW"])
                    .filter(|_| keyword(line).is_none());
                return Err(Fault::new(
                    line,
                    "this line is no entry",
                    meant.unwrap_or(FORMS.to_owned()),
                ));
            }
            typed.extend(found.into_iter().map(|entry| (number, entry)));
        }
        Ok(typed)
    }
}

/// So are a blank line, and Markdown's fences and comments. A `#` between tabs heads a column.
fn is_comment(line: &str) -> bool {
    let starts = |sign| line.trim_start().starts_with(sign);
    line.trim().is_empty()
        || ["#", "//", "<!--", "```"].into_iter().any(starts) && !line.starts_with("\t#\t")
}

/// A mistyped first entry must not pass for a title.
fn is_title(line: &str) -> bool {
    let is_misspelt = did_you_mean(word(line.trim()), ["FIRST", "FOLLOW"]).is_some();
    let packed = line.replace(char::is_whitespace, "");
    let has_head = is_misspelt && packed.contains("):");
    !has_head
        && ![")=", "]=", "={", "){"]
            .iter()
            .any(|sign| packed.contains(sign))
}

/// Without the `1.`, `(1)` or `-` of a list.
fn unnumbered(line: &str) -> &str {
    line.trim_start_matches(|it: char| {
        it.is_whitespace() || it.is_ascii_digit() || "().-*•".contains(it)
    })
}

/// The kind that the first word of `text` names, and the text after that word.
fn keyword(text: &str) -> Option<(Kind, &str)> {
    let (word, rest) = text.split_at(
        text.find(|it: char| !it.is_alphabetic())
            .unwrap_or(text.len()),
    );
    match &*word.to_uppercase() {
        "FIRST" => Some((Kind::First, rest)),
        "FOLLOW" => Some((Kind::Follow, rest)),
        // The second is Cyrillic.
        "M" | "М" | "TABLE" => Some((Kind::Ll1, rest)),
        _ => None,
    }
}

/// The kind of the entry that begins `text`, as `FIRST(` or `M[` does, and the text after that.
fn opening(text: &str) -> Option<(Kind, &str)> {
    let (kind, rest) = keyword(text)?;
    let is_filling = |it: char| it.is_whitespace() && it != '\t' || "_1₁".contains(it);
    let inside = rest
        .trim_start_matches(is_filling)
        .strip_prefix(['(', '['])?;
    inside.contains(['=', ':']).then_some((kind, inside))
}

/// `FIRST(E) = FIRST(T) = { a }`, after which the line may have more sets.
fn equations<'t>(mut line: &'t str, names: &Names) -> Result<Vec<Typed<'t>>, Fault<'t>> {
    let (mut typed, mut chain) = (Vec::new(), Vec::new());
    while let Some((kind, inside)) = opening(line) {
        let (place, rest) = head(kind, inside, names)?;
        chain.push(place);
        let is_set = |at: usize| opening(&rest[at..]).is_some_and(|(kind, _)| kind != Kind::Ll1);
        let next = rest
            .match_indices(['F', 'f'])
            .map(|(at, _)| at)
            .find(|&at| is_set(at));
        let end = if opening(rest).is_some() {
            Some(0)
        } else {
            next
        };
        let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
        if end != Some(0) {
            typed.extend(chain.drain(..).map(|place| (place, text.trim_end())));
        }
        line = after;
    }
    Ok(typed)
}

/// `E) =` or `E, id] =`
fn head<'t>(kind: Kind, text: &'t str, names: &Names) -> Read<'t, Place> {
    let sign = |text: &'t str, signs: &[&str]| {
        let rest = signs.iter().find_map(|sign| text.strip_prefix(sign));
        let message = format!("expected {}", quoted(signs[0]));
        rest.map(str::trim_start)
            .ok_or_else(|| Fault::new(word(text), message, FORMS))
    };
    let (rule, rest) = names.rule(text)?;
    let (place, rest) = match kind {
        Kind::Ll1 => {
            let (column, rest) = names.member(sign(rest, &[",", ";", "]["])?)?;
            (Place::cell(rule, column), sign(rest, &["]", ")"])?)
        }
        _ => (Place::set(kind, rule), sign(rest, &[")", "]"])?),
    };
    // In `FIRST(E) := { a }` the two signs are one, but not in `FIRST(E): = a`.
    Ok((place, sign(rest, &["=", ":=", ":"])?))
}

/// Braces around the members are the set's own, even where braces are terminals.
fn set<'t>(text: &'t str, names: &Names) -> Result<Vec<Member>, Fault<'t>> {
    if keyword(text).is_some() && text.ends_with(')') && names.member(text).is_err() {
        return Err(Fault::new(
            text,
            "this chain gives no members",
            "end it with `= { … }`",
        ));
    }
    let closed = text.trim_end_matches([',', ';', '.']).trim_end();
    match closed.strip_prefix('{').map(|open| open.strip_suffix('}')) {
        Some(Some(inside)) => {
            members(inside, names).or_else(|fault| members(text, names).or(Err(fault)))
        }
        Some(None) if !names.is_terminal("{") => {
            let hint =
                "a set ends with `}` on the same line, and nothing but another set follows it";
            Err(Fault::new(
                text,
                "expected `}` at the end of this set",
                hint,
            ))
        }
        _ => members(text, names),
    }
}

fn members<'t>(text: &'t str, names: &Names) -> Result<Vec<Member>, Fault<'t>> {
    let (mut members, mut rest) = (Vec::new(), text.trim());
    if ["∅", "Ø", "ø"].contains(&rest) && !names.is_terminal(rest) {
        return Ok(members);
    }
    let separators: &[char] = if names.is_terminal(";") {
        &[',']
    } else {
        &[',', ';']
    };
    while !rest.is_empty() {
        let (member, after) = names.member(rest)?;
        members.push(member);
        rest = after.strip_prefix(separators).unwrap_or(after).trim_start();
    }
    Ok(members)
}
