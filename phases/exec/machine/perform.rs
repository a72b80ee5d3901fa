//! The meaning of every action in full, with all its faults. No shortcut is taken here.

use std::mem::take;

use super::Machine;
use super::tagged::is_on_tagged;
use crate::Stop;
use crate::any::{Any, Symbol};
use crate::compute::Calculator;
use crate::convert::{self, coerce, convert, own_copy};
use crate::frames::enclosing;
use crate::library::Context;
use crate::memory::{Life, Pointer, bad_pointer, joined, position};
use crate::operation::{Action, Callee, Outer};
use crate::stop::{BAD_POINTER, TYPE_MISMATCH};
use crate::value::Value;
use base::files::rpn::{Mode, Unassigned};
use base::source::names::{quoted, shortened};
use base::source::{Diagnostic, limits};
use base::words::{Builtin, Literal, Type, VariableId, Word};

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
            (Action::Builtin(word), operands) => self.builtin(word, operands),
            (Action::Convert(id), [value]) => {
                let value = self.coerced(take(value), self.program.types.kind(id))?;
                convert(value, id, &mut self.memory)
            }
            (Action::OwnCopy(id), [value]) => own_copy(value, id, memory),
            (Action::Read(kind), _) => self.read(kind),
            (Action::Offset(offset), [address]) => after(address, offset).map(Value::Pointer),
            (Action::Element, [array, index]) => self.element(array, index),
            (Action::Load(id, offset), [address]) => memory.load(after(address, offset)?, id),
            (Action::Fetch(outer), _) => self.frames.copy(self.base_of(outer), outer.slot),
            (Action::Close(callee), _) => Ok(Value::Routine(self.frames.closure(callee))),
            (Action::NewCell(of), first) => self.new_cell(of, first.first()),
            (Action::LoadCell(id), [cell]) => self.load_cell(id, cell),
            (Action::NewFunction(id), [cells @ .., name]) => self.new_function(id, cells, name),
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
            (Action::Apply(application), _) => self.apply(application),
            (Action::MissResult, _) => Err(no_result(
                self.program.routine(self.frames.top().routine).name,
            )),
            (Action::Enter(_), _) => self.enter(),
            (Action::Leave(_), _) => self.leave(),
            (Action::Return, operands) => self.finish_call(operands.first_mut().map(take)),
            (Action::Unwind(hops, label), _) => self.unwind(hops, label),
            _ => Ok(()),
        }
    }

    fn element(&self, array: &Value, index: &mut Value) -> Result<Value, Stop> {
        self.memory.unpack(index);
        let reword = |stop: Stop, wanted, found| match stop.has_code(TYPE_MISMATCH) {
            true => self.needs(&self.noun_of_tag(wanted), found),
            false => stop,
        };
        let elements =
            (self.memory.elements(array)).map_err(|it| reword(it, Symbol::LIST, array))?;
        let index = index
            .ordinal()
            .map_err(|it| reword(it, Symbol::INT, index))?;
        Ok(Value::Pointer(elements.at(position(
            index,
            elements.low,
            elements.count,
        )?)))
    }

    fn builtin(&mut self, word: Builtin, operands: &mut [Value]) -> Result<Value, Stop> {
        for operand in operands.iter_mut() {
            match operand {
                Value::List(_) => self.memory.copy_out(operand),
                _ => self.memory.unpack(operand),
            }
        }
        let mut context = Context {
            memory: &mut self.memory,
            console: &mut self.console,
            options: self.options,
        };
        self.library
            .call(word, operands, &mut context)
            .map_err(|stop| {
                let entries = self.verified.operands(self.address, operands.len());
                match entries.iter().any(|entry| entry.kind == Type::Any) {
                    true => self.cannot_take(stop, operands),
                    false => stop,
                }
            })
    }

    fn word(
        &mut self,
        word: Word,
        operands: &mut [Value],
        is_unbounded: bool,
    ) -> Result<Value, Stop> {
        let grows_an_any = word == Word::ListAdd && !matches!(operands[0], Value::List(_));
        if is_on_tagged(word) || grows_an_any {
            return self.on_tagged(word, operands);
        }
        operands.iter_mut().for_each(|it| self.memory.unpack(it));
        (self.compute(word, operands, is_unbounded))
            .map_err(|stop| self.cannot_take(stop, operands))
    }

    fn compute(
        &mut self,
        word: Word,
        operands: &mut [Value],
        is_unbounded: bool,
    ) -> Result<Value, Stop> {
        let calculator = Calculator {
            program: self.program,
            memory: &self.memory,
            is_unbounded,
        };
        match (word, operands) {
            (Word::Write | Word::Print, [value]) => {
                let ending = if word == Word::Write { "\n" } else { "" };
                let printed = joined(calculator.printed(value)?, ending.as_bytes())?;
                self.console.write(&printed).map(|()| Value::Unassigned)
            }
            (Word::Symbol, [name]) => {
                let symbol = self.memory.intern(&self.memory.own_text(name)?)?;
                Ok(Any::symbol(symbol).into())
            }
            (Word::Fail, [message]) => {
                let message = self.console.outside(self.memory.text(message)?);
                let message = shortened(&String::from_utf8_lossy(&message), limits::SHOWN_VALUE);
                Err(Stop::fault("failure", message))
            }
            (Word::Halt, [status]) => Err(Stop::Halt(status.int()? as i32)),
            (Word::Dispose, [Value::Pointer(Pointer::NIL)]) => Err(bad_pointer(Pointer::NIL)),
            (Word::Dispose, [pointer]) => {
                let message = "this pointer has been disposed already, or did not come from `new`";
                let freed = self.memory.free(pointer.pointer()?, Life::Heap);
                freed.map_or_else(|| Err(BAD_POINTER.stop(message)), |_| Ok(Value::Unassigned))
            }
            (Word::Record | Word::Fill, &mut [ref values @ .., Value::Type(id)]) => {
                convert::build(values, id, &mut self.memory)
            }
            (_, &mut [ref values @ .., Value::Type(id)]) => {
                let value = values.first().unwrap_or(&Value::Unassigned);
                convert::apply(word, value, id, &mut self.memory)
            }
            (_, operands) => calculator.apply(word, operands),
        }
    }

    fn coerced(&self, value: Value, kind: Type) -> Result<Value, Stop> {
        let refuse = |value: &Value| self.needs(&self.noun_of_type(kind), value);
        coerce(
            value,
            kind,
            &self.program.file.settings,
            &self.memory,
            refuse,
        )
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
        Err(self.unassigned(variable))
    }

    pub(super) fn unassigned(&self, variable: VariableId) -> Stop {
        let name = self.program.name_of(variable);
        if self.program.variable(variable).mode == Mode::Result {
            return no_result(name);
        }
        let file = self.program.file;
        let is_undefined = file.settings.unassigned == Unassigned::Undefined
            && file.is_global(&file.identifiers[variable.index()]);
        let message = match is_undefined {
            true => format!("{} is not defined", quoted(name)),
            false => format!("{} is used before it has a value", quoted(name)),
        };
        Stop::fault("unassigned-variable", message)
    }
}

fn no_result(function: &str) -> Stop {
    let name = quoted(function);
    let message = format!("the function {name} has been given no value to return");
    Stop::fault("unassigned-variable", message)
}

fn after(address: &Value, offset: u32) -> Result<Pointer, Stop> {
    Ok(address.pointer()?.plus(offset as usize))
}
