//! The methods of File that read and write: the whole file at once, or through an open stream.

use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};

use super::{State, Subject, failure};
use crate::runtime::library::optional;
use crate::runtime::{Body, ClassId, Heap, Machine, Outcome, Unwind, Value, convert, text};
use base::source::system::{Access, File, Kind, if_possible};

/// Reading and writing share one position. Writes are not buffered, so none can be lost.
pub(super) struct Stream {
    reader: BufReader<Box<dyn File>>,
    is_at_end: bool,
}

/// How much to read.
enum Extent {
    Line,
    AtMost(usize),
}

impl Stream {
    fn new(file: Box<dyn File>) -> Self {
        Self {
            reader: BufReader::new(file),
            is_at_end: false,
        }
    }

    fn read(&mut self, heap: &Heap, path: &str, extent: Extent) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut is_done = false;
        loop {
            let arrived = self.reader.fill_buf().map_err(failure("read", path))?;
            self.is_at_end = arrived.is_empty();
            if is_done || self.is_at_end {
                return Ok(bytes);
            }
            let end = match extent {
                Extent::Line => memchr::memchr(b'\n', arrived).map(|offset| offset + 1),
                Extent::AtMost(count) => {
                    Some(count - bytes.len()).filter(|&left| left <= arrived.len())
                }
            };
            is_done = end.is_some();
            let taken = end.unwrap_or(arrived.len());
            heap.check_room(bytes.len() + taken)?;
            bytes.extend_from_slice(&arrived[..taken]);
            self.reader.consume(taken);
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.reader.buffer().is_empty() {
            // Gives back what was read ahead.
            let position = self.reader.stream_position()?;
            self.reader.seek(SeekFrom::Start(position))?;
        }
        self.reader.get_mut().write_all(bytes)
    }
}

pub(super) fn read_contents(machine: &mut Machine, file: &Subject) -> Outcome {
    read_whole(machine, file, ClassId::STRING)
}

pub(super) fn read_buffer(machine: &mut Machine, file: &Subject) -> Outcome {
    read_whole(machine, file, ClassId::BUFFER)
}

fn read_whole(machine: &mut Machine, file: &Subject, class: ClassId) -> Outcome {
    let path = file.resolve(machine)?;
    let mut opened =
        (machine.options.system.open(&path, Access::Read)).map_err(file.failure("read"))?;
    // Garbage must not take the room of a large file. A pipe has no size.
    if let Ok(size) = opened.seek(SeekFrom::End(0)) {
        if !machine.heap.has_room(size as usize) {
            machine.collect()?;
        }
        opened.rewind().map_err(file.failure("read"))?;
    }
    let bytes = Stream::new(opened).read(&machine.heap, &file.path, Extent::AtMost(usize::MAX))?;
    Ok(machine.heap.new_object(class, Body::Bytes(bytes.into())))
}

pub(super) fn write_contents(machine: &mut Machine, file: &Subject) -> Outcome {
    let text = text::text(machine, file.argument()?)?;
    write_whole(machine, file, &text)
}

pub(super) fn write_buffer(machine: &mut Machine, file: &Subject) -> Outcome {
    write_whole(machine, file, machine.heap.bytes(file.argument()?)?)
}

/// In place, so that a stream that is open on the file sees the new contents.
fn write_whole(machine: &Machine, file: &Subject, bytes: &[u8]) -> Outcome {
    let path = file.resolve(machine)?;
    (machine.options.system.open(&path, Access::Write))
        .and_then(|mut opened| opened.write_all(bytes))
        .map_err(file.failure("write"))?;
    Ok(Value::Nil)
}

/// A file that may not be written is opened for reading alone.
pub(super) fn open(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let file = Subject::of(machine, &arguments[..1])?;
    let path = file.resolve(machine)?;
    let system = &machine.options.system;
    let opened =
        (system.open(&path, Access::ReadAndWrite)).or_else(|_| system.open(&path, Access::Read));
    let kind = file.kind(machine)?;
    let is_folder = kind == Some(Kind::Folder);
    let stream = if_possible(opened)?.filter(|_| !is_folder).map(Stream::new);
    let is_open = stream.is_some();
    // Counting the buffer makes the collector close forgotten files in good time.
    let buffer = stream.as_ref().map_or(0, |stream| stream.reader.capacity());
    machine.heap.reserve(buffer)?;
    let state = State {
        path: file.path,
        stream: stream.map(Into::into),
        awaits_write: !is_open && kind.is_none(),
    };
    state.store(machine, arguments[0])?;
    Ok(is_open.into())
}

pub(super) fn is_open(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(State::of(machine, arguments[0])?.stream.is_some().into())
}

pub(super) fn close(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let state = State::of(machine, arguments[0])?;
    State::closed(state.path.clone()).store(machine, arguments[0])?;
    Ok(state.stream.is_some().into())
}

pub(super) fn is_eof(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    with_stream(machine, arguments[0], |stream, _| {
        Ok(stream.is_at_end.into())
    })
}

pub(super) fn read_line(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let mut line = read_from(machine, arguments[0], Extent::Line)?;
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
    }
    Ok(machine.heap.new_string(line))
}

/// Overwrites the start of the Buffer, which grows if it must.
pub(super) fn read(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let size = machine.heap.bytes(arguments[1])?.len();
    let wanted = convert::count(machine, optional(arguments, 2, size))?;
    let bytes = read_from(machine, arguments[0], Extent::AtMost(wanted))?;
    let count = bytes.len();
    machine.grow(arguments[1], count.saturating_sub(size))?;
    let buffer = machine.heap.bytes_mut(arguments[1])?;
    buffer.resize(count.max(size), 0);
    buffer[..count].copy_from_slice(&bytes);
    Ok(count.into())
}

pub(super) fn write_line(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let mut line = text::text(machine, arguments[1])?;
    line.push(b'\n');
    write_to(machine, arguments[0], &line)
}

pub(super) fn write(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let bytes = machine.heap.bytes(arguments[1])?.to_vec();
    write_to(machine, arguments[0], &bytes)
}

pub(super) fn reset(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    with_stream(machine, arguments[0], |stream, path| {
        stream.is_at_end = false;
        stream.reader.rewind().map_err(failure("rewind", path))?;
        Ok(Value::Nil)
    })
}

fn read_from(machine: &Machine, file: Value, extent: Extent) -> Outcome<Vec<u8>> {
    with_stream(machine, file, |stream, path| {
        stream.read(&machine.heap, path, extent)
    })
}

fn write_to(machine: &mut Machine, file: Value, bytes: &[u8]) -> Outcome {
    if State::of(machine, file)?.awaits_write {
        let arguments = [file];
        let subject = Subject::of(machine, &arguments)?;
        // A file that has appeared since `open()` must not be emptied.
        if subject.kind(machine)?.is_none() {
            write_whole(machine, &subject, &[])?;
        }
        open(machine, &arguments)?;
    }
    with_stream(machine, file, |stream, path| {
        stream.write(bytes).map_err(failure("write", path))
    })?;
    Ok(Value::Nil)
}

fn with_stream<T>(
    machine: &Machine,
    file: Value,
    action: impl FnOnce(&mut Stream, &str) -> Outcome<T>,
) -> Outcome<T> {
    let state = State::of(machine, file)?;
    let stream = (state.stream.as_ref()).ok_or_else(|| Unwind::error("the File is not open"))?;
    action(&mut stream.borrow_mut(), &state.path)
}
