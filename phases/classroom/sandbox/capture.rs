//! A running supervisor goes in; what its program printed comes out, bounded in size.

use std::io::{self, Read};
use std::path::{MAIN_SEPARATOR, Path};
use std::process::Child;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use crate::source::limits;

/// The pipes close with the supervisor, unless a trusted program has slipped away with them.
const PIPE_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Printed {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub is_flood: bool,
}

/// Waits for the supervisor. Its standard input is a lifeline: closing that ends the run.
pub(super) fn until_exit(mut supervisor: Child, most: u64) -> io::Result<Printed> {
    let lifeline = Arc::new(Mutex::new(supervisor.stdin.take()));
    let drain = |pipe: Option<Box<dyn Read + Send>>| {
        let (sender, receiver) = mpsc::channel();
        let lifeline = Arc::clone(&lifeline);
        let reader = move || {
            let mut bytes = Vec::new();
            if let Some(pipe) = pipe {
                // What came before a failed read is all that there is to judge.
                let _ = pipe.take(most + 1).read_to_end(&mut bytes);
            }
            if bytes.len() as u64 > most
                && let Ok(mut lifeline) = lifeline.lock()
            {
                lifeline.take();
            }
            let _ = sender.send(bytes);
        };
        thread::Builder::new().spawn(reader).map(|_| receiver)
    };
    let stdout = drain(supervisor.stdout.take().map(|pipe| Box::new(pipe) as _))?;
    let stderr = drain(supervisor.stderr.take().map(|pipe| Box::new(pipe) as _))?;
    supervisor.wait()?;

    let held_open = |_| io::Error::other("a process outlived the program and holds its output");
    let stdout = stdout.recv_timeout(PIPE_PATIENCE).map_err(held_open)?;
    let stderr = stderr.recv_timeout(PIPE_PATIENCE).map_err(held_open)?;
    Ok(Printed {
        is_flood: stdout.len().max(stderr.len()) as u64 > most,
        stdout,
        stderr,
    })
}

/// The end of a stream as text that is safe on a terminal. The names of temporary `folders`
/// are cut from its paths, so that two runs give the same report.
pub(super) fn readable_tail(bytes: &[u8], folders: &[&Path]) -> String {
    let generous = bytes.len().saturating_sub(8 * limits::ERROR_TAIL);
    let mut text = String::from_utf8_lossy(&bytes[generous..]).into_owned();
    for folder in folders {
        let folder = folder.to_string_lossy();
        text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        text = text.replace(&*folder, ".");
    }
    text.retain(|character| !character.is_control() || matches!(character, '\n' | '\t'));
    match text.ceil_char_boundary(text.len().saturating_sub(limits::ERROR_TAIL)) {
        0 => text.trim_end().to_owned(),
        start => format!("…{}", text[start..].trim_end()),
    }
}
