//! Format strings, whose `{...}` cells are filled with the text of their arguments.

use super::{Machine, Outcome, Unwind, Value, text};
use base::source::names::quoted;

/// The caller keeps the arguments alive. A `{` that no `}` follows is plain text.
pub fn format(machine: &mut Machine, template: &[u8], arguments: &[Value]) -> Outcome {
    text::build(machine, |machine, result| {
        append(machine, template, arguments, result)
    })
}

fn append(
    machine: &mut Machine,
    template: &[u8],
    arguments: &[Value],
    result: &mut Vec<u8>,
) -> Outcome<()> {
    let mut rest = template;
    let mut number = 0;
    while let Some(open) = memchr::memchr(b'{', rest)
        && let Some(length) = memchr::memchr(b'}', &rest[open..])
    {
        let written = &rest[open..=open + length];
        let fault = |cause: String| {
            let cell = quoted(&String::from_utf8_lossy(written));
            Unwind::error(format!("the format cell {cell} {cause}"))
        };
        let cell = Cell::read(&written[1..length]).ok_or_else(|| {
            fault("has a modifier other than `%n`, `.n`, `-l`, `-r` and `-c`".into())
        })?;
        number = cell.number.unwrap_or(number + 1);
        let argument = number.checked_sub(1).and_then(|index| arguments.get(index));
        let &argument = argument
            .ok_or_else(|| fault(format!("needs argument {number}, of {}", arguments.len())))?;
        result.extend_from_slice(&rest[..open]);
        cell.fill(machine, argument, result)?;
        rest = &rest[open + written.len()..];
    }
    result.extend_from_slice(rest);
    Ok(())
}

#[derive(Default)]
struct Cell {
    /// Of its argument, counted from 1.
    number: Option<usize>,
    width: usize,
    decimals: Option<usize>,
    alignment: Alignment,
}

#[derive(Default)]
enum Alignment {
    #[default]
    Left,
    Right,
    Centre,
}

impl Cell {
    fn read(mut text: &[u8]) -> Option<Self> {
        text = text.trim_ascii_start();
        let mut cell = Self {
            number: take_number(&mut text),
            ..Self::default()
        };
        while let Some(&modifier) = text.split_off_first() {
            match modifier {
                b' ' => {}
                b'%' => cell.width = take_number(&mut text)?,
                b'.' => cell.decimals = Some(take_number(&mut text)?),
                b'-' => {
                    cell.alignment = match text.split_off_first()? {
                        b'l' => Alignment::Left,
                        b'r' => Alignment::Right,
                        b'c' => Alignment::Centre,
                        _ => return None,
                    }
                }
                _ => return None,
            }
        }
        Some(cell)
    }

    fn fill(&self, machine: &mut Machine, argument: Value, result: &mut Vec<u8>) -> Outcome<()> {
        let start = result.len();
        if let (Value::Float(number), Some(decimals)) = (argument, self.decimals) {
            machine.make_room(decimals)?;
            text::append_float(number, decimals, result);
        } else {
            text::append(machine, argument, result)?;
        }
        let code_points = result[start..].iter().filter(|&&byte| byte & 0xC0 != 0x80);
        let padding = self.width.saturating_sub(code_points.count());
        machine.make_room(padding.saturating_add(result.len()))?;
        let before = match self.alignment {
            Alignment::Left => 0,
            Alignment::Right => padding,
            Alignment::Centre => padding / 2,
        };
        result.resize(result.len() + padding, b' ');
        result[start..].rotate_right(before);
        Ok(())
    }
}

fn take_number(text: &mut &[u8]) -> Option<usize> {
    let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = text.split_off(..length).filter(|_| length > 0)?;
    Some(str::from_utf8(digits).ok()?.parse().unwrap_or(usize::MAX))
}
