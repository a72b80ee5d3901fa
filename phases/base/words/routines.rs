//! Reads the tables of scopes, routines and identifiers, to learn where each routine's code lies
//! and in whose frame each variable lives.

use std::iter::once;
use std::ops::Range;

use super::fault::in_row;
use super::index::Index;
use super::{ConstantId, RoutineId, Signature, TypeId, Types, VariableId};
use crate::files::RpnFile;
use crate::files::rpn::Mode;
use crate::source::names::quoted;
use crate::source::{Diagnostic, limits};

/// A routine, or the main code.
#[derive(Default)]
pub struct Routine<'a> {
    pub name: &'a str,
    /// The name as a string, if the routine is made a function value.
    pub name_constant: Option<ConstantId>,
    /// The addresses of its items.
    pub code: Range<usize>,
    /// The routine that it is declared in. The main code is its own parent.
    pub parent: RoutineId,
    pub level: usize,
    pub signature: Signature,
    pub parameters: Vec<VariableId>,
    pub result: Option<VariableId>,
    /// Its other variables, and its result.
    pub locals: Vec<VariableId>,
    /// Those of its variables whose cells a function value brings, in the order of the rows.
    pub captured: Vec<VariableId>,
}

impl Routine<'_> {
    /// Whether its last parameter takes a list of the remaining arguments.
    pub fn has_rest(&self) -> bool {
        matches!(self.signature.parameters.last(), Some((_, Mode::Rest)))
    }
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub of: TypeId,
    pub mode: Mode,
    pub is_shared: bool,
    /// The routine in whose frame it lives.
    pub owner: RoutineId,
}

impl Variable {
    /// Whether its frame holds only the address of a collected cell, which may outlive the frame.
    pub fn is_in_cell(self) -> bool {
        self.is_shared || self.mode == Mode::Captured
    }
}

/// The main code and the routines, and each row of the identifiers table.
pub(super) fn read<'a>(
    file: &'a RpnFile,
    types: &Types,
) -> Result<(Vec<Routine<'a>>, Vec<Variable>), Diagnostic> {
    let scopes = Index::new("scopes", file.scopes.iter().map(|row| &*row.name));
    let mut routines = extents(file)?;
    let owners = owners(file, &scopes, &mut routines)?;
    let mut variables = Vec::with_capacity(file.identifiers.len());
    for (index, row) in file.identifiers.iter().enumerate() {
        let blame = |fault| in_row("variable", &row.name, fault);
        let of = types.named(&row.type_name).map_err(blame)?;
        let owner = match &row.scope {
            Some(scope) if row.mode != Mode::Static => {
                owners[scopes.expect("bad-scope", scope).map_err(blame)?]
            }
            _ => RoutineId::MAIN,
        };
        let (routine, mode) = (&mut routines[owner.index()], row.mode);
        let is_result = mode == Mode::Result;
        if owner == RoutineId::MAIN && (mode.is_parameter() || is_result || mode == Mode::Captured)
            || mode.is_parameter() && routine.has_rest()
            || is_result && routine.result.is_some()
        {
            let message = format!("its scope cannot have this `{mode}`");
            return Err(blame(bad_scope(message)));
        }
        if row.shared && (mode.is_reference() || mode == Mode::Constant) {
            return Err(blame(bad_scope(format!("a `{mode}` cannot be shared"))));
        }
        if mode == Mode::Captured {
            routine.captured.push(index.into());
        }
        if is_result {
            (routine.result, routine.signature.result) = (Some(index.into()), Some(of));
        }
        if mode.is_parameter() {
            routine.parameters.push(index.into());
            routine.signature.parameters.push((of, mode));
        } else if mode != Mode::Constant {
            routine.locals.push(index.into());
        }
        variables.push(Variable {
            of,
            mode,
            is_shared: row.shared,
            owner,
        });
    }
    Ok((routines, variables))
}

/// Each routine's code runs up to the next one's.
pub fn extents(file: &RpnFile) -> Result<Vec<Routine<'_>>, Diagnostic> {
    let main = (file.scopes.first().map_or("", |scope| &*scope.name), 0);
    let declared = (file.routines.iter()).map(|row| (&*row.name, row.address as usize));
    let mut routines = Vec::from_iter(once(main).chain(declared).map(|(name, start)| Routine {
        name,
        code: start..start,
        ..Routine::default()
    }));
    let mut by_address: Vec<&mut Routine> = routines.iter_mut().collect();
    by_address.sort_by_key(|routine| routine.code.start);
    let mut end = file.code.len();
    for (rank, routine) in by_address.into_iter().enumerate().rev() {
        if rank > 0 && !(1..end).contains(&routine.code.start) {
            let (name, start) = (quoted(routine.name), routine.code.start);
            let message = format!("the routine {name} has no code of its own at address {start}");
            return Err(Diagnostic::new("bad-routine", message));
        }
        routine.code.end = std::mem::replace(&mut end, routine.code.start);
    }
    Ok(routines)
}

/// The routine that each scope belongs to. It also gives each routine its parent and level.
fn owners(
    file: &RpnFile,
    scopes: &Index,
    routines: &mut [Routine],
) -> Result<Vec<RoutineId>, Diagnostic> {
    let mut opened_by = vec![None; file.scopes.len()];
    for (index, row) in file.routines.iter().enumerate() {
        let scope = scopes.expect("bad-scope", &row.scope)?;
        let opener = RoutineId::from(index + 1);
        if scope == 0 || opened_by[scope].replace(opener).is_some() {
            let message = format!("the routine {} needs a scope of its own", quoted(&row.name));
            return Err(bad_scope(message));
        }
    }
    let mut owners: Vec<RoutineId> = Vec::with_capacity(file.scopes.len());
    for (scope, opener) in file.scopes.iter().zip(opened_by) {
        let name = || quoted(&scope.name);
        let outer = match &scope.parent {
            None => Some(RoutineId::MAIN),
            Some(parent) => owners.get(scopes.expect("bad-scope", parent)?).copied(),
        };
        let Some(outer) = outer else {
            let message = format!("the parent of the scope {} must be an earlier row", name());
            return Err(bad_scope(message));
        };
        if let Some(opener) = opener {
            let (level, most) = (routines[outer.index()].level + 1, limits::ROUTINE_NESTING);
            if level > most {
                let message = format!("{} is over the nesting limit of {most} routines", name());
                return Err(Diagnostic::new("limit", message));
            }
            let routine = &mut routines[opener.index()];
            (routine.parent, routine.level) = (outer, level);
        }
        owners.push(opener.unwrap_or(outer));
    }
    Ok(owners)
}

fn bad_scope(message: String) -> Diagnostic {
    Diagnostic::new("bad-scope", message)
}
