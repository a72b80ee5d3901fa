//! Carries the variables of the outermost scope from one run to the next, by name.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::Machine;
use crate::Stop;
use crate::any::Any;
use crate::layout::Home;
use crate::memory::Pointer;
use crate::operation::Action;
use crate::value::Value;
use base::files::VariableValue;
use base::words::{RoutineId, Type, VariableId};

/// The variables that a run has left.
#[derive(Default)]
pub struct Globals {
    values: HashMap<SmolStr, Value>,
    rows: Vec<VariableValue>,
    lost: HashSet<SmolStr>,
}

impl Globals {
    /// In the order of their declarations.
    pub fn rows(&self) -> &[VariableValue] {
        &self.rows
    }

    /// Those whose values ended with the memory of their run.
    pub fn lost(&self) -> &HashSet<SmolStr> {
        &self.lost
    }

    pub fn forget(&mut self, name: &str) {
        self.lost.remove(name);
        self.values.remove(name);
    }
}

impl Machine<'_, '_> {
    /// Runs the code on the values of `globals`, and leaves the new ones there, even after a fault.
    pub(super) fn resume(&mut self, globals: &mut Globals) -> Result<(), Stop> {
        self.restore(globals)?;
        let ending = self.run_to_end();
        *globals = self.save(globals.lost.clone())?;
        ending
    }

    fn restore(&mut self, globals: &Globals) -> Result<(), Stop> {
        // Entering gives the frame its memory, so it must come first.
        if self.lowered.operations[self.next].action == Action::Enter(RoutineId::MAIN) {
            self.enter()?;
            self.next += 1;
        }
        let (layout, frame) = (&self.lowered.layout, self.frames.top());
        for id in self.global_variables() {
            let Some(value) = globals.values.get(self.program.name_of(id)) else {
                continue;
            };
            if let Some(mark) = layout.marks[id.index()] {
                self.set(0, mark, Value::Bool(true))?;
            }
            if let Home::Slot(slot) = layout.home(id) {
                self.set(0, slot, value.clone())?;
            } else if let Some(&Value::Place(at, of)) = self.value_of(frame, id).as_deref() {
                self.memory.store(at, of, value)?;
            }
        }
        Ok(())
    }

    fn save(&self, lost: HashSet<SmolStr>) -> Result<Globals, Stop> {
        let (program, frame) = (self.program, self.frames.records[0]);
        let mut globals = Globals {
            lost,
            ..Globals::default()
        };
        for id in self.global_variables() {
            let mut row = self.variable_row(frame, id);
            let mut value = match self.value_of(frame, id).as_deref() {
                Some(&Value::Place(at, of)) => Some(self.memory.load(at, of)?),
                value => value.cloned(),
            };
            value.iter_mut().for_each(|it| self.memory.copy_out(it));
            if program.types.kind(program.variable(id).of) == Type::Any {
                // Where types belong to values, a name with no value is not a variable yet.
                let Some(value) = &value else { continue };
                if !matches!(value, Value::Any(_)) {
                    row.type_name = value.kind().name().into();
                }
            }
            if let Some(value) = value {
                globals.forget(&row.name);
                if ends_with_run(&value) {
                    globals.lost.insert(row.name.clone());
                } else {
                    globals.values.insert(row.name.clone(), value);
                }
            }
            globals.rows.push(row);
        }
        Ok(globals)
    }

    fn global_variables(&self) -> Vec<VariableId> {
        let (file, main) = (self.program.file, self.program.routine(RoutineId::MAIN));
        let is_global = |id: &VariableId| file.is_global(&file.identifiers[id.index()]);
        main.locals.iter().copied().filter(is_global).collect()
    }
}

/// Symbols and blocks mean nothing in another run's memory.
fn ends_with_run(value: &Value) -> bool {
    match *value {
        Value::Any(any) => any != Any::NIL,
        Value::Pointer(at) | Value::Array(at, _) | Value::Place(at, _) => at != Pointer::NIL,
        _ => false,
    }
}
