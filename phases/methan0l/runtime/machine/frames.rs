//! What the library may do with frames, boxes and modules.

use super::locations::Location;
use super::scope::{Environment, FrameKind};
use crate::runtime::{CodeId, Machine, Outcome, Symbol, SymbolMap, Unwind, Value};
use crate::words::{Action, Place};
use base::files::RpnFile;
use base::source::{Diagnostic, limits};

impl Machine<'_> {
    /// `get_args()`: the arguments of the innermost function, if one is running.
    pub fn arguments(&self) -> Option<Vec<Value>> {
        let call = self.innermost_function()?;
        Some(self.stack[call.arguments()].to_vec())
    }

    /// What `selfinvoke` calls, after which it takes the arguments.
    pub fn running_function(&self) -> Option<Value> {
        Some(Value::Function(self.innermost_function()?.code))
    }

    /// Whether the top frame is main's.
    pub fn is_main_unit(&self) -> bool {
        self.scope.top() == 0 && self.hidden_scopes.is_empty()
    }

    /// Main's variable, or nil. An Expression stays as it is.
    pub fn main_variable(&mut self, name: Symbol) -> Outcome {
        self.fetch(self.location(name, Environment::Frame(0)))
    }

    pub fn set_main_variable(&mut self, name: Symbol, value: Value) -> Outcome<()> {
        self.store(self.location(name, Environment::Frame(0)), value)
    }

    /// The variable that the running code sees, or else main's.
    pub fn nearest_variable(&mut self, name: Symbol) -> Outcome {
        self.fetch(self.nearest(name))
    }

    pub fn set_nearest_variable(&mut self, name: Symbol, value: Value) -> Outcome<()> {
        self.store(self.nearest(name), value)
    }

    fn nearest(&self, name: Symbol) -> Location {
        let found = self.scope.find_readable(name, &self.heap);
        self.location(name, found.unwrap_or(Environment::Frame(0)))
    }

    /// Deletes all variables of the top frame.
    pub fn purge(&mut self) {
        match self.scope.top_environment() {
            Environment::Box(handle) => self.heap.box_variables_mut(handle).clear(),
            Environment::Frame(frame) => {
                for name in self.scope.names_in(frame) {
                    self.scope.delete(name);
                }
            }
        }
    }

    /// Copies a box's variables into the top frame, keeping those already there.
    pub fn import(&mut self, unit: Value) -> Outcome<()> {
        let handle = self.expect_box(unit)?;
        for (name, value) in self.heap.box_variables(handle).cloned().unwrap_or_default() {
            if self.scope.find_local(name, &self.heap).is_none() {
                self.store(
                    Location::Variable(name, self.scope.top_environment()),
                    value,
                )?;
            }
        }
        Ok(())
    }

    /// Runs a Unit as a box, in place, and yields it. A box is left alone.
    pub fn make_box(&mut self, unit: Value) -> Outcome {
        let variables = &mut self.heap.unit_mut(unit)?.variables;
        if variables.is_none() {
            *variables = Some(SymbolMap::default());
            self.run_in_box(unit, unit)?;
        }
        Ok(unit)
    }

    /// `local(owner, unit)`: runs a Unit in the table of a box, and yields what it returns.
    pub fn run_in_box(&mut self, owner: Value, unit: Value) -> Outcome {
        let handle = self.expect_box(owner)?;
        let code = self.heap.unit(unit)?.code;
        self.wait_for(&[], |machine, base| {
            let entry = machine.begin(code, base)?;
            machine.scope.open_box(handle, false);
            Ok(Some(entry))
        })
    }

    /// Runs a file as a box, and yields the box. A faulty file throws.
    pub fn run_module(&mut self, file: &RpnFile) -> Outcome {
        let name = &file.header.source.name;
        let faulty = |fault: &Diagnostic| {
            let line = (fault.line()).map_or(String::new(), |line| format!(", line {line}"));
            Unwind::error(format!("cannot load `{name}`{line}: {}", fault.message))
        };
        if let Some(fault) = file.header.errors.first() {
            return Err(faulty(fault));
        }
        if self.running_files() > limits::MODULE_DEPTH {
            return Err(Unwind::error(format!(
                "cannot load `{name}`: modules are nested more than {} deep; they may load each other in a circle",
                limits::MODULE_DEPTH
            )));
        }
        let code = self.load(file).map_err(|faults| faulty(&faults[0]))?;
        let unit = self.heap.new_unit(code, None);
        self.make_box(unit)
    }

    /// How many files are in the middle of their main code.
    fn running_files(&self) -> usize {
        let entries = self.calls.iter().map(|call| self.code[call.code].entry);
        let is_main_code = |&entry: &usize| self.code.module_at(entry).start == entry;
        entries.filter(is_main_code).count()
    }

    /// Runs an Expression in the top frame, and yields its value.
    pub fn evaluate(&mut self, code: CodeId) -> Outcome {
        self.wait_for(&[], |machine, base| machine.begin(code, base).map(Some))
    }

    /// The name that an Expression consists of, if it is only that.
    pub fn bare_name(&self, code: CodeId) -> Option<&str> {
        let entry = self.code[code].entry;
        let module = self.code.module_at(entry);
        let actions = module.program.code[entry - module.start..].iter();
        let mut actions = actions.filter(|&action| *action != Action::Nothing);
        match (actions.next()?, actions.next()?) {
            (Action::Read(Place::Variable(name)), Action::Return) => {
                Some(&module.program.names[name.index()])
            }
            _ => None,
        }
    }

    /// Runs `code` in a strong frame from which no other can be seen.
    pub(super) fn run_apart(&mut self, code: CodeId) -> Outcome {
        let outer = std::mem::replace(&mut self.scope, super::Scope::new());
        self.hidden_scopes.push(outer);
        self.scope.open(FrameKind::Unit);
        self.record_new_scope();
        let outcome = self.evaluate(code);
        self.scope = self.hidden_scopes.pop().unwrap_or_else(super::Scope::new);
        self.record_old_scope();
        outcome
    }
}
