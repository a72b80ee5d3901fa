//! Carries the variables of the outermost scope from one run to the next, by name.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::Machine;
use crate::Stop;
use crate::layout::Home;
use crate::operation::Action;
use crate::value::Value;
use base::files::VariableValue;
use base::words::{RoutineId, Type, VariableId};

/// The variables that a run has left.
#[derive(Default)]
pub struct Globals {
    values: HashMap<SmolStr, Value>,
    rows: Vec<VariableValue>,
}

impl Globals {
    /// In the order of their declarations.
    pub fn rows(&self) -> &[VariableValue] {
        &self.rows
    }

    pub fn forget(&mut self, name: &str) {
        self.values.remove(name);
    }
}

impl Machine<'_, '_> {
    /// Runs the code on the values of `globals`, and leaves the new ones there, even after a fault.
    pub(super) fn run_on(&mut self, globals: &mut Globals) -> Result<(), Stop> {
        self.restore(globals)?;
        let ending = self.run_to_end();
        *globals = self.save()?;
        ending
    }

    fn restore(&mut self, globals: &Globals) -> Result<(), Stop> {
        // Entering gives the frame its memory, so it must come first.
        if self.lowered.operations[self.next].action == Action::Enter(RoutineId::MAIN) {
            self.enter()?;
            self.next += 1;
        }
        let program = self.program;
        for id in self.global_variables() {
            let Some(value) = globals.values.get(program.name_of(id)) else {
                continue;
            };
            match self.lowered.layout.home(id) {
                Home::Slot(slot) => {
                    if let Some(mark) = self.lowered.layout.marks[id.index()] {
                        self.set(0, mark, Value::Bool(true))?;
                    }
                    self.set(0, slot, value.clone())?;
                }
                Home::Memory(offset) => {
                    let at = self.block_of(self.frames.records[0]).plus(offset as usize);
                    (self.memory).store(at, program.variable(id).of, value, &program.types)?;
                }
                Home::Referenced(_) | Home::Nowhere => {}
            }
        }
        Ok(())
    }

    fn save(&self) -> Result<Globals, Stop> {
        let (program, frame) = (self.program, self.frames.records[0]);
        let mut globals = Globals::default();
        for id in self.global_variables() {
            let (row, of) = (
                &program.file.identifiers[id.index()],
                program.variable(id).of,
            );
            let value = match self.lowered.layout.home(id) {
                Home::Slot(slot) if self.is_assigned(0, id) => Some(self.frames.read(0, slot)),
                Home::Memory(offset) => {
                    let at = self.block_of(frame).plus(offset as usize);
                    Some(self.memory.load(at, of, &program.types)?)
                }
                _ => None,
            };
            let type_name = match (program.types.kind(of), &value) {
                // Where types belong to values, a name with no value is not a variable yet.
                (Type::Any, None) => continue,
                (Type::Any, Some(value)) => value.kind().name().into(),
                _ => row.type_name.clone(),
            };
            globals.rows.push(VariableValue {
                name: row.name.clone(),
                type_name,
                value: self.show_variable(frame, id),
            });
            (globals.values).extend(value.map(|value| (row.name.clone(), value)));
        }
        Ok(globals)
    }

    fn global_variables(&self) -> Vec<VariableId> {
        let file = self.program.file;
        let locals = self.program.routine(RoutineId::MAIN).locals.iter().copied();
        locals
            .filter(|id| file.is_global(&file.identifiers[id.index()]))
            .collect()
    }
}
