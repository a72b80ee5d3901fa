//! `read` and `write`, and their twins on strings, `val` and `str`.
//!
//! A call becomes one step for each argument, so that each is printed before the next is evaluated.

use super::files::{Channel, standard};
use super::{Call, Row};
use crate::check::calls::Argument;
use crate::check::{Checked, all};
use crate::model::{Expression, ExpressionKind, TypeId, TypeKind, Types};
use crate::switches::Switch;
use base::source::Diagnostic;

const STRING: TypeId = TypeId::ANSI_STRING;
const VOID: TypeId = TypeId::VOID;
/// Of ` 1.500000000E+00`.
const SINGLE_WIDTH: u8 = 16;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.write", |call| write(call, false)),
    Row::special("system.writeln", |call| write(call, true)),
    Row::special("system.read", |call| read(call, false)),
    Row::special("system.readln", |call| read(call, true)),
    Row::special("system.str", str),
    Row::special("system.val", val),
];

/// `writeln(x)`  ⇒  `x system.write system.writeln`
///
/// `writeln(f, x)`  ⇒  `f x text.write f text.writeln`
fn write(call: &mut Call, ends_line: bool) -> Checked<Expression> {
    let mut steps = Vec::new();
    let file = match Channel::named(call, &mut steps)? {
        Some(Channel::Records(file, record)) => {
            return records(call, &file, record, steps, write_record);
        }
        Some(Channel::Text(file)) => Some(file),
        None if call.checker.switches[Switch::IoChecks] => None,
        None => Some(standard(call, "system.output")),
    };
    let arguments = std::mem::take(&mut call.arguments).into_iter();
    steps.extend(all(arguments.map(|argument| {
        let value = match call.checker.is_iso() {
            true => iso_formatted(call, argument)?,
            false => formatted(call, argument)?,
        };
        let span = value.span;
        Ok(match &file {
            Some(file) => Expression::apply("text.write", [file.clone(), value], VOID, span),
            None => Expression::apply("system.write", [value], VOID, span),
        })
    }))?);
    steps.extend(ends_line.then(|| match file {
        Some(file) => call.apply("text.writeln", [file], VOID),
        None => call.apply("system.writeln", [], VOID),
    }));
    Ok(Expression::sequence(steps, call.span))
}

/// `readln(f, n)`  ⇒  `n f read.int = f system.readln`
fn read(call: &mut Call, ends_line: bool) -> Checked<Expression> {
    let mut steps = Vec::new();
    let file = match Channel::named(call, &mut steps)? {
        Some(Channel::Records(file, record)) => {
            return records(call, &file, record, steps, read_record);
        }
        Some(Channel::Text(file)) => file,
        None => standard(call, "system.input"),
    };
    let places = call.plain(0..=usize::MAX)?.into_iter();
    let reads = places.map(|place| read_one(call, file.clone(), place));
    steps.extend(all(reads)?);
    steps.extend(ends_line.then(|| call.apply("system.readln", [file], VOID)));
    Ok(Expression::sequence(steps, call.span))
}

fn read_one(call: &mut Call, file: Expression, place: Expression) -> Checked<Expression> {
    let is_readable = |types: &Types, ty| is_spelled(types, ty) || types.is_textual(ty);
    let wanted = "a number, a char, a string or an enumeration to read into";
    let place = call.variable_that(place, is_readable, wanted)?;
    let (types, span) = (call.types(), place.span);
    let up_to = |capacity: i128| ("read.string", Some(call.constant(capacity)), STRING);
    let (word, operand, ty) = match *types.kind(place.ty) {
        TypeKind::ShortString { capacity } => up_to(capacity.into()),
        TypeKind::AnsiString => up_to(i32::MAX.into()),
        TypeKind::Array { index, .. } => up_to(types.count(index)),
        _ if types.is_char(place.ty) => ("read.char", None, TypeId::CHAR),
        _ => parser(call, place.ty, READ_WORDS),
    };
    let operands = Vec::from_iter([file].into_iter().chain(operand));
    let mut value = Expression::apply(word, operands, ty, span);
    // As in C, a char array that starts at 0 keeps its last element for a #0.
    if let TypeKind::Array { index, .. } = *types.kind(place.ty)
        && let Some((0, high)) = types.bounds(index)
    {
        let operands = [value, call.constant(1), call.constant(high)];
        value = call.apply("system.copy", operands, ty);
    }
    call.checker.assign(place, value, span)
}

/// `str(x:w, s)`  ⇒  `s x w str.width =`
fn str(call: &mut Call) -> Checked<Expression> {
    call.expect_count(2..=2)?;
    let mut argument = call.arguments.remove(0);
    let is_convertible = |types: &Types, ty| is_spelled(types, ty) || types.is_boolean(ty);
    let wanted = "a number, a boolean or an enumeration";
    argument.value = call.value_that(argument.value, is_convertible, wanted)?;
    let mut text = formatted(call, argument)?;
    if !call.types().is_string(text.ty) {
        text = call.apply("str.plain", [text], STRING);
    }
    let [place] = call.exactly()?;
    let holds_text = |types: &Types, ty| types.is_string(ty) || types.is_char_array(ty);
    let place = call.variable_that(place, holds_text, "a string")?;
    call.checker.assign(place, text, call.span)
}

/// `val(s, n, code)`  ⇒  `n s val.int = code val.code =`
fn val(call: &mut Call) -> Checked<Expression> {
    let ([text, place], code) = call.at_least(3)?;
    let text = call.value_that(text, Types::is_textual, "a string")?;
    let place = call.variable_that(place, is_spelled, "a number or an enumeration")?;
    let (word, operand, ty) = parser(call, place.ty, VAL_WORDS);
    let value = call.apply(word, Vec::from_iter([text].into_iter().chain(operand)), ty);
    let mut steps = vec![call.checker.assign(place, value, call.span)?];
    for code in code {
        let code = call.variable_that(code, Types::is_integer, "an integer")?;
        let position = call.apply("val.code", [], TypeId::INT64);
        steps.push(call.checker.assign(code, position, call.span)?);
    }
    Ok(Expression::sequence(steps, call.span))
}

/// Whether values of the type are read as words.
fn is_spelled(types: &Types, ty: TypeId) -> bool {
    types.is_number(ty) || types.members(ty).is_some()
}

const READ_WORDS: [&str; 4] = ["read.int", "read.unsigned", "read.real", "read.enum"];
const VAL_WORDS: [&str; 4] = ["val.int", "val.unsigned", "val.real", "val.enum"];

/// The one of four words that parses a `ty`, its last operand if it has one, and the type it gives.
fn parser(
    call: &Call,
    ty: TypeId,
    [int, unsigned, real, member]: [&'static str; 4],
) -> (&'static str, Option<Expression>, TypeId) {
    let base = call.types().base(ty);
    match call.types().bounds(ty) {
        None => (real, None, TypeId::REAL),
        Some(_) if !call.types().is_integer(ty) => (member, Some(call.type_name(base)), base),
        // In Free Pascal `-1` is not a number at all to a type without negative values.
        Some((0.., _)) => (unsigned, None, TypeId::QWORD),
        Some(_) => (int, None, TypeId::INT64),
    }
}

/// `x:w`  ⇒  `x w str.width`, and `x:w:d`  ⇒  `x w d str.fixed`
///
/// The stack holds an enumeration as a number, so it is always named: `x w T str.enum`.
fn formatted(call: &mut Call, argument: Argument) -> Checked<Expression> {
    let is_writable =
        |types: &Types, ty| types.is_ordinal(ty) || types.is_real(ty) || types.is_textual(ty);
    let wanted = "a number, a boolean, a char, a string or an enumeration to write";
    let mut value = call.value_that(argument.value, is_writable, wanted)?;
    let (ty, span) = (call.types().base(value.ty), value.span);
    let text = |word, operands| Ok(Expression::apply(word, operands, STRING, span));
    if let (Some(decimals), false) = (&argument.decimals, call.types().is_real(ty)) {
        let found = call.types().quoted(value.ty);
        let message = format!("only a real has decimals, found {found}");
        let fault = Diagnostic::new("misplaced-width", message).at(decimals.span);
        let hint = "keep only the width: `x:width`";
        return Err(call.checker.report(fault.hint(hint)));
    }
    if call.types().is_char_array(ty) {
        value = call.apply("concat", [value, Expression::string(b"", span)], STRING);
    }
    match (argument.width, argument.decimals) {
        (width, _) if call.types().members(ty).is_some() => {
            let width = width.unwrap_or_else(|| call.constant(0));
            text("str.enum", vec![value, width, call.type_name(ty)])
        }
        (width, decimals) if ty == TypeId::SINGLE => {
            let width = width.unwrap_or_else(|| call.constant(SINGLE_WIDTH));
            let decimals = decimals.unwrap_or_else(|| call.constant(-1));
            text("str.single", vec![value, width, decimals])
        }
        (Some(width), Some(decimals)) => text("str.fixed", vec![value, width, decimals]),
        (Some(width), None) => text("str.width", vec![value, width]),
        (None, _) => Ok(value),
    }
}

/// In ISO Pascal integers and booleans have a default width, and a width cuts any text.
fn iso_formatted(call: &mut Call, mut argument: Argument) -> Checked<Expression> {
    argument.value = call.checker.value(argument.value)?;
    let (types, ty) = (call.types(), argument.value.ty);
    let is_boolean = types.is_boolean(ty);
    if types.is_integer(ty) || is_boolean {
        let default = call.constant(if is_boolean { 5 } else { 11 });
        argument.width.get_or_insert(default);
    }
    let is_cut = (is_boolean || types.is_textual(ty)) && argument.decimals.is_none();
    let has_capitals = is_boolean || types.is_real(ty);
    let width = argument.width.take_if(|_| is_cut);
    let mut text = formatted(call, argument)?;
    let span = text.span;
    let apply = |word, operands| Expression::apply(word, operands, STRING, span);
    if has_capitals {
        text = apply("system.lowercase", vec![apply("str.plain", vec![text])]);
    }
    Ok(match width {
        Some(width) => apply("str.cut", vec![text, width]),
        None => text,
    })
}

/// Moves one record between a typed file and an argument.
type Transfer = fn(&mut Call, Expression, TypeId, Expression) -> Checked<Vec<Expression>>;

fn records(
    call: &mut Call,
    file: &Expression,
    record: TypeId,
    mut steps: Vec<Expression>,
    transfer: Transfer,
) -> Checked<Expression> {
    if let Some(plain) = call.name.strip_suffix("ln") {
        let message = format!("a typed file has no lines; use `{plain}`, not `{plain}ln`");
        return Err(call.fail("type-mismatch", message));
    }
    if call.arguments.is_empty() {
        let message = format!("`{}` needs a record after a typed file", call.name);
        return Err(call.fail("argument-count", message));
    }
    for argument in call.plain(1..=usize::MAX)? {
        steps.extend(transfer(call, file.clone(), record, argument)?);
    }
    Ok(Expression::sequence(steps, call.span))
}

/// `write(f, x)`  ⇒  `f x file.write`, through a temporary unless `x` is a variable of the very type
fn write_record(
    call: &mut Call,
    file: Expression,
    record: TypeId,
    value: Expression,
) -> Checked<Vec<Expression>> {
    if value.ty == record && matches!(value.kind, ExpressionKind::Variable(_)) {
        return Ok(vec![call.apply("file.write", [file, value], VOID)]);
    }
    let copy = call.checker.temporary(record, call.span);
    let store = call.checker.assign(copy.clone(), value, call.span)?;
    Ok(vec![store, call.apply("file.write", [file, copy], VOID)])
}

/// `read(f, x)`  ⇒  `f x file.read`, through a temporary unless `x` has the very type
fn read_record(
    call: &mut Call,
    file: Expression,
    record: TypeId,
    place: Expression,
) -> Checked<Vec<Expression>> {
    call.checker.writable(&place)?;
    if place.ty == record {
        return Ok(vec![call.apply("file.read", [file, place], VOID)]);
    }
    let copy = call.checker.temporary(record, place.span);
    let store = call.checker.assign(place, copy.clone(), call.span)?;
    Ok(vec![call.apply("file.read", [file, copy], VOID), store])
}
