//! A program's files: what each handle is named and open for, and what opens and closes them.

mod failure;
mod records;
mod scratch;
mod text;

use std::io::{BufReader, BufWriter, Write};
use std::path::PathBuf;

use crate::console::Console;
use crate::memory::Pointer;
use crate::{Options, Stop};
use base::source::limits;
use base::source::system::{Access, File, Kind, if_possible};

pub(super) use failure::{Failure, Outcome};
use records::Records;
use scratch::Scratch;
pub(super) use text::Reader;
use text::Stream;

/// What a file variable holds: a row of the table, from 1. Zero is a file not yet assigned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Handle(pub u64);

impl Handle {
    pub const INPUT: Self = Self(1);
    pub const OUTPUT: Self = Self(2);
    pub const ERRORS: Self = Self(3);
    /// Marks the operand of one word under `{$I-}`.
    const UNCHECKED: u64 = 1 << 31;
    /// Marks the operand of one word that reads as ISO Pascal does.
    const ISO: u64 = 1 << 30;

    pub fn iso(self) -> Self {
        Self(self.0 | Self::ISO)
    }

    pub fn is_iso(self) -> bool {
        self.0 & Self::ISO != 0
    }

    pub fn unchecked(self) -> Self {
        Self(self.0 | Self::UNCHECKED)
    }

    fn is_checked(self) -> bool {
        self.0 & Self::UNCHECKED == 0
    }

    fn row(self) -> usize {
        ((self.0 & !(Self::UNCHECKED | Self::ISO)) as usize).wrapping_sub(1)
    }
}

pub(super) struct Files {
    table: Vec<Entry>,
    /// How many files on disk are open.
    open: usize,
    /// What the table's rows and names take.
    bytes: usize,
    scratch_room: scratch::Room,
    /// What `{$I-}` has kept for `ioresult`.
    pending: Option<Failure>,
    options: Options,
}

#[derive(Default)]
struct Entry {
    /// Empty for the console.
    name: String,
    state: State,
    /// The contents of a file that was opened without `assign`.
    scratch: Option<Scratch>,
    /// Where `f^` lies, once it is used.
    buffer: Option<Pointer>,
}

#[derive(Default)]
enum State {
    #[default]
    Closed,
    ConsoleInput,
    ConsoleOutput,
    ConsoleErrors,
    Reading(BufReader<Box<dyn File>>),
    Writing(BufWriter<Box<dyn File>>),
    Records(Records),
}

impl Entry {
    fn is_open_on_disk(&self) -> bool {
        use State::{Reading, Records, Writing};
        self.scratch.is_none() && matches!(self.state, Reading(_) | Writing(_) | Records(_))
    }
}

impl Files {
    pub fn new(options: &Options) -> Self {
        use State::{ConsoleErrors, ConsoleInput, ConsoleOutput};
        let entry = |state| Entry {
            state,
            ..Entry::default()
        };
        Self {
            table: [ConsoleInput, ConsoleOutput, ConsoleErrors]
                .map(entry)
                .into(),
            open: 0,
            bytes: 0,
            scratch_room: scratch::Room::default(),
            pending: None,
            options: options.clone(),
        }
    }

    /// Does one operation on `file`, or under `{$I-}` keeps its error and gives nothing.
    ///
    /// While an error is kept, every operation fails with it.
    pub fn attempt<T>(
        &mut self,
        file: Handle,
        operation: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<Option<T>, Stop> {
        match self.pending.take().map_or_else(|| operation(self), Err) {
            Ok(result) => Ok(Some(result)),
            Err(failure @ Failure::Numbered(..)) if !file.is_checked() => {
                self.pending = Some(failure);
                Ok(None)
            }
            Err(failure) => Err(failure.into()),
        }
    }

    /// `ioresult`: the number of the kept error, which is then forgotten.
    pub fn take_error(&mut self) -> u16 {
        match self.pending.take() {
            Some(Failure::Numbered(number, _)) => number,
            _ => 0,
        }
    }

    /// Names a file. A variable keeps its handle, so `output` is still what `writeln` writes to.
    pub fn assign(&mut self, mut file: Handle, name: String) -> Result<Handle, Stop> {
        if self.entry(file).is_err() {
            self.table.push(Entry::default());
            self.bytes += size_of::<Entry>();
            file = Handle(self.table.len() as u64);
        }
        self.release(file)?;
        self.table[file.row()].scratch = None;
        self.set_name(file, name)?;
        Ok(file)
    }

    /// The file itself if it is assigned, and else a new one that lies in memory.
    pub fn or_scratch(&mut self, file: Handle) -> Result<Handle, Stop> {
        match self.entry(file) {
            Ok(_) => Ok(file),
            Err(_) => self.assign_scratch(file),
        }
    }

    fn assign_scratch(&mut self, file: Handle) -> Result<Handle, Stop> {
        self.bytes += scratch::BUFFER;
        let file = self.assign(file, "(scratch)".to_owned())?;
        self.table[file.row()].scratch = Some(Scratch::new(&self.scratch_room));
        Ok(file)
    }

    pub fn buffer(&mut self, file: Handle) -> Outcome<&mut Option<Pointer>> {
        Ok(&mut opened(&mut self.table, file)?.buffer)
    }

    /// Copies the next item, which stays unread. The end of a text shows as a blank.
    pub fn peek(&mut self, file: Handle, item: &mut [u8], console: &mut Console) -> Outcome<()> {
        match &mut opened(&mut self.table, file)?.state {
            State::Records(records) => records.peek(item)?,
            State::ConsoleInput | State::Reading(_) => {
                item.fill(self.reader(file, console)?.peek()?.unwrap_or(b' '));
            }
            _ => {}
        }
        Ok(())
    }

    /// Opens a file of text, or with a `record_size` a typed one.
    pub fn open(&mut self, file: Handle, access: Access, record_size: Option<u32>) -> Outcome<()> {
        self.release(file)?;
        // The console cannot stand for a typed file of the heading.
        if file.is_iso() && record_size.is_some() && self.entry(file)?.name.is_empty() {
            self.assign_scratch(file)?;
        }
        let Entry { name, scratch, .. } = self.entry(file)?;
        let contents = || match scratch {
            Some(scratch) => scratch.open(access),
            None => self.on_disk(name, access),
        };
        let state = match (name.is_empty(), access, record_size) {
            (true, Access::Read, None) => State::ConsoleInput,
            (true, _, None) => State::ConsoleOutput,
            (.., Some(size)) => State::Records(Records::new(contents()?, size)),
            (_, Access::Read, _) => State::Reading(BufReader::new(contents()?)),
            _ => State::Writing(BufWriter::new(contents()?)),
        };
        let entry = &mut self.table[file.row()];
        entry.state = state;
        self.open += usize::from(entry.is_open_on_disk());
        Ok(())
    }

    pub fn close(&mut self, file: Handle) -> Outcome<()> {
        opened(&mut self.table, file)?;
        self.release(file)
    }

    /// Writes out the files that are still open. It fails too if `{$I-}` has kept a lost write
    /// that the program never asked about.
    pub fn close_all(&mut self) -> Outcome<()> {
        let mut outcome = match self.pending.take() {
            Some(lost @ Failure::Numbered(failure::NO_ROOM, _)) => Err(lost),
            _ => Ok(()),
        };
        for number in 1..=self.table.len() {
            outcome = outcome.and(self.release(Handle(number as u64)));
        }
        outcome
    }

    pub fn erase(&mut self, file: Handle) -> Outcome<()> {
        let name = self.name_of_closed(file)?;
        (self.options.system.remove_file(&self.path(name)?))
            .map_err(|cause| Failure::of_disk("erase", name, &cause))
    }

    pub fn rename(&mut self, file: Handle, new_name: String) -> Outcome<()> {
        let name = self.name_of_closed(file)?;
        (self.options.system)
            .rename(&self.path(name)?, &self.path(&new_name)?)
            .map_err(|cause| Failure::of_disk("rename", name, &cause))?;
        self.set_name(file, new_name)
    }

    pub fn exists(&self, name: &str) -> Outcome<bool> {
        let kind = if_possible(self.options.system.kind(&self.path(name)?)).map_err(Stop::from)?;
        Ok(matches!(kind, Some(Kind::File { .. })))
    }

    pub fn is_at_end(&mut self, file: Handle, console: &mut Console) -> Outcome<bool> {
        match &mut opened(&mut self.table, file)?.state {
            State::Records(records) => Ok(records.position()? >= records.count()?),
            State::Writing(_) | State::ConsoleOutput if file.is_iso() => Ok(true),
            _ => Ok(self.reader(file, console)?.peek()?.is_none()),
        }
    }

    pub fn reader<'a, 'c>(
        &'a mut self,
        file: Handle,
        console: &'a mut Console<'c>,
    ) -> Outcome<Reader<'a, 'c>> {
        let Entry { name, state, .. } = opened(&mut self.table, file)?;
        let reader = |stream| {
            Ok(Reader {
                stream,
                is_iso: file.is_iso(),
            })
        };
        match state {
            State::ConsoleInput => reader(Stream::Console(console)),
            State::Reading(opened) => reader(Stream::Disk(opened)),
            _ => {
                let complaint = "is not open for reading text; call `reset` first";
                Err(Failure::of_state(104, name, complaint))
            }
        }
    }

    pub fn write(&mut self, file: Handle, bytes: &[u8], console: &mut Console) -> Outcome<()> {
        let Entry { name, state, .. } = opened(&mut self.table, file)?;
        let complaint = "is not open for writing text; call `rewrite` or `append` first";
        match state {
            State::ConsoleOutput => console.write(bytes)?,
            State::ConsoleErrors => self
                .options
                .write_error(bytes, console)
                .map_err(Stop::from)?,
            State::Writing(opened) => opened.write_all(bytes)?,
            _ => return Err(Failure::of_state(105, name, complaint)),
        }
        Ok(())
    }

    pub fn flush(&mut self, file: Handle, console: &mut Console) -> Outcome<()> {
        self.write(file, b"", console)?;
        match &mut self.table[file.row()].state {
            State::Writing(opened) => Ok(opened.flush()?),
            _ => Ok(console.flush().map_err(Stop::from)?),
        }
    }

    pub fn records(&mut self, file: Handle) -> Outcome<&mut Records> {
        let Entry { name, state, .. } = opened(&mut self.table, file)?;
        match state {
            State::Records(records) => Ok(records),
            _ => Err(Failure::of_state(103, name, "is not open as a typed file")),
        }
    }

    fn on_disk(&self, name: &str, access: Access) -> Outcome<Box<dyn File>> {
        let (path, count) = (self.path(name)?, self.open);
        if count == limits::OPEN_FILES {
            let cause = format!("cannot be opened: {count} files are open, which is the limit");
            return Err(Failure::of_state(4, name, &cause));
        }
        (self.options.system.open(&path, access))
            .map_err(|cause| Failure::of_disk("open", name, &cause))
    }

    /// Closes the file if it is open.
    fn release(&mut self, file: Handle) -> Outcome<()> {
        self.open -= usize::from(self.entry(file)?.is_open_on_disk());
        let Entry { name, state, .. } = &mut self.table[file.row()];
        if let State::Writing(opened) = std::mem::take(state) {
            (opened.into_inner())
                .map_err(|cause| Failure::of_disk("write", name, cause.error()))?;
        }
        Ok(())
    }

    fn set_name(&mut self, file: Handle, name: String) -> Outcome<()> {
        let entry = &mut self.table[file.row()];
        self.bytes = self.bytes - entry.name.len() + name.len();
        entry.name = name;
        if self.bytes > limits::FILE_TABLE_BYTES {
            let most = limits::FILE_TABLE_BYTES >> 20;
            let message =
                format!("the assigned files and their names are over the limit of {most} MiB");
            return Err(Stop::fault("limit", message).into());
        }
        Ok(())
    }

    fn path(&self, name: &str) -> Outcome<PathBuf> {
        self.options.expect_files(name).map_err(Stop::from)?;
        // Free Pascal takes a backslash for a slash on every system.
        Ok(name.replace('\\', "/").into())
    }

    fn entry(&self, file: Handle) -> Outcome<&Entry> {
        let nameless = || Failure::new(102, "the file has no name; call `assign` first");
        self.table.get(file.row()).ok_or_else(nameless)
    }

    fn name_of_closed(&self, file: Handle) -> Outcome<&str> {
        let Entry {
            name,
            state,
            scratch,
            ..
        } = self.entry(file)?;
        let complaint = "is still open; call `close` first";
        match state {
            _ if scratch.is_some() => Err(Failure::of_state(102, name, "is not on the disk")),
            State::Closed => Ok(name),
            _ => Err(Failure::of_state(102, name, complaint)),
        }
    }
}

fn opened(table: &mut [Entry], file: Handle) -> Outcome<&mut Entry> {
    let message = "the file is not open; call `assign`, then `reset` or `rewrite`";
    let entry = (table.get_mut(file.row())).ok_or_else(|| Failure::new(103, message))?;
    let complaint = "is not open; call `reset` or `rewrite` first";
    match entry.state {
        State::Closed => Err(Failure::of_state(103, &entry.name, complaint)),
        _ => Ok(entry),
    }
}
