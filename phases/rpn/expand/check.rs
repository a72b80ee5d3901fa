//! Expanded code goes in; its file comes out, with its faults in the terms of the source.
//!
//! The verifier is the type checker. It also tells which uses of a name are stores, and what is
//! first stored in a variable that has no type.

use std::collections::{HashMap, HashSet};

use super::Expander;
use super::functions::declared_at;
use super::operands::not_a_variable;
use crate::Draft;
use base::files::rpn::{Origin, Routine};
use base::files::{Node, RpnFile, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span};
use base::words::{Address, Fault, Role, VariableId, Word, survey};

/// Why an item is looked at again.
#[derive(Clone, Copy)]
pub(super) enum Watch<'a> {
    /// It stands in for an operand whose fault is known.
    Reported,
    /// It stands in for the value of a function that has none.
    MissingValue(&'a str, Span),
    /// A use of a constant, with its declaration. It must not be a store.
    Constant(&'a Token, Option<&'a Token>),
    /// A function's name in its own body, which must be a store.
    OwnName(&'a Token),
    /// The `call` of this function.
    Call(&'a str),
    /// The `=` of a `return`.
    Return,
}

type Watched<'a> = HashMap<Address, Watch<'a>>;

impl<'a> Expander<'a> {
    pub(super) fn finish(mut self, root: &'a Node) -> Draft {
        let starts = self.code.starts();
        let watched: Watched = (self.watched.iter())
            .map(|&(mark, watch)| (mark.address(&starts), watch))
            .collect();
        let mut file = self.file(&starts);
        let mut found = self.survey(&mut file);
        let mut faults = std::mem::take(&mut self.faults);
        for &(mark, watch) in &self.watched {
            faults.extend(watch.fault(found.roles.get(&mark.address(&starts)).copied()));
        }
        found.faults.retain(|fault| {
            let watch = fault.address.and_then(|address| watched.get(&address));
            !matches!(watch, Some(Watch::Reported | Watch::MissingValue(..)))
        });
        if !found.faults.is_empty() {
            let tokens = root.leaves().filter(|token| token.position().is_known());
            let operators = tokens.filter(|token| self.is_punctuation(token));
            let operators = operators.map(|token| (token.position(), token)).collect();
            let reword = |fault| in_source_terms(fault, &file, &watched, &operators);
            faults.extend(found.faults.into_iter().map(reword));
        }
        Draft { file, faults }
    }

    fn file(&mut self, starts: &[usize]) -> RpnFile {
        let (scopes, rows) = self.scopes.table();
        let routines = self.functions.iter().map(|function| Routine {
            name: function.name.text.clone(),
            scope: scopes[rows[function.scope]].name.clone(),
            address: starts[function.number + 1] as u32,
            origin: Origin(function.name.position()),
        });
        let mut file = RpnFile {
            settings: self.settings.machine.clone(),
            routines: routines.collect(),
            identifiers: self.scopes.identifiers(&scopes, &rows),
            scopes: if scopes.len() > 1 { scopes } else { Vec::new() },
            ..std::mem::take(&mut self.code).finish()
        };
        file.drop_needless_ids();
        file
    }

    /// Gives each variable that has no type that of its first store, and verifies the result.
    fn survey(&self, file: &mut RpnFile) -> Findings {
        let rows = self.scopes.variables.iter().enumerate();
        let untyped: HashSet<VariableId> = rows
            .filter(|(_, variable)| variable.kind.is_none())
            .map(|(row, _)| row.into())
            .collect();
        if !untyped.is_empty()
            && let (Some(known), _) = survey(file, untyped)
        {
            let program = known.program;
            let kinds: Vec<_> = (program.variables.iter())
                .map(|variable| program.types.kind(variable.of))
                .collect();
            for (row, kind) in file.identifiers.iter_mut().zip(kinds) {
                row.type_name = kind.name().into();
            }
        }
        let (known, faults) = survey(file, HashSet::new());
        let mut roles = HashMap::new();
        if let Some(known) = known.filter(|_| !self.watched.is_empty()) {
            let uses = (0..file.code.len()).map(|at| (at.into(), known.use_of(at.into())));
            // An item that the verifier did not reach counts as its own user.
            roles.extend(
                uses.filter(|(at, used)| used.by != *at)
                    .map(|(at, used)| (at, used.role)),
            );
        }
        Findings { faults, roles }
    }
}

struct Findings {
    faults: Vec<Fault>,
    /// What the entry that an item pushes is taken as.
    roles: HashMap<Address, Role>,
}

impl Watch<'_> {
    fn fault(self, role: Option<Role>) -> Option<Diagnostic> {
        match (self, role) {
            (Self::MissingValue(name, span), _) => {
                let message = format!("{} has no result to use here", quoted(name));
                Some(Diagnostic::new("type-mismatch", message).at(span))
            }
            (Self::Constant(name, declaration), Some(Role::Place | Role::Reference)) => {
                let message = format!("{} is a constant, so it cannot change", quoted(name.text()));
                let fault = Diagnostic::new("assign-to-constant", message).at(name.span());
                Some(declared_at(fault, declaration))
            }
            (Self::OwnName(name), Some(role)) if role != Role::Place => Some(not_a_variable(name)),
            _ => None,
        }
    }
}

/// The verifier names RPN words. The program's author knows only the tokens they came from.
fn in_source_terms(
    Fault {
        address,
        diagnostic: mut fault,
    }: Fault,
    file: &RpnFile,
    watched: &Watched,
    operators: &HashMap<Position, &Token>,
) -> Diagnostic {
    if matches!(
        &*fault.code,
        "stack-underflow" | "stack-mismatch" | "values-left" | "bad-label"
    ) {
        return fault.hint("the language's template for this construct may be at fault");
    }
    let Some((address, item)) = address.and_then(|at| Some((at, file.code.get(at.index())?)))
    else {
        return fault;
    };
    let word = Word::named(&item.word);
    let needs = fault.message.split_once("` needs ").map(|(_, needs)| needs);
    let operator = operators.get(&item.position());
    fault.message = match (watched.get(&address), needs, operator) {
        (Some(Watch::Call(name)), Some(needs), _) => format!("{} needs {needs}", quoted(name)),
        (Some(Watch::Call(name)), None, _) => {
            fault
                .message
                .replacen(" must ", &format!(" of {} must ", quoted(name)), 1)
        }
        (Some(Watch::Return), None, _) => (fault.message.replacen("store", "return", 1))
            .replacen(" in the ", " from the ", 1)
            .replacen(" variable ", " function ", 1),
        (_, Some(needs), _) if word == Some(Word::JumpIfFalse) => {
            format!("a condition must be {needs}")
        }
        (_, Some(needs), Some(token)) if token.text != word.map_or("", Word::symbol) => {
            let message = format!("{} needs {needs}", quoted(token.text()));
            return Diagnostic { message, ..fault }.at(token.span());
        }
        _ => return fault,
    };
    fault
}
