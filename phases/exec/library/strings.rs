//! The library's functions of strings. A position counts from 1, and one outside is never a fault.

use memchr::memmem;

use crate::Stop;
use crate::memory::Memory;
use crate::value::Value;
use base::words::Set;
use base::words::library::Strings;

pub(super) fn call(word: Strings, arguments: &[Value], memory: &Memory) -> Result<Value, Stop> {
    let text = |position: usize| memory.text(&arguments[position]);
    let int = |position: usize| arguments[position].int();
    let char = || arguments[0].int().map(|code| code as u8);
    let first = text(0)?;
    Ok(Value::Text(match word {
        Strings::Pos => return Ok(Value::Int(position(first, text(1)?, 1))),
        Strings::PosFrom => return Ok(Value::Int(position(first, text(1)?, int(2)?))),
        Strings::Utf8Length => return Ok(Value::Int(character_starts(first).count() as i64)),
        Strings::UpCaseChar => return Ok(Value::Char(char()?.to_ascii_uppercase())),
        Strings::LowerCaseChar => return Ok(Value::Char(char()?.to_ascii_lowercase())),
        Strings::Copy => part(first, int(1)?, int(2)?).to_vec(),
        Strings::CopyRest => split(first, int(1)?).1.to_vec(),
        Strings::Utf8Copy => {
            let rest = split_characters(first, int(1)?).1;
            split_characters(rest, int(2)?).0.to_vec()
        }
        Strings::Delete if int(1)? < 1 => first.to_vec(),
        Strings::Delete => {
            let (before, rest) = split(first, int(1)?);
            [before, split(rest, int(2)?.saturating_add(1)).1].concat()
        }
        Strings::Insert => {
            let whole = text(1)?;
            memory.expect_room(whole.len() + first.len())?;
            let (before, after) = split(whole, int(2)?);
            [before, first, after].concat()
        }
        Strings::SetLength => resized(first.to_vec(), int(1)?, 0, memory)?,
        Strings::OfChar => resized(Vec::new(), int(1)?, char()?, memory)?,
        Strings::UpCase | Strings::UpperCase => first.to_ascii_uppercase(),
        Strings::LowerCase => first.to_ascii_lowercase(),
        Strings::Trim => trim(first).to_vec(),
        Strings::TrimLeft => trim_left(first).to_vec(),
        Strings::TrimRight => trim_right(first).to_vec(),
        Strings::Replace => {
            let Value::Set(flags) = &arguments[3] else {
                return Err(arguments[3].mismatch("set"));
            };
            replace(first, text(1)?, text(2)?, flags, memory)?
        }
    }))
}

/// The bytes before a position, and those from it on. A position outside is the nearer end.
fn split(text: &[u8], position: i64) -> (&[u8], &[u8]) {
    text.split_at((position.clamp(1, text.len() as i64 + 1) - 1) as usize)
}

/// The first `count` characters of UTF-8, and the rest.
fn split_characters(text: &[u8], count: i64) -> (&[u8], &[u8]) {
    let start = character_starts(text).nth(count.max(0) as usize);
    text.split_at(start.unwrap_or(text.len()))
}

/// In UTF-8, all but the first byte of a character are `10xxxxxx`.
fn character_starts(text: &[u8]) -> impl Iterator<Item = usize> {
    (0..text.len()).filter(move |&offset| (text[offset] >> 6) != 0b10)
}

pub fn part(text: &[u8], first: i64, count: i64) -> &[u8] {
    split(split(text, first).1, count.saturating_add(1)).0
}

/// Where `part` first stands in `text`, from a position on, or else 0.
pub fn position(part: &[u8], text: &[u8], from: i64) -> i64 {
    let rest = split(text, from).1;
    let found = match *part {
        [] => None,
        [byte] => memchr::memchr(byte, rest),
        _ => memmem::find(rest, part),
    };
    (found.filter(|_| from >= 1)).map_or(0, |offset| from + offset as i64)
}

/// Cut or padded to a length, of which a negative one is 0.
pub(super) fn resized(
    mut text: Vec<u8>,
    length: i64,
    filler: u8,
    memory: &Memory,
) -> Result<Vec<u8>, Stop> {
    let length = usize::try_from(length.max(0)).unwrap_or(usize::MAX);
    memory.expect_room(length.saturating_sub(text.len()))?;
    text.resize(length, filler);
    Ok(text)
}

pub(super) fn trim(text: &[u8]) -> &[u8] {
    trim_left(trim_right(text))
}

fn trim_left(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte <= b' ').count()..]
}

fn trim_right(text: &[u8]) -> &[u8] {
    let last = text.iter().rposition(|&byte| byte > b' ');
    &text[..last.map_or(0, |last| last + 1)]
}

fn replace(
    text: &[u8],
    old: &[u8],
    new: &[u8],
    flags: &Set,
    memory: &Memory,
) -> Result<Vec<u8>, Stop> {
    const REPLACE_ALL: u8 = 0;
    const IGNORE_CASE: u8 = 1;
    let comparable = |bytes: &[u8]| match flags.contains(IGNORE_CASE) {
        true => bytes.to_ascii_lowercase(),
        false => bytes.to_vec(),
    };
    let most = match old {
        [] => 0,
        _ if flags.contains(REPLACE_ALL) => usize::MAX,
        _ => 1,
    };
    let (mut result, mut done) = (Vec::new(), 0);
    for start in memmem::find_iter(&comparable(text), &comparable(old)).take(most) {
        memory.expect_room(result.len() + new.len())?;
        result.extend_from_slice(&text[done..start]);
        result.extend_from_slice(new);
        done = start + old.len();
    }
    result.extend_from_slice(&text[done..]);
    Ok(result)
}
