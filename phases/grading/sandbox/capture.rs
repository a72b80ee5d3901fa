//! Collects what a process prints, up to a bound, while its parent does other things.

use std::io::{self, Read};
use std::path::{MAIN_SEPARATOR, Path};
use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;
use std::time::Duration;

use regex_automata::meta::Regex;

use base::source::limits;

/// The pipes close with the process, unless a trusted program has slipped away with them.
const PIPE_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Capture {
    stdout: mpsc::Receiver<Vec<u8>>,
    stderr: mpsc::Receiver<Vec<u8>>,
    is_flood: Arc<AtomicBool>,
}

impl Capture {
    /// More than `most` bytes on either of the child's pipes are a flood.
    pub fn start(child: &mut Child, most: u64) -> io::Result<Self> {
        let is_flood = Arc::new(AtomicBool::new(false));
        let drain = |pipe: Option<Box<dyn Read + Send>>| {
            let (sender, receiver) = mpsc::channel();
            let is_flood = Arc::clone(&is_flood);
            let reader = move || {
                let mut bytes = Vec::new();
                if let Some(pipe) = pipe {
                    // What came before a failed read is all that there is to judge.
                    let _ = pipe.take(most.saturating_add(1)).read_to_end(&mut bytes);
                }
                is_flood.fetch_or(bytes.len() as u64 > most, Ordering::SeqCst);
                let _ = sender.send(bytes);
            };
            thread::Builder::new().spawn(reader).map(|_| receiver)
        };
        Ok(Self {
            stdout: drain(child.stdout.take().map(|pipe| Box::new(pipe) as _))?,
            stderr: drain(child.stderr.take().map(|pipe| Box::new(pipe) as _))?,
            is_flood,
        })
    }

    pub fn is_flood(&self) -> bool {
        self.is_flood.load(Ordering::SeqCst)
    }

    /// The child's standard output and standard error, once it has ended.
    pub fn finish(&self) -> io::Result<(Vec<u8>, Vec<u8>)> {
        let held_open = |_| io::Error::other("a process outlived the program and holds its output");
        let wait = |pipe: &mpsc::Receiver<_>| pipe.recv_timeout(PIPE_PATIENCE).map_err(held_open);
        Ok((wait(&self.stdout)?, wait(&self.stderr)?))
    }
}

/// The end of a stream, made [`readable`].
pub(super) fn readable_tail(bytes: &[u8], folders: &[&Path]) -> String {
    let generous = bytes.len().saturating_sub(8 * limits::ERROR_TAIL);
    let text = readable(&bytes[generous..], folders);
    match text.ceil_char_boundary(text.len().saturating_sub(limits::ERROR_TAIL)) {
        0 => text.trim_end().to_owned(),
        start => format!("…{}", text[start..].trim_end()),
    }
}

/// Text that is safe on a terminal. The names of temporary `folders` are cut from its paths, so
/// that two runs give the same report.
pub(crate) fn readable(bytes: &[u8], folders: &[&Path]) -> String {
    static COLOUR: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\x1B\[[0-9;]*[mK]").expect("a valid pattern"));
    let text = String::from_utf8_lossy(bytes);
    let mut text = String::from_iter(COLOUR.split(&*text).map(|part| &text[part.range()]));
    for folder in folders {
        let folder = folder.to_string_lossy();
        text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        text = text.replace(&*folder, ".");
    }
    text.retain(|character| !character.is_control() || matches!(character, '\n' | '\t'));
    text
}
