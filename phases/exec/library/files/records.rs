//! A typed file: records of one size, each as the machine holds it in memory.

use std::io::{ErrorKind, Read, Seek, SeekFrom, Write};

use super::{Failure, Outcome};
use base::source::system::File;

pub struct Records {
    file: Box<dyn File>,
    /// Bytes of one record: at least one.
    size: u64,
}

impl Records {
    pub(super) fn new(file: Box<dyn File>, size: u32) -> Self {
        Self {
            file,
            size: size.max(1).into(),
        }
    }

    pub fn read(&mut self, record: &mut [u8]) -> Outcome<()> {
        match self.file.read_exact(record) {
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                Err(Failure::new(100, "cannot read past the end of the file"))
            }
            outcome => Ok(outcome?),
        }
    }

    /// Reads the next record, if there is one, and stays before it.
    pub fn peek(&mut self, record: &mut [u8]) -> Outcome<()> {
        let position = self.position()?;
        if position < self.count()? {
            self.read(record)?;
            self.seek(position as i64)?;
        }
        Ok(())
    }

    pub fn write(&mut self, record: &[u8]) -> Outcome<()> {
        Ok(self.file.write_all(record)?)
    }

    pub fn seek(&mut self, position: i64) -> Outcome<()> {
        let offset = u64::try_from(i128::from(position) * i128::from(self.size));
        match offset.map(|offset| self.file.seek(SeekFrom::Start(offset))) {
            Ok(Ok(_)) => Ok(()),
            _ => Err(Failure::new(
                218,
                format!("a file has no position {position}"),
            )),
        }
    }

    pub fn position(&mut self) -> Outcome<u64> {
        Ok(self.file.stream_position()? / self.size)
    }

    pub fn count(&self) -> Outcome<u64> {
        Ok(self.file.size()? / self.size)
    }

    /// Ends the file at the position.
    pub fn truncate(&mut self) -> Outcome<()> {
        let length = self.file.stream_position()?;
        Ok(self.file.truncate(length)?)
    }
}
