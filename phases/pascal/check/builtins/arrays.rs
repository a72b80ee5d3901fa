//! The built-ins on arrays, and those that ask a type for its bounds or its size.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, TypeId, TypeKind, Types, Value};
use crate::syntax::Operator;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.length", length),
    Row::special("system.low", |call| bound(call, End::Low)),
    Row::special("system.high", |call| bound(call, End::High)),
    Row::special("system.sizeof", sizeof),
    Row::special("system.fillchar", fillchar),
    Row::special("system.fillbyte", fillchar),
    Row::on_array("system.setlength", 0, setlength),
    Row::on_array("system.copy", 0, copy),
    Row::on_array("system.delete", 0, delete),
    Row::on_array("system.insert", 1, insert),
];

/// The only argument, which is a type's name or a value.
fn type_or_value(call: &mut Call) -> Checked<Expression> {
    match call.exactly()? {
        [name] if name.is_type() => Ok(name),
        [value] => call.checker.value(value),
    }
}

/// `length(x)`  ⇒  `x length`, unless it is a constant
fn length(call: &mut Call) -> Checked<Expression> {
    let subject = type_or_value(call)?;
    length_of(call, subject)
}

fn length_of(call: &mut Call, subject: Expression) -> Checked<Expression> {
    let has_length = |types: &Types, ty| types.is_string(ty) || types.element(ty).is_some();
    let types = call.types();
    match (subject.value(), types.kind(subject.ty)) {
        (Some(Value::String(bytes)), _) => Ok(call.constant(bytes.len() as u64)),
        (_, &TypeKind::Array { index, .. }) => {
            Ok(call.constant(types.count(index)).retyped(TypeId::INT64))
        }
        _ if types.is_char(subject.ty) => Ok(call.constant(1)),
        _ => {
            let value = call.value_that(subject, has_length, "a string or an array")?;
            Ok(call.apply("length", [value], TypeId::INT64))
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Low,
    High,
}

/// A constant, except that `high(a)`  ⇒  `a length 1 -` where the length varies
fn bound(call: &mut Call, end: End) -> Checked<Expression> {
    let subject = type_or_value(call)?;
    let ordinal = match (call.types().kind(subject.ty), end) {
        (TypeKind::AnsiString, End::Low) => return Ok(call.constant(1)),
        (TypeKind::AnsiString, End::High) => return length_of(call, subject),
        (
            TypeKind::ShortString { .. } | TypeKind::DynamicArray(_) | TypeKind::OpenArray(_),
            End::Low,
        ) => {
            return Ok(call.constant(0));
        }
        (&TypeKind::ShortString { capacity }, End::High) => return Ok(call.constant(capacity)),
        (TypeKind::DynamicArray(_) | TypeKind::OpenArray(_), End::High) => {
            let (length, one) = (length_of(call, subject)?, call.constant(1));
            return call.operate(Operator::Subtract, length, one);
        }
        (&TypeKind::Array { index: of, .. } | &TypeKind::Set(of), _) => of,
        _ => subject.ty,
    };
    let Some((low, high)) = call.types().bounds(ordinal) else {
        let wanted = "an array, a string or an ordinal type";
        return Err(call.checker.mismatch(wanted, &subject));
    };
    let value = if end == End::Low { low } else { high };
    Ok(match call.types().base(ordinal) {
        TypeId::INT64 => call.constant(value),
        base => Expression::ordinal(value, base, call.span),
    })
}

/// A constant, except that `sizeof(a)`  ⇒  `a length size *` for an open array
fn sizeof(call: &mut Call) -> Checked<Expression> {
    let subject = type_or_value(call)?;
    match (subject.value(), call.types().kind(subject.ty)) {
        (Some(Value::String(_)), _) => length_of(call, subject),
        (_, &TypeKind::OpenArray(element)) => {
            let size = call.constant(call.types()[element].size);
            let length = length_of(call, subject)?;
            call.operate(Operator::Multiply, length, size)
        }
        _ => Ok(call.constant(call.types()[subject.ty].size)),
    }
}

/// `fillchar(x, bytes, v)`  ⇒  `x bytes v byte cast size system.fillchar`
///
/// `size` is the `sizeof` of x, or of its element if it is an open array.
fn fillchar(call: &mut Call) -> Checked<Expression> {
    let [place, bytes, filler] = call.exactly()?;
    let is_writable = call.checker.writable(&place);
    let bytes = call.integer(bytes);
    let filler = call.value_that(filler, Types::is_ordinal, "a byte, a char or a boolean")?;
    let filler = call.checker.cast(filler, TypeId::BYTE)?;
    is_writable?;
    let measured = match *call.types().kind(place.ty) {
        TypeKind::OpenArray(element) => element,
        _ => place.ty,
    };
    let size = call.constant(call.types()[measured].size);
    let operands = [place, bytes?, filler, size];
    Ok(call.apply("system.fillchar", operands, TypeId::VOID))
}

fn array_variable(call: &mut Call, argument: Expression) -> Checked<Expression> {
    call.variable_that(argument, Types::is_dynamic_array, "a dynamic array")
}

/// `setlength(a, n, m)`  ⇒  `a list n list.add m list.add system.setlength.array`
fn setlength(call: &mut Call) -> Checked<Expression> {
    let types = call.types();
    let inner = |&ty: &TypeId| match *types.kind(ty) {
        TypeKind::DynamicArray(element) => Some(element),
        _ => None,
    };
    let outermost = call.arguments.first().map(|array| array.value.ty);
    let levels = std::iter::successors(outermost, inner).take(call.arguments.len().max(2));
    let most = levels.count().max(2);
    let mut lengths = call.plain(2..=most)?;
    let array = array_variable(call, lengths.remove(0));
    let parameters = vec![TypeId::INT64; lengths.len()];
    let lengths = call.converted(lengths, &parameters)?;
    let operands = [array?, Expression::list(lengths, call.span)];
    Ok(call.apply("system.setlength.array", operands, TypeId::VOID))
}

/// `copy(a, from, count)`  ⇒  `a from count system.copy.array`
fn copy(call: &mut Call) -> Checked<Expression> {
    let ([array], part) = call.at_least(3)?;
    let array = call.value_that(
        array,
        Types::is_dynamic_array,
        "a string or a dynamic array",
    )?;
    let mut part = call.converted(part, &[TypeId::INT64; 2])?.into_iter();
    let from = part.next().unwrap_or_else(|| call.constant(0));
    let count = part.next().unwrap_or_else(|| call.constant(i32::MAX));
    let ty = array.ty;
    Ok(call.apply("system.copy.array", [array, from, count], ty))
}

/// `delete(a, i, n)`  ⇒  `a i n system.delete.array`
fn delete(call: &mut Call) -> Checked<Expression> {
    let [array, from, count] = call.exactly()?;
    let array = array_variable(call, array);
    let [from, count] = [from, count].map(|number| call.integer(number));
    Ok(call.apply("system.delete.array", [array?, from?, count?], TypeId::VOID))
}

/// `insert(part, a, i)`  ⇒  `part a i system.insert.array`, where an element x is `[x]`
fn insert(call: &mut Call) -> Checked<Expression> {
    let [mut part, array, position] = call.exactly()?;
    let array = array_variable(call, array)?;
    if call.checker.fit(&part, array.ty).is_none() {
        part = part.bracketed();
    }
    let (part, position) = (call.checker.convert(part, array.ty), call.integer(position));
    let operands = [part?, array, position?];
    Ok(call.apply("system.insert.array", operands, TypeId::VOID))
}
