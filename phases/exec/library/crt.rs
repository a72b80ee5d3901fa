//! Performs the words for the screen and the keyboard. Only a terminal gets their escape codes.

use super::Context;
use crate::Stop;
use crate::value::Value;
use base::words::library::Crt;

/// The parts of `textattr`.
const TEXT: u8 = 0x0F;
const BRIGHT: u8 = 0x08;
const BACKGROUND: u8 = 0x70;
const BLINK: u8 = 0x80;
const NORMAL: u8 = 0x07;

#[derive(Default)]
pub(super) struct Screen {
    /// The top left and the bottom right corner. None while it is the whole screen.
    window: Option<[Cell; 2]>,
}

/// A column and a row, each from 1.
type Cell = (u8, u8);

impl Screen {
    pub fn call(
        &mut self,
        word: Crt,
        arguments: &[Value],
        context: &mut Context,
    ) -> Result<Value, Stop> {
        let byte = |index: usize| arguments[index].int().map(|number| number as u8);
        let command = |codes: &str| (codes.to_owned(), Value::Unassigned);
        let recolor = |attribute: u8| (colors(attribute), Value::Int(attribute.into()));
        let (codes, result) = match word {
            Crt::WhereX | Crt::WhereY => return Ok(Value::Int(1)),
            Crt::KeyPressed => return Ok(Value::Bool(true)),
            Crt::ReadKey => {
                let key = context.console.peek()?;
                context.console.advance();
                return Ok(Value::Char(key.unwrap_or(0)));
            }
            Crt::ClearScreen => command(&self.clear()),
            Crt::ClearLine => command("\x1B[K"),
            Crt::GoTo => command(&self.go_to(byte(0)?, byte(1)?)),
            Crt::Window => {
                let (left, top, right, bottom) = (byte(0)?, byte(1)?, byte(2)?, byte(3)?);
                if (1..=right).contains(&left) && (1..=bottom).contains(&top) {
                    self.window = Some([(left, top), (right, bottom)]);
                }
                command(&self.go_to(1, 1))
            }
            Crt::CursorOn => command("\x1B[?25h"),
            Crt::CursorOff => command("\x1B[?25l"),
            Crt::Sound => command("\x07"),
            Crt::NoSound => command(""),
            Crt::TextColor if byte(1)? > TEXT => {
                recolor(byte(0)? & BACKGROUND | byte(1)? & TEXT | BLINK)
            }
            Crt::TextColor => recolor(byte(0)? & BACKGROUND | byte(1)?),
            Crt::TextBackground => recolor(byte(0)? & !BACKGROUND | byte(1)? << 4 & BACKGROUND),
            Crt::NormalVideo => recolor(NORMAL),
            Crt::HighVideo => recolor(byte(0)? | BRIGHT),
            Crt::LowVideo => recolor(byte(0)? & !(BRIGHT | BLINK)),
        };
        if context.options.terminal {
            context.console.control(&codes)?;
        }
        Ok(result)
    }

    fn go_to(&self, column: u8, row: u8) -> String {
        let (left, top) = self.window.map_or((1, 1), |[corner, _]| corner);
        let within = |start: u8, position: u8| start.saturating_add(position.saturating_sub(1));
        format!("\x1B[{};{}H", within(top, row), within(left, column))
    }

    fn clear(&self) -> String {
        let Some([(left, top), (right, bottom)]) = self.window else {
            return "\x1B[2J\x1B[H".to_owned();
        };
        let erase = |row| format!("\x1B[{row};{left}H\x1B[{}X", right - left + 1);
        String::from_iter((top..=bottom).map(erase)) + &self.go_to(1, 1)
    }
}

fn colors(attribute: u8) -> String {
    // DOS has blue in the lowest bit, and ANSI has red.
    let ansi = |color: u8| [0, 4, 2, 6, 1, 5, 3, 7][usize::from(color % 8)];
    let text = ansi(attribute) + if attribute & BRIGHT == 0 { 30 } else { 90 };
    let background = ansi(attribute >> 4) + 40;
    match attribute {
        NORMAL => "\x1B[0m".to_owned(),
        ..BLINK => format!("\x1B[0;{text};{background}m"),
        _ => format!("\x1B[0;5;{text};{background}m"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dos_colors_become_ansi_ones() {
        assert_eq!(colors(0x1E), "\x1B[0;93;44m");
        assert_eq!(colors(BLINK | 4), "\x1B[0;5;31;40m");
    }

    #[test]
    fn positions_count_from_the_corner_of_the_window() {
        let window = Some([(10, 5), (12, 5)]);
        let screen = Screen { window };
        assert_eq!(screen.go_to(2, 3), "\x1B[7;11H");
        assert_eq!(screen.clear(), "\x1B[5;10H\x1B[3X\x1B[5;10H");
    }
}
