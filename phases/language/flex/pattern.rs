//! Parses a pattern in flex's notation into a regular expression with flex's meaning.

use std::mem;
use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange, Dot, Hir, Repetition};

use super::characters::{WrittenClass, class_of, other_case, posix_class, unescape};
use super::layout::Layout;
use super::measure::{comment_length, name_length, posix_name};
use crate::c;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};
use tables::{Automaton, Extent, FlexRule, Place};

pub(super) const END_OF_FILE: &str = "<<EOF>>";

/// A result, or the message for a mistake.
type Parsed<T> = Result<T, String>;

pub(super) struct Parser<'a> {
    layout: &'a Layout<'a>,
    /// The innermost one that is being read, which a mistake is blamed on.
    definition: Option<&'a str>,
    rest: &'a str,
    /// What follows each definition that is being read without brackets, the innermost last.
    after: Vec<&'a str>,
    part: Part,
    /// Whether each part so far has a `|` or a repetition, so that flex knows the length of none.
    varies: bool,
    flags: Flags,
    depth: usize,
    /// In all the patterns so far: definitions can double at each level.
    pieces: usize,
    /// Of the automata for all trailing contexts so far.
    context_bytes: usize,
}

/// Of `^head/tail`.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Anchor,
    Head,
    Tail,
}

/// What `(?isx:…)` sets.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_takes_line_end: bool,
    ignores_blanks: bool,
}

impl<'a> Parser<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            layout,
            definition: None,
            rest: "",
            after: Vec::new(),
            part: Part::Anchor,
            varies: false,
            flags: Flags {
                ignores_case: layout.ignores_case,
                ..Flags::default()
            },
            depth: 0,
            pieces: 0,
            context_bytes: 0,
        }
    }

    /// All that the rule `index` matches. Where it can, and how much of that it takes, go in `rule`.
    pub fn pattern(&mut self, index: usize, rule: &mut FlexRule) -> Result<Hir, Diagnostic> {
        let (earlier, own) = self.layout.rules.split_at(index);
        self.rest = own[0].pattern;
        if self.rest == END_OF_FILE {
            rule.place = Place::EndOfFile;
            return Ok(Hir::fail());
        }
        let (head, tail) = self.head_and_tail(rule).map_err(|message| {
            let place = self.definition.map(|name| format!("in `{{{name}}}`: "));
            Diagnostic::new("bad-regex", place.unwrap_or_default() + &message)
                .hint("a sign stands for itself in quotes, as in `\"(\"`")
        })?;
        if tail.is_empty() {
            return Ok(head);
        }
        let tail = Hir::concat(tail);
        // Flex cuts a match at a known length of either part. With none, and after the action `|`,
        // it takes the longest head, whatever that leaves.
        let follows_bar = earlier.last().is_some_and(|rule| rule.action.is_none());
        let left_over = match self.varies || follows_bar || self.layout.is_lex {
            true => &repeat(Hir::dot(Dot::AnyChar), 0, None),
            false => &tail,
        };
        rule.extent = Some(Extent::Head(self.context(&head)?, self.context(left_over)?));
        Ok(Hir::concat(vec![head, tail]))
    }

    /// `^head/tail`, where `$` is a tail of one line end.
    fn head_and_tail(&mut self, rule: &mut FlexRule) -> Parsed<(Hir, Vec<Hir>)> {
        self.part = Part::Anchor;
        self.skip_to_piece()?;
        if self.eat("^") {
            rule.place = Place::LineStart;
        }
        (self.part, self.varies) = (Part::Head, false);
        let head = self.alternatives()?;
        self.part = Part::Tail;
        let head_varies = mem::take(&mut self.varies);
        let mut tail = Vec::from_iter(self.eat("/").then(|| self.alternatives()).transpose()?);
        tail.extend(self.eat("$").then(|| Hir::literal(*b"\n")));
        self.varies &= head_varies;
        self.after.clear();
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
            self.varies = true;
            options.push(self.sequence()?);
        }
        Ok(Hir::alternation(options))
    }

    fn sequence(&mut self) -> Parsed<Hir> {
        let (mut parts, outer) = (Vec::new(), self.depth);
        loop {
            self.skip_to_piece()?;
            let is_last_dollar = outer == 0 && self.rest == "$" && self.is_last("");
            match self.rest.chars().next() {
                None | Some('|' | ')' | '/' | ' ' | '\t' | '\n') => break,
                _ if is_last_dollar => break,
                Some(first) => parts.push(self.repetition(first)?),
            }
            // These are left only where counts apply to all that stands before them.
            while let Some((min, max)) = self.counts()? {
                parts = vec![repeat(Hir::concat(parts), min, max)];
            }
        }
        self.depth = outer;
        if parts.is_empty() {
            return Err("a part of this pattern is empty, or has a blank outside quotes".into());
        }
        Ok(Hir::concat(parts))
    }

    /// Passes over comments, and into and out of the definitions that get no brackets.
    fn skip_to_piece(&mut self) -> Parsed<()> {
        loop {
            if self.flags.ignores_blanks {
                self.rest = self.rest.trim_start();
            }
            if let Some(length) = comment_length(self.rest, self.flags.ignores_blanks) {
                self.rest = &self.rest[length..];
            } else if let Some((body, after)) = self.bare_definition() {
                if body.starts_with('^') && self.part != Part::Anchor {
                    return Err("a definition that starts with `^` must start its rule".into());
                }
                self.count_piece()?;
                check_depth(self.after.len())?;
                self.after.push(after);
                self.rest = body;
            } else if let Some(after) = self.after.pop_if(|_| self.rest.is_empty()) {
                self.rest = after;
            } else {
                return Ok(());
            }
        }
    }

    /// The body of a `{NAME}` here that flex writes out without brackets, and what follows it.
    fn bare_definition(&self) -> Option<(&'a str, &'a str)> {
        let (name, after) = self.rest.strip_prefix('{')?.split_once('}')?;
        let body = *self.layout.definitions.get(name)?;
        let has_anchor = body.starts_with('^') || body.ends_with('$');
        let ends_tail = self.part == Part::Tail && self.is_last(after);
        (has_anchor || ends_tail || self.layout.is_lex).then_some((body, after))
    }

    /// Whether the rule's pattern ends with a piece that has `after` after it.
    fn is_last(&self, after: &str) -> bool {
        self.definition.is_none() && after.is_empty() && self.after.iter().all(|it| it.is_empty())
    }

    fn repetition(&mut self, first: char) -> Parsed<Hir> {
        let outer = self.depth;
        let mut piece = self.atom(first)?;
        let counts_bind_loosely = self.layout.is_posix || self.layout.is_lex;
        self.skip_to_piece()?;
        while !(counts_bind_loosely && self.rest.starts_with('{'))
            && let Some((min, max)) = self.counts()?
        {
            piece = repeat(piece, min, max);
        }
        self.depth = outer;
        Ok(piece)
    }

    /// `*`, `+`, `?`, `{2}`, `{2,}` or `{2,5}`
    fn counts(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let signs = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        let counts = match signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, counts)) => counts,
            None if matches!(self.rest.as_bytes(), [b'{', b'0'..=b'9', ..]) => self.numbers()?,
            None => return Ok(None),
        };
        self.varies = true;
        self.deepen()?;
        self.skip_to_piece()?;
        Ok(Some(counts))
    }

    fn numbers(&mut self) -> Parsed<(u32, Option<u32>)> {
        let read = self.rest[1..].split_once('}').and_then(|(inside, rest)| {
            let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
            let min = min.parse().ok()?;
            let max = (!max.is_empty()).then(|| max.parse()).transpose().ok()?;
            max.is_none_or(|max| min <= max)
                .then_some(((min, max), rest))
        });
        let (counts, rest) = read.ok_or("expected counts such as `{2}`, `{2,}` or `{2,5}`")?;
        self.rest = rest;
        Ok(counts)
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
        self.rest = self.layout.definitions.get(name).ok_or_else(|| {
            let hint = did_you_mean(name, self.layout.definitions.keys().copied());
            let hint = hint.map_or_else(String::new, |hint| format!("; {hint}"));
            format!("`{{{name}}}` is not defined{hint}")
        })?;
        let (outer, after) = (self.definition.replace(name), mem::take(&mut self.after));
        let inside = self.alternatives()?;
        self.end()?;
        (self.rest, self.definition, self.after) = (rest, outer, after);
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
        let set = ClassUnicode::new(self.ranges((character, character)));
        Ok(class_of(set, is_byte))
    }

    /// `[…]`, or several joined by `{-}` and `{+}`.
    fn class_expression(&mut self) -> Parsed<Hir> {
        let mut has_bytes = false;
        let mut class = self.class(&mut has_bytes)?;
        loop {
            if self.eat("{-}") {
                class.listed = class.members();
                class
                    .listed
                    .difference(&self.class(&mut has_bytes)?.members());
            } else if self.eat("{+}") {
                // Flex overlooks the `^` of both.
                class.listed.union(&self.class(&mut has_bytes)?.listed);
            } else {
                return Ok(class_of(class.members(), has_bytes));
            }
            class.is_negated = false;
        }
    }

    fn class(&mut self, has_bytes: &mut bool) -> Parsed<WrittenClass> {
        self.skip_to_piece()?;
        if !self.eat("[") {
            return Err("`{-}` and `{+}` stand between two classes".into());
        }
        let is_negated = self.eat("^");
        let (mut ranges, start) = (Vec::new(), self.rest.len());
        // A `]` that comes first stands for itself.
        while self.rest.len() == start || !self.eat("]") {
            if let Some((name, rest)) = posix_name(self.rest) {
                ranges.extend(posix_class(name, self.flags.ignores_case)?);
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
            ranges.extend(self.ranges((low.0, high)));
        }
        self.skip_to_piece()?;
        let listed = ClassUnicode::new(ranges);
        Ok(WrittenClass { listed, is_negated })
    }

    /// All that the written range `ends` stands for.
    fn ranges(&self, ends: (char, char)) -> impl Iterator<Item = ClassUnicodeRange> {
        let other = other_case(ends).filter(|_| self.flags.ignores_case);
        ([ends].into_iter().chain(other)).map(|(low, high)| ClassUnicodeRange::new(low, high))
    }

    /// The next character, and whether it is an escape such as `\xD0`: one byte of a character.
    fn character(&mut self) -> Parsed<(char, bool)> {
        self.count_piece()?;
        let is_escape = self.eat("\\");
        let read = match is_escape {
            true => unescape(self.rest),
            false => (self.rest.chars().next()).map(|first| (first, first.len_utf8())),
        };
        let (character, length) = read.ok_or("a `\"` or `[` is never closed")?;
        let (written, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok((character, written.is_ascii() && !character.is_ascii()))
    }

    fn count_piece(&mut self) -> Parsed<()> {
        self.pieces += 1;
        if self.pieces > limits::FLEX_PIECES {
            let limit = limits::FLEX_PIECES;
            return Err(format!(
                "written out, the patterns are over the limit of {limit} characters"
            ));
        }
        Ok(())
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        check_depth(self.depth)
    }

    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.strip_prefix(text);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }
}

fn check_depth(depth: usize) -> Parsed<()> {
    if depth > limits::FLEX_NESTING {
        let limit = limits::FLEX_NESTING;
        return Err(format!(
            "a definition uses itself, or the pattern is over the limit of {limit} levels"
        ));
    }
    Ok(())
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
