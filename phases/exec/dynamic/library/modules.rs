//! The global functions that find and run other files, and that tell how this one was launched.

use std::path::{Path, PathBuf};

use crate::exec::dynamic::native::{Native, Outcome, Unwind};
use crate::exec::dynamic::value::Value;
use crate::exec::dynamic::{Interpreter, paths, text};
use crate::source::names::quoted;

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("load", 1, load),
    Native::new("resolve_module", 1, resolve_module),
    Native::new("get_launch_args", 0, get_launch_arguments),
];

const EXTENSION: &str = "mt0";

fn load(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let written = text::text(interpreter, arguments[0])?;
    let failure = |cause: &str| {
        let name = quoted(&String::from_utf8_lossy(&written));
        Unwind::error(format!("cannot load {name}: {cause}"))
    };
    let path = find(interpreter, &written)?.ok_or_else(|| failure("there is no such module"))?;
    let loader = interpreter.options.loader.as_ref();
    let loader = loader.ok_or_else(|| failure("this run has no means to compile a module"))?;
    let file = loader.0(&path).map_err(|error| {
        let cause = error.diagnostics().next();
        failure(cause.map_or("it cannot be read", |cause| &cause.message))
    })?;
    interpreter.run_module(&file)
}

fn resolve_module(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let written = text::text(interpreter, arguments[0])?;
    let path = find(interpreter, &written)?.unwrap_or_default();
    Ok(new_path(interpreter, &path))
}

/// The module as written, or else among the toolkit's own.
fn find(interpreter: &Interpreter, written: &[u8]) -> Outcome<Option<PathBuf>> {
    let near = paths::resolve(interpreter, written)?;
    let installed = paths::resolve(interpreter, &[b"$:/modules/", written].concat())?;
    let mut files = [near, installed].into_iter().flat_map(candidates);
    Ok(files
        .find(|file| file.is_file())
        .map(|file| paths::absolute(&file)))
}

/// `p`, `p.mt0`, and `p/p.mt0`.
fn candidates(path: PathBuf) -> [PathBuf; 3] {
    let beside = path.with_added_extension(EXTENSION);
    let inside = path.join(beside.file_name().unwrap_or_default());
    [path, beside, inside]
}

fn get_launch_arguments(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    let program = interpreter.folders.main.join(interpreter.program_name());
    let mut arguments = vec![new_path(interpreter, &program)];
    for argument in &interpreter.options.arguments {
        arguments.push(interpreter.heap.new_string(argument.as_str()));
    }
    Ok(interpreter.heap.new_list(arguments))
}

fn new_path(interpreter: &mut Interpreter, path: &Path) -> Value {
    interpreter
        .heap
        .new_string(path.to_string_lossy().as_bytes())
}
