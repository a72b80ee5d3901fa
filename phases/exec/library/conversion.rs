//! Performs the words that turn values into text and back: Pascal's `x:w:d`, `str` and `val`.

use std::borrow::Cow;

use super::numbers::{self, BadByte};
use super::{Context, decimal};
use crate::Stop;
use crate::memory::Memory;
use crate::value::Value;
use base::source::limits;
use base::words::library::Conversion;
use base::words::{TypeId, Types};

/// `code` is what the latest `val` word left for `val.code`.
pub(super) fn call(
    word: Conversion,
    arguments: &[Value],
    code: &mut usize,
    context: &Context,
) -> Result<Value, Stop> {
    let (memory, types) = (&*context.memory, context.types);
    let text = || memory.text(&arguments[0], types);
    Ok(match word {
        Conversion::Plain => Value::Text(text_of(&arguments[0], memory, types)?.into_owned()),
        Conversion::Width => {
            let width = arguments[1].int()?;
            let text = match &arguments[0] {
                &Value::Real(real) => decimal::scientific(real, width).into_bytes().into(),
                other => text_of(other, memory, types)?,
            };
            Value::Text([&blanks(&text, width, memory)?, &*text].concat())
        }
        Conversion::Fixed => {
            let width = arguments[1].int()?;
            let text = decimal::fixed(arguments[0].real()?, width, arguments[2].int()?);
            Value::Text([blanks(text.as_bytes(), width, memory)?, text.into_bytes()].concat())
        }
        Conversion::Member => {
            let name =
                member_name(arguments[0].ordinal()?, named_type(&arguments[2])?, types)?.as_bytes();
            Value::Text([name, &blanks(name, arguments[1].int()?, memory)?].concat())
        }
        Conversion::ToInt => Value::Int(or_zero(numbers::integer(&text()?), code)),
        Conversion::ToUnsigned => Value::Unsigned(or_zero(numbers::unsigned(&text()?), code)),
        Conversion::ToReal => Value::Real(or_zero(real(&text()?)?, code)),
        Conversion::ToMember => Value::Int(or_zero(
            member(&text()?, named_type(&arguments[1])?, types),
            code,
        )),
        Conversion::Code => Value::Int(*code as i64),
    })
}

/// A value as `write` shows it without a width.
pub(super) fn text_of<'a>(
    value: &'a Value,
    memory: &'a Memory,
    types: &Types,
) -> Result<Cow<'a, [u8]>, Stop> {
    Ok(match *value {
        Value::Int(int) => itoa::Buffer::new().format(int).as_bytes().to_vec().into(),
        Value::Unsigned(int) => int.to_string().into_bytes().into(),
        Value::Real(real) => decimal::plain(real).into_bytes().into(),
        Value::Bool(true) => b"TRUE".into(),
        Value::Bool(false) => b"FALSE".into(),
        _ => memory.text(value, types)?,
    })
}

/// As [`numbers::real`], but digits that make too large a real end the run.
pub(super) fn real(text: &[u8]) -> Result<Result<f64, BadByte>, Stop> {
    match numbers::real(text) {
        Ok(real) if real.is_infinite() && text.iter().any(u8::is_ascii_digit) => Err(
            Stop::numbered(205, "overflow", "the number is too large for a real"),
        ),
        number => Ok(number),
    }
}

/// The value of the member that `text` names after any blanks, in any letter case.
pub(super) fn member(text: &[u8], enumeration: TypeId, types: &Types) -> Result<i64, BadByte> {
    let name = text.trim_ascii_start();
    let members = types
        .ordinal(enumeration)
        .map(|ordinal| ordinal.members)
        .unwrap_or_default();
    let named = members
        .iter()
        .find(|member| member.name.as_bytes().eq_ignore_ascii_case(name));
    named.map(|member| member.value).ok_or_else(|| {
        let shared = |other: &[u8]| {
            other
                .iter()
                .zip(name)
                .take_while(|(one, two)| one.eq_ignore_ascii_case(two))
                .count()
        };
        let longest = members
            .iter()
            .map(|member| shared(member.name.as_bytes()))
            .max();
        BadByte(text.len() - name.len() + longest.unwrap_or(0) + 1)
    })
}

pub(super) fn named_type(value: &Value) -> Result<TypeId, Stop> {
    match *value {
        Value::Type(id) => Ok(id),
        _ => Err(value.mismatch("name")),
    }
}

fn member_name<'a>(value: i128, enumeration: TypeId, types: &Types<'a>) -> Result<&'a str, Stop> {
    let ordinal = types.ordinal(enumeration);
    ordinal
        .and_then(|ordinal| ordinal.member(value))
        .ok_or_else(|| {
            let message = format!(
                "no member of `{}` has the value {value}",
                types.name(enumeration)
            );
            Stop::numbered(107, "out-of-range", message)
        })
}

fn or_zero<T: Default>(parsed: Result<T, BadByte>, code: &mut usize) -> T {
    *code = parsed.as_ref().err().map_or(0, |bad| bad.0);
    parsed.unwrap_or_default()
}

/// What fills up a field of `width` around `text`.
fn blanks(text: &[u8], width: i64, memory: &Memory) -> Result<Vec<u8>, Stop> {
    let count = usize::try_from(width)
        .unwrap_or(0)
        .saturating_sub(text.len());
    if count > limits::FIELD_WIDTH {
        let message = format!(
            "the width {width} is over the limit of {}",
            limits::FIELD_WIDTH
        );
        return Err(Stop::fault("limit", message));
    }
    memory.expect_room(count)?;
    Ok(vec![b' '; count])
}
