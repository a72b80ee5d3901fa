//! Parses a pattern in flex's notation into a regular expression with flex's meaning.

use std::collections::HashMap;
use std::sync::Arc;

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Dot, Hir, HirKind,
    Repetition,
};

use super::measure::{name_length, posix_name};
use crate::c;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};
use tables::{Automaton, Extent, FlexRule, Place};

pub(super) const END_OF_FILE: &str = "<<EOF>>";

/// Writes out a first definition that starts with `^`, and a last one that ends with `$`. Flex
/// puts no brackets round these, so that they still anchor the rule.
pub(super) fn with_anchors(text: &str, definitions: &HashMap<&str, &str>) -> String {
    let definition = |name: &str| Some(definitions.get(name)?.trim_end());
    let first = |text: &str| {
        let (name, rest) = text.strip_prefix('{')?.split_once('}')?;
        let body = definition(name).filter(|body| body.starts_with('^'))?;
        Some(format!("{body}{rest}"))
    };
    let last = |text: &str| {
        let (rest, name) = text.strip_suffix('}')?.rsplit_once('{')?;
        let body = definition(name).filter(|body| body.ends_with('$'))?;
        Some(format!("{rest}{body}"))
    };
    // A definition that is the whole pattern may hold its `/` too.
    let whole = || definition(text.strip_prefix('{')?.strip_suffix('}')?);
    let text = whole().unwrap_or(text);
    let text = first(text).unwrap_or_else(|| text.to_owned());
    last(&text).unwrap_or(text)
}

/// A result, or the message for a mistake.
type Parsed<T> = Result<T, String>;

pub(super) struct Parser<'a> {
    definitions: &'a HashMap<&'a str, &'a str>,
    /// The innermost one that is being read, which a mistake is blamed on.
    definition: Option<&'a str>,
    rest: &'a str,
    flags: Flags,
    depth: usize,
    /// In all the patterns so far: definitions can double at each level.
    pieces: usize,
    /// Of the automata for all trailing contexts so far.
    context_bytes: usize,
}

/// What `(?isx:…)` sets.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_takes_line_end: bool,
    ignores_blanks: bool,
}

impl<'a> Parser<'a> {
    pub fn new(definitions: &'a HashMap<&'a str, &'a str>, ignores_case: bool) -> Self {
        Self {
            definitions,
            definition: None,
            rest: "",
            flags: Flags {
                ignores_case,
                ..Flags::default()
            },
            depth: 0,
            pieces: 0,
            context_bytes: 0,
        }
    }

    /// All that a rule matches. Where it can match, and how much of that it takes, go in `rule`.
    pub fn pattern(&mut self, text: &'a str, rule: &mut FlexRule) -> Result<Hir, Diagnostic> {
        self.rest = text;
        if text == END_OF_FILE {
            rule.place = Place::EndOfFile;
            return Ok(Hir::fail());
        } else if self.eat("^") {
            rule.place = Place::LineStart;
        }
        let (head, tail) = self.head_and_tail().map_err(|message| {
            let place = self.definition.map(|name| format!("in `{{{name}}}`: "));
            Diagnostic::new("bad-regex", place.unwrap_or_default() + &message)
                .hint("a sign stands for itself in quotes, as in `\"(\"`")
        })?;
        if tail.is_empty() {
            return Ok(head);
        }
        let tail = Hir::concat(tail);
        rule.extent = Some(Extent::Head(self.context(&head)?, self.context(&tail)?));
        Ok(Hir::concat(vec![head, tail]))
    }

    /// `head/tail`, where `$` is a tail of one line end.
    fn head_and_tail(&mut self) -> Parsed<(Hir, Vec<Hir>)> {
        let head = self.alternatives()?;
        let mut tail = Vec::from_iter(self.eat("/").then(|| self.alternatives()).transpose()?);
        tail.extend(self.eat("$").then(|| Hir::literal(*b"\n")));
        self.end().map(|()| (head, tail))
    }

    fn context(&mut self, part: &Hir) -> Result<Arc<Automaton>, Diagnostic> {
        let automaton = Automaton::build(&[(0, part)]).filter(|automaton| {
            self.context_bytes += automaton.bytes();
            self.context_bytes <= limits::CONTEXT_BYTES
        });
        automaton.map(Arc::new).ok_or_else(|| {
            let limit = limits::CONTEXT_BYTES >> 20;
            let message = format!(
                "this rule takes the automata for `/` and `$` over their limit of {limit} MiB"
            );
            Diagnostic::new("limit", message).hint("use smaller counts in `{n}`")
        })
    }

    fn end(&self) -> Parsed<()> {
        match c::tokens(self.rest).next() {
            None => Ok(()),
            Some(token) => Err(format!("{} is out of place in this pattern", quoted(token))),
        }
    }

    fn alternatives(&mut self) -> Parsed<Hir> {
        let mut options = vec![self.sequence()?];
        while self.eat("|") {
            options.push(self.sequence()?);
        }
        Ok(Hir::alternation(options))
    }

    fn sequence(&mut self) -> Parsed<Hir> {
        let mut parts = Vec::new();
        loop {
            self.skip_comments();
            let is_last_dollar = self.depth == 0 && self.rest.trim_end() == "$";
            match self.rest.chars().next() {
                None | Some('|' | ')' | '/' | ' ' | '\t' | '\n') => break,
                _ if is_last_dollar => break,
                Some(first) => parts.push(self.repetition(first)?),
            }
        }
        if parts.is_empty() {
            return Err("a part of this pattern is empty, or has a blank outside quotes".into());
        }
        Ok(Hir::concat(parts))
    }

    fn skip_comments(&mut self) {
        loop {
            if self.flags.ignores_blanks {
                self.rest = self.rest.trim_start();
            }
            let end = match self.rest.get(..3) {
                Some("(?#") => ")",
                _ if self.flags.ignores_blanks && self.rest.starts_with("/*") => "*/",
                _ => return,
            };
            self.rest = self.rest.split_once(end).map_or("", |(_, rest)| rest);
        }
    }

    fn repetition(&mut self, first: char) -> Parsed<Hir> {
        let outer = self.depth;
        let mut piece = self.atom(first)?;
        while let Some((min, max)) = self.counts()? {
            self.deepen()?;
            piece = repeat(piece, min, max);
        }
        self.depth = outer;
        Ok(piece)
    }

    /// `*`, `+`, `?`, `{2}`, `{2,}` or `{2,5}`
    fn counts(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        self.skip_comments();
        let signs = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, counts)) = signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            return Ok(Some(counts));
        }
        if !matches!(self.rest.as_bytes(), [b'{', b'0'..=b'9', ..]) {
            return Ok(None);
        }
        let read = self.rest[1..].split_once('}').and_then(|(inside, rest)| {
            let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
            let min = min.parse().ok()?;
            let max = (!max.is_empty()).then(|| max.parse()).transpose().ok()?;
            max.is_none_or(|max| min <= max)
                .then_some(((min, max), rest))
        });
        let (counts, rest) = read.ok_or("expected counts such as `{2}`, `{2,}` or `{2,5}`")?;
        self.rest = rest;
        Ok(Some(counts))
    }

    fn atom(&mut self, first: char) -> Parsed<Hir> {
        match first {
            '*' | '+' | '?' => Err(format!("`{first}` has nothing to repeat")),
            '(' => self.group(),
            '{' => self.reference(),
            '"' => self.string(),
            '[' => self.class_expression(),
            '.' if self.flags.dot_takes_line_end => {
                self.character().map(|_| Hir::dot(Dot::AnyChar))
            }
            '.' => self.character().map(|_| Hir::dot(Dot::AnyCharExceptLF)),
            _ => self.literal(),
        }
    }

    fn group(&mut self) -> Parsed<Hir> {
        self.deepen()?;
        let outer = self.flags;
        self.eat("(");
        if self.eat("?") {
            let mut is_on = true;
            while !self.eat(":") {
                match self.character()?.0 {
                    '-' => is_on = false,
                    'i' => self.flags.ignores_case = is_on,
                    's' => self.flags.dot_takes_line_end = is_on,
                    'x' => self.flags.ignores_blanks = is_on,
                    _ => return Err("expected `i`, `s`, `x` or `:` after `(?`".into()),
                }
            }
        }
        let inside = self.alternatives()?;
        self.flags = outer;
        (self.eat(")").then_some(inside)).ok_or_else(|| "a `(` is never closed".into())
    }

    /// `{NAME}`, which stands for its definition in brackets.
    fn reference(&mut self) -> Parsed<Hir> {
        self.deepen()?;
        let (name, rest) = self.rest[1..].split_at(name_length(&self.rest[1..]));
        let rest = rest.strip_prefix('}').ok_or("expected `{NAME}`")?;
        self.rest = self.definitions.get(name).ok_or_else(|| {
            let hint = did_you_mean(name, self.definitions.keys().copied());
            let hint = hint.map_or_else(String::new, |hint| format!("; {hint}"));
            format!("`{{{name}}}` is not defined{hint}")
        })?;
        let outer = self.definition.replace(name);
        let inside = self.alternatives()?;
        self.end()?;
        (self.rest, self.definition) = (rest, outer);
        Ok(inside)
    }

    fn string(&mut self) -> Parsed<Hir> {
        self.eat("\"");
        let mut characters = Vec::new();
        while !self.eat("\"") {
            characters.push(self.literal()?);
        }
        Ok(Hir::concat(characters))
    }

    fn literal(&mut self) -> Parsed<Hir> {
        let (character, is_byte) = self.character()?;
        Ok(class_of(self.set_of(vec![(character, character)]), is_byte))
    }

    /// `[…]`, or several joined by `{-}` and `{+}`.
    fn class_expression(&mut self) -> Parsed<Hir> {
        let mut has_bytes = false;
        let mut set = self.class(&mut has_bytes)?;
        loop {
            if self.eat("{-}") {
                set.difference(&self.class(&mut has_bytes)?);
            } else if self.eat("{+}") {
                set.union(&self.class(&mut has_bytes)?);
            } else {
                return Ok(class_of(set, has_bytes));
            }
        }
    }

    fn class(&mut self, has_bytes: &mut bool) -> Parsed<ClassUnicode> {
        if !self.eat("[") {
            return Err("`{-}` and `{+}` stand between two classes".into());
        }
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        // A `]` that comes first stands for itself.
        while ranges.is_empty() || !self.eat("]") {
            if let Some((name, rest)) = posix_name(self.rest) {
                ranges.extend(posix_class(name)?);
                self.rest = rest;
                continue;
            }
            let low = self.character()?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            let (high, is_byte) = if is_range { self.character()? } else { low };
            if high < low.0 {
                let range = quoted(&format!("{}-{high}", low.0));
                return Err(format!("the range {range} runs backwards"));
            }
            *has_bytes |= is_byte;
            ranges.push((low.0, high));
        }
        let mut set = self.set_of(ranges);
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    /// Flex knows the case of ASCII letters only.
    fn set_of(&self, mut ranges: Vec<(char, char)>) -> ClassUnicode {
        for (lower, upper) in ('a'..='z').zip('A'..='Z') {
            let holds =
                |letter| (ranges.iter()).any(|&(low, high)| low <= letter && letter <= high);
            if self.flags.ignores_case && (holds(lower) || holds(upper)) {
                ranges.extend([(lower, lower), (upper, upper)]);
            }
        }
        let range = |(low, high)| ClassUnicodeRange::new(low, high);
        ClassUnicode::new(ranges.into_iter().map(range))
    }

    /// The next character, and whether it is an escape such as `\xD0`: one byte of a character.
    fn character(&mut self) -> Parsed<(char, bool)> {
        self.pieces += 1;
        if self.pieces > limits::FLEX_PIECES {
            let limit = limits::FLEX_PIECES;
            return Err(format!(
                "written out, the patterns are over the limit of {limit} characters"
            ));
        }
        let is_escape = self.eat("\\");
        let read = match is_escape {
            true => c::unescape(self.rest),
            false => (self.rest.chars().next()).map(|first| (first, first.len_utf8())),
        };
        let (character, length) = read.ok_or("a `\"` or `[` is never closed")?;
        let (written, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok((character, written.is_ascii() && !character.is_ascii()))
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > limits::FLEX_NESTING {
            let limit = limits::FLEX_NESTING;
            return Err(format!(
                "a definition uses itself, or the pattern is over the limit of {limit} levels"
            ));
        }
        Ok(())
    }

    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.strip_prefix(text);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }
}

fn class_of(set: ClassUnicode, is_of_bytes: bool) -> Hir {
    if !is_of_bytes {
        return Hir::class(Class::Unicode(set));
    }
    let ranges = set.iter().filter_map(|range| {
        let end = u8::try_from(range.end()).unwrap_or(u8::MAX);
        Some(ClassBytesRange::new(range.start().try_into().ok()?, end))
    });
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}

fn posix_class(name: &str) -> Parsed<Vec<(char, char)>> {
    let class = regex_syntax::parse(&format!("[[:{}:]]", name.to_lowercase())).map(Hir::into_kind);
    let known = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";
    let is_named = |known: &str| known.eq_ignore_ascii_case(name.trim_start_matches('^'));
    match class {
        Ok(HirKind::Class(Class::Unicode(class))) if known.split(' ').any(is_named) => {
            Ok(class.iter().map(|it| (it.start(), it.end())).collect())
        }
        _ => Err(format!("`[:{name}:]` is not a class of characters")),
    }
}

pub(super) fn repeat(sub: Hir, min: u32, max: Option<u32>) -> Hir {
    let sub = Box::new(sub);
    Hir::repetition(Repetition {
        min,
        max,
        greedy: true,
        sub,
    })
}
