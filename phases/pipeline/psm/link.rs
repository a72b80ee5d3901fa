//! Reads the files of a program's functions, and finds the variable or function that each row names.

use std::collections::HashMap;
use std::iter::successors;
use std::rc::Rc;

use smol_str::SmolStr;

use super::spellings::{Map, mapping};
use super::{Beside, File, Function, Operation, Row, Type, fault_of, name_beside, sections};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Origin, OriginId, Source, limits};

/// The main file, which is the first unit, or a function.
pub(super) struct Unit {
    pub file: Rc<File>,
    pub function: Function,
    /// The unit of `f` for a function `f$g`, and else the main file's.
    pub parent: usize,
    /// The number of its first variable, where those of all units are counted in turn.
    pub first_variable: usize,
    /// For each row, the number of the variable or the unit that it names, if it names one.
    pub named: Vec<usize>,
    variables: HashMap<SmolStr, usize>,
}

struct Linker<'a> {
    source: &'a mut Source,
    map: &'a Map,
    beside: Beside<'a>,
    units: Vec<Unit>,
    /// By function. None if its faults have been reported.
    files: HashMap<SmolStr, Option<Rc<File>>>,
    /// By name, parent, result and number of parameters, in which two callers may differ.
    known: HashMap<(SmolStr, usize, Option<Type>, usize), usize>,
    faults: Vec<Diagnostic>,
}

/// Each function's file becomes an origin of `source`.
pub(super) fn link(
    source: &mut Source,
    map: &Map,
    beside: Beside,
) -> Result<Vec<Unit>, Vec<Diagnostic>> {
    let file = Rc::new(sections::parse(source, map, 0)?);
    let mut linker = Linker {
        source,
        map,
        beside,
        units: Vec::new(),
        files: HashMap::new(),
        known: HashMap::new(),
        faults: Vec::new(),
    };
    let main = Function {
        name: "main".into(),
        result: None,
        parameters: 0,
    };
    linker.add(file, main, 0);
    let (mut next, mut rows) = (0, 0);
    while let Some(file) = linker.units.get(next).map(|unit| Rc::clone(&unit.file)) {
        rows += file.code.len();
        if rows > limits::PSM_ROWS {
            let fault = limits::exceeded("this program", limits::PSM_ROWS, "rows");
            return Err(vec![fault]);
        }
        for row in &file.code {
            let named = linker.named_by(row, next).unwrap_or_else(|fault| {
                linker.faults.push(fault.at(row.span));
                0
            });
            linker.units[next].named.push(named);
            if linker.faults.len() >= limits::SYNTAX_ERRORS {
                return Err(linker.faults);
            }
        }
        next += 1;
    }
    match linker.faults.is_empty() {
        true => Ok(linker.units),
        false => Err(linker.faults),
    }
}

impl Linker<'_> {
    fn add(&mut self, file: Rc<File>, function: Function, parent: usize) {
        let last = self.units.last();
        let first_variable = last.map_or(0, |it| it.first_variable + it.variables.len());
        let names = file.variables.iter().map(|(name, ..)| name.clone());
        self.units.push(Unit {
            variables: names.zip(first_variable..).collect(),
            file,
            function,
            parent,
            first_variable,
            named: Vec::new(),
        });
    }

    fn named_by(&mut self, row: &Row, unit: usize) -> Result<usize, Diagnostic> {
        match &row.operation {
            Operation::LValue(name) => self.variable(name, "l-val", unit),
            Operation::RValue(name) => self.variable(name, "r-val", unit),
            Operation::Call(name) => self.function(name, unit),
            _ => Ok(0),
        }
    }

    /// A unit, and then the functions that it lies inside.
    fn outwards(&self, unit: usize) -> impl Iterator<Item = usize> {
        successors(Some(unit), |&inner| {
            Some(self.units[inner].parent).filter(|&parent| parent > 0)
        })
    }

    fn variable(&self, name: &SmolStr, class: &str, unit: usize) -> Result<usize, Diagnostic> {
        let global = self.units[0].variables.get(name);
        let found = self.outwards(unit).find_map(|unit| {
            let unit = &self.units[unit];
            let listed = || global.filter(|_| unit.file.globals.contains(name));
            unit.variables.get(name).or_else(listed)
        });
        found.copied().ok_or_else(|| {
            let rule = mapping(&format!("{name} {class}"), "LEXEME CLASS");
            let hint = match global {
                Some(_) => "to use the main file's variable, list it in `.globVarList`".into(),
                None => format!("give it a row in `.vars`, or {rule}"),
            };
            let message = format!("the variable {} is not declared", quoted(name));
            Diagnostic::new("undeclared-name", message).hint(hint)
        })
    }

    fn function(&mut self, name: &SmolStr, caller: usize) -> Result<usize, Diagnostic> {
        let mut rows = ([caller, 0].into_iter()).flat_map(|unit| &self.units[unit].file.functions);
        let Some(function) = rows.find(|row| row.name == *name).cloned() else {
            let rule = mapping(&format!("{name} CALL"), "LEXEME CLASS");
            let message = format!("the function {} is not declared", quoted(name));
            let hint = format!("give it a row in `.funcs`, or {rule}");
            return Err(Diagnostic::new("undeclared-name", message).hint(hint));
        };
        let encloses = |&unit: &usize| {
            let rest = name.strip_prefix(&*self.units[unit].function.name);
            rest.is_some_and(|rest| rest.starts_with('$'))
        };
        let parent = self.outwards(caller).find(encloses).unwrap_or(0);
        let key = (name.clone(), parent, function.result, function.parameters);
        if let Some(&unit) = self.known.get(&key) {
            return Ok(unit);
        }
        let Some(file) = self.file_of(name)? else {
            return Ok(0);
        };
        if function.parameters > file.variables.len() {
            let wanted = counted(function.parameters, "parameter");
            let found = counted(file.variables.len(), "row");
            let message = format!("{} has {wanted}, but {found} in its `.vars`", quoted(name));
            return Err(Diagnostic::new("bad-routine", message));
        }
        self.known.insert(key, self.units.len());
        self.add(file, function, parent);
        Ok(self.units.len() - 1)
    }

    fn file_of(&mut self, function: &SmolStr) -> Result<Option<Rc<File>>, Diagnostic> {
        if let Some(file) = self.files.get(function) {
            return Ok(file.clone());
        }
        self.files.insert(function.clone(), None);
        if function.contains(['/', '\\']) {
            let message = "a function's file lies beside the program, so its name has no slash";
            return Err(Diagnostic::new("bad-routine", message));
        }
        let name = name_beside(self.source, &format!("${function}.postfix"));
        let Some(source) = (self.beside)(&name) else {
            let message = format!("there is no file `{name}` beside the program");
            return Err(Diagnostic::new("missing-function", message));
        };
        let source = source.map_err(|error| fault_of(&error))?;
        self.source.origins.push(Origin {
            name: source.name.clone(),
            text: source.text.clone(),
            ..Origin::default()
        });
        let parsed = sections::parse(&source, self.map, self.source.origins.len() as OriginId);
        let file = parsed.map_err(|faults| self.faults.extend(faults));
        let file = file.ok().map(Rc::new);
        self.files.insert(function.clone(), file.clone());
        Ok(file)
    }
}
