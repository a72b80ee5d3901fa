//! Performs the words that turn values into text and back: Pascal's `x:w:d`, `str` and `val`.

use std::borrow::Cow;

use super::numbers::{self, BadByte};
use super::{decimal, strings};
use crate::Stop;
use crate::memory::Memory;
use crate::stop::{REAL_OVERFLOW, Trap};
use crate::value::Value;
use base::source::limits;
use base::words::library::Conversion;
use base::words::{Literal, TypeId, Types};

/// `code` is what the latest `val` word left for `val.code`.
pub(super) fn call(
    word: Conversion,
    arguments: &[Value],
    code: &mut usize,
    memory: &Memory,
) -> Result<Value, Stop> {
    let (first, types) = (
        arguments.first().unwrap_or(&Value::Unassigned),
        memory.types,
    );
    let (text, int) = (
        || memory.text(first),
        |position: usize| arguments[position].int(),
    );
    let blanks = |text: &[u8]| blanks(text, int(1)?, memory);
    let right_aligned = |text: &[u8]| Ok(Value::Text([&blanks(text)?, text].concat()));
    match word {
        Conversion::Plain => Ok(Value::Text(text_of(first, memory)?.into_owned())),
        Conversion::Width if let &Value::Real(real) = first => {
            right_aligned(decimal::scientific(real, int(1)?).as_bytes())
        }
        Conversion::Width => right_aligned(&text_of(first, memory)?),
        Conversion::Cut => {
            let most = match int(1)? {
                -1 => usize::MAX,
                width => width.try_into().unwrap_or(0),
            };
            right_aligned(text()?.get(..most).unwrap_or(text()?))
        }
        Conversion::Fixed => {
            right_aligned(decimal::fixed(first.real()?, int(1)?, int(2)?).as_bytes())
        }
        Conversion::Single => {
            let text = decimal::fixed_with(decimal::SINGLE, first.real()?, int(1)?, int(2)?);
            right_aligned(text.as_bytes())
        }
        Conversion::Member => {
            let name = member_name(first.ordinal()?, named_type(&arguments[2])?, types)?.as_bytes();
            Ok(Value::Text([name, &blanks(name)?].concat()))
        }
        Conversion::ToInt => Ok(Value::Int(or_zero(numbers::integer(text()?), code))),
        Conversion::ToUnsigned => Ok(Value::Unsigned(or_zero(numbers::unsigned(text()?), code))),
        Conversion::ToReal => Ok(Value::Real(or_zero(real(text()?)?, code))),
        Conversion::ToMember => {
            let member = member(text()?, named_type(&arguments[1])?, types);
            Ok(Value::Int(or_zero(member, code)))
        }
        Conversion::ToInput => {
            let (text, kind) = (String::from_utf8_lossy(text()?), named_type(&arguments[1])?);
            let settings = &memory.program.file.settings;
            let literal = Literal::of_input(text.trim(), types.kind(kind), settings);
            Ok((&literal.map_err(|cause| Stop::fault("bad-input", cause))?).into())
        }
        Conversion::Code => Ok(Value::Int(*code as i64)),
    }
}

/// A value as `write` shows it without a width.
pub(super) fn text_of<'a>(value: &'a Value, memory: &'a Memory) -> Result<Cow<'a, [u8]>, Stop> {
    Ok(match *value {
        Value::Int(int) => itoa::Buffer::new().format(int).as_bytes().to_vec().into(),
        Value::Unsigned(int) => int.to_string().into_bytes().into(),
        Value::Real(real) => decimal::plain(real).into_bytes().into(),
        Value::Bool(true) => b"TRUE".into(),
        Value::Bool(false) => b"FALSE".into(),
        _ => memory.text(value)?.into(),
    })
}

/// As [`numbers::real`], but digits that make too large a real end the run.
pub(super) fn real(text: &[u8]) -> Result<Result<f64, BadByte>, Stop> {
    let number = numbers::real(text);
    if number.is_ok_and(f64::is_infinite) && text.iter().any(u8::is_ascii_digit) {
        return Err(REAL_OVERFLOW.stop("the number is too large for a real"));
    }
    Ok(number)
}

/// The value of the member that `text` names after any blanks, in any letter case.
pub(super) fn member(text: &[u8], enumeration: TypeId, types: &Types) -> Result<i64, BadByte> {
    let (name, mut longest_start) = (text.trim_ascii_start(), 0);
    for member in types.ordinal(enumeration).iter().flat_map(|it| it.members) {
        if member.name.as_bytes().eq_ignore_ascii_case(name) {
            return Ok(member.value);
        }
        let pairs = member.name.bytes().zip(name);
        let shared = pairs.take_while(|(own, given)| own.eq_ignore_ascii_case(given));
        longest_start = longest_start.max(shared.count());
    }
    Err(BadByte(text.len() - name.len() + longest_start + 1))
}

pub(super) fn named_type(value: &Value) -> Result<TypeId, Stop> {
    match *value {
        Value::Type(id) => Ok(id),
        _ => Err(value.mismatch("name")),
    }
}

fn member_name<'a>(value: i128, enumeration: TypeId, types: &Types<'a>) -> Result<&'a str, Stop> {
    let name = types.ordinal(enumeration).and_then(|it| it.member(value));
    name.ok_or_else(|| {
        let name = types.name(enumeration);
        Trap("out-of-range", 107).stop(format!("no member of `{name}` has the value {value}"))
    })
}

fn or_zero<T: Default>(parsed: Result<T, BadByte>, code: &mut usize) -> T {
    *code = parsed.as_ref().err().map_or(0, |bad| bad.0);
    parsed.unwrap_or_default()
}

/// What fills up a field of `width` around `text`.
fn blanks(text: &[u8], width: i64, memory: &Memory) -> Result<Vec<u8>, Stop> {
    let (count, most) = (width.saturating_sub(text.len() as i64), limits::FIELD_WIDTH);
    if count > most as i64 {
        let message = format!("the width {width} is over the limit of {most}");
        return Err(Stop::fault("limit", message));
    }
    strings::resized(Vec::new(), count, b' ', memory)
}
