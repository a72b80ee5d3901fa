//! The run file: what `exec-phase` writes.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::document::Document;
use super::table::Table;
use super::write::Records;
use super::{Format, Header, PhaseFile};
use crate::source::{OriginId, Phase};

/// The result of running a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunFile {
    #[doc(hidden)]
    pub header: Header,
    #[doc(hidden)]
    pub output: Vec<u8>,
    #[doc(hidden)]
    pub variables: Vec<VariableValue>,
    /// For the debug view, and never written: the innermost call first.
    #[doc(hidden)]
    pub calls: Vec<Call>,
    #[doc(hidden)]
    pub steps: u64,
    #[doc(hidden)]
    pub status: i32,
}

/// A frame of the call stack as the run left it.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub routine: SmolStr,
    /// 0 for the main code. A gap stands for calls that were left out.
    pub depth: usize,
    /// The line that it had reached.
    pub line: u32,
    pub origin: OriginId,
    pub variables: Vec<VariableValue>,
}

/// A variable as the run left it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableValue {
    pub name: SmolStr,
    #[serde(rename = "type")]
    pub type_name: SmolStr,
    /// Absent while the variable is unassigned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

impl RunFile {
    /// What the program printed.
    pub fn output(&self) -> &[u8] {
        &self.output
    }

    /// The exit status that the program set itself, or 0.
    pub fn status(&self) -> i32 {
        self.status
    }
}

impl PhaseFile for RunFile {
    fn header(&self) -> &Header {
        &self.header
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let output = String::from_utf8_lossy(&self.output);
        match format {
            Format::Ron | Format::Json => {
                let mut records = Records::begin(&self.header, format, out)?;
                records.field("output", &output)?;
                if output.as_bytes() != self.output {
                    let pairs = self.output.iter().map(|byte| format!("{byte:02x}"));
                    records.field("output_hex", &String::from_iter(pairs))?;
                }
                records.table("variables", &self.variables)?;
                records.field("steps", &self.steps)?;
                if self.status != 0 {
                    records.field("status", &self.status)?;
                }
                records.finish()
            }
            Format::Text | Format::Markdown | Format::Latex | Format::Csv => {
                Document::write(format, out, |document| {
                    document.heading(2, "Output")?;
                    document.preformatted(&output)?;
                    document.heading(2, "Variables")?;
                    document.table(&variables_table(&self.variables))?;
                    document.paragraph(&format!("Steps: {}", self.steps))
                })
            }
            _ => Err(format.unsupported(Phase::Exec)),
        }
    }
}

pub fn variables_table(variables: &[VariableValue]) -> Table {
    let rows = variables.iter().map(|variable| {
        let value = variable.value.as_deref().unwrap_or("(unassigned)");
        [&variable.name, &variable.type_name, value].map(str::to_owned)
    });
    Table::new(&["name", "type", "value"], rows)
}
