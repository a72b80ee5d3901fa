//! `phasekit grammar --check`

use std::path::PathBuf;

use crate::input;
use base::files::Format;
use base::files::document::spreadsheet;
use base::source::{Encoding, Error, Source, limits};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Check your own FIRST sets, FOLLOW sets and LL(1) table, and say why an entry is wrong
    #[arg(long, value_name = "ANSWERS", conflicts_with_all = ["draw", "parse"])]
    pub check: Option<PathBuf>,
}

impl Arguments {
    pub fn read(&self, encoding: Option<Encoding>) -> Result<Option<Source>, Error> {
        let Some(path) = &self.check else {
            return Ok(None);
        };
        let file = input::read(input::unless_dash(path), encoding, limits::ANSWERS)?;
        Ok(Some(match Format::of_path(path) {
            Some(Format::Csv) => Source::new(&file.name, &spreadsheet::with_tabs(file.text())),
            _ => file,
        }))
    }
}
