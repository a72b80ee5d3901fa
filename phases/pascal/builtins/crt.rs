//! The unit `crt`: the screen, its colours and the keyboard.

use super::{Call, Row};
use crate::model::{Checked, Expression, TypeId};

const INT: TypeId = TypeId::INT64;

pub(super) const ROWS: &[Row] = &[
    Row::word("crt.clrscr", &[], TypeId::VOID),
    Row::word("crt.clreol", &[], TypeId::VOID),
    Row::word("crt.gotoxy", &[INT; 2], TypeId::VOID),
    Row::word("crt.window", &[INT; 4], TypeId::VOID),
    Row::word("crt.wherex", &[], TypeId::BYTE),
    Row::word("crt.wherey", &[], TypeId::BYTE),
    Row::word("crt.cursoron", &[], TypeId::VOID),
    Row::word("crt.cursoroff", &[], TypeId::VOID),
    Row::word("crt.sound", &[INT], TypeId::VOID),
    Row::word("crt.nosound", &[], TypeId::VOID),
    Row::word("crt.readkey", &[], TypeId::CHAR),
    Row::word("crt.keypressed", &[], TypeId::BOOLEAN),
    Row::special("crt.textattr", |call| {
        call.exactly().map(|[]| attribute(call))
    }),
    Row::special("crt.textcolor", |call| {
        recolor(call, "crt.textcolor", &[INT])
    }),
    Row::special("crt.textbackground", |call| {
        recolor(call, "crt.textbackground", &[INT])
    }),
    Row::special("crt.normvideo", |call| recolor(call, "crt.normvideo", &[])),
    Row::special("crt.highvideo", |call| recolor(call, "crt.highvideo", &[])),
    Row::special("crt.lowvideo", |call| recolor(call, "crt.lowvideo", &[])),
    Row::integer("crt.black", 0),
    Row::integer("crt.blue", 1),
    Row::integer("crt.green", 2),
    Row::integer("crt.cyan", 3),
    Row::integer("crt.red", 4),
    Row::integer("crt.magenta", 5),
    Row::integer("crt.brown", 6),
    Row::integer("crt.lightgray", 7),
    Row::integer("crt.darkgray", 8),
    Row::integer("crt.lightblue", 9),
    Row::integer("crt.lightgreen", 10),
    Row::integer("crt.lightcyan", 11),
    Row::integer("crt.lightred", 12),
    Row::integer("crt.lightmagenta", 13),
    Row::integer("crt.yellow", 14),
    Row::integer("crt.white", 15),
    Row::integer("crt.blink", 128),
];

/// `textattr`, which starts as light gray on black.
fn attribute(call: &mut Call) -> Expression {
    let initial = Expression::ordinal(7, TypeId::BYTE, call.span);
    (call.context).library_variable("textattr", TypeId::BYTE, Some(initial), call.span)
}

/// `textcolor(c)`  ⇒  `textattr textattr c crt.textcolor =`
fn recolor(call: &mut Call, word: &'static str, parameters: &[TypeId]) -> Checked<Expression> {
    let mut operands = call.operands(parameters)?;
    let attribute = attribute(call);
    operands.insert(0, attribute.clone());
    let changed = call.apply(word, operands, TypeId::BYTE);
    Ok(Expression::store(attribute, changed, call.span))
}
