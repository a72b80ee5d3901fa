//! The checker's picture of the stack: the source type of each value that the code so far leaves.
//!
//! It is kept in step with the code as that is written, so types are checked in the same walk.
//! Where a jump lands, the stack that it brings is joined with that of the code above.

use std::collections::HashMap;

use super::Expander;
use super::types::SourceType;
use crate::code::{Cut, LabelId};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span};
use base::words::{Stack, Type, Word};

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub of: SourceType,
    /// The name, constant, operator or call that gave it.
    pub span: Span,
    pub is_place: bool,
    pub source: Source,
    pub access: Access,
    /// Where its code ends, if it was on top there.
    pub end: Option<Cut>,
}

/// What pushed an operand. The numbers are rows of the file's tables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Variable(u32),
    Constant(u32),
    Label(LabelId),
    Call(u32),
    Word(Word),
    /// One of several branches.
    Join,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Free,
    /// The constant of this row, or a part of it.
    ReadOnly(u32),
    /// A function's name in its own body, where it stands for the result.
    WriteOnly(u32),
}

/// The state of the stack in one function, or in the main code.
#[derive(Default)]
pub(super) struct Flow {
    stack: Stack,
    /// The last item is a jump or a return, so only a label leads here.
    has_left: bool,
    /// No run gets here.
    is_dead: bool,
    /// What the jumps so far bring to each label further on.
    arrivals: HashMap<LabelId, Arrival>,
}

#[derive(Clone, Copy)]
struct Arrival {
    stack: Stack,
    is_dead: bool,
    /// The construct that jumps.
    span: Span,
}

impl Flow {
    /// Notes a word that has been written.
    pub fn pass(&mut self, falls_through: bool) {
        self.has_left = !falls_through;
        self.is_dead |= self.has_left;
    }

    fn arrival(&self, span: Span) -> Arrival {
        let (stack, is_dead) = (self.stack, self.is_dead);
        Arrival {
            stack,
            is_dead,
            span,
        }
    }
}

impl Operand {
    pub fn value(of: SourceType, span: Span) -> Self {
        Self {
            of,
            span,
            is_place: false,
            source: Source::Other,
            access: Access::Free,
            end: None,
        }
    }

    pub fn place(of: SourceType, span: Span) -> Self {
        let is_place = true;
        Self {
            is_place,
            ..Self::value(of, span)
        }
    }

    pub fn given_by(self, source: Source) -> Self {
        Self { source, ..self }
    }

    /// Its row, if it is a whole variable.
    pub fn variable(&self) -> Option<usize> {
        match self.source {
            Source::Variable(row) => Some(row as usize),
            _ => None,
        }
    }
}

impl Expander<'_> {
    /// Notes an operand whose code has just been written.
    pub(super) fn push(&mut self, operand: Operand) {
        let end = Some(self.code.cut());
        self.restore(Operand { end, ..operand });
    }

    /// Puts an operand back as it was taken.
    pub(super) fn restore(&mut self, operand: Operand) {
        let flow = &mut self.body.flow;
        (flow.stack, flow.has_left) = (self.stacks.push(flow.stack, operand), false);
    }

    /// `void`
    pub(super) fn void(&mut self, span: Span) {
        self.push(Operand::value(SourceType::Void, span));
    }

    /// Keeps the stack in step after a fault, so that the rest can be checked.
    pub(super) fn stand_in(&mut self) {
        self.push(Operand::place(SourceType::UNKNOWN, Span::default()));
    }

    /// Pushes a field or an element. What a reference leads to is no part of the reference.
    pub(super) fn part_of(&mut self, whole: Operand, of: SourceType, span: Span) {
        let mut part = Operand::place(of, span);
        if matches!(self.kind_of(whole.of), Type::Structure | Type::Text) {
            (part.is_place, part.access) = (whole.is_place, whole.access);
        }
        self.push(part);
    }

    pub(super) fn height(&self) -> usize {
        self.stacks.height(self.body.flow.stack)
    }

    /// An empty stack is a template's fault, which the verifier reports in the end.
    pub(super) fn top(&self) -> Operand {
        let top = self.stacks.top(self.body.flow.stack);
        top.unwrap_or(Operand::place(SourceType::UNKNOWN, Span::default()))
    }

    /// Pops an operand, whatever it is.
    pub(super) fn take(&mut self) -> Operand {
        let top = self.top();
        self.body.flow.stack = self.stacks.pop(self.body.flow.stack);
        top
    }

    /// Pops so many, and gives them deepest first.
    pub(super) fn take_several(&mut self, count: usize) -> Vec<Operand> {
        let mut operands = Vec::from_iter((0..count).map(|_| self.take()));
        operands.reverse();
        operands
    }

    /// Pops an operand that must be a value.
    pub(super) fn pop(&mut self) -> Operand {
        let operand = self.take();
        self.as_value(operand)
    }

    /// Whether nothing has been written or placed since the operand's code.
    pub(super) fn is_last(&self, operand: Operand) -> bool {
        operand.end == Some(self.code.cut())
    }

    /// Writes a label for a jump to take.
    pub(super) fn jump_label(&mut self, label: LabelId, position: Position) {
        self.code.label(label, position);
        let operand = Operand::value(Type::Label.into(), position.into());
        self.push(operand.given_by(Source::Label(label)));
    }

    /// Carries the stack to a label. One that lies behind has its stack already.
    pub(super) fn jump_to(&mut self, label: LabelId, span: Span) {
        if !self.code.is_placed(label) {
            let mut arrival = self.body.flow.arrival(span);
            if let Some(&known) = self.body.flow.arrivals.get(&label) {
                arrival = self.join(known, arrival);
            }
            self.body.flow.arrivals.insert(label, arrival);
            self.stacks.hold();
        }
    }

    /// Places a label. Code that no jump reaches is checked as if the code above ran into it.
    pub(super) fn land(&mut self, label: LabelId) {
        self.code.place(label);
        let Some(mut arrival) = self.body.flow.arrivals.remove(&label) else {
            return;
        };
        let mut has_real = false;
        if !std::mem::take(&mut self.body.flow.has_left) {
            let tops = [arrival.stack, self.body.flow.stack].map(|it| self.stacks.top(it));
            has_real = tops.iter().flatten().any(|it| it.of == Type::Real.into());
            arrival = self.join(arrival, self.body.flow.arrival(arrival.span));
        }
        (self.body.flow.stack, self.body.flow.is_dead) = (arrival.stack, arrival.is_dead);
        let top = self.stacks.top_mut(self.body.flow.stack);
        if let Some(joined) = top.filter(|top| top.source == Source::Join) {
            joined.end.get_or_insert(self.code.cut());
        }
        // Where ints and reals convert freely, a choice between the two is a real.
        if has_real && self.top().of == SourceType::ANY && self.settings.machine.truncate_reals {
            self.word(Word::Real, arrival.span);
        }
    }

    /// What stands for both. Heights may differ in dead code; in other code the verifier objects.
    fn join(&mut self, known: Arrival, new: Arrival) -> Arrival {
        if self.stacks.height(known.stack) != self.stacks.height(new.stack) {
            return if known.is_dead { new } else { known };
        }
        let (pairs, span) = (self.stacks.differences(known.stack, new.stack), known.span);
        self.work += pairs.len();
        let mut stack = self.stacks.popped(known.stack, pairs.len());
        for (one, other) in pairs.into_iter().rev() {
            let [one, other] = [one, other].map(|it| self.as_readable(it));
            let of = self.common_type(one.of, other.of).unwrap_or_else(|| {
                self.faults.push(self.unlike_branches(one, other));
                SourceType::UNKNOWN
            });
            let operand = Operand::value(of, span).given_by(Source::Join);
            stack = self.stacks.push(stack, operand);
        }
        let is_dead = known.is_dead && new.is_dead;
        Arrival {
            stack,
            is_dead,
            span,
        }
    }

    fn unlike_branches(&self, one: Operand, other: Operand) -> Diagnostic {
        let [first, second] = [one, other].map(|it| self.type_name(it.of));
        let message = format!("the branches must have one type, found {first} and {second}");
        let fault = Diagnostic::new("type-mismatch", message).at(other.span);
        match one.span.start.is_known() {
            true => fault.note_at(one.span, format!("this gives {first}")),
            false => fault,
        }
    }

    /// What a message calls an operand that is not what a word needs.
    pub(super) fn described(&self, operand: Operand) -> String {
        match operand.source {
            Source::Variable(row) => quoted(&self.scopes.variables[row as usize].row.name),
            Source::Constant(row) => format!("the constant {}", quoted(self.code.spelling(row))),
            Source::Word(word) => format!("the result of {}", quoted(word.symbol())),
            Source::Call(_) => "the result of a call".to_owned(),
            Source::Label(_) | Source::Join | Source::Other => "a computed value".to_owned(),
        }
    }
}
