//! The notation of a grammar's actions: text goes in, a checked [`Template`] comes out.
//!
//! `course-notes/templates.md` is its manual; `rpn::expand` gives it its meaning.

use cfgrammar::PIdx;
use cfgrammar::yacc::YaccGrammar;
use smol_str::SmolStr;

use super::Settings;
use crate::source::names::{counted, did_you_mean, quoted};
use crate::source::{Diagnostic, Error, Source, Span, limits};
use crate::words::{Literal, Type, Word};

/// The template of each production that has one.
pub(crate) struct Templates(Vec<Option<Template>>);

pub(crate) struct Template {
    pub pieces: Vec<Piece>,
    /// The names of its labels, which pieces refer to by index.
    pub labels: Vec<SmolStr>,
    /// For each child, whether a piece refers to it.
    pub mentions: Vec<bool>,
}

pub(crate) enum Piece {
    /// `$2`
    Code(Child),
    /// `u$1`: the unary form of the operator that a child spells.
    Unary(Child),
    /// `$3[ … ]`: the pieces, once for each item of a list.
    Each(Child, Vec<Piece>),
    /// `@end`
    Label(usize),
    /// `@end:`
    Place(usize),
    /// `JF`
    Word(Word),
    /// `1`
    Constant(SmolStr, Type),
    /// `declare($1, $3)`
    Declare(Child, TypeSource),
}

#[derive(Clone, Copy)]
pub(crate) enum Child {
    /// `$n`, counted from 0 here.
    Numbered(usize),
    /// `$`: the item of the innermost `[ … ]`.
    Item,
}

pub(crate) enum TypeSource {
    Named(Type),
    SpelledBy(Child),
}

impl Templates {
    pub fn read(
        grammar: &YaccGrammar<u32>,
        settings: &Settings,
        file: &Source,
    ) -> Result<Self, Error> {
        let mut faults = Vec::new();
        let mut read_one = |production: PIdx<u32>| {
            grammar.action(production).as_ref()?;
            // The span starts at the brace, but has the length of the trimmed text.
            let span = grammar.action_span(production)?;
            let start = file.text.len() - file.text.get(span.start()..)?.trim_start().len();
            let reader = Reader {
                file,
                offset: start,
                end: start + span.len(),
                depth: 0,
                labels: Vec::new(),
                mentions: vec![false; grammar.prod(production).len()],
            };
            let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
            let template = if settings.is_list(rule) {
                let message = format!("`{rule}` is written flat, so it cannot have a template");
                Err(reader
                    .fault("bad-template", message, start..reader.end)
                    .hint("write `$n[ $ ... ]` where the list is used, or take it out of `lists`"))
            } else {
                reader.template()
            };
            template.map_err(|fault| faults.push(fault)).ok()
        };
        let templates = grammar.iter_pidxs().map(&mut read_one).collect();
        if faults.is_empty() {
            Ok(Self(templates))
        } else {
            Err(Error::within(file, faults))
        }
    }

    pub fn get(&self, production: PIdx<u32>) -> Option<&Template> {
        self.0[usize::from(production)].as_ref()
    }
}

type Range = std::ops::Range<usize>;

struct LabelUse {
    name: SmolStr,
    first_use: Range,
    is_placed: bool,
}

struct Reader<'a> {
    file: &'a Source,
    offset: usize,
    end: usize,
    /// Open `[` brackets.
    depth: usize,
    labels: Vec<LabelUse>,
    mentions: Vec<bool>,
}

impl<'a> Reader<'a> {
    fn template(mut self) -> Result<Template, Diagnostic> {
        let pieces = self.pieces()?;
        if let Some(label) = self.labels.iter().find(|label| !label.is_placed) {
            let name = &label.name;
            return Err(self
                .fault(
                    "unplaced-label",
                    format!("the label `@{name}` is never placed"),
                    label.first_use.clone(),
                )
                .hint(format!("write `@{name}:` where the jump should land")));
        }
        Ok(Template {
            pieces,
            labels: self.labels.into_iter().map(|label| label.name).collect(),
            mentions: self.mentions,
        })
    }

    /// The pieces up to the end of the template, or of the brackets that are open.
    fn pieces(&mut self) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Vec::new();
        while !(self.depth > 0 && self.take("]")) {
            if self.rest().is_empty() {
                return if self.depth == 0 {
                    Ok(pieces)
                } else {
                    Err(self.expected("`]`"))
                };
            }
            pieces.push(self.piece()?);
        }
        Ok(pieces)
    }

    fn piece(&mut self) -> Result<Piece, Diagnostic> {
        let start = self.offset;
        if self.rest().starts_with('$') {
            let child = self.child()?;
            return if self.take("[") {
                Ok(Piece::Each(child, self.block()?))
            } else {
                Ok(Piece::Code(child))
            };
        }
        if self.take("@") {
            return self.label(start);
        }
        if self.take("declare(") {
            let names = self.child()?;
            self.expect(",")?;
            let type_source = self.type_source()?;
            self.expect(")")?;
            return Ok(Piece::Declare(names, type_source));
        }
        let text =
            self.take_while(|character| !character.is_whitespace() && !"$@]".contains(character));
        if text == "u" && self.file.text[self.offset..].starts_with('$') {
            return Ok(Piece::Unary(self.child()?));
        }
        if let Some(word) = Word::named(text) {
            return Ok(Piece::Word(word));
        }
        match Literal::type_of(text) {
            Some(kind) => Ok(Piece::Constant(text.into(), kind)),
            None if text.is_empty() => Err(self.expected("a word")),
            None => Err(self
                .fault(
                    "unknown-word",
                    format!("unknown word {}", quoted(text)),
                    start..self.offset,
                )
                .maybe_hint(did_you_mean(text, Word::NAMES.iter().copied()))),
        }
    }

    fn block(&mut self) -> Result<Vec<Piece>, Diagnostic> {
        if self.depth == limits::TEMPLATE_NESTING {
            let message = format!(
                "this template is over the nesting limit of {} brackets",
                self.depth
            );
            return Err(self.fault("limit", message, self.offset..self.offset));
        }
        self.depth += 1;
        let pieces = self.pieces();
        self.depth -= 1;
        pieces
    }

    fn child(&mut self) -> Result<Child, Diagnostic> {
        self.expect("$")?;
        let start = self.offset - 1;
        let digits = self.take_while(|character| character.is_ascii_digit());
        let symbols = self.mentions.len();
        let message = match digits.parse::<usize>() {
            Ok(number) if (1..=symbols).contains(&number) => {
                self.mentions[number - 1] = true;
                return Ok(Child::Numbered(number - 1));
            }
            _ if !digits.is_empty() => format!(
                "there is no `${digits}`: this production has {}",
                counted(symbols, "symbol")
            ),
            _ if self.depth > 0 => return Ok(Child::Item),
            _ => "`$` needs a child's number, except inside `$n[ ... ]`".to_owned(),
        };
        Err(self.fault("no-such-child", message, start..self.offset))
    }

    fn label(&mut self, start: usize) -> Result<Piece, Diagnostic> {
        let name = self.name()?;
        let index = self
            .labels
            .iter()
            .position(|label| label.name == name)
            .unwrap_or_else(|| {
                let first_use = start..self.offset;
                self.labels.push(LabelUse {
                    name: name.into(),
                    first_use,
                    is_placed: false,
                });
                self.labels.len() - 1
            });
        if !self.take(":") {
            return Ok(Piece::Label(index));
        }
        if std::mem::replace(&mut self.labels[index].is_placed, true) {
            let message = format!("the label `@{name}` is placed twice");
            return Err(self.fault("duplicate-label", message, start..self.offset));
        }
        Ok(Piece::Place(index))
    }

    fn type_source(&mut self) -> Result<TypeSource, Diagnostic> {
        if self.rest().starts_with('$') {
            return self.child().map(TypeSource::SpelledBy);
        }
        let start = self.offset;
        let named = self.name()?.parse().map(TypeSource::Named);
        named.map_err(|message| self.fault("unknown-type", message, start..self.offset))
    }

    fn name(&mut self) -> Result<&'a str, Diagnostic> {
        match self.take_while(|character| character.is_alphanumeric() || character == '_') {
            "" => Err(self.expected("a name")),
            name => Ok(name),
        }
    }

    /// What is left, after any white space.
    fn rest(&mut self) -> &'a str {
        self.take_while(char::is_whitespace);
        &self.file.text[self.offset..self.end]
    }

    fn take(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.offset += if is_next { text.len() } else { 0 };
        is_next
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.file.text[self.offset..self.end];
        let taken = &rest[..rest
            .find(|character| !belongs(character))
            .unwrap_or(rest.len())];
        self.offset += taken.len();
        taken
    }

    fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.take(text) {
            Ok(())
        } else {
            Err(self.expected(&quoted(text)))
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        self.fault(
            "bad-template",
            format!("expected {what} in this template"),
            self.offset..self.offset,
        )
    }

    fn fault(&self, code: &str, message: String, range: Range) -> Diagnostic {
        Diagnostic::new(code, message).at(Span::of(
            self.file.position_of(range.start),
            &self.file.text[range],
        ))
    }
}
