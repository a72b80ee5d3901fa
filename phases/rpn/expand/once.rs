//! The piece `once`, whose value is built the first time that its code runs, and then kept. So a
//! constant with parts has one identity, and costs nothing in a loop.

use smol_str::format_smolstr;

use super::{Expanded, Expander, Instance};
use base::source::Position;
use base::words::{Literal, Word};
use language::template::Piece;

impl<'a> Expander<'a> {
    /// `once[ B ]`  ⇒  `v nil identical done JF B v into done: v`
    pub(super) fn once(&mut self, pieces: &'a [Piece], instance: Instance<'a>) -> Expanded {
        let (row, position) = (self.kept_row(self.learned.kept), instance.position());
        self.learned.kept += 1;
        let done = self.code.fresh_label();
        self.variable(row, position);
        self.value("nil", Literal::Nil, position);
        self.word(Word::Identical, position);
        self.jump_label(done, position);
        self.word(Word::JumpIfFalse, position);
        self.pieces(pieces, instance)?;
        self.variable(row, position);
        self.word(Word::StoreInto, position);
        self.land(done);
        self.code.list(vec![done]);
        self.variable(row, position);
        Ok(())
    }

    /// `nil v into` for each `once`, at the program's start
    pub(super) fn clear_kept_values(&mut self) {
        let position = Position::default();
        for number in 0..self.foreseen.kept {
            let row = self.kept_row(number);
            self.value("nil", Literal::Nil, position);
            self.variable(row, position);
            self.word(Word::StoreInto, position);
        }
    }

    fn kept_row(&mut self, number: usize) -> usize {
        if number == self.kept.len() {
            let row = (self.scopes).add_hidden_global(format_smolstr!("once#{number}"));
            self.kept.push(row);
        }
        self.kept[number]
    }
}
