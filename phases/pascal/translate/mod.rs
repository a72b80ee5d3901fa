//! Writes the tables and the RPN of a checked program. Nothing here can fail.
//!
//! The main block comes first, then each routine. Each function has its RPN shape above it.

mod conditions;
mod expressions;
mod statements;
mod tables;

use super::model::{Body, Program};
use base::files::RpnFile;
use base::files::rpn::{MachineSettings, Unassigned};
use base::source::{Encoding, Span};
use base::words::Word;
use rpn::code::{Code, LabelId};
use tables::Tables;

/// The file, less its header. The program's strings are bytes in `encoding`.
pub(super) fn translate(program: &Program, encoding: Encoding) -> RpnFile {
    let mut code = Code::default();
    let goto_labels = Vec::from_iter(program.labels.iter().map(|_| code.fresh_label()));
    for (&label, name) in goto_labels.iter().zip(&program.labels) {
        code.call_label(label, name);
    }
    let mut translator = Translator {
        program,
        tables: Tables::new(program, encoding),
        goto_labels,
        innermost_loop: None,
        code,
    };
    translator.body(&program.main);
    for routine in &program.routines {
        translator
            .tables
            .add_routine(routine, translator.code.here());
        translator.body(&routine.body);
    }

    let mut file = translator.tables.fill(translator.code.finish());
    file.settings = MachineSettings {
        unassigned: Unassigned::Zero,
        error_numbers: true,
        source_bytes: true,
        ..MachineSettings::default()
    };
    file.drop_needless_ids();
    file
}

struct Translator<'a> {
    program: &'a Program,
    tables: Tables<'a>,
    code: Code,
    /// One for each of the program's labels.
    goto_labels: Vec<LabelId>,
    innermost_loop: Option<Loop>,
}

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
struct Loop {
    next: LabelId,
    end: LabelId,
}

impl Translator<'_> {
    /// `begin S end`  ⇒  `S return`
    fn body(&mut self, body: &Body) {
        self.statements(&body.statements);
        self.word(Word::Return, body.end);
    }

    fn word(&mut self, word: Word, span: Span) {
        self.code.word(word, span.start);
    }

    fn jump(&mut self, target: LabelId, span: Span) {
        self.code.label(target, span.start);
        self.word(Word::Jump, span);
    }

    fn jump_if_false(&mut self, target: LabelId, span: Span) {
        self.code.label(target, span.start);
        self.word(Word::JumpIfFalse, span);
    }

    fn place(&mut self, label: LabelId) {
        self.code.place(label);
        self.code.list(vec![label]);
    }
}
