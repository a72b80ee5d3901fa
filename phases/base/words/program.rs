//! Looks each item's word up in its table: names go in, indices come out.

use std::collections::HashMap;

use super::index::{Index, unknown_word};
use super::{
    Address, Builtin, ConstantId, Literal, Routine, RoutineId, Type, TypeId, Types, Variable,
    VariableId, Word, routines,
};
use crate::files::RpnFile;
use crate::files::rpn::{Item, ItemKind, Mode};
use crate::source::names::{counted, quoted};
use crate::source::{Diagnostic, Span, limits};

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

/// A fault of an item, or of a table.
pub struct Fault {
    pub address: Option<Address>,
    pub diagnostic: Diagnostic,
}

/// An RPN file with its names resolved.
pub struct Program<'a> {
    pub file: &'a RpnFile,
    pub types: Types<'a>,
    pub routines: Vec<Routine<'a>>,
    /// One for each row of the identifiers table.
    pub variables: Vec<Variable>,
    /// The constants that the code uses, each with its type.
    pub constants: Vec<(Literal, Option<TypeId>)>,
    pub code: Vec<Atom>,
}

impl<'a> Program<'a> {
    /// The error is a fault of a table. Those of items go to `faults`.
    pub(super) fn resolve(file: &'a RpnFile, faults: &mut Vec<Fault>) -> Result<Self, Diagnostic> {
        let types = Types::read(&file.types)?;
        let (routines, variables) = routines::read(file, &types)?;
        let code = vec![Atom::BadWord; file.code.len()];
        let mut resolver = Resolver {
            program: Self {
                file,
                types,
                routines,
                variables,
                constants: Vec::new(),
                code,
            },
            variables: Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name)),
            constants: Index::new("constants", file.constants.iter().map(|row| &*row.text)),
            labels: Index::new("labels", file.labels.iter().map(|row| &*row.name)),
            routines: Index::new("routines", file.routines.iter().map(|row| &*row.name)),
            used_constants: HashMap::new(),
        };
        for routine in 0..resolver.program.routines.len() {
            for address in resolver.program.routines[routine].code.clone() {
                let item = &file.code[address];
                let atom = resolver.atom(item, routine.into(), faults.len() < limits::SUGGESTIONS);
                resolver.program.code[address] = atom.unwrap_or_else(|diagnostic| {
                    faults.push(resolver.program.fault(address.into(), diagnostic));
                    match item.kind {
                        ItemKind::Operator | ItemKind::Routine => Atom::BadWord,
                        _ => Atom::BadOperand,
                    }
                });
            }
        }
        Ok(resolver.program)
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
        let hops = self
            .routine(inner)
            .level
            .checked_sub(self.routine(outer).level)?;
        let reached = || (0..hops).fold(inner, |routine, _| self.routine(routine).parent);
        (outer == RoutineId::MAIN || reached() == outer).then_some(hops)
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
        }
    }
}

struct Resolver<'a> {
    program: Program<'a>,
    variables: Index<'a>,
    constants: Index<'a>,
    labels: Index<'a>,
    routines: Index<'a>,
    used_constants: HashMap<(&'a str, Option<TypeId>), ConstantId>,
}

impl<'a> Resolver<'a> {
    /// Looks up an item of the routine `within`.
    fn atom(
        &mut self,
        item: &'a Item,
        within: RoutineId,
        may_suggest: bool,
    ) -> Result<Atom, Diagnostic> {
        let row = |index: &Index, code| index.required_row(item, code, may_suggest);
        match item.kind {
            ItemKind::Variable => {
                let id = row(&self.variables, "undeclared-name")?.into();
                let variable = self.program.variable(id);
                if variable.mode == Mode::Constant {
                    let message = format!("{} is a constant: write its value", quoted(&item.word));
                    return Err(Diagnostic::new("bad-operand", message));
                }
                self.expect_in_scope(item, variable.owner, within)
                    .map(|()| Atom::Variable(id))
            }
            ItemKind::Routine => {
                let id = (row(&self.routines, "undeclared-name")? + 1).into();
                self.expect_in_scope(item, self.program.routine(id).parent, within)
                    .map(|()| Atom::Routine(id))
            }
            ItemKind::Label => self.label(item, row(&self.labels, "missing-label")?, within),
            ItemKind::Type => Ok(Atom::Type(
                row(&self.program.types.index, "unknown-type")?.into(),
            )),
            ItemKind::Field => Ok(Atom::Field),
            ItemKind::Constant => self.constant(item).map(Atom::Constant),
            ItemKind::Operator => {
                let word = Word::named(&item.word).map(Atom::Word);
                word.or_else(|| Builtin::named(&item.word).map(Atom::Builtin))
                    .ok_or_else(|| {
                        let known = Word::NAMES.iter().copied().chain(Builtin::names());
                        unknown_word(&item.word, known, may_suggest)
                    })
            }
        }
    }

    fn expect_in_scope(
        &self,
        item: &Item,
        owner: RoutineId,
        within: RoutineId,
    ) -> Result<(), Diagnostic> {
        self.program.hops(within, owner).map(drop).ok_or_else(|| {
            let owner = quoted(self.program.routine(owner).name);
            Diagnostic::new(
                "out-of-scope",
                format!(
                    "{} belongs to {owner}, which does not enclose this code",
                    quoted(&item.word)
                ),
            )
        })
    }

    fn label(&self, item: &Item, row: usize, within: RoutineId) -> Result<Atom, Diagnostic> {
        let Program { file, routines, .. } = &self.program;
        let address = file.labels[row].address as usize;
        let is_end = routines.len() == 1 && address == file.code.len();
        if is_end || routines[within.index()].code.contains(&address) {
            return Ok(Atom::Label(address.into()));
        }
        let cause = match file.code.len() {
            length if address > length => {
                format!("but the code has only {}", counted(length, "item"))
            }
            _ => "which is outside this routine's code".to_owned(),
        };
        Err(Diagnostic::new(
            "bad-label",
            format!(
                "the label {} has the address {address}, {cause}",
                quoted(&item.word)
            ),
        ))
    }

    /// A constant that its table lacks has the type that it is spelled as.
    fn constant(&mut self, item: &'a Item) -> Result<ConstantId, Diagnostic> {
        let Program {
            file,
            types,
            constants,
            ..
        } = &mut self.program;
        let of = self
            .constants
            .row(item)?
            .map(|row| types.named(&file.constants[row].type_name))
            .transpose()?;
        let key = (item.word.as_str(), of);
        if let Some(&known) = self.used_constants.get(&key) {
            return Ok(known);
        }
        let literal = match of.and_then(|of| types.member_value(of, &item.word)) {
            Some(value) => Literal::Int(value),
            None => {
                let kind = of.map_or(Type::Any, |of| types.kind(of));
                Literal::of_file(&item.word, kind, file)
                    .map_err(|message| Diagnostic::new("bad-constant", message))?
            }
        };
        let id = constants.len().into();
        let of = of.filter(|&of| types.kind(of) == literal.kind());
        constants.push((literal, of));
        self.used_constants.insert(key, id);
        Ok(id)
    }
}
