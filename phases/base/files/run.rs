//! The run file: what `exec-phase` writes.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::table::write_table;
use super::write::Document;
use super::{Format, Header, PhaseFile};
use crate::source::Phase;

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
                let mut document = Document::begin(&self.header, format, out)?;
                document.field("output", &output)?;
                if output.as_bytes() != self.output {
                    let pairs = self.output.iter().map(|byte| format!("{byte:02x}"));
                    document.field("output_hex", &String::from_iter(pairs))?;
                }
                document.table("variables", &self.variables)?;
                document.field("steps", &self.steps)?;
                if self.status != 0 {
                    document.field("status", &self.status)?;
                }
                document.finish()
            }
            Format::Text => {
                writeln!(out, "Output")?;
                output
                    .lines()
                    .try_for_each(|line| writeln!(out, "{line}"))?;
                writeln!(out, "\nVariables")?;
                write_variables(out, &self.variables)?;
                writeln!(out, "\nSteps: {}", self.steps)
            }
            _ => Err(format.unsupported(Phase::Exec)),
        }
    }
}

pub fn write_variables(out: &mut dyn Write, variables: &[VariableValue]) -> io::Result<()> {
    let rows = variables.iter().map(|variable| {
        let value = variable.value.as_deref().unwrap_or("(unassigned)");
        [&variable.name, &variable.type_name, value].map(str::to_owned)
    });
    write_table(out, &["name", "type", "value"], rows)
}
