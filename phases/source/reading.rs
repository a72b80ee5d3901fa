//! A file or a stream goes in; a [`Source`] comes out, if it is within its limit and fits in memory.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::limits::FileSize;
use super::{Diagnostic, Encoding, Error, Source, path_as_typed};

const FIRST_READ: usize = 64 << 10;

impl Source {
    pub(crate) fn open_within(
        path: &Path,
        encoding: Option<Encoding>,
        limit: FileSize,
    ) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
        let name = path_as_typed(path);
        if (file.metadata()).is_ok_and(|about| about.len() > limit.mebibytes << 20) {
            return Err(too_large(&name, limit));
        }
        Self::read(&name, file, encoding, limit)
    }

    pub(crate) fn read(
        name: &str,
        reader: impl Read,
        encoding: Option<Encoding>,
        limit: FileSize,
    ) -> Result<Self, Error> {
        let mut bytes = Self::read_bytes(name, reader, limit)?;
        // Plain UTF-8 becomes the text without a copy.
        if matches!(encoding, None | Some(Encoding::Utf8)) && Encoding::evident(&bytes).is_none() {
            match String::from_utf8(bytes) {
                Ok(text) => return Ok(Self::decoded(name, Encoding::Utf8, text)),
                Err(invalid) => bytes = invalid.into_bytes(),
            }
        }
        // A decoder would abort without room for its worst case.
        let mut room = Vec::<u8>::new();
        (room.try_reserve_exact(3 * bytes.len())).map_err(|_| out_of_memory(name, limit))?;
        drop(std::hint::black_box(room));
        Self::decode(name, &bytes, encoding)
    }

    pub(crate) fn read_bytes(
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

    /// Decodes `bytes` as `encoding`, or as whatever they look like.
    pub(crate) fn decode(
        name: &str,
        bytes: &[u8],
        encoding: Option<Encoding>,
    ) -> Result<Self, Error> {
        let encoding = encoding.unwrap_or_else(|| Encoding::guess(bytes));
        let (text, is_damaged) = encoding.decode(bytes);
        let source = Self::decoded(name, encoding, text.into_owned());
        if !is_damaged {
            return Ok(source);
        }
        let offset = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let diagnostic = Diagnostic::new("bad-encoding", format!("this is not valid {encoding}"))
            .at(source.position_of(offset))
            .hint("save the file as UTF-8, or name its encoding with `--encoding`");
        Err(Error::within(&source, vec![diagnostic]))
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
