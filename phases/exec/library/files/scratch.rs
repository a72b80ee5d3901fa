//! A file that an ISO program opens without naming it. It lies in memory, and ends with the run.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

use super::{Failure, Outcome};
use base::source::limits;
use base::source::system::{Access, File};

/// What an open text file takes beside its contents.
pub(super) const BUFFER: usize = 8 << 10;

/// The bytes that all the scratch files of a run hold.
pub(super) type Room = Rc<Cell<usize>>;

/// Clones share the contents and the position.
#[derive(Clone)]
pub(super) struct Scratch {
    contents: Rc<RefCell<Cursor<Vec<u8>>>>,
    /// From the first `rewrite` on.
    exists: Cell<bool>,
    room: Room,
}

impl Scratch {
    pub fn new(room: &Room) -> Self {
        Self {
            contents: Rc::default(),
            exists: Cell::new(false),
            room: room.clone(),
        }
    }

    pub fn open(&self, access: Access) -> Outcome<Box<dyn File>> {
        let mut file = Box::new(self.clone());
        if access.creates() {
            self.exists.set(true);
            file.truncate(0)?;
        } else if !self.exists.get() {
            let message = "the file has no name, and `rewrite` has not made it";
            return Err(Failure::new(102, message));
        }
        file.seek(match access {
            Access::Append => SeekFrom::End(0),
            _ => SeekFrom::Start(0),
        })?;
        Ok(file)
    }
}

impl File for Scratch {
    fn size(&self) -> io::Result<u64> {
        Ok(self.contents.borrow().get_ref().len() as u64)
    }

    fn truncate(&mut self, size: u64) -> io::Result<()> {
        let others = self.room.get() as u64 - self.size()?;
        let total = others.saturating_add(size);
        if total > limits::NAMELESS_FILE_BYTES {
            return Err(ErrorKind::StorageFull.into());
        }
        self.room.set(total as usize);
        let mut contents = self.contents.borrow_mut();
        contents.get_mut().resize(size as usize, 0);
        contents.get_mut().shrink_to(2 * size as usize);
        Ok(())
    }
}

impl Write for Scratch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = self.stream_position()?.saturating_add(bytes.len() as u64);
        self.truncate(end.max(self.size()?))?;
        self.contents.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Scratch {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.contents.borrow_mut().read(bytes)
    }
}

impl Seek for Scratch {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.contents.borrow_mut().seek(to)
    }
}
