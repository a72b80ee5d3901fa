//! Bundles of what a host defines: a library, which scripts just have, and a module, which they load.

use std::rc::Rc;

use super::{Function, Interpreter, Returned};
use crate::runtime::ON_LOAD;
use base::source::names::quoted;
use base::source::{Diagnostic, Error};

impl Interpreter {
    /// Installs all that `bundle` defines, syntax included. Its names need no `import:`.
    pub fn library(
        &mut self,
        bundle: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        bundle(self)
    }

    /// Registers the functions, variables, constants and classes that `bundle` defines as the
    /// module `name`. Scripts know none of them until they `load` or `import:` it.
    pub fn module(
        &mut self,
        name: &str,
        bundle: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self
            .machine
            .modules
            .registered
            .contains_key(name.as_bytes())
        {
            let message = format!("there already is a module {}", quoted(name));
            return Err(Error::new("duplicate-module", message));
        }
        let globals = self.machine.begin_module();
        let filled = bundle(self);
        self.with_machine(|machine| {
            let module = Rc::new(machine.end_module(name, globals)?);
            if filled.is_ok() {
                machine.modules.registered.insert(name.into(), module);
            }
            Ok(())
        })?;
        filled
    }

    /// Gives a bundle its entry point. A module's runs at each load, and its context sees the
    /// variables of the new box. A library's runs at once.
    pub fn on_load<A>(&mut self, entry: impl Function<A, Output: Returned>) -> Result<(), Error> {
        self.function(ON_LOAD, entry);
        if !self.machine.is_filling_module() {
            self.call(ON_LOAD, &[])?;
        }
        Ok(())
    }

    /// Comes before each change of the language, which a module could not keep to itself.
    pub(super) fn expect_no_module(&self) -> Result<(), Error> {
        if !self.machine.is_filling_module() {
            return Ok(());
        }
        let fault = Diagnostic::new(
            "syntax-in-module",
            "a module cannot add syntax or operators",
        );
        Err(fault.hint("install this bundle with `library`").into())
    }
}
