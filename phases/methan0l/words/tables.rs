//! Resolves each item's name, so that the verifier deals only in indices.

use std::collections::HashMap;

use super::operands::Operand;
use super::{Binary, Parameter, Place, Program, Routine, Unary, Update, Word};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use base::source::Diagnostic;
use base::source::names::quoted;
use base::words::index::{Index, Lookup};
use base::words::routines::extents;
use base::words::{ConstantId, Literal, NameId, Type};

/// An item, looked up.
#[derive(Clone, Copy)]
pub(super) enum Atom {
    Operand(Operand),
    Word(Word),
    Unary(Unary),
    Binary(Binary),
    Update(Binary),
}

pub(super) struct Tables<'a> {
    file: &'a RpnFile,
    /// Its routines, names and constants.
    pub program: Program,
    lookup: Lookup<'a>,
    used_names: HashMap<&'a str, NameId>,
}

impl<'a> Tables<'a> {
    pub fn read(file: &'a RpnFile) -> Result<Self, Diagnostic> {
        let mut tables = Self {
            file,
            program: Program::default(),
            lookup: Lookup::new(file),
            used_names: HashMap::new(),
        };
        let routines = extents(file)?.into_iter().map(|routine| Routine {
            name: routine.name.into(),
            code: routine.code,
            parameters: Vec::new(),
        });
        tables.program.routines = routines.collect();

        // A parameter's `scope` is that of its routine, and its `value` that of its default.
        let scopes = Index::new("routines", file.routines.iter().map(|row| &*row.scope));
        let routine = |scope: &str| scopes.expect("bad-scope", scope).map(|row| row + 1);
        for row in (file.identifiers.iter()).filter(|row| row.mode.is_parameter()) {
            let Some(scope) = &row.scope else {
                let message = format!("the parameter {} has no `scope`", quoted(&row.name));
                return Err(Diagnostic::new("bad-scope", message));
            };
            let default = row.value.as_deref().map(routine).transpose()?;
            let (name, default) = (tables.name(&row.name), default.map(Into::into));
            let owner = &mut tables.program.routines[routine(scope)?];
            owner.parameters.push(Parameter { name, default });
        }
        Ok(tables)
    }

    /// Looks up an item of the routine `within`.
    pub fn atom(&mut self, item: &'a Item, within: usize) -> Result<Atom, Diagnostic> {
        let (word, reach) = (&*item.word, self.program.routines[within].code.clone());
        Ok(Atom::Operand(match item.kind {
            ItemKind::Variable => Operand::Place(Place::Variable(self.name(word))),
            ItemKind::Field | ItemKind::Type => Operand::Field(self.name(word)),
            ItemKind::Constant => Operand::Constant(self.constant(item)?),
            ItemKind::Routine => Operand::Routine(self.lookup.routine(item)?),
            ItemKind::Label => Operand::Label(self.lookup.label(item, reach)?),
            ItemKind::Operator => return self.operator(word),
        }))
    }

    fn operator(&self, word: &str) -> Result<Atom, Diagnostic> {
        let updater = |_| Binary::named(word.strip_suffix('=')?);
        let atom = (Word::named(word).map(Atom::Word))
            .or_else(|| Unary::named(word).map(Atom::Unary))
            .or_else(|| Binary::named(word).map(Atom::Binary))
            .or_else(|| Update::named(word).and_then(updater).map(Atom::Update));
        atom.ok_or_else(|| {
            let known = [Word::NAMES, Unary::NAMES, Binary::NAMES].concat();
            let hint = (word == "=").then(|| "an assignment is `value place ->`".into());
            (self.lookup.unknown_word(word, known.into_iter())).maybe_hint(hint)
        })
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
        let row = self.lookup.constants.row(item)?;
        let refuse = |message| Diagnostic::new("bad-constant", message);
        let type_name = row.map_or("any", |row| &self.file.constants[row].type_name);
        let kind = type_name.parse().map_err(refuse)?;
        let constant = Literal::of_file(&item.word, kind, self.file).map_err(refuse)?;
        if let kind @ (Type::Unsigned | Type::BigInt | Type::Set) = constant.kind() {
            let message = format!("dynamic code has no constants of type {kind}");
            return Err(refuse(message));
        }
        self.program.constants.push(constant);
        Ok((self.program.constants.len() - 1).into())
    }
}
