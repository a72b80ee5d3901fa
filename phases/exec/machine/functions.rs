//! Function values: the cells that they hold, and their calls.

use std::mem::take;

use super::Machine;
use crate::Stop;
use crate::any::{Any, Symbol};
use crate::frames::Frame;
use crate::layout::Home;
use crate::operation::Application;
use crate::stop::TYPE_MISMATCH;
use crate::value::Value;
use base::source::names::{counted, quoted};
use base::words::{RoutineId, TypeId, VariableId};

impl Machine<'_, '_> {
    pub(super) fn new_cell(&mut self, of: TypeId, first: Option<&Value>) -> Result<Value, Stop> {
        let cell = self.memory.new_cell(of)?;
        if let Some(value) = first {
            self.memory.store(cell, of, value)?;
        }
        Ok(Value::Pointer(cell))
    }

    /// A variable whose `cell` has not run yet has no value either.
    pub(super) fn load_cell(&self, id: VariableId, cell: &Value) -> Result<Value, Stop> {
        match self.memory.load(cell.pointer()?, TypeId::ANY) {
            Ok(Value::Unassigned) | Err(_) => Err(self.unassigned(id)),
            value => value,
        }
    }

    pub(super) fn new_function(
        &mut self,
        routine: RoutineId,
        cells: &[Value],
        name: &Value,
    ) -> Result<Value, Stop> {
        let cells = Vec::from_iter(cells.iter().filter_map(Value::as_pointer));
        let name = self.memory.pack(name)?;
        (self.memory.new_function(routine, name, &cells)).map(Value::from)
    }

    pub(super) fn apply(&mut self, application: Application) -> Result<(), Stop> {
        let caller = self.frames.top();
        let position = (caller.base + application.function) as usize;
        let function = Any(self.frames.registers[position]);
        let Some(routine) = self.memory.function(function).map(|(routine, _)| routine) else {
            let found = self.noun(&function.into());
            let wanted = self.noun_of_name("function");
            let message = format!("only {wanted} can be called, found {found}");
            return Err(Stop::fault(TYPE_MISMATCH, message));
        };
        let arguments = self.arguments(position + 1, application.count, routine)?;

        // A function's routine lies directly in the main code, whose frame is the first.
        let mut frame = self.frame_for(routine, 0, application.function);
        if application.is_tail {
            let is_blamed = self.has_position(self.address) || !self.has_position(caller.site);
            let site = if is_blamed { frame.site } else { caller.site };
            frame = Frame {
                routine,
                link: 0,
                site,
                ..caller
            };
        }
        self.make_room(frame)?;
        if application.is_tail {
            self.leave()?;
            self.frames.records.pop();
        }
        self.start(frame)?;

        let registers = &mut self.frames.registers[frame.base as usize..];
        for (register, argument) in registers.iter_mut().zip(&arguments) {
            *register = argument.0;
        }
        let cells = self
            .memory
            .function(function)
            .into_iter()
            .flat_map(|(_, cells)| cells);
        for (&id, cell) in self.program.routine(routine).captured.iter().zip(cells) {
            if let Home::Referenced(slot) = self.lowered.layout.home(id) {
                registers[slot.index as usize] = cell.0;
            }
        }
        self.spare_arguments = arguments;
        Ok(())
    }

    /// One value for each parameter, from `count` registers or else from the parts of one.
    fn arguments(
        &mut self,
        first: usize,
        count: Option<u32>,
        callee: RoutineId,
    ) -> Result<Vec<Any>, Stop> {
        let mut arguments = take(&mut self.spare_arguments);
        arguments.clear();
        let mut given = self.frames.registers[first..].iter().map(|&bits| Any(bits));
        match count {
            Some(count) => arguments.extend(given.take(count as usize)),
            None => {
                let list = given.next().unwrap_or(Any::NIL);
                let refuse = || self.needs("a list of arguments", &list.into());
                arguments.extend(self.memory.parts(list).ok_or_else(refuse)?);
            }
        }
        let routine = self.program.routine(callee);
        let (has_rest, given) = (routine.has_rest(), arguments.len());
        let fixed = routine.parameters.len() - usize::from(has_rest);
        if given < fixed || given > fixed && !has_rest {
            let (name, wanted) = (quoted(routine.name), counted(fixed, "argument"));
            let least = if has_rest { "at least " } else { "" };
            let message = format!("{name} takes {least}{wanted}, but is given {given}");
            return Err(Stop::fault("argument-count", message));
        }
        if has_rest {
            let rest = self.memory.new_tagged(Symbol::LIST, &arguments[fixed..])?;
            arguments.truncate(fixed);
            arguments.push(rest);
        }
        Ok(arguments)
    }
}
