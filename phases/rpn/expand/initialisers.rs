//! The piece `initialise`, which gives a variable a value, or its parts the values of a list.

use super::stack::Operand;
use super::type_table::Shape;
use super::types::SourceType;
use super::{Expanded, Expander};
use base::files::rpn::ItemKind;
use base::files::{Node, Token};
use base::source::names::{counted, quoted};
use base::source::{Position, limits};
use base::words::{Literal, Type, Word};

/// The way from a variable to one of its parts.
struct Path<'a> {
    row: usize,
    name: &'a Token,
    steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Element(i64),
    Field(&'a str),
}

impl<'a> Expander<'a> {
    /// `initialise($1, $3)`  ⇒  `x V =`, or for a list: zeros in `x`, `x 0 [] V =`, `x 1 [] W =`
    pub(super) fn initialise(&mut self, name: &'a Token, value: &'a Node) -> Expanded {
        let found = self.scopes.get(name.text()).and_then(|it| it.meaning.row());
        let Some(row) = found else {
            let message = format!("{} is not a variable", quoted(name.text()));
            self.report("not-a-variable", message, name.span());
            return Ok(());
        };
        let (steps, position) = (Vec::new(), name.position());
        let mut path = Path { row, name, steps };
        let of = self.scopes.variables[row].of.unwrap_or(SourceType::ANY);
        if self.kind_of(of) == Type::Structure && self.listed(value)?.is_some() {
            // The word fills the share `n / size` of its place, here all of it, with the byte 0.
            self.variable(row, position);
            self.pop();
            for operand in [1, 0, 1] {
                self.integer(operand, position);
            }
            (self.code).named(ItemKind::Operator, "system.fillchar", position);
        }
        self.initialise_part(&mut path, of, value)
    }

    fn initialise_part(
        &mut self,
        path: &mut Path<'a>,
        of: SourceType,
        value: &'a Node,
    ) -> Expanded {
        let span = value.leaves().next().unwrap_or(path.name).span();
        let Some(items) = self.listed(value)? else {
            self.follow(path, of, span.start);
            self.node(value)?;
            self.word(Word::Store, span);
            return Ok(());
        };
        for (index, item) in items.into_iter().enumerate() {
            let Some((step, part)) = self.nth_part(of, index) else {
                let (name, room) = (self.type_name(of), counted(index, "value"));
                let span = item.leaves().next().map_or(span, Token::span);
                self.report("field-count", format!("{name} takes only {room}"), span);
                break;
            };
            let depth = path.steps.len();
            path.steps.extend(step);
            limits::descend(|| self.initialise_part(path, part, item))?;
            path.steps.truncate(depth);
        }
        Ok(())
    }

    /// What has no parts counts as its own only one.
    fn nth_part(&self, of: SourceType, index: usize) -> Option<(Option<Step<'a>>, SourceType)> {
        match self.learned.types.shape(of) {
            Some(&Shape::Array(element, low, high)) => {
                let index = low.checked_add(index as i64).filter(|&it| it <= high)?;
                Some((Some(Step::Element(index)), element))
            }
            Some(Shape::Record(fields)) => {
                (fields.get(index)).map(|&(name, of)| (Some(Step::Field(name)), of))
            }
            _ => (index == 0 || of == SourceType::UNKNOWN).then_some((None, of)),
        }
    }

    /// Writes the place that a path leads to. That of a constant may be stored into here.
    fn follow(&mut self, path: &Path<'a>, of: SourceType, position: Position) {
        self.variable(path.row, path.name.position());
        if path.steps.is_empty() {
            return;
        }
        self.pop();
        for &step in &path.steps {
            match step {
                Step::Element(index) => {
                    self.integer(index, position);
                    self.code.word(Word::Element, position);
                }
                Step::Field(name) => self.select(name, position),
            }
        }
        self.push(Operand::place(of, path.name.span()));
    }

    fn integer(&mut self, value: i64, position: Position) {
        (self.code).constant(&value.to_string(), Literal::Int(value), position);
    }
}
