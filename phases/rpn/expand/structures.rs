//! The code that finds the parts of arrays and records, and that builds new ones.

use super::stack::Operand;
use super::type_table::Shape;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::rpn::ItemKind;
use base::files::{Node, Token};
use base::source::names::{counted, did_you_mean, quoted};
use base::source::{Diagnostic, Position, Span};
use base::words::{Type, Word};
use language::template::{Child, Piece, Typing};

/// A `record(TYPE)[ ]` that is being expanded.
#[derive(Default)]
pub(super) struct NewRecord<'a> {
    /// The fields that have no value yet, last first. `None` after a fault.
    awaited: Option<Vec<(&'a str, SourceType)>>,
    parts: usize,
}

impl<'a> Expander<'a> {
    /// A real is no index, even in a language that stores one in an int.
    pub(super) fn expect_index(&mut self, index: Operand) {
        let kind = self.kind_of(index.of);
        let counts = kind == Type::Bool && self.settings.machine.bools_are_ints;
        if !counts && !Type::Int.accepts(kind) {
            let message = format!(
                "an index must be an int, found {}",
                self.type_name(index.of)
            );
            self.report("type-mismatch", message, index.span);
        }
    }

    /// Makes the argument on top of the stack the `open` array that its parameter is.
    pub(super) fn open_array(&mut self, wanted: SourceType, noun: &str, span: Span) {
        let argument = self.pop();
        let [own, elements] = [argument.of, wanted].map(|it| self.learned.types.element(it));
        if own != elements {
            self.expect_type(argument, wanted, noun, span);
        } else if argument.of != wanted {
            self.with_type(wanted, Word::Open, argument.span.start);
        }
        self.push(Operand::value(wanted, argument.span));
    }

    /// `field($3)`  ⇒  `x .`, after `^.` for a reference
    pub(super) fn field(&mut self, name: &'a Token) {
        let whole = self.pop();
        let target = self.learned.types.target(whole.of);
        let fields = self.learned.types.fields(target.unwrap_or(whole.of));
        let key = self.scopes.key(name.text());
        let fields = fields.unwrap_or_default().iter().copied();
        let Some((own, of)) = fields.clone().find(|it| self.scopes.key(it.0) == key) else {
            if whole.of != SourceType::UNKNOWN {
                let (found, field) = (self.type_name(whole.of), quoted(name.text()));
                let message = format!("a value of type {found} has no field {field}");
                let hint = did_you_mean(name.text(), fields.map(|it| it.0));
                let fault = Diagnostic::new("unknown-field", message).at(name.span());
                self.faults.push(fault.maybe_hint(hint));
            }
            return self.stand_in();
        };
        if target.is_some() {
            self.code.word(Word::Target, name.position());
        }
        self.select(own, name.position());
        match target {
            Some(_) => self.push(Operand::place(of, name.span())),
            None => self.part_of(whole, of, name.span()),
        }
    }

    pub(super) fn select(&mut self, field: &str, position: Position) {
        self.code.named(ItemKind::Field, field, position);
        self.code.word(Word::Field, position);
    }

    /// `record(TYPE)[ P ]`  ⇒  `P TYPE record`
    pub(super) fn new_record(
        &mut self,
        typing: Typing,
        body: &'a [Piece],
        instance: Instance<'a>,
    ) -> Expanded {
        let (mut of, span) = (self.part_type(typing, instance)?, instance.span());
        let types = &self.learned.types;
        let fields = types.target(of).and_then(|record| types.fields(record));
        let awaited = fields.map(|fields| Vec::from_iter(fields.iter().rev().copied()));
        if awaited.is_none() {
            of = self.refuse_type(of, "a type of records that are shared", span);
        }
        let outer = self.new_record.replace(NewRecord { awaited, parts: 0 });
        self.pieces(body, instance)?;
        let built = std::mem::replace(&mut self.new_record, outer).unwrap_or_default();
        if let Some((missing, _)) = built.awaited.unwrap_or_default().last() {
            let message = format!("the field {} needs a value", quoted(missing));
            self.report("field-count", message, span);
        }
        for _ in 0..built.parts {
            self.pop();
        }
        self.with_type(of, Word::Record, span.start);
        self.push(Operand::value(of, span));
        Ok(())
    }

    /// `part($.1, $.3)`: the value of the new record's next field, which must be the one named.
    pub(super) fn part(
        &mut self,
        name: Option<Child>,
        value: &'a Node,
        instance: Instance<'a>,
    ) -> Expanded {
        let name = name.map(|name| self.spelling(instance.child(name), instance.branch));
        let name = name.transpose()?;
        self.node(value)?;
        let span = name.map_or(self.top().span, Token::span);
        let record = (self.new_record.as_mut()).ok_or_else(|| instance.lacks("part", "record"))?;
        record.parts += 1;
        let Some(awaited) = &mut record.awaited else {
            return Ok(());
        };
        let (code, message) = match (awaited.pop(), name.map(Token::text)) {
            (Some((field, _)), Some(name)) if self.scopes.key(field) != self.scopes.key(name) => {
                let (field, name) = (quoted(field), quoted(name));
                let message = format!("expected the field {field}, found {name}");
                ("unknown-field", message)
            }
            (Some((field, of)), _) => {
                self.demand(of, &format!("the field {}", quoted(field)));
                return Ok(());
            }
            (None, _) => {
                let fields = counted(record.parts - 1, "field");
                ("field-count", format!("this record has only {fields}"))
            }
        };
        record.awaited = None;
        self.report(code, message, span);
        Ok(())
    }

    /// `array.fill(TYPE)`  ⇒  `TYPE array.fill`
    pub(super) fn new_array(&mut self, typing: Typing, instance: Instance<'a>) -> Expanded {
        let (mut of, span) = (self.part_type(typing, instance)?, instance.span());
        match self.learned.types.shape(of) {
            Some(&Shape::DynamicArray(element)) => self.demand(element, "an element"),
            _ => of = self.refuse_type(of, "a type of arrays of any length", span),
        }
        self.pop();
        self.demand(SourceType::Plain(Type::Int), "an array's size");
        self.pop();
        self.with_type(of, Word::Fill, span.start);
        self.push(Operand::value(of, span));
        Ok(())
    }

    /// `TYPE word`
    pub(super) fn with_type(&mut self, of: SourceType, word: Word, position: Position) {
        self.code
            .named(ItemKind::Type, &self.row_type(of), position);
        self.code.word(word, position);
    }

    fn refuse_type(&mut self, of: SourceType, wanted: &str, span: Span) -> SourceType {
        if of != SourceType::UNKNOWN {
            let message = format!("expected {wanted}, found {}", self.type_name(of));
            self.report("type-mismatch", message, span);
        }
        SourceType::UNKNOWN
    }
}
