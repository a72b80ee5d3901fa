//! Looks each item's word up in its table: names go in, indices come out.

use std::collections::HashMap;

use super::{Binary, Constant, Parameter, Program, Routine, Unary, Word, spellings};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding};
use base::words::index::{Index, unknown_word};
use base::words::routines::extents;
use base::words::{Address, ConstantId, Literal, NameId, RoutineId, Type};

/// An item, looked up.
#[derive(Clone, Copy)]
pub(super) enum Atom {
    Variable(NameId),
    Field(NameId),
    Constant(ConstantId),
    Label(Address),
    Routine(RoutineId),
    Word(Word),
    Unary(Unary),
    Binary(Binary),
    Update(Binary),
}

pub(super) struct Tables<'a> {
    file: &'a RpnFile,
    /// Its routines, names and constants.
    pub program: Program,
    constants: Index<'a>,
    labels: Index<'a>,
    routines: Index<'a>,
    used_names: HashMap<&'a str, NameId>,
    used_constants: HashMap<(&'a str, Option<usize>), ConstantId>,
}

impl<'a> Tables<'a> {
    pub fn read(file: &'a RpnFile) -> Result<Self, Diagnostic> {
        let routines = extents(file)?.into_iter().map(|routine| Routine {
            name: routine.name.into(),
            code: routine.code,
            parameters: Vec::new(),
        });
        let mut tables = Self {
            file,
            program: Program {
                routines: routines.collect(),
                ..Program::default()
            },
            constants: Index::new("constants", file.constants.iter().map(|row| &*row.text)),
            labels: Index::new("labels", file.labels.iter().map(|row| &*row.name)),
            routines: Index::new("routines", file.routines.iter().map(|row| &*row.name)),
            used_names: HashMap::new(),
            used_constants: HashMap::new(),
        };
        tables.read_parameters()?;
        Ok(tables)
    }

    /// A parameter's `scope` is that of its routine, and its `value` that of its default.
    fn read_parameters(&mut self) -> Result<(), Diagnostic> {
        let file = self.file;
        let scopes = Index::new("routines", file.routines.iter().map(|row| &*row.scope));
        let routine = |scope: &str| scopes.expect("bad-scope", scope).map(|row| row + 1);
        for row in file
            .identifiers
            .iter()
            .filter(|row| row.mode.is_parameter())
        {
            let Some(scope) = &row.scope else {
                let message = format!("the parameter {} has no `scope`", quoted(&row.name));
                return Err(Diagnostic::new("bad-scope", message));
            };
            let parameter = Parameter {
                name: self.name(&row.name),
                default: row
                    .value
                    .as_deref()
                    .map(routine)
                    .transpose()?
                    .map(RoutineId::from),
            };
            self.program.routines[routine(scope)?]
                .parameters
                .push(parameter);
        }
        Ok(())
    }

    /// Looks up an item of the routine `within`.
    pub fn atom(
        &mut self,
        item: &'a Item,
        within: RoutineId,
        may_suggest: bool,
    ) -> Result<Atom, Diagnostic> {
        let word = item.word.as_str();
        let row = |index: &Index, code| index.required_row(item, code, may_suggest);
        match item.kind {
            ItemKind::Variable => Ok(Atom::Variable(self.name(word))),
            ItemKind::Field | ItemKind::Type => Ok(Atom::Field(self.name(word))),
            ItemKind::Constant => self.constant(item).map(Atom::Constant),
            ItemKind::Routine => Ok(Atom::Routine(
                (row(&self.routines, "undeclared-name")? + 1).into(),
            )),
            ItemKind::Label => {
                let address =
                    Address(self.file.labels[row(&self.labels, "missing-label")?].address);
                if self.program.routines[within.index()]
                    .code
                    .contains(&address.index())
                {
                    return Ok(Atom::Label(address));
                }
                let message = format!(
                    "the label {} has the address {}, which is outside this routine's code",
                    quoted(word),
                    address.0
                );
                Err(Diagnostic::new("bad-label", message))
            }
            ItemKind::Operator => (Word::named(word).map(Atom::Word))
                .or_else(|| Unary::named(word).map(Atom::Unary))
                .or_else(|| Binary::named(word).map(Atom::Binary))
                .or_else(|| Binary::of_assignment(word).map(Atom::Update))
                .ok_or_else(|| {
                    let fault = unknown_word(word, spellings(), may_suggest);
                    match word {
                        "=" => fault.hint("an assignment is `value place ->`"),
                        _ => fault,
                    }
                }),
        }
    }

    fn name(&mut self, name: &'a str) -> NameId {
        let names = &mut self.program.names;
        *self.used_names.entry(name).or_insert_with(|| {
            names.push(name.into());
            (names.len() - 1).into()
        })
    }

    /// A constant that its table lacks has the type that it is spelled as.
    fn constant(&mut self, item: &'a Item) -> Result<ConstantId, Diagnostic> {
        let row = self.constants.row(item)?;
        if let Some(&known) = self.used_constants.get(&(&*item.word, row)) {
            return Ok(known);
        }
        let refuse = |message| Diagnostic::new("bad-constant", message);
        let kind = row.map_or(Ok(Type::Any), |row| {
            self.file.constants[row].type_name.parse()
        });
        let literal = kind.and_then(|kind| Literal::parse_in(&item.word, kind, Encoding::UTF_8));
        let constant = match literal.map_err(refuse)? {
            Literal::Nil => Constant::Nil,
            Literal::Int(int) => Constant::Int(int),
            Literal::Real(bits) => Constant::Float(f64::from_bits(bits)),
            Literal::Bool(truth) => Constant::Boolean(truth),
            Literal::Char(byte) => Constant::Character(byte),
            Literal::Text(bytes) => Constant::String(bytes),
            other => {
                let kind = other.kind();
                return Err(refuse(format!(
                    "dynamic code has no constants of type {kind}"
                )));
            }
        };
        let id = self.program.constants.len().into();
        self.program.constants.push(constant);
        self.used_constants.insert((&item.word, row), id);
        Ok(id)
    }
}
