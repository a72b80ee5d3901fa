//! The built-ins on strings: System's, and the unit `sysutils`.

use super::{Call, Row};
use crate::check::Checked;
use crate::model::{Expression, ExpressionKind, Interval, Pending, TypeId, TypeKind, Types};
use crate::syntax::Operator;

const INT: TypeId = TypeId::INT64;
const REAL: TypeId = TypeId::REAL;
const CHAR: TypeId = TypeId::CHAR;
const LONG: TypeId = TypeId::ANSI_STRING;

pub(super) const ROWS: &[Row] = &[
    Row::special("system.concat", concat),
    Row::special("system.delete", delete),
    Row::special("system.insert", insert),
    Row::special("system.setlength", setlength),
    Row::word("system.copy").on_short_strings(),
    Row::word("system.copy"),
    Row::word("system.copy.rest").on_short_strings(),
    Row::word("system.copy.rest"),
    Row::word("system.pos"),
    Row::word("system.pos.from"),
    Row::word("system.stringofchar"),
    Row::word("system.upcase.char"),
    Row::word("system.upcase").on_short_strings(),
    Row::word("system.upcase"),
    Row::word("system.lowercase.char"),
    Row::word("system.lowercase").on_short_strings(),
    Row::word("system.lowercase"),
    Row::special("sysutils.inttohex", inttohex),
    Row::word("sysutils.strtoint").giving(TypeId::INTEGER),
    Row::word("sysutils.strtointdef").giving(TypeId::INTEGER),
    Row::special("sysutils.trystrtoint", trystrtoint),
    Row::special("sysutils.floattostrf", floattostrf),
    Row::special("sysutils.format", format),
    Row::special("sysutils.stringreplace", stringreplace),
];

/// `concat(a, b, c)` is `a + b + c`.
fn concat(call: &mut Call) -> Checked<Expression> {
    let ([first], rest) = call.at_least(usize::MAX)?;
    if call.types().is_dynamic_array(first.ty) {
        return (rest.into_iter()).try_fold(first, |whole, part| {
            call.checker.join(whole, part, call.span)
        });
    }
    let mut whole = call.value_that(first, Types::is_textual, "a string")?;
    for part in rest {
        let part = call.value_that(part, Types::is_textual, "a string")?;
        whole = call.operate(Operator::Add, whole, part)?;
    }
    Ok(whole)
}

fn string_variable(call: &mut Call, argument: Expression) -> Checked<Expression> {
    call.variable_that(argument, Types::is_string, "a string or a dynamic array")
}

/// `delete(s, i, n)`  ⇒  `s s i n system.delete =`
fn delete(call: &mut Call) -> Checked<Expression> {
    let [text, from, count] = call.exactly()?;
    let text = string_variable(call, text);
    let [from, count] = [from, count].map(|number| call.integer(number));
    call.update(text?, |call, old| {
        Ok(call.apply("system.delete", [old, from?, count?], LONG))
    })
}

/// `insert(part, s, i)`  ⇒  `s part s i system.insert =`
fn insert(call: &mut Call) -> Checked<Expression> {
    let [part, text, position] = call.exactly()?;
    let text = string_variable(call, text)?;
    let (part, position) = (call.operand(part, LONG), call.integer(position));
    call.update(text, |call, old| {
        Ok(call.apply("system.insert", [part?, old, position?], LONG))
    })
}

/// `setlength(s, n)`  ⇒  `s s n system.setlength =`
///
/// A short string keeps the bytes past its end, so only its length byte is set:
/// `s 0 [] n capacity math.min char cast =`
fn setlength(call: &mut Call) -> Checked<Expression> {
    let [text, length] = call.exactly()?;
    let (text, length) = (string_variable(call, text), call.integer(length));
    let (text, length) = (text?, length?);
    let &TypeKind::ShortString { capacity } = call.types().kind(text.ty) else {
        return call.update(text, |call, old| {
            Ok(call.apply("system.setlength", [old, length], LONG))
        });
    };
    let length = call.apply("math.min", [length, call.constant(capacity)], INT);
    let length = call.checker.cast(length, CHAR)?;
    let length_byte = text.element(call.constant(0), CHAR, call.span);
    Ok(Expression::store(length_byte, length, call.span))
}

/// `inttohex(n, digits)`  ⇒  `n cardinal cast digits sysutils.inttohex`, uncast if n has 64 bits
fn inttohex(call: &mut Call) -> Checked<Expression> {
    let ([number], mut rest) = call.at_least(2)?;
    let number = call.value_that(number, Types::is_integer, "an integer")?;
    let size = call.types()[number.ty].size;
    let digits = match rest.pop() {
        Some(digits) => call.integer(digits)?,
        None => call.constant(2 * size),
    };
    let width = if size == 8 { INT } else { TypeId::CARDINAL };
    let bits = call.checker.cast(number, width)?;
    Ok(call.apply("sysutils.inttohex", [bits, digits], LONG))
}

/// `trystrtoint(s, n)`  ⇒  `#1 s = n #1 0 sysutils.strtointdef = #1 sysutils.trystrtoint`
fn trystrtoint(call: &mut Call) -> Checked<Expression> {
    let [argument, place] = call.exactly()?;
    let text = call.checker.temporary(LONG, call.span);
    let keep = call.checker.assign(text.clone(), argument, call.span);
    let place = call.variable_that(place, Types::is_integer, "an integer variable")?;
    let operands = [text.clone(), call.constant(0)];
    let number = call.apply("sysutils.strtointdef", operands, TypeId::INTEGER);
    let steps = vec![
        keep?,
        call.checker.assign(place, number, call.span)?,
        call.apply("sysutils.trystrtoint", [text], TypeId::BOOLEAN),
    ];
    Ok(Expression::sequence(steps, call.span))
}

/// `floattostrf(x, ffFixed, p, d)`  ⇒  `x ffFixed p d sysutils.floattostrf`
fn floattostrf(call: &mut Call) -> Checked<Expression> {
    let format = call.checker.library_symbol("TFloatFormat", call.span)?;
    let parameters = [REAL, format.ty, INT, INT];
    let operands = call.operands(&parameters)?;
    Ok(call.apply("sysutils.floattostrf", operands, LONG))
}

/// `stringreplace(s, old, new, flags)`  ⇒  `s old new flags sysutils.stringreplace`
fn stringreplace(call: &mut Call) -> Checked<Expression> {
    let flags = call.checker.library_symbol("TReplaceFlags", call.span)?;
    let parameters = [LONG, LONG, LONG, flags.ty];
    let operands = call.operands(&parameters)?;
    Ok(call.apply("sysutils.stringreplace", operands, LONG))
}

/// `format(f, [a, b])`  ⇒  `f list a list.add b list.add sysutils.format`
fn format(call: &mut Call) -> Checked<Expression> {
    const WANTED: &str = "a list of values, as in `[n, x]`";
    let [pattern, brackets] = call.exactly()?;
    let pattern = call.operand(pattern, LONG);
    let ExpressionKind::Pending(Pending::Brackets(elements)) = &brackets.kind else {
        return Err(call.checker.mismatch(WANTED, &brackets));
    };
    let span = call.span;
    let values = elements.iter().map(|each| format_argument(call, each));
    let values = Expression::list(values.collect::<Checked<_>>()?, span);
    Ok(call.apply("sysutils.format", [pattern?, values], LONG))
}

fn format_argument(call: &mut Call, element: &Interval<Expression>) -> Checked<Expression> {
    if element.high.is_some() {
        let message = "`format` takes single values, found a range".to_owned();
        return Err(call.fail("type-mismatch", message));
    }
    let is_simple =
        |types: &Types, ty| types.is_ordinal(ty) || types.is_real(ty) || types.is_string(ty);
    call.value_that(element.low.clone(), is_simple, "a number or a string")
}
