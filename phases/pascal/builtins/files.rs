//! The built-ins that name, open, test and close files.

use super::{Call, Row};
use crate::model::{Checked, Expression, TypeId, TypeKind, Types};

pub(super) const ROWS: &[Row] = &[
    Row::special("system.input", |call| variable(call, "system.input")),
    Row::special("system.output", |call| variable(call, "system.output")),
    Row::special("system.stderr", |call| variable(call, "system.stderr")),
    Row::special("system.assign", assign),
    Row::special("system.assignfile", assign),
    Row::special("system.reset", |call| {
        open(call, "text.reset", "file.reset")
    }),
    Row::special("system.rewrite", |call| {
        open(call, "text.rewrite", "file.rewrite")
    }),
    Row::special("system.append", |call| {
        on(call, TEXT, "system.append", &[], TypeId::VOID)
    }),
    Row::special("system.flush", |call| {
        on(call, TEXT, "system.flush", &[], TypeId::VOID)
    }),
    Row::special("system.close", |call| {
        on(call, ANY, "system.close", &[], TypeId::VOID)
    }),
    Row::special("system.closefile", |call| {
        on(call, ANY, "system.close", &[], TypeId::VOID)
    }),
    Row::special("system.erase", |call| {
        on(call, ANY, "system.erase", &[], TypeId::VOID)
    }),
    Row::special("system.rename", |call| {
        on(
            call,
            ANY,
            "system.rename",
            &[TypeId::ANSI_STRING],
            TypeId::VOID,
        )
    }),
    Row::special("system.eof", |call| test(call, ANY, "system.eof")),
    Row::special("system.eoln", |call| test(call, TEXT, "system.eoln")),
    Row::special("system.seekeof", |call| test(call, TEXT, "system.seekeof")),
    Row::special("system.seekeoln", |call| {
        test(call, TEXT, "system.seekeoln")
    }),
    Row::special("system.seek", |call| {
        on(call, TYPED, "system.seek", &[TypeId::INT64], TypeId::VOID)
    }),
    Row::special("system.filepos", |call| {
        on(call, TYPED, "system.filepos", &[], TypeId::INT64)
    }),
    Row::special("system.filesize", |call| {
        on(call, TYPED, "system.filesize", &[], TypeId::INT64)
    }),
    Row::special("system.truncate", |call| {
        on(call, TYPED, "system.truncate", &[], TypeId::VOID)
    }),
    Row::word("system.ioresult", &[], TypeId::WORD),
    Row::word(
        "sysutils.fileexists",
        &[TypeId::ANSI_STRING],
        TypeId::BOOLEAN,
    ),
];

/// The files that a routine takes, and how a message calls them.
type Kind = (fn(&Types, TypeId) -> bool, &'static str);

const ANY: Kind = (Types::is_file, "a file");
const TEXT: Kind = (
    |types, ty| matches!(types.kind(ty), TypeKind::Text),
    "a text file",
);
const TYPED: Kind = (
    |types, ty| matches!(types.kind(ty), TypeKind::File(_)),
    "a typed file",
);

/// The file of a `read` or a `write`, as an operand that may be repeated.
pub(super) enum Channel {
    Text(Expression),
    /// With the type of a record.
    Records(Expression, TypeId),
}

impl Channel {
    /// Takes the first argument, if it is a file.
    pub fn named(call: &mut Call, steps: &mut Vec<Expression>) -> Checked<Option<Self>> {
        let first = call.arguments.first().filter(|first| first.width.is_none());
        if !first.is_some_and(|first| call.types().is_file(first.value.ty)) {
            return Ok(None);
        }
        let file = call.context.value(call.arguments.remove(0).value)?;
        let file = call.context.reusable(file, steps);
        let file = operand(call, file);
        Ok(Some(match *call.types().kind(file.ty) {
            TypeKind::File(record) => Self::Records(file, record),
            _ => Self::Text(file),
        }))
    }
}

/// The standard file that `word` gives, as an operand.
pub(super) fn standard(call: &Call, word: &'static str) -> Expression {
    operand(call, call.apply(word, [], TypeId::TEXT))
}

/// `f`, or under `{$I-}` `f io.unchecked`
fn operand(call: &Call, file: Expression) -> Expression {
    if call.checks_io {
        return file;
    }
    let ty = file.ty;
    call.apply("io.unchecked", [file], ty)
}

/// `input`, `output` or `stderr`: a variable, since it may be passed as `var`.
fn variable(call: &mut Call, word: &'static str) -> Checked<Expression> {
    let [] = call.exactly()?;
    let handle = call.apply(word, [], TypeId::TEXT);
    Ok((call.context).library_variable(call.name, TypeId::TEXT, Some(handle), call.span))
}

/// `assign(f, name)`  ⇒  `f f name system.assign =`
fn assign(call: &mut Call) -> Checked<Expression> {
    let [file, name] = call.exactly()?;
    let file = call.variable_that(file, ANY.0, ANY.1)?;
    let name = call.operand(name, TypeId::ANSI_STRING)?;
    let mut steps = Vec::new();
    let file = call.context.reusable(file, &mut steps);
    let handle = call.apply("system.assign", [file.clone(), name], file.ty);
    steps.push(Expression::store(file, handle, call.span));
    Ok(Expression::sequence(steps, call.span))
}

/// `reset(f)`  ⇒  `f text.reset`, or for a `file of T` `f T file.reset`
fn open(call: &mut Call, text: &'static str, typed: &'static str) -> Checked<Expression> {
    let [file] = call.exactly()?;
    let file = call.value_that(file, ANY.0, ANY.1)?;
    let file = operand(call, file);
    Ok(match *call.types().kind(file.ty) {
        TypeKind::File(record) => call.apply(typed, [file, call.type_name(record)], TypeId::VOID),
        _ => call.apply(text, [file], TypeId::VOID),
    })
}

/// `eof(f)`  ⇒  `f system.eof`, where `f` is the standard input if it is left out
fn test(call: &mut Call, kind: Kind, word: &'static str) -> Checked<Expression> {
    call.expect_count(0..=1)?;
    if call.arguments.is_empty() {
        return Ok(call.apply(word, [standard(call, "system.input")], TypeId::BOOLEAN));
    }
    on(call, kind, word, &[], TypeId::BOOLEAN)
}

/// `seek(f, n)`  ⇒  `f n system.seek`, where `others` are the types after the file
fn on(
    call: &mut Call,
    (fits, wanted): Kind,
    word: &'static str,
    others: &[TypeId],
    result: TypeId,
) -> Checked<Expression> {
    let count = 1 + others.len();
    let mut arguments = call.plain(count..=count)?;
    let file = call.value_that(arguments.remove(0), fits, wanted)?;
    let mut operands = vec![operand(call, file)];
    operands.extend(call.converted(arguments, others)?);
    Ok(call.apply(word, operands, result))
}
