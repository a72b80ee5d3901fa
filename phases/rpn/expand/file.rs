//! Puts the code and the tables together, and has the verifier look them over. The types have
//! been checked by then, so what it finds is the fault of a template, or a limit.

use super::Expander;
use super::types::SourceType;
use crate::Translation;
use base::files::RpnFile;
use base::files::rpn::{Origin, Routine, Unassigned};
use base::source::Diagnostic;
use base::words::{Fault, verify};

impl Expander<'_> {
    pub(super) fn finish(mut self) -> Translation {
        if !self.faults.is_empty() {
            return Err(self.faults);
        }
        let file = self.file();
        drop(self);
        match verify(&file).err() {
            Some(faults) => Err(faults.into_iter().map(blaming_the_template).collect()),
            None => Ok(file),
        }
    }

    fn file(&mut self) -> RpnFile {
        for row in 0..self.scopes.variables.len() {
            let of = self.scopes.variables[row].of.unwrap_or(SourceType::ANY);
            self.scopes.variables[row].row.type_name = self.row_type(of);
        }
        let starts = self.code.starts();
        let (scopes, rows) = self.scopes.table();
        let routines = self.functions.iter().map(|function| Routine {
            name: function.name.text.into(),
            scope: scopes[rows[function.scope]].name.clone(),
            address: starts[function.number + 1] as u32,
            origin: Origin(function.name.position()),
        });
        let mut file = RpnFile {
            settings: self.settings.machine.clone(),
            types: self.learned.types.rows(|of| self.row_type(of)),
            routines: routines.collect(),
            identifiers: self.scopes.identifiers(&scopes, &rows),
            scopes: if scopes.len() > 1 { scopes } else { Vec::new() },
            ..std::mem::take(&mut self.code).finish()
        };
        if self.scopes.has_late_globals && file.settings.unassigned == Unassigned::Error {
            file.settings.unassigned = Unassigned::Undefined;
        }
        file.drop_needless_ids();
        file
    }
}

fn blaming_the_template(Fault { diagnostic, .. }: Fault) -> Diagnostic {
    match diagnostic.code() {
        "stack-underflow" | "stack-mismatch" | "values-left" | "bad-label" => {
            diagnostic.hint("the language's template for this construct may be at fault")
        }
        _ => diagnostic,
    }
}
