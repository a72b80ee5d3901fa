//! The unit `crt`: the screen, its colours and the keyboard.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId};

const INT: TypeId = TypeId::INT64;

pub(super) const ROWS: &[Row] = &[
    Row::word("crt.wherex").giving(TypeId::BYTE),
    Row::word("crt.wherey").giving(TypeId::BYTE),
    Row::special("crt.textattr", textattr),
    Row::special("crt.textcolor", |call| recolor(call, &[INT])),
    Row::special("crt.textbackground", |call| recolor(call, &[INT])),
    Row::special("crt.normvideo", |call| recolor(call, &[])),
    Row::special("crt.highvideo", |call| recolor(call, &[])),
    Row::special("crt.lowvideo", |call| recolor(call, &[])),
];

/// `textattr`, which starts as light gray on black.
fn textattr(call: &mut Call) -> Checked<Expression> {
    let [] = call.exactly()?;
    let initial = Expression::ordinal(7, TypeId::BYTE, call.span);
    Ok(call.variable("textattr", TypeId::BYTE, Some(initial)))
}

/// `textcolor(c)`  ⇒  `textattr textattr c crt.textcolor =`
fn recolor(call: &mut Call, parameters: &[TypeId]) -> Checked<Expression> {
    let mut operands = call.operands(parameters)?;
    let attribute = textattr(call)?;
    operands.insert(0, attribute.clone());
    let changed = call.apply(call.word, operands, TypeId::BYTE);
    Ok(Expression::store(attribute, changed, call.span))
}
