//! `--watch` writes the page again after each change, with a stamp that tells an open page so.
//!
//! A page that was opened from a file may not fetch another, but it may load a script. So the
//! stamp is a script beside the page, and no server is needed.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Arguments, StandardInput, show_faults};
use crate::input::is_dash;
use crate::output::spare;
use crate::terminal;
use base::files::destination::Written;
use base::files::write_whole;
use base::source::system::lock;
use base::source::{Diagnostic, Error, limits, path_as_typed};
use explorer::{Depends, Program, Watch};

const POLL: Duration = Duration::from_millis(100);

pub(super) fn main(arguments: Arguments, page: Option<PathBuf>) -> Result<ExitCode, Error> {
    let Some(path) = page.filter(|_| !arguments.files.iter().any(|it| is_dash(it))) else {
        let fault = Diagnostic::new("bad-call", "`--watch` cannot follow a standard stream");
        return Err(fault.hint("name the program's file, and the page's").into());
    };
    // A file that was never there is a slip of the call.
    for file in arguments.files.iter().chain(&arguments.input) {
        if !is_dash(file) && !file.is_file() {
            fs::metadata(file).map_err(|cause| Error::io("read", file, &cause))?;
            let message = format!(
                "`--watch` cannot follow `{}`, which is no plain file",
                path_as_typed(file)
            );
            return Err(Error::new("bad-call", message));
        }
    }
    let mut program = Program::default();
    let name = arguments.files[0].file_name().unwrap_or_default();
    program.name = name.to_string_lossy().into_owned();
    let page = Arc::new(Mutex::new(Some(Page { path, program })));
    let is_stopped = Arc::default();
    terminal::catch(SIGINT, &is_stopped)?;
    terminal::catch(SIGTERM, &is_stopped)?;
    // The work has a thread of its own, so a signal is heeded even while the program waits.
    let (shared, (end, ended)) = (page.clone(), mpsc::channel());
    let worker = thread::Builder::new().stack_size(limits::WATCH_STACK);
    (worker.spawn(move || end.send(follow(&arguments, &shared)).ok()))
        .map_err(|cause| Error::new("io", format!("cannot start watching: {cause}")))?;
    let outcome = loop {
        match ended.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) if !is_stopped.load(Ordering::Relaxed) => {}
            received => break received.unwrap_or(Ok(())),
        }
    };
    let closed = lock(&page).take().map_or(Ok(()), Page::close);
    outcome.and(closed).map(|()| ExitCode::SUCCESS)
}

/// Writes the page after each change, until it is closed or cannot be written.
fn follow(arguments: &Arguments, page: &Mutex<Option<Page>>) -> Result<(), Error> {
    let seen = Arc::new(Mutex::new(BTreeMap::<PathBuf, Look>::new()));
    let list = seen.clone();
    let depends: Depends = Arc::new(move |path| {
        lock(&list).entry(path.into()).or_insert_with(|| look(path));
    });
    let mut stdin = StandardInput::default();
    loop {
        let explored = arguments.explore(&mut stdin, &depends);
        match &explored {
            Ok(explored) => show_faults(explored),
            Err(error) => terminal::show_error(error),
        }
        match &mut *lock(page) {
            Some(page) => {
                let inputs: Vec<PathBuf> = lock(&seen).keys().cloned().collect();
                page.update(explored.map(|explored| explored.program), &inputs)?;
            }
            None => return Ok(()),
        }
        // An editor saves in several steps, so a change is followed until the files are at rest.
        while !has_changed(&seen) {}
        for _ in 0..limits::WATCH_PATIENCE {
            if !has_changed(&seen) {
                break;
            }
        }
    }
}

/// Waits a moment, and looks at each file again.
fn has_changed(seen: &Mutex<BTreeMap<PathBuf, Look>>) -> bool {
    thread::sleep(POLL);
    let mut has_changed = false;
    for (path, old) in lock(seen).iter_mut() {
        let new = look(path);
        has_changed |= std::mem::replace(old, new) != new;
    }
    has_changed
}

/// A file's length, its time and a hash of its bytes. None while it is missing.
type Look = Option<(u64, Option<SystemTime>, Option<u64>)>;

fn look(path: &Path) -> Look {
    let about = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    // Some file systems keep times in whole seconds, which would hide a second save.
    let bytes = (about.len() <= limits::WATCHED_BYTES).then(|| fs::read(path).ok());
    Some((about.len(), about.modified().ok(), bytes.map(hash)))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

struct Page {
    path: PathBuf,
    /// What the page shows. It has a `watch` once it has been written.
    program: Program,
}

impl Page {
    fn script(&self) -> PathBuf {
        self.path.with_added_extension("stamp.js")
    }

    fn update(&mut self, made: Result<Program, Error>, inputs: &[PathBuf]) -> Result<(), Error> {
        let script = Written {
            extensions: &["js"],
            is_chosen: false,
        };
        spare(Some(&self.path), Written::PAGE, inputs.to_vec())?;
        spare(Some(&self.script()), script, inputs.to_vec())?;
        let is_first = self.program.watch.take().is_none();
        match made {
            Ok(program) => self.program = program,
            Err(error) => self.program.fail(&error),
        }
        let stamp = format!("{:016x}", hash(self.program.to_json().ok()));
        let line = format!("globalThis.phasekitStamp = \"{stamp}\";");
        let script = as_url(
            self.script()
                .file_name()
                .unwrap_or_default()
                .as_encoded_bytes(),
        );
        self.program.watch = Some(Watch { script, stamp });
        // The page comes first, so a browser that sees the new stamp loads the new page.
        write_whole(&self.path, |out| self.program.write_page(out))?;
        write_whole(&self.script(), |out| writeln!(out, "{line}"))?;
        let name = path_as_typed(&self.path);
        if is_first {
            terminal::print(|out| writeln!(out, "{name}"))?;
            terminal::show("Open it in a browser. Watching for changes; Ctrl+C ends.\n");
        } else {
            terminal::show(&format!("Wrote {name} again.\n"));
        }
        Ok(())
    }

    /// Leaves a page that polls nothing.
    fn close(mut self) -> Result<(), Error> {
        if self.program.watch.take().is_none() {
            return Ok(());
        }
        let written = write_whole(&self.path, |out| self.program.write_page(out));
        // If the stamp is gone already, there is nothing left to do.
        let _ = fs::remove_file(self.script());
        written
    }
}

/// A file's name as a relative URL, in which `#`, `?` and `:` mean nothing.
fn as_url(name: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'.' | b'-' | b'_' => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    name.iter().map(spell).collect()
}
