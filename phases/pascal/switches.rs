//! The directives that hold from a place in the program onwards, and so stand in tokens' `flags`.

use std::fmt::Write;
use std::ops::Index;

use base::files::Token;
use base::source::names::named_enum;

#[derive(Clone, Copy)]
pub enum Switch {
    RangeChecks,
    OverflowChecks,
    IoChecks,
    LongStrings,
    CompleteBooleans,
    OpenStrings,
    Assertions,
    NonlocalGoto,
}

/// Of each [`Switch`]: its letter, its long name, and whether it is on at first.
const SWITCHES: [(&str, &str, bool); 8] = [
    ("R", "RANGECHECKS", true),
    ("Q", "OVERFLOWCHECKS", true),
    ("I", "IOCHECKS", true),
    ("H", "LONGSTRINGS", false),
    ("B", "BOOLEVAL", false),
    ("P", "OPENSTRINGS", false),
    ("C", "ASSERTIONS", false),
    ("goto", "NONLOCALGOTO", false),
];

/// The flag of each [`Packed`].
const PACKINGS: [&str; 3] = ["packenum", "packset", "packrecords"];

/// These choose the machine code, or only make fpc refuse more programs.
const HARMLESS_LETTERS: &str = "DEFGJKLMNOSTUVWXY";

/// What `{$push}` saves.
#[derive(Clone, Copy)]
pub struct Switches {
    states: [bool; SWITCHES.len()],
    /// The fewest bytes of an enumeration, the bytes that a set grows by, and the widest alignment
    /// of a field. Each is `None` while it is as at first.
    packing: [Option<u8>; 3],
}

#[derive(Clone, Copy)]
pub enum Packed {
    Enums,
    Sets,
    Records,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            states: SWITCHES.map(|(_, _, at_first)| at_first),
            packing: [None; 3],
        }
    }
}

impl Index<Switch> for Switches {
    type Output = bool;

    fn index(&self, switch: Switch) -> &bool {
        &self.states[switch as usize]
    }
}

impl Switches {
    /// Reads back what [`Self::flags`] has written.
    pub fn at(token: &Token) -> Self {
        let Some(flags) = &token.flags else {
            return Self::default();
        };
        let states = SWITCHES.map(|(letter, _, at_first)| {
            let turned = if at_first { '-' } else { '+' };
            let mut rests = flags.split(letter).skip(1);
            at_first != rests.any(|rest| rest.starts_with(turned))
        });
        let packing = PACKINGS.map(|name| {
            let bytes = flag(token, name)?.parse().ok();
            bytes.filter(|bytes| matches!(bytes, 1 | 2 | 4 | 8))
        });
        Self { states, packing }
    }

    pub fn packing(&self, types: Packed) -> Option<u64> {
        self.packing[types as usize].map(u64::from)
    }

    pub fn is_on(&self, name: &str) -> Option<bool> {
        Some(self.states[index_of(name)?])
    }

    /// `None` if the switch is not one that we follow.
    pub fn turn(&mut self, name: &str, is_on: bool) -> Option<()> {
        self.states[index_of(name)?] = is_on;
        Some(())
    }

    /// Follows one item of a list such as `{$R-,Z1}`, or gives `None`.
    pub fn set_letter(&mut self, letter: &str, setting: &str) -> Option<()> {
        match (letter, setting) {
            ("A", _) => self.pack(Packed::Records, setting),
            ("Z", _) => self.pack(Packed::Enums, setting),
            _ if HARMLESS_LETTERS.contains(letter) => Some(()),
            (_, "+" | "-") => self.turn(letter, setting == "+"),
            _ => None,
        }
    }

    /// `None` if the `setting` means nothing for these types.
    pub fn pack(&mut self, types: Packed, setting: &str) -> Option<()> {
        self.packing[types as usize] = match (types, setting) {
            (_, "DEFAULT" | "NORMAL") | (Packed::Enums, "4" | "+") => None,
            (Packed::Sets, "0" | "FIXED") | (Packed::Records, "16" | "32" | "C") => None,
            (Packed::Enums | Packed::Records, "-" | "OFF") | (_, "1") => Some(1),
            (_, "2") => Some(2),
            (Packed::Records, "+" | "ON") | (_, "4") => Some(4),
            (Packed::Sets | Packed::Records, "8") => Some(8),
            _ => return None,
        };
        Some(())
    }

    /// Those that are not as they were at first: `R-I- packenum=1`.
    pub fn flags(&self) -> String {
        let mut flags = String::new();
        for ((letter, _, at_first), is_on) in SWITCHES.into_iter().zip(self.states) {
            if is_on != at_first {
                flags.extend([letter, if is_on { "+" } else { "-" }]);
            }
        }
        for (name, bytes) in PACKINGS.iter().zip(self.packing) {
            if let Some(bytes) = bytes {
                _ = write!(flags, " {name}={bytes}");
            }
        }
        flags
    }
}

fn index_of(name: &str) -> Option<usize> {
    SWITCHES
        .iter()
        .position(|&(letter, long, _)| name == letter || name == long)
}

/// The `1` of the flag `packenum=1`.
fn flag<'a>(token: &'a Token, name: &str) -> Option<&'a str> {
    let mut flags = token.flags.as_deref()?.split(' ');
    flags.find_map(|flag| flag.strip_prefix(name)?.strip_prefix('='))
}

named_enum! {
    /// The dialect that `{$mode}` or `--mode` chooses.
    #[derive(Default)]
    pub enum Dialect as "mode" {
        #[default]
        ObjFpc = "objfpc",
        Fpc = "fpc",
        Turbo = "tp",
        Iso = "iso",
        Delphi = "delphi",
    }
}

impl Dialect {
    pub fn at(token: &Token) -> Self {
        flag(token, "mode")
            .and_then(Self::named)
            .unwrap_or_default()
    }

    /// Whether `integer` has 16 bits, not 32.
    pub fn has_small_integers(self) -> bool {
        matches!(self, Self::Fpc | Self::Turbo)
    }

    /// Whether a function has a `Result`.
    pub fn is_object_pascal(self) -> bool {
        matches!(self, Self::ObjFpc | Self::Delphi)
    }

    /// Whether a function's bare name calls it even inside it, and so does a procedural variable's.
    pub fn calls_by_name(self) -> bool {
        self.is_borland() || self == Self::Iso
    }

    /// Whether `@p` is the routine that the variable `p` holds.
    pub fn is_borland(self) -> bool {
        matches!(self, Self::Delphi | Self::Turbo)
    }
}
