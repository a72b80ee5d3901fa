//! The meaning of every action, in full: its operands go in, its value or its fault comes out.

use super::Machine;
use crate::compute::Rules;
use crate::convert::{self, coerce, convert, own_copy};
use crate::frames::enclosing;
use crate::library::Context;
use crate::memory::{Life, Pointer, bad_pointer};
use crate::operation::{Action, Outer};
use crate::value::Value;
use crate::{Stop, compute};
use base::files::rpn::Mode;
use base::source::Diagnostic;
use base::source::names::quoted;
use base::words::{Literal, Type, VariableId, Word};

impl Machine<'_, '_> {
    pub(super) fn perform(
        &mut self,
        action: Action,
        operands: &mut [Value],
    ) -> Result<Value, Stop> {
        let (types, memory) = (&self.program.types, &mut self.memory);
        let settings = &self.program.file.settings;
        let stored = |value: &mut Value, kind: Type| {
            coerce(std::mem::take(value), kind, settings, |value| {
                value.mismatch(kind.name())
            })
        };
        match (action, operands) {
            (Action::Copy, operands) => {
                return Ok(operands
                    .first_mut()
                    .map_or(Value::Bool(true), std::mem::take));
            }
            (Action::Word(word), operands) => return self.word(word, operands, false),
            (Action::Dynamic { word, is_unbounded }, operands) => {
                return self.word(word, operands, is_unbounded);
            }
            (Action::Builtin(word), operands) => {
                let mut context = Context {
                    types,
                    memory,
                    console: &mut self.console,
                    options: self.options,
                };
                return self.library.call(word, operands, &mut context);
            }
            (Action::Convert(id), [value]) => {
                return convert(stored(value, types.kind(id))?, id, memory, types);
            }
            (Action::OwnCopy(id), [value]) => return own_copy(value, id, memory, types),
            (Action::Read(kind), _) => return self.read(kind),

            (Action::Offset(offset), [address]) => {
                return Ok(Value::Pointer(address.pointer()?.plus(offset as usize)));
            }
            (Action::Element, [array, index]) => {
                let elements = memory.elements(array, types)?;
                let position = compute::position(index.ordinal()?, elements.low, elements.count)?;
                return Ok(Value::Pointer(
                    elements
                        .first
                        .plus(position * types.size(elements.of) as usize),
                ));
            }
            (Action::Load(id, offset), [address]) => {
                return memory.load(address.pointer()?.plus(offset as usize), id, types);
            }
            (Action::Store(id, offset), [address, value]) => {
                memory.store(address.pointer()?.plus(offset as usize), id, value, types)?
            }
            (Action::Append, [string, added]) => {
                let ((at, id), added) = (string.place()?, memory.own_text(added, types)?);
                memory.splice_text(at, id, memory.text_at(at, id, types)?.len(), &added, types)?;
            }
            (Action::Fetch(outer), _) => {
                return Ok(self.frames.read(self.base_of(outer), outer.slot));
            }
            (Action::Deposit(outer), [value]) => self.set(
                self.base_of(outer),
                outer.slot,
                stored(value, outer.slot.kind)?,
            )?,
            (Action::CheckAssigned(variable, mark), _) => {
                self.expect_assigned(self.base_of(mark), variable)?
            }
            (Action::MarkAssigned(mark), _) => {
                self.set(self.base_of(mark), mark.slot, Value::Bool(true))?
            }

            (Action::Close { routine, hops }, _) => {
                return Ok(Value::Routine(self.frames.closure(routine, hops)));
            }
            (
                Action::Call {
                    routine,
                    hops,
                    first,
                },
                _,
            ) => self.call(routine, enclosing(&self.frames.records, hops), first)?,
            (Action::CallValue { first }, [routine]) => {
                self.call_value(routine.pointer()?.0, first)?
            }
            (Action::Enter(_), _) => self.enter()?,
            (Action::Leave(_), _) => self.leave(),
            (Action::Return, operands) => {
                self.finish_call(operands.first_mut().map(std::mem::take))?
            }

            (Action::Observe, changed) if self.observer.is_some() => {
                self.observe(changed.first())?
            }
            _ => {}
        }
        Ok(Value::Unassigned)
    }

    fn word(
        &mut self,
        word: Word,
        operands: &mut [Value],
        is_unbounded: bool,
    ) -> Result<Value, Stop> {
        let (types, memory) = (&self.program.types, &mut self.memory);
        let settings = &self.program.file.settings;
        match (word, operands) {
            (Word::Write | Word::Print, [value]) => {
                let mut printed = compute::printed(value, settings, memory, types);
                printed.extend((word == Word::Write).then_some(b'\n'));
                self.console.write(&printed)?;
            }
            (Word::Halt, [status]) => return Err(Stop::Halt(status.int()? as i32)),
            (Word::Dispose, [Value::Pointer(Pointer::NIL)]) => {
                return Err(bad_pointer(Pointer::NIL));
            }
            (Word::Dispose, [pointer]) => {
                let message = "this pointer has been disposed already, or did not come from `new`";
                memory
                    .free(pointer.pointer()?, Life::Heap)
                    .ok_or_else(|| Stop::numbered(216, "bad-pointer", message))?;
            }
            (_, &mut [ref values @ .., Value::Type(id)]) => {
                return convert::apply(
                    word,
                    values.first().unwrap_or(&Value::Unassigned),
                    id,
                    memory,
                    types,
                );
            }
            (_, operands) => {
                let rules = Rules {
                    settings,
                    is_unbounded,
                };
                return compute::apply(word, operands, rules, memory, types);
            }
        }
        Ok(Value::Unassigned)
    }

    fn read(&mut self, kind: Type) -> Result<Value, Stop> {
        let name = quoted(&self.program.item(self.address).word);
        let Some(word) = self.console.word()? else {
            return Err(Stop::fault(
                "end-of-input",
                format!("cannot read {name}: the input has ended"),
            ));
        };
        if kind == Type::Text {
            return Ok(Value::Text(word.into_bytes()));
        }
        let number = self.program.file.settings.numbers.with_usual_minus(&word);
        let literal = Literal::parse(&number, kind).map_err(|cause| {
            let with_point = word.replace(',', ".");
            let hint = Literal::parse(&with_point, kind)
                .map(|_| format!("write a real with a point: {}", quoted(&with_point)));
            Diagnostic::new("bad-input", format!("cannot read {name}: {cause}"))
                .maybe_hint(hint.ok())
        })?;
        Ok((&literal).into())
    }

    pub(super) fn base_of(&self, outer: Outer) -> u32 {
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
