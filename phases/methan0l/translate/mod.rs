//! Translates a Methan0l parse tree to tables and RPN, or finds its static errors.
//!
//! Each body that can run apart from where it stands is a routine, in a section of the code of
//! its own. A program may be nested deeply, so each recursion goes through `limits::descend`.

mod definitions;
mod expressions;
mod form;
mod literals;
mod places;
mod statements;
mod this;

use std::collections::HashSet;

use base::files::rpn::{Identifier, ItemKind, Origin, Routine, Scope, Scoping};
use base::files::{Header, Node, RpnFile};
use base::source::{Diagnostic, Position};
use base::words::Fault;
use language::Language;
use rpn::Translation;
use rpn::code::{Code, LabelId};
use smol_str::{SmolStr, format_smolstr};

use crate::words::{Word, verify};
use definitions::Constants;
use form::{items, position, text};

/// The first section is kept for the call that evaluates the constants.
const MAIN_SECTION: usize = 1;
const MAIN_SCOPE: &str = "main";

/// Translates the program under `root`.
pub fn translate(root: &Node, language: &Language, _: &Header) -> Translation {
    form::check(root, language).map_err(|fault| vec![fault])?;
    let mut translator = Translator::default();
    translator.scopes.push(Scope {
        name: MAIN_SCOPE.into(),
        level: 0,
        parent: None,
    });
    translator.code.switch_to(MAIN_SECTION);
    let program = items(root);
    let end = program.last().map(|last| position(last));
    translator.sequence(&program, end.unwrap_or_default());
    translator.code.switch_to(0);
    translator.prepare_constants();
    let file = translator.finish()?;
    verify(&file).map_err(Fault::diagnostics)?;
    Ok(file)
}

/// A row of the routines table.
#[derive(Clone, Copy)]
struct RoutineRow(usize);

#[derive(Default)]
struct Translator {
    code: Code,
    labels: Vec<LabelId>,
    /// The main code's, then one for each routine.
    scopes: Vec<Scope>,
    /// The one being written.
    scope: usize,
    routines: Vec<Routine>,
    parameters: Vec<Identifier>,
    /// Where `break` goes, in the routine being written.
    loop_end: Option<LabelId>,
    constants: Constants,
    /// The names that a function or a unit has been assigned to so far.
    defined: HashSet<SmolStr>,
    faults: Vec<Diagnostic>,
}

impl Translator {
    /// Adds a routine whose code is what `write` writes.
    fn routine(&mut self, name: &str, write: impl FnOnce(&mut Self)) -> RoutineRow {
        let (body, scope) = (RoutineRow(self.routines.len()), self.scopes.len());
        let unique = format_smolstr!("{name}#{scope}");
        let parent = &self.scopes[self.scope];
        self.scopes.push(Scope {
            name: unique.clone(),
            level: parent.level + 1,
            parent: Some(parent.name.clone()),
        });
        self.routines.push(Routine {
            name: name.into(),
            scope: unique,
            address: 0,
            origin: Origin::default(),
        });

        let section = self.code.switch_to(MAIN_SECTION + scope);
        let outer = (
            std::mem::replace(&mut self.scope, scope),
            self.loop_end.take(),
        );
        write(self);
        (self.scope, self.loop_end) = outer;
        self.code.switch_to(section);
        body
    }

    fn finish(mut self) -> Result<RpnFile, Vec<Diagnostic>> {
        if !self.faults.is_empty() {
            return Err(self.faults);
        }
        let starts = self.code.starts();
        for (routine, &start) in self.routines.iter_mut().zip(&starts[MAIN_SECTION + 1..]) {
            routine.address = start as u32;
        }
        self.code.list(self.labels);
        let mut file = RpnFile {
            scopes: self.scopes,
            routines: self.routines,
            identifiers: self.parameters,
            ..self.code.finish()
        };
        file.settings.scope = Scoping::Dynamic;
        file.drop_needless_ids();
        Ok(file)
    }

    fn word(&mut self, word: Word, at: Position) {
        self.operator(word.name(), at);
    }

    fn operator(&mut self, spelling: &str, at: Position) {
        self.code.named(ItemKind::Operator, spelling, at);
    }

    fn variable(&mut self, name: &str, at: Position) {
        self.code.named(ItemKind::Variable, name, at);
    }

    /// `name word`
    fn on_variable(&mut self, name: &str, word: Word, at: Position) {
        self.variable(name, at);
        self.word(word, at);
    }

    /// The name of a member or a class.
    fn field(&mut self, name: &Node) {
        self.code.named(ItemKind::Field, text(name), position(name));
    }

    /// `routine word`
    fn on_routine(&mut self, RoutineRow(row): RoutineRow, word: Word, at: Position) {
        let name = &self.routines[row].name;
        self.code.row(ItemKind::Routine, name, row, at);
        self.word(word, at);
    }

    fn fresh_labels<const COUNT: usize>(&mut self) -> [LabelId; COUNT] {
        let labels = std::array::from_fn(|_| self.code.fresh_label());
        self.labels.extend(labels);
        labels
    }

    /// `label word`
    fn jump(&mut self, word: Word, label: LabelId, at: Position) {
        self.code.label(label, at);
        self.word(word, at);
    }
}
