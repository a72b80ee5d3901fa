//! Reads the text of one action as a template, up to its first mistake.

use std::ops::Range;

use smol_str::SmolStr;

use super::forms::FORMS;
use super::{Child, Constant, Each, Label, Path, Piece, Template};
use crate::load::span_in;
use base::source::names::{counted, did_you_mean, name_length, quoted};
use base::source::{Diagnostic, Encoding, Source, limits};
use base::words::{Builtin, Literal, Word, text};

pub(super) struct Reader<'a> {
    pub file: &'a Source,
    pub offset: usize,
    end: usize,
    /// Open `[` brackets.
    depth: usize,
    /// The lists whose brackets are open, which give `$` a meaning.
    lists: Vec<Child>,
    /// One for each of the template's labels.
    labels: Vec<LabelUse>,
    pub template: Template,
}

struct LabelUse {
    first_use: Range<usize>,
    place: Option<usize>,
    /// Where it is placed, if that is in brackets which have ended and which no jump may enter.
    gone: Option<&'static str>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a Source, range: Range<usize>, symbols: usize) -> Self {
        Self {
            file,
            offset: range.start,
            end: range.end,
            depth: 0,
            lists: Vec::new(),
            labels: Vec::new(),
            template: Template {
                mentions: vec![false; symbols],
                ..Template::default()
            },
        }
    }

    pub fn template(mut self) -> Result<Template, Diagnostic> {
        self.rest();
        self.template.span = span_in(self.file, self.offset..self.end);
        self.template.pieces = self.pieces()?;
        let mut labels = self.labels.iter().zip(&self.template.labels);
        if let Some((label, name)) = labels.find(|(label, _)| label.place.is_none()) {
            let message = format!("the label `@{name}` is never placed");
            let hint = format!(
                "write `@{name}:` where the jump should land, or `@^{name}` for the label of an enclosing construct"
            );
            return Err(
                (self.fault("unplaced-label", message, label.first_use.clone())).hint(hint),
            );
        }
        Ok(self.template)
    }

    /// The pieces up to the end of the template, or of the brackets that are open.
    fn pieces(&mut self) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Vec::new();
        while !(self.depth > 0 && self.take("]")) {
            match (self.rest(), self.depth) {
                ("", 0) => break,
                ("", _) => return Err(self.expected("`]`")),
                _ => pieces.push(self.piece()?),
            }
        }
        Ok(pieces)
    }

    fn piece(&mut self) -> Result<Piece, Diagnostic> {
        let (rest, start) = (self.rest(), self.offset);
        if rest.starts_with('$') {
            let child = self.child()?;
            return match self.rest().starts_with('[') && !self.rest().starts_with("[]") {
                true => self.each(child),
                false => Ok(Piece::Code(child)),
            };
        }
        if self.take("[]") {
            return Ok(Piece::Word(Word::Element));
        }
        self.offset += usize::from(rest.starts_with(":'"));
        if self.string()?.is_some() {
            return self.constant(start);
        }
        if self.take("@") {
            return self.label(start);
        }
        if self.take("#") {
            return self.temporary(start);
        }
        let text = self
            .take_while(|character| !character.is_whitespace() && !"$@#([]".contains(character));
        let next = self.file.text[self.offset..self.end].chars().next();
        match (text, next, Word::named(text)) {
            ("", ..) => Err(self.expected("a word")),
            ("u", Some('$'), _) => Ok(Piece::Unary(self.child()?)),
            ("result", ..) => Ok(Piece::Result),
            ("void", ..) => Ok(Piece::Void),
            ("index", ..) => self.expect_list(start).map(|()| Piece::Index),
            ("else", ..) => {
                let message = "`else[ ]` must follow the brackets of an `if`".to_owned();
                Err(self.fault("bad-template", message, start..self.offset))
            }
            (_, Some('('), _) | (.., None) if FORMS.contains(&text) => self.form(text),
            (.., Some(word)) => Ok(Piece::Word(word)),
            _ if text == "nil" || text.starts_with(':') && text != ":=" => self.constant(start),
            _ if Literal::type_of(text).is_some() => self.constant(start),
            _ => Builtin::named(text)
                .map(Piece::Builtin)
                .ok_or_else(|| self.unknown_word(text, start)),
        }
    }

    fn unknown_word(&self, text: &str, start: usize) -> Diagnostic {
        let known = Word::NAMES.iter().copied().chain(FORMS.iter().copied());
        let in_library = Builtin::names().find(|name| name.rsplit('.').next() == Some(text));
        let hint = match in_library {
            _ if text.starts_with('"') => Some("a string stands in single quotes".to_owned()),
            Some(name) => Some(format!("did you mean `{name}`?")),
            None => did_you_mean(text, known.chain(Builtin::names())),
        };
        let message = format!("unknown word {}", quoted(text));
        self.fault("unknown-word", message, start..self.offset)
            .maybe_hint(hint)
    }

    fn constant(&self, start: usize) -> Result<Piece, Diagnostic> {
        let text = &self.file.text[start..self.offset];
        if self.file.is_damaged
            && let Some(fault) = self.file.damage_in(text, self.file.position_of(start))
        {
            return Err(fault);
        }
        Constant::try_from(text.to_owned())
            .map(Piece::Constant)
            .map_err(|message| self.fault("bad-constant", message, start..self.offset))
    }

    /// The text in single quotes that comes next, if one does.
    pub fn string(&mut self) -> Result<Option<SmolStr>, Diagnostic> {
        let rest = self.rest();
        if let Some((bytes, after)) = text::string(rest, Encoding::UTF_8) {
            self.offset = self.end - after.len();
            return Ok(Some(String::from_utf8_lossy(&bytes).into()));
        }
        if rest.starts_with('\'') {
            let message = "this string is not closed".to_owned();
            return Err(self.fault("bad-template", message, self.offset..self.end));
        }
        Ok(None)
    }

    fn each(&mut self, list: Child) -> Result<Piece, Diagnostic> {
        let first_temporary = self.template.temporaries.len();
        self.template.lists.push(list);
        self.lists.push(list);
        let (body, labels) = self.closed_block("for each item of a list")?;
        self.lists.pop();
        Ok(Piece::Each(Each {
            list,
            body,
            labels,
            temporaries: first_temporary..self.template.temporaries.len(),
        }))
    }

    /// `index`, which stands from `start` on, needs a list around it.
    pub fn expect_list(&self, start: usize) -> Result<(), Diagnostic> {
        if self.lists.is_empty() {
            let message = "`index` can stand only inside `$n[ ... ]`".to_owned();
            return Err(self.fault("bad-template", message, start..self.offset));
        }
        Ok(())
    }

    /// Brackets that no jump may enter, and the labels that are placed in them. `place` tells why.
    pub fn closed_block(
        &mut self,
        place: &'static str,
    ) -> Result<(Vec<Piece>, Vec<usize>), Diagnostic> {
        let (start, body) = (self.offset, self.block()?);
        let labels: Vec<usize> = (0..self.labels.len())
            .filter(|&index| self.labels[index].place > Some(start))
            .collect();
        for &index in &labels {
            self.labels[index].gone = Some(place);
            let first_use = self.labels[index].first_use.clone();
            if first_use.start < start {
                return Err(self.label_outside(index, first_use));
            }
        }
        Ok((body, labels))
    }

    /// `[ … ]`
    pub fn block(&mut self) -> Result<Vec<Piece>, Diagnostic> {
        self.expect("[")?;
        if self.depth == limits::TEMPLATE_NESTING {
            let limit = self.depth;
            let message = format!("this template is over the nesting limit of {limit} brackets");
            return Err(self.fault("limit", message, self.offset..self.offset));
        }
        self.depth += 1;
        let pieces = self.pieces();
        self.depth -= 1;
        pieces
    }

    /// `$3`, `$` or `$3.1`
    pub fn child(&mut self) -> Result<Child, Diagnostic> {
        self.expect("$")?;
        let start = self.offset - 1;
        let mut child = self.own_child(start)?;
        self.template.child_uses += 1;
        for _ in 0..limits::TEMPLATE_NESTING {
            let step = self.file.text[self.offset..self.end].strip_prefix('.');
            if !step.is_some_and(|it| it.starts_with(|first: char| first.is_ascii_digit())) {
                break;
            }
            self.offset += 1;
            child = self.part_of(child, start)?;
        }
        Ok(child)
    }

    /// A child whose items are counted.
    pub fn counted_child(&mut self) -> Result<Child, Diagnostic> {
        let child = self.child()?;
        self.template.lists.push(child);
        Ok(child)
    }

    /// A path that is written twice is one child.
    fn part_of(&mut self, whole: Child, start: usize) -> Result<Child, Diagnostic> {
        let number = self
            .take_while(|character| character.is_ascii_digit())
            .parse();
        let Some(index) = number.unwrap_or(usize::MAX).checked_sub(1) else {
            let message = "children are counted from 1".to_owned();
            return Err(self.fault("no-such-child", message, start..self.offset));
        };
        let (paths, lists) = (&mut self.template.paths, &self.lists);
        let is_same = |it: &Path| {
            (it.whole, it.index) == (whole, index) && (whole != Child::Item || it.lists == *lists)
        };
        Ok(Child::Part(paths.iter().position(is_same).unwrap_or_else(
            || {
                let (lists, span) = (lists.clone(), span_in(self.file, start..self.offset));
                paths.push(Path {
                    whole,
                    index,
                    lists,
                    span,
                });
                paths.len() - 1
            },
        )))
    }

    fn own_child(&mut self, start: usize) -> Result<Child, Diagnostic> {
        let digits = self.take_while(|character| character.is_ascii_digit());
        let symbols = self.template.mentions.len();
        let message = match digits.parse::<usize>() {
            Ok(number) if (1..=symbols).contains(&number) => {
                self.template.mentions[number - 1] = true;
                return Ok(Child::Numbered(number - 1));
            }
            _ if !digits.is_empty() => format!(
                "there is no `${digits}`: this production has {}",
                counted(symbols, "symbol")
            ),
            _ if !self.lists.is_empty() => return Ok(Child::Item),
            _ if self.rest().starts_with('$') => {
                "there is no `$$`: an action here is a template, and not C".to_owned()
            }
            _ => "`$` needs a child's number, except inside `$n[ ... ]`".to_owned(),
        };
        Err(self.fault("no-such-child", message, start..self.offset))
    }

    fn label(&mut self, start: usize) -> Result<Piece, Diagnostic> {
        let label = if self.take("^") {
            Label::Outer(self.borrowed('@', start)?.into())
        } else if self.rest().starts_with('$') {
            Label::Named(self.child()?)
        } else {
            Label::Own(self.own_label(start)?)
        };
        if !self.take(":") {
            return Ok(Piece::Label(label));
        }
        if let Label::Own(index) = label
            && self.labels[index].place.replace(self.offset).is_some()
        {
            let name = &self.template.labels[index];
            let message = format!("the label `@{name}` is placed twice");
            return Err(self.fault("duplicate-label", message, start..self.offset));
        }
        Ok(Piece::Place(label))
    }

    fn own_label(&mut self, start: usize) -> Result<usize, Diagnostic> {
        let name = self.name()?;
        let known = self.template.labels.iter().position(|own| own == name);
        match known {
            Some(index) if self.labels[index].gone.is_some() => {
                Err(self.label_outside(index, start..self.offset))
            }
            Some(index) => Ok(index),
            None => {
                self.template.labels.push(name.into());
                self.labels.push(LabelUse {
                    first_use: start..self.offset,
                    place: None,
                    gone: None,
                });
                Ok(self.labels.len() - 1)
            }
        }
    }

    fn label_outside(&self, index: usize, range: Range<usize>) -> Diagnostic {
        let name = &self.template.labels[index];
        let place = self.labels[index].gone.unwrap_or_default();
        let message = format!("`@{name}` is placed {place}, so it has no meaning out here");
        self.fault("bad-template", message, range)
    }

    fn temporary(&mut self, start: usize) -> Result<Piece, Diagnostic> {
        if self.take("^") {
            return Ok(Piece::OuterTemporary(self.borrowed('#', start)?.into()));
        }
        let name = self.name()?;
        let names = &mut self.template.temporaries;
        let known = names.iter().position(|own| own == name);
        Ok(Piece::Temporary(known.unwrap_or_else(|| {
            names.push(name.into());
            names.len() - 1
        })))
    }

    fn borrowed(&mut self, sign: char, start: usize) -> Result<&'a str, Diagnostic> {
        let name = self.name()?;
        let span = span_in(self.file, start..self.offset);
        self.template.borrowed.push((format!("{sign}{name}"), span));
        Ok(name)
    }

    pub fn name(&mut self) -> Result<&'a str, Diagnostic> {
        let rest = &self.file.text[self.offset..self.end];
        let length = name_length(rest, "_");
        self.offset += length;
        match &rest[..length] {
            "" => Err(self.expected("a name")),
            name => Ok(name),
        }
    }

    /// What is left, after any white space and comments.
    pub fn rest(&mut self) -> &'a str {
        loop {
            self.take_while(char::is_whitespace);
            let rest = &self.file.text[self.offset..self.end];
            let comment = rest
                .strip_prefix("/*")
                .and_then(|inside| inside.split_once("*/"));
            match comment {
                Some((_, after)) => self.offset = self.end - after.len(),
                None if rest.starts_with("//") => _ = self.take_while(|next| next != '\n'),
                None => return rest,
            }
        }
    }

    pub fn take(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.offset += if is_next { text.len() } else { 0 };
        is_next
    }

    /// As [`take`](Self::take), but not for the start of a longer name.
    pub fn take_word(&mut self, word: &str) -> bool {
        let after = self.rest().strip_prefix(word);
        after.is_some_and(|it| !it.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
            && self.take(word)
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.file.text[self.offset..self.end];
        let taken = &rest[..rest.len() - rest.trim_start_matches(belongs).len()];
        self.offset += taken.len();
        taken
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        (self.take(text).then_some(())).ok_or_else(|| self.expected(&quoted(text)))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let message = format!("expected {what} in this template");
        self.fault("bad-template", message, self.offset..self.offset)
    }

    pub fn fault(&self, code: &str, message: String, range: Range<usize>) -> Diagnostic {
        Diagnostic::new(code, message).at(span_in(self.file, range))
    }
}
