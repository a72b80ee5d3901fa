//! The meaning of every action in full, with all its faults. No shortcut is taken here.

use std::mem::take;

use super::Machine;
use crate::Stop;
use crate::compute::Calculator;
use crate::convert::{self, coerce, convert, own_copy};
use crate::frames::enclosing;
use crate::library::Context;
use crate::memory::{Life, Pointer, bad_pointer, position};
use crate::operation::{Action, Callee, Outer};
use crate::stop::BAD_POINTER;
use crate::value::Value;
use base::files::rpn::Mode;
use base::source::Diagnostic;
use base::source::names::quoted;
use base::words::{Literal, Type, VariableId, Word};

impl Machine<'_, '_> {
    /// An action that gives no value gives [`Value::Unassigned`].
    pub(super) fn perform(
        &mut self,
        action: Action,
        operands: &mut [Value],
    ) -> Result<Value, Stop> {
        let memory = &mut self.memory;
        match (action, operands) {
            (Action::Copy, operands) => Ok(operands.first_mut().map_or(Value::Bool(true), take)),
            (Action::Word(word), operands) => self.word(word, operands, false),
            (Action::Generic { word, is_unbounded }, all) => self.word(word, all, is_unbounded),
            (Action::Builtin(word), operands) => {
                let mut context = Context {
                    memory,
                    console: &mut self.console,
                    options: self.options,
                };
                self.library.call(word, operands, &mut context)
            }
            (Action::Convert(id), [value]) => {
                let value = self.coerced(take(value), self.program.types.kind(id))?;
                convert(value, id, &mut self.memory)
            }
            (Action::OwnCopy(id), [value]) => own_copy(value, id, memory),
            (Action::Read(kind), _) => self.read(kind),
            (Action::Offset(offset), [address]) => after(address, offset).map(Value::Pointer),
            (Action::Element, [array, index]) => {
                let elements = memory.elements(array)?;
                let position = position(index.ordinal()?, elements.low, elements.count)?;
                Ok(Value::Pointer(elements.at(position)))
            }
            (Action::Load(id, offset), [address]) => memory.load(after(address, offset)?, id),
            (Action::Fetch(outer), _) => Ok(self.frames.read(self.base_of(outer), outer.slot)),
            (Action::Close(callee), _) => Ok(Value::Routine(self.frames.closure(callee))),
            (_, operands) => self.act(action, operands).map(|()| Value::Unassigned),
        }
    }

    /// The actions that are performed for their effect.
    fn act(&mut self, action: Action, operands: &mut [Value]) -> Result<(), Stop> {
        let memory = &mut self.memory;
        match (action, operands) {
            (Action::Store(id, offset), [to, value]) => memory.store(after(to, offset)?, id, value),
            (Action::Append, [string, added]) => {
                let ((at, id), added) = (string.place()?, memory.own_text(added)?);
                memory.splice_text(at, id, memory.text_at(at, id)?.len(), &added)
            }
            (Action::Deposit(outer), [value]) => {
                let value = self.coerced(take(value), outer.slot.kind)?;
                self.set(self.base_of(outer), outer.slot, value)
            }
            (Action::CheckAssigned(id, mark), _) => self.expect_assigned(self.base_of(mark), id),
            (Action::MarkAssigned(mark), _) => {
                self.set(self.base_of(mark), mark.slot, Value::Bool(true))
            }
            (Action::Call(Callee { routine, hops }, first), _) => {
                self.call(routine, enclosing(&self.frames.records, hops), first)
            }
            (Action::CallValue(first), [routine]) => self.call_value(routine.pointer()?.0, first),
            (Action::Enter(_), _) => self.enter(),
            (Action::Leave(_), _) => self.leave(),
            (Action::Return, operands) => self.finish_call(operands.first_mut().map(take)),
            _ => Ok(()),
        }
    }

    fn word(
        &mut self,
        word: Word,
        operands: &mut [Value],
        is_unbounded: bool,
    ) -> Result<Value, Stop> {
        let calculator = Calculator {
            settings: &self.program.file.settings,
            memory: &self.memory,
            is_unbounded,
        };
        match (word, operands) {
            (Word::Write | Word::Print, [value]) => {
                let mut printed = calculator.printed(value);
                printed.extend((word == Word::Write).then_some(b'\n'));
                self.console.write(&printed).map(|()| Value::Unassigned)
            }
            (Word::Halt, [status]) => Err(Stop::Halt(status.int()? as i32)),
            (Word::Dispose, [Value::Pointer(Pointer::NIL)]) => Err(bad_pointer(Pointer::NIL)),
            (Word::Dispose, [pointer]) => {
                let message = "this pointer has been disposed already, or did not come from `new`";
                let freed = self.memory.free(pointer.pointer()?, Life::Heap);
                freed.map_or_else(|| Err(BAD_POINTER.stop(message)), |_| Ok(Value::Unassigned))
            }
            (_, &mut [ref values @ .., Value::Type(id)]) => {
                let value = values.first().unwrap_or(&Value::Unassigned);
                convert::apply(word, value, id, &mut self.memory)
            }
            (_, operands) => calculator.apply(word, operands),
        }
    }

    fn coerced(&self, value: Value, kind: Type) -> Result<Value, Stop> {
        let refuse = |value: &Value| value.mismatch(kind.name());
        coerce(value, kind, &self.program.file.settings, refuse)
    }

    fn read(&mut self, kind: Type) -> Result<Value, Stop> {
        let name = quoted(&self.program.item(self.address).word);
        let Some(word) = self.console.word()? else {
            let message = format!("cannot read {name}: the input has ended");
            return Err(Stop::fault("end-of-input", message));
        };
        if kind == Type::Text {
            return Ok(Value::Text(word.into_bytes()));
        }
        let literal =
            Literal::of_input(&word, kind, &self.program.file.settings).map_err(|cause| {
                let with_point = word.replace(',', ".");
                let hint = Literal::parse(&with_point, kind)
                    .map(|_| format!("write a real with a point: {}", quoted(&with_point)));
                Diagnostic::new("bad-input", format!("cannot read {name}: {cause}"))
                    .maybe_hint(hint.ok())
            })?;
        Ok((&literal).into())
    }

    fn base_of(&self, outer: Outer) -> u32 {
        self.frames.records[enclosing(&self.frames.records, outer.hops)].base
    }

    pub(super) fn is_assigned(&self, base: u32, variable: VariableId) -> bool {
        let mark = self.lowered.layout.marks[variable.index()];
        mark.is_none_or(|mark| self.frames.registers[(base + mark.index) as usize] != 0)
    }

    fn expect_assigned(&self, base: u32, variable: VariableId) -> Result<(), Stop> {
        if self.is_assigned(base, variable) {
            return Ok(());
        }
        let name = quoted(self.program.name_of(variable));
        let message = match self.program.variable(variable).mode {
            Mode::Result => format!("the function {name} has been given no value to return"),
            _ => format!("{name} is used before it has a value"),
        };
        Err(Stop::fault("unassigned-variable", message))
    }
}

fn after(address: &Value, offset: u32) -> Result<Pointer, Stop> {
    Ok(address.pointer()?.plus(offset as usize))
}
