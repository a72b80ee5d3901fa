//! The global functions that find and run other files, and that tell how this one was launched.

use std::path::{Component, Path, PathBuf};

use crate::runtime::{Machine, Native, Outcome, Unwind, Value, paths, text};
use base::source::names::quoted;
use base::source::system::{Access, Kind, Real, System, absolute, if_possible};

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("load", 1, load),
    Native::new("resolve_module", 1, resolve_module),
    Native::new("get_launch_args", 0, get_launch_arguments),
];

const EXTENSION: &str = "mt0";

fn load(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let written = text::text(machine, arguments[0])?;
    let failure = |cause: &str| {
        let name = quoted(&String::from_utf8_lossy(&written));
        Unwind::error(format!("cannot load {name}: {cause}"))
    };
    let path = find(machine, &written)?.ok_or_else(|| failure("there is no such module"))?;
    let loader = machine.options.loader.as_ref();
    let loader = loader.ok_or_else(|| failure("this run has no means to compile a module"))?;
    let opened = system_of(machine, &path).open(&path, Access::Read);
    let mut text = opened.map_err(|cause| failure(&cause.to_string()))?;
    let file = loader.0(&path, &mut text).map_err(|error| failure(error.message()))?;
    machine.run_module(&file)
}

fn resolve_module(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let written = text::text(machine, arguments[0])?;
    let path = find(machine, &written)?.unwrap_or_default();
    Ok(machine.heap.new_string(paths::text(&path)))
}

/// The module as written, or else among the toolkit's own.
fn find(machine: &Machine, written: &[u8]) -> Outcome<Option<PathBuf>> {
    let near = paths::resolve(machine, written)?;
    let installed = paths::resolve(machine, &[b"$:/modules/", written].concat())?;
    for file in [near, installed].into_iter().flat_map(candidates) {
        if let Some(Kind::File { .. }) = if_possible(system_of(machine, &file).kind(&file))? {
            return Ok(Some(absolute(&file)));
        }
    }
    Ok(None)
}

/// Even a run that is kept in a scratch folder may read the toolkit's own modules.
fn system_of<'a>(machine: &'a Machine, module: &Path) -> &'a dyn System {
    match module.strip_prefix(paths::home(machine).join("modules")) {
        Ok(name) if name.components().all(|part| part != Component::ParentDir) => &Real,
        _ => &*machine.options.system,
    }
}

/// `p`, `p.mt0`, and `p/p.mt0`.
fn candidates(path: PathBuf) -> [PathBuf; 3] {
    let beside = path.with_added_extension(EXTENSION);
    let inside = path.join(beside.file_name().unwrap_or_default());
    [path, beside, inside]
}

fn get_launch_arguments(machine: &mut Machine, _: &[Value]) -> Outcome {
    let program = machine.folders.main.join(machine.program_name());
    let mut arguments = vec![machine.heap.new_string(paths::text(&program))];
    for argument in &machine.options.arguments {
        arguments.push(machine.heap.new_string(argument.as_str()));
    }
    Ok(machine.heap.new_list(arguments))
}
