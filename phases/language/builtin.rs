//! The languages in `grammar/`, embedded with the tables that `build.rs` generated for them.

use std::path::Path;

use super::Language;
use crate::source::{Error, Source};

pub(crate) struct Builtin {
    pub name: &'static str,
    pub extension: &'static str,
    pub lex: &'static str,
    pub yacc: &'static str,
    pub settings: &'static str,
    tables: &'static [u8],
}

macro_rules! builtin {
    ($name:literal, $extension:literal) => {
        Builtin {
            name: $name,
            extension: $extension,
            lex: include_str!(concat!("../../grammar/", $name, ".l")),
            yacc: include_str!(concat!("../../grammar/", $name, ".y")),
            settings: include_str!(concat!("../../grammar/", $name, ".ron")),
            tables: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".tables")),
        }
    };
}

pub(crate) static ALL: &[Builtin] = &[
    builtin!("z99", "z99"),
    builtin!("calc", "calc"),
    builtin!("ls", "ls"),
    builtin!("pascal", "pas"),
    builtin!("methan0l", "mt0"),
];

/// The language of a file that names none.
pub(crate) const DEFAULT: &str = "z99";

pub(crate) fn named(name: &str) -> Option<&'static Builtin> {
    ALL.iter()
        .find(|language| language.name.eq_ignore_ascii_case(name))
}

pub(crate) fn for_program(path: &Path) -> Option<&'static Builtin> {
    let extension = path.extension()?;
    ALL.iter()
        .find(|language| extension.eq_ignore_ascii_case(language.extension))
}

impl Builtin {
    pub fn load(&self) -> Result<Language, Error> {
        let tables = postcard::from_bytes(self.tables).map_err(|cause| {
            Error::new(
                "internal",
                format!("the built-in tables are damaged: {cause}"),
            )
        })?;
        let file = |extension, text| Source::new(&format!("{}.{extension}", self.name), text);
        let (yacc, settings) = (file("y", self.yacc), file("ron", self.settings));
        Language::assemble(
            self.name,
            tables,
            file("l", self.lex),
            &yacc,
            Some(&settings),
        )
    }
}
