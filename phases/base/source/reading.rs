//! Reads a file or a stream into a [`Source`], if it is within its limit and fits in memory.

use std::io::Read;
use std::path::Path;

use super::allowance::Allowance;
use super::limits::FileSize;
use super::system::{Access, Real, System};
use super::{Diagnostic, Encoding, Error, Reach, Source, path_as_typed};

const FIRST_READ: usize = 64 << 10;

#[doc(hidden)]
impl Source {
    /// Without an `encoding`, the file is in the one that is named for its folder.
    pub fn open_within(
        path: &Path,
        encoding: Option<Encoding>,
        limit: FileSize,
    ) -> Result<Self, Error> {
        let file =
            (Real.open(path, Access::Read)).map_err(|cause| Error::io("read", path, &cause))?;
        let name = path_as_typed(path);
        if file.size().is_ok_and(|size| size > limit.mebibytes << 20) {
            return Err(too_large(&name, limit));
        }
        let encoding = encoding.map_or_else(|| Encoding::named_for(path), Ok)?;
        Ok(Self {
            reach: Reach::beside(path),
            ..Self::read(&name, file, encoding, limit)?
        })
    }

    pub fn read(
        name: &str,
        reader: impl Read,
        encoding: Encoding,
        limit: FileSize,
    ) -> Result<Self, Error> {
        // Plain UTF-8 becomes the text without a copy, as it may be a huge file's.
        let bytes = match String::from_utf8(Self::read_bytes(name, reader, limit)?) {
            Ok(text) if encoding == Encoding::UTF_8 && !text.starts_with('\u{FEFF}') => {
                return Ok(Self::decoded(name, encoding, text));
            }
            other => other.map_or_else(|invalid| invalid.into_bytes(), String::into_bytes),
        };
        // A decoder would abort without room for its worst case.
        let room = Allowance::default().expect_granted(0, 3 * bytes.len());
        room.map_err(|_| out_of_memory(name, limit))?;
        Ok(Self::decode(name, &bytes, encoding))
    }

    pub fn read_bytes(
        name: &str,
        mut reader: impl Read,
        limit: FileSize,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        loop {
            // Doubling would ask for up to twice the memory that the file needs.
            let step = FIRST_READ.max(bytes.len() / 8);
            (bytes.try_reserve_exact(step)).map_err(|_| out_of_memory(name, limit))?;
            let count = (reader.by_ref().take(step as u64).read_to_end(&mut bytes))
                .map_err(|cause| Error::io("read", Path::new(name), &cause))?;
            if bytes.len() as u64 > limit.mebibytes << 20 {
                return Err(too_large(name, limit));
            }
            if count < step {
                bytes.shrink_to_fit();
                return Ok(bytes);
            }
        }
    }

    /// Invalid bytes become U+FFFD. Only the text's reader knows where they matter.
    pub fn decode(name: &str, bytes: &[u8], encoding: Encoding) -> Self {
        let (text, encoding, is_damaged) = encoding.decode(bytes);
        Self {
            is_damaged,
            ..Self::decoded(name, encoding, text.into_owned())
        }
    }
}

fn too_large(name: &str, FileSize { what, mebibytes }: FileSize) -> Error {
    let message = format!("`{name}` is over the size limit for {what}, {mebibytes} MiB");
    Error::new("limit", message)
}

fn out_of_memory(name: &str, FileSize { what, mebibytes }: FileSize) -> Error {
    let message = format!("`{name}` is over the limit that the system sets on memory");
    let note = format!("the size limit for {what} is {mebibytes} MiB");
    Diagnostic::new("limit", message).note(note).into()
}
