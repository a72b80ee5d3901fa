//! File: a path, and perhaps an open stream. Called statically, a method takes the path first.

mod contents;
mod tree;

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::new_string;
use crate::runtime::{
    Body, ClassId, Machine, Native, NativeClass, Outcome, Unwind, Value, convert, paths, text,
};
use base::source::names::quoted;
use base::source::system::{self, Kind, Refusal, if_possible};

/// A method that also works as `File@name(path, ...)`.
macro_rules! on_path {
    ($name:literal, $method:expr) => {
        Native::new($name, 0, |machine, arguments| {
            let subject = Subject::of(machine, arguments)?;
            let method: fn(&mut Machine, &Subject) -> Outcome = $method;
            method(machine, &subject)
        })
    };
}

pub(super) const FILE: NativeClass = NativeClass {
    blank: Some(|| State::closed(String::new()).into_body()),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("set", 1, set),
        Native::new("cwd", 0, cwd),
        on_path!("to_string", path),
        on_path!("path", path),
        on_path!("filename", filename),
        on_path!("extension", extension),
        on_path!("parent_path", |machine, file| {
            new_string(machine, file.parent())
        }),
        on_path!("parent", |machine, file| new_file(machine, file.parent())),
        on_path!("absolute_path", |machine, file| {
            new_string(machine, file.absolute(machine)?)
        }),
        on_path!("absolute", |machine, file| {
            new_file(machine, file.absolute(machine)?)
        }),
        on_path!("exists", tree::exists),
        on_path!("is_dir", tree::is_dir),
        on_path!("size", tree::size),
        on_path!("equivalent", tree::equivalent),
        on_path!("mkdirs", tree::mkdirs),
        on_path!("copy_to", tree::copy_to),
        on_path!("rename", tree::rename),
        on_path!("remove", tree::remove),
        on_path!("for_each", tree::for_each),
        on_path!("cd", tree::cd),
        on_path!("read_contents", contents::read_contents),
        on_path!("read_buffer", contents::read_buffer),
        on_path!("write_contents", contents::write_contents),
        on_path!("write_buffer", contents::write_buffer),
        Native::new("open", 0, contents::open),
        Native::new("is_open", 0, contents::is_open),
        Native::new("close", 0, contents::close),
        Native::new("is_eof", 0, contents::is_eof),
        Native::new("read_line", 0, contents::read_line),
        Native::new("write_line", 1, contents::write_line),
        Native::new("read", 1, contents::read),
        Native::new("write", 1, contents::write),
        Native::new("reset", 0, contents::reset),
    ],
    ..NativeClass::new(ClassId::FILE)
};

/// It is replaced and never changed, so that a copy of a File can go its own way.
struct State {
    path: String,
    stream: Option<RefCell<contents::Stream>>,
    /// `open()` has found no file, so a write is to create it.
    awaits_write: bool,
}

impl State {
    fn closed(path: String) -> Self {
        Self {
            path,
            stream: None,
            awaits_write: false,
        }
    }

    fn into_body(self) -> Body {
        Body::Opaque(Rc::new(self))
    }

    fn of(machine: &Machine, file: Value) -> Outcome<Rc<Self>> {
        let handle = convert::instance(machine, file, ClassId::FILE)?;
        let state = match &machine.heap[handle].body {
            Body::Opaque(state) => state.clone().downcast().ok(),
            _ => None,
        };
        state.ok_or_else(|| Unwind::error("this method needs a File made by `new:`"))
    }

    fn store(self, machine: &mut Machine, file: Value) -> Outcome<()> {
        let handle = convert::instance(machine, file, ClassId::FILE)?;
        machine.heap.reserve(self.path.len())?;
        machine.heap[handle].body = self.into_body();
        Ok(())
    }
}

/// The path that a method acts on, and the arguments after it.
struct Subject<'a> {
    path: String,
    arguments: &'a [Value],
}

impl<'a> Subject<'a> {
    fn of(machine: &mut Machine, arguments: &'a [Value]) -> Outcome<Self> {
        let (path, arguments) = match (State::of(machine, arguments[0]), &arguments[1..]) {
            (Ok(state), rest) => (state.path.clone(), rest),
            (Err(_), [path, rest @ ..]) => (path_text(machine, *path)?, rest),
            (Err(_), []) => {
                let message = "a static call of a File's method needs a path";
                return Err(Unwind::error(message));
            }
        };
        Ok(Self { path, arguments })
    }

    fn argument(&self) -> Outcome {
        let argument = self.arguments.first().copied();
        argument.ok_or_else(|| Unwind::error("too few arguments for this method of File"))
    }

    fn resolve(&self, machine: &Machine) -> Outcome<PathBuf> {
        paths::resolve(machine, self.path.as_bytes())
    }

    /// None if there is no such file.
    fn kind(&self, machine: &Machine) -> Outcome<Option<Kind>> {
        let path = self.resolve(machine)?;
        Ok(if_possible(machine.options.system.kind(&path))?)
    }

    /// The file that the argument names.
    fn other(&self, machine: &mut Machine) -> Outcome<PathBuf> {
        let written = text::text(machine, self.argument()?)?;
        paths::resolve(machine, &written)
    }

    fn parent(&self) -> String {
        (Path::new(&self.path).parent()).map_or(String::new(), paths::text)
    }

    fn absolute(&self, machine: &Machine) -> Outcome<String> {
        Ok(paths::text(&system::absolute(&self.resolve(machine)?)))
    }

    fn failure(&self, verb: &'static str) -> impl Fn(io::Error) -> Unwind {
        failure(verb, &self.path)
    }
}

fn construct(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if arguments.len() > 1 {
        set(machine, arguments)?;
    }
    Ok(Value::Nil)
}

fn set(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let path = path_text(machine, arguments[1])?;
    State::closed(path).store(machine, arguments[0])?;
    Ok(arguments[0])
}

fn cwd(machine: &mut Machine, _: &[Value]) -> Outcome {
    let folder = system::absolute(&paths::resolve(machine, b".")?);
    new_string(machine, paths::text(&folder))
}

fn path(machine: &mut Machine, file: &Subject) -> Outcome {
    Ok(machine.heap.new_string(&*file.path))
}

fn filename(machine: &mut Machine, file: &Subject) -> Outcome {
    let name = Path::new(&file.path).file_name().unwrap_or_default();
    Ok(machine.heap.new_string(name.as_encoded_bytes()))
}

fn extension(machine: &mut Machine, file: &Subject) -> Outcome {
    let extension = Path::new(&file.path).extension();
    let dotted = extension.map(|extension| format!(".{}", extension.display()));
    new_string(machine, dotted.unwrap_or_default())
}

fn new_file(machine: &mut Machine, path: String) -> Outcome {
    Ok(machine
        .heap
        .new_object(ClassId::FILE, State::closed(path).into_body()))
}

fn path_text(machine: &mut Machine, value: Value) -> Outcome<String> {
    String::from_utf8(text::text(machine, value)?)
        .map_err(|_| Unwind::error("a path must be UTF-8"))
}

fn failure(verb: &'static str, path: &str) -> impl Fn(io::Error) -> Unwind {
    move |cause| match Refusal::behind(&cause) {
        Some(refusal) => refusal.into(),
        None => Unwind::error(format!("cannot {verb} {}: {cause}", quoted(path))),
    }
}
