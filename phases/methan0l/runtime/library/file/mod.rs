//! File: a path, and perhaps an open stream. Called statically, a method takes the path first.

mod contents;
mod tree;

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::runtime::class_table::ClassId;
use crate::runtime::native::{Native, NativeClass, Outcome, Unwind};
use crate::runtime::object::Body;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, paths, text};
use base::source::names::quoted;
use base::source::system::{self, Kind, Refusal, if_possible};

/// A method that also works as `File@name(path, ...)`.
macro_rules! on_path {
    ($name:literal, $method:expr) => {
        Native::new($name, 0, |interpreter, arguments| {
            let subject = Subject::of(interpreter, arguments)?;
            let method: fn(&mut Interpreter, &Subject) -> Outcome = $method;
            method(interpreter, &subject)
        })
    };
}

pub(super) const FILE: NativeClass = NativeClass {
    blank: Some(|| State::closed(String::new())),
    methods: &[
        Native::new("construct", 0, construct),
        Native::new("set", 1, set),
        Native::new("cwd", 0, cwd),
        on_path!("to_string", path),
        on_path!("path", path),
        on_path!("filename", filename),
        on_path!("extension", extension),
        on_path!("parent_path", |interpreter, file| Ok(interpreter
            .heap
            .new_string(file.parent()))),
        on_path!("parent", |interpreter, file| Ok(new_file(
            interpreter,
            file.parent()
        ))),
        on_path!("absolute_path", absolute_path),
        on_path!("absolute", absolute),
        on_path!("exists", |interpreter, file| Ok(file
            .kind(interpreter)?
            .is_some()
            .into())),
        on_path!("is_dir", |interpreter, file| Ok((file
            .kind(interpreter)?
            == Some(Kind::Folder))
        .into())),
        on_path!("size", tree::size),
        on_path!("equivalent", tree::equivalent),
        on_path!("mkdirs", tree::mkdirs),
        on_path!("copy_to", tree::copy_to),
        on_path!("rename", tree::rename),
        on_path!("remove", tree::remove),
        on_path!("for_each", tree::for_each),
        on_path!("cd", tree::cd),
        on_path!("read_contents", |interpreter, file| contents::read_whole(
            interpreter,
            file,
            ClassId::STRING
        )),
        on_path!("read_buffer", |interpreter, file| contents::read_whole(
            interpreter,
            file,
            ClassId::BUFFER
        )),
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
}

impl State {
    fn closed(path: String) -> Body {
        Body::Opaque(Rc::new(Self { path, stream: None }))
    }

    fn of(interpreter: &Interpreter, file: Value) -> Outcome<Rc<Self>> {
        let state =
            match &interpreter.heap[convert::instance(interpreter, file, ClassId::FILE)?].body {
                Body::Opaque(state) => state.clone().downcast().ok(),
                _ => None,
            };
        state.ok_or_else(|| Unwind::error("this method needs a File made by `new:`"))
    }

    fn store(self, interpreter: &mut Interpreter, file: Value) -> Outcome<()> {
        let handle = convert::instance(interpreter, file, ClassId::FILE)?;
        interpreter.heap.reserve(self.path.len())?;
        interpreter.heap[handle].body = Body::Opaque(Rc::new(self));
        Ok(())
    }
}

/// The path that a method acts on, and the arguments after it.
struct Subject<'a> {
    path: String,
    arguments: &'a [Value],
}

impl<'a> Subject<'a> {
    fn of(interpreter: &mut Interpreter, arguments: &'a [Value]) -> Outcome<Self> {
        match (State::of(interpreter, arguments[0]), &arguments[1..]) {
            (Ok(state), arguments) => Ok(Self {
                path: state.path.clone(),
                arguments,
            }),
            (Err(_), [path, arguments @ ..]) => Ok(Self {
                path: path_text(interpreter, *path)?,
                arguments,
            }),
            (Err(_), []) => Err(Unwind::error(
                "a static call of a File's method needs a path",
            )),
        }
    }

    fn argument(&self) -> Outcome {
        let argument = self.arguments.first().copied();
        argument.ok_or_else(|| Unwind::error("too few arguments for this method of File"))
    }

    fn resolve(&self, interpreter: &Interpreter) -> Outcome<PathBuf> {
        paths::resolve(interpreter, self.path.as_bytes())
    }

    /// None if there is no such file.
    fn kind(&self, interpreter: &Interpreter) -> Outcome<Option<Kind>> {
        let path = self.resolve(interpreter)?;
        Ok(if_possible(interpreter.options.system.kind(&path))?)
    }

    /// The file that the argument names.
    fn other(&self, interpreter: &mut Interpreter) -> Outcome<PathBuf> {
        let written = text::text(interpreter, self.argument()?)?;
        paths::resolve(interpreter, &written)
    }

    fn parent(&self) -> String {
        Path::new(&self.path)
            .parent()
            .map(shown)
            .unwrap_or_default()
    }

    fn failure(&self, verb: &'static str) -> impl Fn(io::Error) -> Unwind {
        failure(verb, &self.path)
    }
}

fn construct(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.len() > 1 {
        set(interpreter, arguments)?;
    }
    Ok(Value::Nil)
}

fn set(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let path = path_text(interpreter, arguments[1])?;
    State { path, stream: None }.store(interpreter, arguments[0])?;
    Ok(arguments[0])
}

fn cwd(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    let folder = system::absolute(&paths::resolve(interpreter, b".")?);
    Ok(interpreter.heap.new_string(shown(&folder)))
}

fn path(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    Ok(interpreter.heap.new_string(&*file.path))
}

fn filename(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let name = Path::new(&file.path).file_name().unwrap_or_default();
    Ok(interpreter.heap.new_string(name.as_encoded_bytes()))
}

fn extension(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let dotted = Path::new(&file.path)
        .extension()
        .map(|extension| format!(".{}", extension.display()));
    Ok(interpreter.heap.new_string(dotted.unwrap_or_default()))
}

fn absolute_path(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let path = system::absolute(&file.resolve(interpreter)?);
    Ok(interpreter.heap.new_string(shown(&path)))
}

fn absolute(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let path = system::absolute(&file.resolve(interpreter)?);
    Ok(new_file(interpreter, shown(&path)))
}

fn new_file(interpreter: &mut Interpreter, path: String) -> Value {
    interpreter
        .heap
        .new_object(ClassId::FILE, State::closed(path))
}

fn path_text(interpreter: &mut Interpreter, value: Value) -> Outcome<String> {
    String::from_utf8(text::text(interpreter, value)?)
        .map_err(|_| Unwind::error("a path must be UTF-8"))
}

fn shown(path: &Path) -> String {
    path.display().to_string()
}

fn failure(verb: &'static str, path: &str) -> impl Fn(io::Error) -> Unwind {
    move |cause| match Refusal::behind(&cause) {
        Some(refusal) => refusal.into(),
        None => Unwind::error(format!("cannot {verb} {}: {cause}", quoted(path))),
    }
}
