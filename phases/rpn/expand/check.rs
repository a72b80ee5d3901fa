//! Verifies the expanded code, and puts its faults in the terms of the source.
//!
//! The verifier is the type checker. It also tells which uses of a name are stores, and what is
//! first stored in a variable that has no type.

use std::collections::{HashMap, HashSet};

use super::Expander;
use super::operands::not_a_variable;
use super::scopes::noting;
use crate::Translation;
use base::files::rpn::{Origin, Routine};
use base::files::{Node, RpnFile, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span};
use base::words::{Address, Fault, Mismatch, Role, VariableId, Verified, Word, survey};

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
    pub(super) fn finish(mut self, root: &'a Node) -> Translation {
        let starts = self.code.starts();
        let mut file = self.file(&starts);
        self.infer_types(&mut file);
        let (known, mut found) = survey(&file, HashSet::new());
        let mut watched = Watched::new();
        for &(mark, watch) in &self.watched {
            let address = mark.address(&starts);
            watched.insert(address, watch);
            // An item that the verifier did not reach counts as its own user.
            let used = known.as_ref().map(|known| known.use_of(address));
            let role = used.filter(|used| used.by != address).map(|used| used.role);
            self.faults.extend(watch.fault(role));
        }
        found.retain(|fault| {
            let watch = fault.address.and_then(|address| watched.get(&address));
            !matches!(watch, Some(Watch::Reported | Watch::MissingValue(..)))
        });
        if !found.is_empty() {
            let tokens = root.leaves().filter(|token| token.position().is_known());
            let mut operators = HashMap::new();
            for token in tokens.filter(|token| self.is_punctuation(token)) {
                // The tokens of a rewrite share one place, which then tells none of them.
                let known = operators.entry(token.position()).or_insert(Some(token));
                *known = known.filter(|other| other.text == token.text);
            }
            let reword = |fault| in_source_terms(fault, &file, &watched, &operators);
            self.faults.extend(found.into_iter().map(reword));
        }
        self.faults.is_empty().then_some(file).ok_or(self.faults)
    }

    fn file(&mut self, starts: &[usize]) -> RpnFile {
        let (scopes, rows) = self.scopes.table();
        let routines = self.functions.iter().map(|function| Routine {
            name: function.name.text.into(),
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

    /// Gives each variable that has no type that of its first store.
    fn infer_types(&self, file: &mut RpnFile) {
        let rows = self.scopes.variables.iter().enumerate();
        let untyped = rows.filter_map(|(row, it)| it.is_untyped.then_some(row.into()));
        let untyped: HashSet<VariableId> = untyped.collect();
        if !untyped.is_empty()
            && let (Some(Verified { program, .. }), _) = survey(file, untyped)
        {
            let kinds =
                Vec::from_iter(program.variables.iter().map(|it| program.types.kind(it.of)));
            for (row, kind) in file.identifiers.iter_mut().zip(kinds) {
                row.type_name = kind.name().into();
            }
        }
    }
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
                Some(noting(fault, declaration, "declared here"))
            }
            (Self::OwnName(name), Some(role)) if role != Role::Place => {
                Some(not_a_variable(name.into()))
            }
            _ => None,
        }
    }
}

/// The verifier names RPN words. The program's author knows only the tokens they came from.
fn in_source_terms(
    fault: Fault,
    file: &RpnFile,
    watched: &Watched,
    operators: &HashMap<Position, Option<&Token>>,
) -> Diagnostic {
    let mut diagnostic = fault.diagnostic;
    if let "stack-underflow" | "stack-mismatch" | "values-left" | "bad-label" = diagnostic.code() {
        return diagnostic.hint("the language's template for this construct may be at fault");
    }
    let Some((address, mismatch)) = fault.address.zip(fault.mismatch) else {
        return diagnostic;
    };
    let item = &file.code[address.index()];
    let word = Word::named(&item.word);
    let operator = operators.get(&item.position()).copied().flatten();
    diagnostic.message = match (mismatch, watched.get(&address), operator) {
        (Mismatch::Needs(_, what), Some(Watch::Call(name)), _) => {
            format!("{} needs {what}", quoted(name))
        }
        (Mismatch::Argument(number, wanted, found), Some(Watch::Call(name)), _) => {
            let name = quoted(name);
            format!("argument {number} of {name} must be of type {wanted}, found {found}")
        }
        (Mismatch::Store(value, target, _, name), Some(Watch::Return), _) => {
            format!("cannot return a value of type {value} from the {target} function {name}")
        }
        (Mismatch::Needs(_, what), ..) if word == Some(Word::JumpIfFalse) => {
            format!("a condition must be {what}")
        }
        (Mismatch::Needs(_, what), _, Some(token))
            if token.text != word.map_or("", Word::symbol) =>
        {
            diagnostic = diagnostic.at(token.span());
            format!("{} needs {what}", quoted(&token.text))
        }
        _ => return diagnostic,
    };
    diagnostic
}
