//! An RPN file with its names resolved, so that later passes deal only in indices.

use std::collections::HashMap;
use std::iter::successors;

use super::index::{Index, Lookup};
use super::{
    Address, Builtin, ConstantId, Fault, Literal, Routine, RoutineId, Type, TypeId, Types,
    VOCABULARY, Variable, VariableId, Word, routines,
};
use crate::files::RpnFile;
use crate::files::rpn::{Item, ItemKind, Mode};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Span};

/// An item, looked up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Variable(VariableId),
    Constant(ConstantId),
    Label(Address),
    Type(TypeId),
    /// Its record is known only from the stack.
    Field,
    Routine(RoutineId),
    Word(Word),
    Builtin(Builtin),
    /// A variable, constant or label that has been reported.
    BadOperand,
    /// An operator or a routine that has been reported.
    BadWord,
}

pub struct Program<'a> {
    pub file: &'a RpnFile,
    pub types: Types<'a>,
    pub routines: Vec<Routine<'a>>,
    /// One for each row of the identifiers table.
    pub variables: Vec<Variable>,
    /// The constants that the code uses, each with its type.
    pub constants: Vec<(Literal, Option<TypeId>)>,
    pub code: Vec<Atom>,
    /// In a program that has any `bigint`, an int in a value of type `any` is unbounded too.
    pub has_bigints: bool,
}

impl<'a> Program<'a> {
    /// The error is a fault of a table. Those of items go to `faults`.
    pub(super) fn resolve(file: &'a RpnFile, faults: &mut Vec<Fault>) -> Result<Self, Diagnostic> {
        let types = Types::read(&file.types)?;
        let (routines, variables) = routines::read(file, &types)?;
        let mut program = Self {
            file,
            types,
            routines,
            variables,
            constants: Vec::new(),
            code: vec![Atom::BadWord; file.code.len()],
            has_bigints: false,
        };
        let mut resolver = Resolver {
            lookup: Lookup::new(file),
            variables: Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name)),
            used_constants: HashMap::new(),
        };
        for routine in 0..program.routines.len() {
            for address in program.routines[routine].code.clone() {
                let item = &file.code[address];
                let atom = resolver.atom(&mut program, address, routine.into());
                program.code[address] = atom.unwrap_or_else(|diagnostic| {
                    faults.push(program.fault(address.into(), diagnostic));
                    match item.kind {
                        ItemKind::Operator | ItemKind::Routine => Atom::BadWord,
                        _ => Atom::BadOperand,
                    }
                });
            }
        }
        program.complete_routines();
        let constants = program.constants.iter().map(|(literal, _)| literal.kind());
        let variables = program.variables.iter().map(|it| program.types.kind(it.of));
        program.has_bigints = constants.chain(variables).any(|kind| kind == Type::BigInt);
        Ok(program)
    }

    /// With no `result` row, a routine that has `give` or is made a function gives an `any`.
    /// A function holds its routine's name.
    fn complete_routines(&mut self) {
        for routine in &mut self.routines[1..] {
            if self.code[routine.code.clone()].contains(&Atom::Word(Word::Give)) {
                routine.signature.result.get_or_insert(TypeId::ANY);
            }
        }
        for pair in self.code.windows(2) {
            if let [Atom::Routine(id), Atom::Word(Word::Closure)] = *pair {
                let routine = &mut self.routines[id.index()];
                routine.signature.result.get_or_insert(TypeId::ANY);
                routine.name_constant.get_or_insert_with(|| {
                    (self.constants).push((Literal::Text(routine.name.into()), None));
                    (self.constants.len() - 1).into()
                });
            }
        }
    }

    /// The addresses that lead from a routine's start, if each label is taken as a jump to it.
    pub(super) fn reachable(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.code.len() + 1];
        let mut pending = Vec::from_iter(self.routines.iter().map(|it| it.code.start));
        while let Some(address) = pending.pop() {
            if std::mem::replace(&mut is_reached[address], true) {
                continue;
            }
            match self.code.get(address) {
                Some(Atom::Word(word)) if !word.falls_through() => {}
                Some(Atom::Label(target)) => pending.extend([target.index(), address + 1]),
                Some(_) => pending.push(address + 1),
                None => {}
            }
        }
        is_reached
    }

    pub fn item(&self, address: Address) -> &'a Item {
        &self.file.code[address.index()]
    }

    pub fn variable(&self, variable: VariableId) -> Variable {
        self.variables[variable.index()]
    }

    pub fn routine(&self, routine: RoutineId) -> &Routine<'a> {
        &self.routines[routine.index()]
    }

    pub fn name_of(&self, variable: VariableId) -> &'a str {
        &self.file.identifiers[variable.index()].name
    }

    /// How many routines lie between `inner` and `outer`, if `outer` is `inner` or encloses it.
    pub fn hops(&self, inner: RoutineId, outer: RoutineId) -> Option<usize> {
        let hops = (self.routine(inner).level).checked_sub(self.routine(outer).level)?;
        let reached = || (0..hops).fold(inner, |routine, _| self.routine(routine).parent);
        (outer == RoutineId::MAIN || reached() == outer).then_some(hops)
    }

    /// As [`hops`](Self::hops), to the routine whose code has the address `label`.
    pub fn hops_to_label(&self, inner: RoutineId, label: Address) -> Option<usize> {
        let inner = self.routine(inner);
        let outwards = successors(Some(inner), |it| Some(self.routine(it.parent)));
        (outwards.take(inner.level + 1)).position(|it| it.code.contains(&label.index()))
    }

    /// The source text that an item came from.
    pub fn span(&self, address: Address) -> Span {
        let item = self.item(address);
        let symbol = Word::named(&item.word).map_or("", Word::symbol);
        // A word such as `JF` is not spelled in the source, so its length says nothing.
        let text = match item.kind {
            ItemKind::Variable | ItemKind::Constant | ItemKind::Field | ItemKind::Routine => {
                &item.word
            }
            _ if symbol.starts_with(char::is_alphabetic) => "",
            _ => symbol,
        };
        Span::of(item.position(), text)
    }

    pub fn fault(&self, address: Address, diagnostic: Diagnostic) -> Fault {
        Fault {
            address: Some(address),
            diagnostic: diagnostic.at(self.span(address)),
            mismatch: None,
        }
    }
}

struct Resolver<'a> {
    lookup: Lookup<'a>,
    variables: Index<'a>,
    used_constants: HashMap<(&'a str, Option<TypeId>), ConstantId>,
}

impl<'a> Resolver<'a> {
    /// Looks up an item of the routine `within`.
    fn atom(
        &mut self,
        program: &mut Program<'a>,
        address: usize,
        within: RoutineId,
    ) -> Result<Atom, Diagnostic> {
        let (item, next) = (
            program.item(address.into()),
            program.file.code.get(address + 1),
        );
        let (lookup, word) = (&self.lookup, &*item.word);
        let unwinds =
            |next: &Item| next.kind == ItemKind::Operator && next.word == Word::Unwind.name();
        let (atom, owner) = match item.kind {
            ItemKind::Variable => {
                let id = lookup.row(&self.variables, item, "undeclared-name")?.into();
                if program.variable(id).mode == Mode::Constant {
                    let message = format!("{} is a constant: write its value", quoted(word));
                    return Err(Diagnostic::new("bad-operand", message));
                }
                (Atom::Variable(id), program.variable(id).owner)
            }
            ItemKind::Routine => {
                let id = lookup.routine(item)?;
                (Atom::Routine(id), program.routine(id).parent)
            }
            ItemKind::Label if next.is_some_and(unwinds) => {
                let target = lookup.label(item, 0..program.code.len())?;
                let hops = program.hops_to_label(within, target);
                return hops.map(|_| Atom::Label(target)).ok_or_else(|| {
                    let message =
                        format!("{} is in no routine that encloses this code", quoted(word));
                    Diagnostic::new("bad-label", message)
                });
            }
            ItemKind::Label => {
                let mut reach = program.routine(within).code.clone();
                // Code with no routines needs no `return`, so a jump may go to its end.
                reach.end += usize::from(program.routines.len() == 1);
                return lookup.label(item, reach).map(Atom::Label);
            }
            ItemKind::Type => {
                let row = lookup.row(&program.types.index, item, "unknown-type")?;
                return Ok(Atom::Type(row.into()));
            }
            ItemKind::Field => return Ok(Atom::Field),
            ItemKind::Constant => return self.constant(program, item).map(Atom::Constant),
            ItemKind::Operator => {
                let known = VOCABULARY.rows().map(|row| row.spelling);
                return (Word::named(word).map(Atom::Word))
                    .or_else(|| Builtin::named(word).map(Atom::Builtin))
                    .ok_or_else(|| lookup.unknown_word(word, known));
            }
        };
        program.hops(within, owner).map(|_| atom).ok_or_else(|| {
            let (word, owner) = (quoted(word), quoted(program.routine(owner).name));
            let message = format!("{word} belongs to {owner}, which does not enclose this code");
            Diagnostic::new("out-of-scope", message)
        })
    }

    /// A constant that its table lacks has the type that it is spelled as.
    fn constant(
        &mut self,
        program: &mut Program<'a>,
        item: &'a Item,
    ) -> Result<ConstantId, Diagnostic> {
        let (file, types, word) = (program.file, &program.types, &*item.word);
        let row = self.lookup.constants.row(item)?;
        let of = (row.map(|row| types.named(&file.constants[row].type_name))).transpose()?;
        if let Some(&known) = self.used_constants.get(&(word, of)) {
            return Ok(known);
        }
        let literal = match of.and_then(|of| types.member_value(of, word)) {
            Some(value) => Literal::Int(value),
            None => Literal::of_file(word, of.map_or(Type::Any, |of| types.kind(of)), file)
                .map_err(|message| Diagnostic::new("bad-constant", message))?,
        };
        let id = program.constants.len().into();
        let declared = of.filter(|&of| types.kind(of) == literal.kind());
        program.constants.push((literal, declared));
        self.used_constants.insert((word, of), id);
        Ok(id)
    }
}
