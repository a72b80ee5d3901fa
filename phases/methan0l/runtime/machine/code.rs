//! All the code that one machine has loaded, in one range of addresses.

use std::ffi::OsStr;
use std::ops::Index;
use std::path::Path;
use std::rc::Rc;

use smol_str::SmolStr;

use super::lower::{Instruction, Transfer, lower};
use crate::runtime::{CodeId, Machine, Symbol, Value};
use crate::words::{Action, Program, Strength, verify};
use base::files::RpnFile;
use base::source::{Diagnostic, Position, Source};
use base::words::{Address, Literal, NameId, RoutineId};

#[derive(Default)]
pub(super) struct Code {
    /// One for each item. The fast loop takes them out while it changes the machine.
    pub instructions: Vec<Instruction>,
    /// The `const:` values of all files.
    pub kept: Vec<Value>,
    routines: Vec<Routine>,
    modules: Vec<Rc<Module>>,
    /// The start of the file that is being run, as against those that it loads.
    main: Option<usize>,
}

/// One loaded file.
pub(super) struct Module {
    pub program: Program,
    pub source: Source,
    /// One for each item, for a trace.
    pub words: Vec<SmolStr>,
    /// The address of its first item.
    pub start: usize,
    pub first_kept: usize,
    first_routine: usize,
    symbols: Vec<Symbol>,
}

#[derive(Clone)]
pub(super) struct Routine {
    pub name: SmolStr,
    pub entry: usize,
    pub parameters: Vec<Parameter>,
    pub is_weak: bool,
    /// The class in which it is a method.
    pub owner: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub name: Symbol,
    pub default: Option<CodeId>,
}

impl Machine<'_> {
    /// The name of the file that is being run, without its folder.
    pub fn program_name(&self) -> &OsStr {
        let main = self.code.main.map(|start| self.code.module_at(start));
        main.and_then(|module| Path::new(&module.source.name).file_name())
            .unwrap_or_default()
    }

    /// Verifies a file and adds its code. Gives its main routine, or at least one fault.
    pub(super) fn load(&mut self, file: &RpnFile) -> Result<CodeId, Vec<Diagnostic>> {
        let program = verify(file).map_err(|faults| {
            Vec::from_iter(faults.into_iter().map(|fault| fault.naming_its_item(file)))
        })?;
        let code = &mut self.code;
        let symbols = program.names.iter().map(|name| self.symbols.intern(name));
        let module = Module {
            source: file.header.source.clone(),
            words: file.code.iter().map(|item| item.word.clone()).collect(),
            start: code.instructions.len(),
            first_kept: code.kept.len(),
            first_routine: code.routines.len(),
            symbols: symbols.collect(),
            program,
        };
        for routine in &module.program.routines {
            let parameters = routine.parameters.iter().map(|parameter| Parameter {
                name: module.symbol(parameter.name),
                default: (parameter.default).map(|default| module.code(default, Strength::Strong)),
            });
            code.routines.extend([false, true].map(|is_weak| Routine {
                name: routine.name.clone(),
                entry: module.start + routine.code.start,
                parameters: parameters.clone().collect(),
                is_weak,
                owner: None,
            }));
        }
        code.kept
            .resize(module.first_kept + module.program.kept, Value::Nil);
        code.instructions.extend(lower(&module));
        let main = module.code(RoutineId::MAIN, Strength::Strong);
        code.modules.push(Rc::new(module));
        Ok(main)
    }
}

impl Code {
    pub fn module_at(&self, address: usize) -> &Rc<Module> {
        let earlier = self
            .modules
            .partition_point(|module| module.start <= address);
        &self.modules[earlier - 1]
    }

    /// Where the item at `address` stands in the source of its file.
    pub fn position(&self, address: usize) -> Position {
        let module = self.module_at(address);
        module.program.positions[address - module.start]
    }

    pub fn set_main(&mut self, code: CodeId) {
        self.main = Some(self.module_at(self[code].entry).start);
    }

    pub fn is_main(&self, module: &Module) -> bool {
        self.main == Some(module.start)
    }

    /// The function `code` as a method of `owner`, with `this` before its parameters.
    pub fn method(&mut self, code: CodeId, owner: Symbol, name: SmolStr) -> CodeId {
        let mut routine = Routine {
            name,
            ..self[code].clone()
        };
        if routine.owner.replace(owner).is_none() {
            let (name, default) = (Symbol::THIS, None);
            routine.parameters.insert(0, Parameter { name, default });
        }
        self.routines.push(routine);
        CodeId(self.routines.len() as u32 - 1)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.instructions.len() * size_of::<(Instruction, Transfer, Action, SmolStr)>()
            + size_of_val(&self.routines[..])
    }
}

impl Index<CodeId> for Code {
    type Output = Routine;

    fn index(&self, code: CodeId) -> &Routine {
        &self.routines[code.0 as usize]
    }
}

impl Module {
    pub fn symbol(&self, name: NameId) -> Symbol {
        self.symbols[name.index()]
    }

    /// Each routine is loaded twice, since the word that names it chooses its frame's strength.
    pub fn code(&self, routine: RoutineId, strength: Strength) -> CodeId {
        let strong = self.first_routine + 2 * routine.index();
        CodeId(strong as u32 + u32::from(strength == Strength::Weak))
    }

    pub fn address(&self, local: Address) -> usize {
        self.start + local.index()
    }
}

/// The value of a constant, or the bytes of the String that it makes.
pub(super) fn scalar(constant: &Literal) -> Result<Value, &[u8]> {
    Ok(match *constant {
        Literal::Int(number) => Value::Int(number),
        Literal::Real(bits) => Value::Float(f64::from_bits(bits)),
        Literal::Bool(truth) => Value::Boolean(truth),
        Literal::Char(byte) => Value::Character(byte),
        Literal::Text(ref bytes) => return Err(bytes),
        // The verifier lets no other constant through.
        _ => Value::Nil,
    })
}
