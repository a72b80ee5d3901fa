//! Makes a script that was saved on Windows run in our copy of a submission.
//!
//! A shell takes a CR for part of a word, and the system does not see a `#!` behind a byte-order
//! mark. Any script may call or source any other, so all are mended.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::stamp::Stamp;
use crate::paths::folded_name;

const MARK: &[u8] = "\u{FEFF}".as_bytes();
const SHELL_ENDINGS: [&str; 3] = [".sh", ".bash", ".env"];

pub(super) fn mend(path: &Path) -> io::Result<()> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&file)
        .take(MARK.len() as u64 + 2)
        .read_to_end(&mut bytes)?;
    let name = folded_name(path);
    let is_for_shell = SHELL_ENDINGS.iter().any(|ending| name.ends_with(ending));
    if !is_for_shell && !without_mark(&bytes).starts_with(b"#!") {
        return Ok(());
    }
    file.read_to_end(&mut bytes)?;
    let stamp = Stamp {
        is_runnable: true,
        ..Stamp::of(&file.metadata()?)
    };
    // A script may carry an archive after its last line.
    if bytes.contains(&0) {
        return Ok(());
    }
    let mut text = Vec::new();
    for line in without_mark(&bytes).split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\r\n") {
            Some(line) => text.extend(line.iter().chain(b"\n")),
            None => text.extend(line),
        }
    }
    let mut file = File::create(path)?;
    file.write_all(&text)?;
    stamp.put_on(&file)
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(MARK).unwrap_or(bytes)
}
