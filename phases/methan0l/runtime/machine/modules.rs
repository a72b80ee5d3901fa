//! Native modules, which Rust or C code has filled, and the libraries that precede a run.
//!
//! A module is kept as the host sees its values, so that each load makes a box of fresh copies.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Ending;
use super::scope::Scope;
use crate::runtime::host::{self, export, import};
use crate::runtime::library::modules::{libraries, load_library};
use crate::runtime::native::NativeId;
use crate::runtime::{ClassId, CodeId, Machine, Outcome, Symbol, SymbolMap, Unwind, Value};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind, Scoping};
use base::source::{Diagnostic, Position};

/// The name of a module's entry point among its members. No script can write it.
pub const ON_LOAD: &str = "on load";

#[derive(Default)]
pub struct Modules {
    /// The host's, by name.
    pub registered: FxHashMap<Vec<u8>, Rc<NativeModule>>,
    /// The shared libraries that are open, by canonical path.
    pub opened: FxHashMap<PathBuf, Rc<NativeModule>>,
    /// Whether the libraries are a host's, and so in its language and not in plain Methan0l.
    pub has_host: bool,
    /// The libraries that are not yet imported, last first. The first run looks for them.
    awaited: Option<Vec<PathBuf>>,
}

pub struct NativeModule {
    /// A box is also a Unit, and so needs code. This does nothing.
    code: CodeId,
    members: Vec<(Symbol, host::Value)>,
    classes: Vec<(Symbol, ClassId)>,
}

/// The global names as they were before the host began to fill a module.
pub struct Globals {
    functions: SymbolMap<NativeId>,
    classes: SymbolMap<ClassId>,
}

impl Machine<'_> {
    /// From here to [`end_module`](Self::end_module), what the host defines is a module's.
    pub fn begin_module(&mut self) -> Globals {
        let outer = std::mem::replace(&mut self.scope, Scope::new());
        self.hidden_scopes.push(outer);
        Globals {
            functions: self.functions.clone(),
            classes: self.classes.by_name.clone(),
        }
    }

    /// It is asked between runs, when nothing else hides a scope.
    pub fn is_filling_module(&self) -> bool {
        !self.hidden_scopes.is_empty()
    }

    /// Takes what has been defined out of the global names, and makes a module of it.
    pub fn end_module(&mut self, name: &str, before: Globals) -> Outcome<NativeModule> {
        let functions = std::mem::replace(&mut self.functions, before.functions);
        let mut members = Vec::from_iter(
            (functions.into_iter())
                .filter(|(name, id)| self.functions.get(name) != Some(id))
                .map(|(name, id)| (name, Value::Native(id))),
        );
        let variables = self.scope.names_in(0).into_iter();
        members.extend(variables.map(|name| (name, self.scope.get(name, 0).1)));
        self.scope = self.hidden_scopes.pop().unwrap_or_else(Scope::new);
        let classes = std::mem::replace(&mut self.classes.by_name, before.classes).into_iter();
        let classes = classes.filter(|&(name, id)| self.classes.find(name) != Some(id));
        self.new_module(name, members, classes.collect())
    }

    pub fn new_module(
        &mut self,
        name: &str,
        members: Vec<(Symbol, Value)>,
        classes: Vec<(Symbol, ClassId)>,
    ) -> Outcome<NativeModule> {
        let items = [(ItemKind::Constant, "nil"), (ItemKind::Operator, "return")];
        let mut empty = RpnFile::default();
        (empty.code).extend(items.map(|(kind, word)| Item::new(kind, word, Position::default())));
        (empty.header.source.name, empty.settings.scope) = (name.into(), Scoping::Dynamic);
        let code = self.load(&empty);
        let code = code.map_err(|faults| Unwind::error(faults[0].message()))?;
        let keep = |(name, value)| Ok((name, export(self, value)?));
        Ok(NativeModule {
            code,
            members: members.into_iter().map(keep).collect::<Outcome<_>>()?,
            classes,
        })
    }

    /// Makes the module's classes global, runs its entry point in a new box, and yields that.
    pub fn run_native_module(&mut self, module: &NativeModule) -> Outcome {
        self.classes.by_name.extend(module.classes.iter().copied());
        let copy = |(name, value): &(Symbol, host::Value)| Ok((*name, import(self, value)?));
        let variables: Outcome<SymbolMap<_>> = module.members.iter().map(copy).collect();
        let mut variables = variables?;
        let on_load = variables.shift_remove(&self.symbols.intern(ON_LOAD));
        let unit = self.heap.new_unit(module.code, Some(variables));
        if let Some(on_load) = on_load {
            let top = self.scope.top();
            self.scope.open_box(self.expect_box(unit)?, false);
            let outcome = self.call(on_load, &[]);
            self.scope.close_to(top);
            outcome?;
        }
        Ok(unit)
    }

    /// Imports each library of `$:/libraries/` once. The next run tries a faulty one again.
    pub(super) fn import_libraries(&mut self) -> Result<(), Ending> {
        if self.is_filling_module() {
            return Ok(());
        }
        if self.modules.awaited.is_none() {
            let found = self.guarded(|machine| libraries(machine))?;
            self.modules.awaited = Some(found.into_iter().rev().collect());
        }
        while let Some(path) = self.modules.awaited.as_mut().and_then(Vec::pop) {
            let mut imported = self.guarded(|machine| {
                let unit = load_library(machine, &path)?;
                machine.heap.pin(unit);
                machine.import(unit)
            });
            if let Err(Ending::Faults(faults)) = &mut imported {
                let name = path.file_name().unwrap_or_default().display();
                faults[0] = Diagnostic {
                    message: format!("in the library `{name}`: {}", faults[0].message),
                    hint: Some(format!("every run imports `{}`", path.display())),
                    ..faults[0].clone()
                };
                self.modules.awaited.get_or_insert_default().push(path);
            }
            imported?;
        }
        Ok(())
    }
}
