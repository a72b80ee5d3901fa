//! The built-ins that name, open, test and close files.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId, TypeKind, Types};
use crate::switches::Switch;

const INT: TypeId = TypeId::INT64;
const NAME: TypeId = TypeId::ANSI_STRING;
const VOID: TypeId = TypeId::VOID;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.input", variable),
    Row::special("system.output", variable),
    Row::special("system.stderr", variable),
    Row::special("system.stdout", |call| {
        (call.name, call.word) = ("output", "system.output");
        variable(call)
    }),
    Row::special("system.assign", assign),
    Row::special("system.assignfile", assign),
    Row::special("system.reset", |call| {
        open(call, "text.reset", "file.reset")
    }),
    Row::special("system.rewrite", |call| {
        open(call, "text.rewrite", "file.rewrite")
    }),
    Row::special("system.append", |call| on(call, TEXT, &[], VOID)),
    Row::special("system.flush", |call| on(call, TEXT, &[], VOID)),
    Row::special("system.close", close),
    Row::special("system.closefile", close),
    Row::special("system.erase", |call| on(call, ANY, &[], VOID)),
    Row::special("system.rename", |call| on(call, ANY, &[NAME], VOID)),
    Row::special("system.eof", |call| test(call, ANY)),
    Row::special("system.eoln", |call| test(call, TEXT)),
    Row::special("system.seekeof", |call| test(call, TEXT)),
    Row::special("system.seekeoln", |call| test(call, TEXT)),
    Row::special("system.seek", |call| on(call, TYPED, &[INT], VOID)),
    Row::special("system.filepos", |call| on(call, TYPED, &[], INT)),
    Row::special("system.filesize", |call| on(call, TYPED, &[], INT)),
    Row::special("system.truncate", |call| on(call, TYPED, &[], VOID)),
    Row::word("system.ioresult").giving(TypeId::WORD),
];

/// The files that a routine takes, and how a message calls them.
type Kind = (fn(&Types, TypeId) -> bool, &'static str);

const ANY: Kind = (Types::is_file, "a file");
const TEXT: Kind = (|_, ty| ty == TypeId::TEXT, "a text file");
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
        let file = call.checker.value(call.arguments.remove(0).value)?;
        let file = call.checker.reusable(file, steps);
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

/// `f`, then `io.iso` in ISO Pascal, and `io.unchecked` under `{$I-}`
pub(super) fn operand(call: &Call, mut file: Expression) -> Expression {
    let ty = file.ty;
    if call.checker.is_iso() {
        file = call.apply("io.iso", [file], ty);
    }
    match call.checker.switches[Switch::IoChecks] {
        true => file,
        false => call.apply("io.unchecked", [file], ty),
    }
}

/// `input`, `output` or `stderr`: a variable, since it may be passed as `var`.
fn variable(call: &mut Call) -> Checked<Expression> {
    let [] = call.exactly()?;
    let handle = call.apply(call.word, [], TypeId::TEXT);
    Ok(call.variable(call.name, TypeId::TEXT, Some(handle)))
}

/// `assign(f, name)`  ⇒  `f f name system.assign =`
fn assign(call: &mut Call) -> Checked<Expression> {
    let [file, name] = call.exactly()?;
    let file = call.variable_that(file, ANY.0, ANY.1)?;
    let name = call.operand(name, NAME)?;
    let mut steps = Vec::new();
    let file = call.checker.reusable(file, &mut steps);
    let handle = call.apply("system.assign", [file.clone(), name], file.ty);
    steps.push(Expression::store(file, handle, call.span));
    Ok(Expression::sequence(steps, call.span))
}

/// `reset(f)`  ⇒  `f text.reset`, or for a `file of T` `f T file.reset`
///
/// In ISO Pascal `f f file.scratch =` comes first, or with a second argument `assign`.
fn open(call: &mut Call, text: &'static str, typed: &'static str) -> Checked<Expression> {
    let is_iso = call.checker.is_iso();
    let ([file], mut name) = call.at_least(1 + usize::from(is_iso))?;
    let (mut file, mut steps) = (call.value_that(file, ANY.0, ANY.1)?, Vec::new());
    if is_iso {
        call.checker.writable(&file)?;
        file = call.checker.reusable(file, &mut steps);
        let handle = match name.pop().map(|name| call.operand(name, NAME)) {
            Some(name) => call.apply("system.assign", [file.clone(), name?], file.ty),
            None => call.apply("file.scratch", [file.clone()], file.ty),
        };
        steps.push(Expression::store(file.clone(), handle, call.span));
    }
    let file = operand(call, file);
    steps.push(match *call.types().kind(file.ty) {
        TypeKind::File(record) => call.apply(typed, [file, call.type_name(record)], VOID),
        _ => call.apply(text, [file], VOID),
    });
    Ok(Expression::sequence(steps, call.span))
}

fn close(call: &mut Call) -> Checked<Expression> {
    call.word = "system.close";
    on(call, ANY, &[], VOID)
}

/// `eof(f)`  ⇒  `f system.eof`, where `f` is the standard input if it is left out
fn test(call: &mut Call, kind: Kind) -> Checked<Expression> {
    call.expect_count(0..=1)?;
    if call.arguments.is_empty() {
        let input = standard(call, "system.input");
        return Ok(call.apply(call.word, [input], TypeId::BOOLEAN));
    }
    on(call, kind, &[], TypeId::BOOLEAN)
}

/// `seek(f, n)`  ⇒  `f n system.seek`, where `others` are the types after the file
fn on(
    call: &mut Call,
    (fits, wanted): Kind,
    others: &[TypeId],
    result: TypeId,
) -> Checked<Expression> {
    let count = 1 + others.len();
    let mut arguments = call.plain(count..=count)?;
    let file = call.value_that(arguments.remove(0), fits, wanted)?;
    let mut operands = vec![operand(call, file)];
    operands.extend(call.converted(arguments, others)?);
    Ok(call.apply(call.word, operands, result))
}
